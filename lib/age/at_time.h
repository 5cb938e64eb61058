/* The rule AT_TIME. */
#ifndef MO_AGE_AT_TIME_H
#define MO_AGE_AT_TIME_H

#include "age/profile.h"

/* `interval` is positive, and may be INFINITY. */
mopt_status mo_at_time_evaluate(mo_profile *profile, double interval, mo_age_plan *plan);

enum { MO_MOST_DIPS = 64 };

/* Ages at which the cost rate has a local minimum below the baseline. */
typedef struct {
    size_t count;
    double ages[MO_MOST_DIPS];
} mo_dips;

/* The global optimum, which may be the baseline. Adds to `dips`, unless that is NULL. */
mopt_status mo_at_time_optimize(mo_profile *profile, mo_age_plan *best, mo_dips *dips);

/* The unbroken range of intervals round the best that stay within the model's band. */
mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, double *low,
                            double *high);

/* The optimum and the baseline for a Weibull life, from a profile that has only its model and
 * tolerance. False if the case is not an ordinary one. */
bool mo_at_time_weibull(mo_profile *profile, mo_age_plan *best);

#endif
