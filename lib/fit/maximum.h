/* One family's most probable parameters. */
#ifndef MO_FIT_MAXIMUM_H
#define MO_FIT_MAXIMUM_H

#include "fit/objective.h"

/* It points into itself, so it lives in the arena. */
typedef struct {
    mo_objective objective;
    mo_climb climb;        /* which describes the first peak */
    mo_climb_point *peaks; /* the best first */
    size_t peak_count;
    double log_likelihood;
} mo_fit;

/* `r` is the model's records with their logarithms. Fails with MOPT_ERROR_NO_OPTIMUM if there is no
 * maximum. */
mopt_status mo_find_maximum(const mopt_fit *m, const mo_family *family, const mo_records *r,
                            mo_fit **out, mo_work work);

/* The parameter with this logarithm, or whatever stands for that. */
double mo_parameter_value(const mo_parameter *parameter, const mo_records *r, double logarithm);

/* The constructor's parameters for a row of covariates; NULL for all 0. Returns the log of what the
 * hazard of that life is still to be multiplied by. */
double mo_fit_parameters(const mo_fit *fit, const double *row, double *parameters);

/* Whether the family's constructor takes these parameters. */
bool mo_are_within_range(const mo_family *family, const double *parameters);

#endif
