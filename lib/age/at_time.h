/* The rule AT_TIME. */
#ifndef MO_AGE_AT_TIME_H
#define MO_AGE_AT_TIME_H

#include "age/profile.h"

/* `interval` is positive, and may be INFINITY. */
mopt_status mo_at_time_evaluate(mo_profile *profile, double interval, mo_age_plan *plan);

/* The global optimum, which may be the baseline. */
mopt_status mo_at_time_optimize(mo_profile *profile, mo_age_plan *best);

/* The unbroken range of intervals round the best that stay within the model's band. */
mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, double *low,
                            double *high);

/* The optimum for a Weibull life, without a mesh. False if the case is not an ordinary one. */
bool mo_at_time_weibull(const mopt_age *m, mo_age_plan *best, mo_age_plan *never);

#endif
