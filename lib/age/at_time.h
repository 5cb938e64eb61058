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

/* Under minimal repair, this multiple of the scale and of the best interval is searched in full
 * before sparse probes may rule out the rest. */
#define MO_SEARCHED_IN_FULL 32.0

/* Whether, if the cost rate at t is no less than `level`, no later one is. */
mopt_status mo_at_time_rules_out_later(mo_profile *profile, double t, double level,
                                       bool *ruled_out);

/* The intervals that cost less than the limit, at least up to `last`. The ascending dips show where
 * a range may hide between the mesh's nodes. */
mopt_status mo_at_time_ranges(mo_profile *profile, double limit, const mo_dips *dips, double last,
                              mo_ranges *ranges);

/* The unbroken range of allowed intervals round the best that stay within the model's band. */
mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, mo_range *band);

#endif
