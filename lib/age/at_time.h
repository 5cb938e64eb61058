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

/* The global optimum among the allowed intervals, which may be the baseline, or of interval NaN if
 * none is allowed. Adds to `dips`, unless that is NULL. */
mopt_status mo_at_time_optimize(mo_profile *profile, mo_age_plan *best, mo_dips *dips);

/* The same search, which may stop at the first plan that costs less than `cost`. After a failure,
 * `found` is the best one seen. */
mopt_status mo_at_time_find_cheaper(mo_profile *profile, double cost, mo_age_plan *found);

/* The intervals that cost less than the limit, up to `longest` and at least as far as the range
 * that holds `needed`. The ascending dips show where a range may hide between the mesh's nodes. */
mopt_status mo_at_time_ranges(mo_profile *profile, double limit, const mo_dips *dips, double needed,
                              double longest, mo_ranges *ranges);

/* The unbroken range of allowed intervals round the best that stay within the model's band. */
mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, mo_range *band);

#endif
