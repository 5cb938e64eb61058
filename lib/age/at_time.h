/* The rule AT_TIME. */
#ifndef MO_AGE_AT_TIME_H
#define MO_AGE_AT_TIME_H

#include "age/pricing.h"

/* The relative accuracy of an age found as a root. Looser would save a step or two. */
#define MO_AGE_ROOT_TOLERANCE 1e-14

/* Costs on the two sides of a jump that agree this well differ only by rounding. More would let
 * the rounder age cost more. */
#define MO_SAME_COST_AT_JUMP 1e-14

/* `interval` is positive, and may be INFINITY. */
mopt_status mo_at_time_evaluate(const mo_pricing *pricing, double interval, mo_age_plan *plan);

/* More would give other searches more starting points, and take more stack. */
enum { MO_MOST_LOCAL_MINIMA = 64 };

/* Ages at which the cost rate has a local minimum below the baseline. */
typedef struct {
    size_t count;
    double ages[MO_MOST_LOCAL_MINIMA];
} mo_local_minima;

/* The global optimum among the allowed intervals, which may be the baseline, or of interval NaN if
 * none is allowed. Adds to `minima`, unless that is NULL. */
mopt_status mo_at_time_optimize(const mo_pricing *pricing, mo_age_plan *best,
                                mo_local_minima *minima);

/* The same search, which may stop at the first plan that costs less than `cost`. After a failure,
 * `found` is the best one seen. */
mopt_status mo_at_time_find_cheaper(const mo_pricing *pricing, double cost, mo_age_plan *found);

/* The intervals that cost less than the limit, up to `longest` and at least as far as the range
 * that holds `needed`. The ascending minima show where a range may hide between the mesh's nodes.
 */
mopt_status mo_at_time_ranges(const mo_pricing *pricing, double limit,
                              const mo_local_minima *minima, double needed, double longest,
                              mo_ranges *ranges);

/* The unbroken range of allowed intervals round the best that cost at most `share` more. */
mopt_status mo_at_time_band(const mo_pricing *pricing, const mo_age_plan *best, double share,
                            mo_range *band);

#endif
