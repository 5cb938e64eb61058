/* Adaptive integration of a few functions at once over one range. This is the method for a
 * definite integral of a known function; life/cuts.h gives the cuts for one that involves a life.
 * For a running integral, which is needed at many upper limits, see mesh.h. */
#ifndef MO_QUADRATURE_H
#define MO_QUADRATURE_H

#include "numeric/basics.h"
#include "numeric/kronrod.h"

enum { MO_MOST_INTEGRANDS = 8 };

typedef struct {
    /* Writes integrand k at t[i] to out[k][i], for the MO_KRONROD_NODES values of t. */
    mopt_status (*at)(void *context, const double *t, double (*out)[MO_KRONROD_NODES]);
    void *context;
    size_t count;
    double tolerance;                 /* relative to the larger of each integral and its floor */
    double floor[MO_MOST_INTEGRANDS]; /* INFINITY for one that needs no accuracy of its own */
} mo_integrands;

typedef struct mo_segment mo_segment;

/* Scratch that repeated integrations share. Start with only `work` set. */
typedef struct {
    mo_work work;
    mo_segment *segments;
    size_t count, capacity;
} mo_quadrature;

/* Integrates from cuts[0] to cuts[n - 1], which may be INFINITY if the cut before it is positive.
 * The ascending cuts say where the integrands change: they may jump or be singular there, and a
 * jump between cuts is found too. Doubles resolve a strong singularity only at 0.
 * Running out of segments is no failure: the caller judges the errors that come back. */
mopt_status mo_integrate(mo_quadrature *q, const mo_integrands *f, size_t n, const double *cuts,
                         mo_estimate *integrals);

#endif
