/* What the fit needs to know of a family of lives: one of the six plain ones (families.c, gamma.c,
 * gompertz.c), or of the wider Weibull ones (wider.c).
 *
 * A family is fitted in working parameters p that have no unit and make its log-likelihood as
 * nearly concave as may be. A plain family has two. Ages enter as x = log(age / the latest age). */
#ifndef MO_FIT_FAMILY_H
#define MO_FIT_FAMILY_H

#include "fit/jet.h"
#include "fit/records.h"
#include "numeric/climb.h"

typedef struct {
    double x;     /* log(age / the latest age) */
    double share; /* age / the latest age */
} mo_scaled_age;

/* What stands for a parameter's logarithm, where that would not range over all numbers: the log
 * odds of a share, or of an age as a share of that by which the first unit had failed. */
typedef enum { MO_NO_ODDS, MO_ODDS_OF_SHARE, MO_ODDS_OF_AGE } mo_odds;

/* Beyond these log odds, a share is 0 or 1 to within rounding. */
#define MO_GREATEST_LOG_ODDS 40.0

typedef struct {
    const char *name;
    mo_sizes range;
    bool is_logarithm; /* already, like a lognormal's log_mean */
    mo_odds odds;
} mo_parameter;

/* The logarithm of one of the constructor's parameters, and its derivatives. */
typedef mo_wide_jet mo_log_parameter;

/* How a search may move through the working parameters. Several families share one. */
typedef struct {
    mo_variable variables[MO_MOST_FAMILY_PARAMETERS];
    /* What counts as a large change in each, at p. */
    void (*large_changes)(const double *p, double *changes);
    /* Whether p is so far out that no search comes back. */
    bool (*has_run_away)(const double *p);
    /* Why a search that ended at p found no life; NULL if it may have. May itself be NULL. */
    const char *(*objection)(const double *p);
} mo_working_space;

#define MO_ANY_NUMBER                                                                              \
    { -INFINITY, INFINITY, false }
#define MO_ANY_POSITIVE_NUMBER                                                                     \
    { -INFINITY, INFINITY, true }

/* Working parameters, and what every row would otherwise compute from them. */
typedef struct {
    double p[MO_MOST_FAMILY_PARAMETERS];
    mo_wide_jet per_failure[2]; /* what each part's log hazard has at all ages */
    mo_wide_jet log_shares[2];
    double shares[2];
    double first_failure; /* as a share of the latest age */
} mo_family_point;

/* A point from which a search climbs. Neighbours differ by one step along a line of the grid. */
typedef struct {
    double p[MO_MOST_FAMILY_PARAMETERS];
    bool follows_neighbour;
} mo_start;

typedef struct {
    mo_start *starts;
    size_t count, capacity;
} mo_start_list;

/* How a wider family's best maximum is found: see search.c. */
typedef struct {
    /* `plain` holds the working parameters of a plain Weibull fit. */
    mopt_status (*list_starts)(const mo_records *r, const double *plain, mo_start_list *list,
                               mo_work work);
    bool is_on_grid[MO_MOST_FAMILY_PARAMETERS];
    /* These two are NULL for a family of one part. The first gives the chance that a failure
     * between these x was the first part's. */
    double (*chance_of_first)(const double *p, double lower, double upper);
    void (*order_parts)(double *p);
    const char *sought; /* ends "the likelihood has no peak ..." */
} mo_grid_search;

typedef struct {
    int32_t constant;
    const char *name;
    size_t parameter_count; /* with one, p[0] is 1 */
    mo_parameter parameters[MO_MOST_FAMILY_PARAMETERS];
    mopt_status (*make)(const double *parameters, mopt_life **out, mopt_error *err);
    const mo_working_space *space;
    /* The logarithms of the constructor's parameters. */
    void (*log_parameters)(const mo_records *r, const double *p, mo_log_parameter *logs);
    /* Fills in what `at_age` reads, besides p. May be NULL. */
    void (*prepare)(const mo_records *r, mo_family_point *point);
    /* H at a positive age, and unless it is NULL, the log of the hazard per unit of x. */
    void (*at_age)(const mo_family_point *point, mo_scaled_age age, mo_wide_jet *total,
                   mo_wide_jet *log_hazard);
    /* The log of the hazard at age 0 times the latest age; NULL unless that is always finite. */
    mo_jet (*at_zero)(const double *p);
    /* The change in p that multiplies the hazard by e; all 0 if that leaves the family. */
    double multiplying[MO_MOST_FAMILY_PARAMETERS];
    const mo_grid_search *search; /* NULL for a plain family, which has the rest: */
    size_t scale_index;           /* of the parameter that stretches time */
    /* A wide life with about the observed rate of failures, under which no row is impossible. */
    void (*start)(const mo_records *r, double *p);
    /* Over every `stride`-th row: see likelihood.h. Not finite where p is impossible. */
    mo_jet (*log_likelihood)(const mo_records *r, size_t stride, const double *p);
    /* The inverse of log_parameters. */
    void (*working_parameters)(const mo_records *r, const double *logs, double *p);
} mo_family;

extern const mo_family mo_weibull_family, mo_gamma_family, mo_gompertz_family;
extern const mo_family mo_offset_family, mo_weak_share_family, mo_two_modes_family,
    mo_mixture_family;

/* That of a Weibull: p[0] is positive, and p[1] a logarithm. */
extern const mo_working_space mo_z_space;

/* In the order of their constants, which have no gaps. The plain ones come first. */
const mo_family *const *mo_families(size_t *count);

/* NULL unless the constant is that of a plain family. */
const mo_family *mo_find_family(int32_t constant);

/* Refuses a failure at age 0, unless the family has a density there. NULL stands for a choice among
 * families. */
mopt_status mo_need_density_at_zero(const mo_family *family, const mo_records *r, mopt_error *err);

static inline size_t mo_working_count(const mo_family *family) {
    return family->search ? family->parameter_count : 2;
}

/* Whether a multiple of one of its hazards is another. */
static inline bool mo_keeps_multiples(const mo_family *family) {
    return family->multiplying[1] != 0;
}

/* The log of the age at which z = p[0] x - p[1] is 0, and the log of its slope. */
mo_jet mo_location_of_z(const mo_records *r, const double *p);

static inline mo_jet mo_log_slope_of_z(const double *p) {
    return (mo_jet){log(p[0]), 1 / p[0], .by00 = -1 / (p[0] * p[0])};
}

/* Working parameters past this size have run away, in any family. */
#define MO_RUNAWAY_PARAMETER 1e12

static inline bool mo_is_huge(const double *p) {
    return fabs(p[0]) > MO_RUNAWAY_PARAMETER || fabs(p[1]) > MO_RUNAWAY_PARAMETER;
}

/* A large change in a logarithm is 1, or this share of it. More would cross a far plateau in fewer
 * steps, and overshoot more often. */
#define MO_LARGE_SHARE_OF_LOG 0.125

static inline double mo_large_change_in_log(double logarithm) {
    return 1 + MO_LARGE_SHARE_OF_LOG * fabs(logarithm);
}

#endif
