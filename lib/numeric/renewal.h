/* The renewal function M(t): the expected number of renewals by t, when the gaps between them have
 * the distribution F. It is held as F plus the later renewals, which are smoother than F. */
#ifndef MO_RENEWAL_H
#define MO_RENEWAL_H

#include "numeric/curve.h"
#include "numeric/effort.h"

typedef struct {
    void *context;
    mopt_status (*first)(void *context, const double *t, double *values); /* F at MO_NODES ages */
    mopt_status (*next_break)(void *context, double from, double *to);
    /* M - F, if it has a closed form; otherwise NULL. */
    double (*later)(void *context, double t);
    double scale;     /* a typical gap */
    double mean;      /* of the gaps; may be INFINITY or NaN */
    double tolerance; /* relative to M + floor */
    double floor;
} mo_renewal_source;

/* While every cutoff is split into the same pieces, each piece's equations are those of a cutoff
 * earlier, and are kept. */
typedef struct {
    struct mo_kept_equations *kept; /* piece i has number i % pieces */
    size_t pieces, capacity;        /* in one cutoff; 0 if none are kept */
} mo_renewal_pattern;

typedef struct {
    mo_renewal_source source;
    mo_work work;
    mo_curve first, later;
    bool settled; /* M has become a straight line, from `settled_at` */
    double settled_at;
    double cutoff;
    double decay; /* -log of the chance of reaching the cutoff, once F has */
    mo_renewal_pattern pattern;
    const mo_kinks *kinks; /* of the later renewals, if known */
    mo_effort *effort;     /* NULL if the work has no bound */
} mo_renewal;

static inline mo_renewal mo_renewal_start(const mo_renewal_source *source, mo_work work) {
    return (mo_renewal){.source = *source, .work = work, .cutoff = INFINITY};
}

/* Before any extension: a gap that reaches `cutoff` ends there, in a renewal that is not counted. F
 * then stops at its value there, and `later` holds the counted renewals after the first. */
mopt_status mo_renewal_cut_off(mo_renewal *renewal, double cutoff);

/* Makes M known up to the finite age `to`. Without a cutoff, both curves then reach it. */
mopt_status mo_renewal_extend(mo_renewal *renewal, double to);

/* The same for F alone, accurately enough to integrate 1 - F. */
mopt_status mo_renewal_extend_first(mo_renewal *renewal, double to);

/* Within the range reached. */
double mo_renewal_at(const mo_renewal *renewal, double t);

/* At a piece's nodes, which lie within one cutoff unless M has settled by the first. */
void mo_renewal_at_nodes(const mo_renewal *renewal, const double *t, double *values);

/* The sum of exp(-decay * k) over the first n whole numbers k, from 0. */
static inline double mo_geometric_sum(double n, double decay) {
    return n <= 1 || decay < DBL_MIN ? n : expm1(-decay * n) / expm1(-decay);
}

#endif
