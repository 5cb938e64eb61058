/* What the fit needs to know of a family of lives. Nothing outside families.c, gamma.c and
 * gompertz.c names one.
 *
 * A family is fitted in two working parameters, p[0] and p[1], that have no unit and make its
 * log-likelihood as nearly concave as may be. Ages enter as x = log(age / the latest age). */
#ifndef MO_FIT_FAMILY_H
#define MO_FIT_FAMILY_H

#include "fit/records.h"

/* A value with its first and second derivatives by p[0] and p[1]. */
typedef struct {
    double value;
    double by0, by1;
    double by00, by01, by11;
} mo_jet;

/* The logarithm of one of the constructor's parameters, and its derivatives. */
typedef struct {
    double value, by[2];
} mo_log_parameter;

typedef struct {
    const char *name;
    mo_sizes range;
    bool is_logarithm; /* already, like a lognormal's log_mean */
} mo_parameter;

/* How a search may move through the working parameters. Several families share one. */
typedef struct {
    bool first_is_positive;
    /* What counts as a large change in each, at p. */
    void (*large_changes)(const double *p, double *changes);
    /* Whether p is so far out that no search comes back. */
    bool (*has_run_away)(const double *p);
    /* Why a search that ended at p found no life; NULL if it may have. May itself be NULL. */
    const char *(*objection)(const double *p);
} mo_working_space;

typedef struct {
    int32_t constant;
    const char *name;
    size_t parameter_count; /* with one, p[0] stays where it starts */
    mo_parameter parameters[2];
    mopt_status (*make)(const double *parameters, mopt_life **out, mopt_error *err);
    const mo_working_space *space;
    /* A wide life with about the observed rate of failures, under which no row is impossible. */
    void (*start)(const mo_records *r, double *p);
    /* Over every `stride`-th row: see likelihood.h. Not finite where p is impossible. */
    mo_jet (*log_likelihood)(const mo_records *r, size_t stride, const double *p);
    void (*log_parameters)(const mo_records *r, const double *p, mo_log_parameter *logs);
    /* The inverse of that. */
    void (*working_parameters)(const mo_records *r, const double *logs, double *p);
} mo_family;

extern const mo_family mo_weibull_family, mo_gamma_family, mo_gompertz_family;

/* In the order of their constants, which have no gaps. */
const mo_family *const *mo_families(size_t *count);

/* NULL unless the constant is one of those. */
const mo_family *mo_find_family(int32_t constant);

/* Working parameters past this size have run away, in any family. */
#define MO_RUNAWAY_PARAMETER 1e12

static inline bool mo_is_huge(const double *p) {
    return fabs(p[0]) > MO_RUNAWAY_PARAMETER || fabs(p[1]) > MO_RUNAWAY_PARAMETER;
}

/* A large change in a logarithm is 1, or this share of it. More would cross a far plateau in fewer
 * steps, and overshoot more often. */
#define MO_LARGE_SHARE_OF_LOG 0.125

#endif
