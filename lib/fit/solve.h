/* A model's fit, with its family chosen, and what the result says of it. */
#ifndef MO_FIT_SOLVE_H
#define MO_FIT_SOLVE_H

#include "fit/maximum.h"

/* Fits, and fills the result. `observations` is the size of the sample, for the AICc. */
mopt_status mo_solve_fit(const mopt_fit *m, double observations, mo_fit **fit, mopt_result *result,
                         mo_work work);

/* The life for a row of covariates; NULL for all 0. */
mopt_status mo_fitted_life(const mo_fit *fit, const double *row, mopt_life **out, mopt_error *err);

/* The parameter with this number, counting the coefficients after the family's own. */
mo_quantity mo_numbered_quantity(const mo_objective *o, size_t number);

#endif
