/* AT_TIME with an objective, limits and a list of allowed intervals. */
#ifndef MO_AGE_LIMITS_H
#define MO_AGE_LIMITS_H

#include "age/at_time.h"

/* The best plan that the model's settings allow, and the limit that holds it back. `money` has the
 * model's costs and allows every interval. Fills in `allowed` if a limit is set. */
mopt_status mo_at_time_choose(const mopt_age *m, const mo_pricing *money, mo_ranges *allowed,
                              mo_age_plan *best, int32_t *binding);

/* The unbroken run of listed intervals round the best that are within the band and the limits. */
mopt_status mo_listed_band(const mopt_age *m, const mo_pricing *money, const mo_age_plan *best,
                           mo_range *band);

/* The first limit that the plan breaks, or MOPT_LIMIT_NONE. */
mopt_status mo_broken_limit(const mopt_age *m, mo_profile *profile, const mo_age_plan *plan,
                            int32_t *broken);

/* A plan at the end of an allowed range is held by the limit that put that end there. `last` is the
 * longest interval within the limits on the interval and on the chance of failure. */
int32_t mo_limit_at_edge(const mopt_age *m, const mo_ranges *allowed, double last, double interval);

/* The two failures of a search. `end` is that longest interval. */
mopt_status mo_no_plan_within_limits(const mopt_age *m, double end, mopt_error *err);
mopt_status mo_cheapest_while_down(mopt_error *err);

#endif
