/* A profile with costs put on it: the cost rate as a function of the replacement age. A pricing is
 * a small value that never changes, and any number of them may share one profile. */
#ifndef MO_AGE_PRICING_H
#define MO_AGE_PRICING_H

#include "age/profile.h"

/* More would follow a hazard with more humps, and take more stack. */
enum { MO_MOST_RANGES = 64 };

typedef struct {
    double low, high;
} mo_range;

/* Ascending ranges of intervals, ends included. */
typedef struct {
    size_t count;
    mo_range all[MO_MOST_RANGES];
} mo_ranges;

static inline const mo_range *mo_range_holding(const mo_ranges *ranges, double interval) {
    for (size_t i = 0; i < ranges->count; i++)
        if (interval >= ranges->all[i].low && interval <= ranges->all[i].high)
            return &ranges->all[i];
    return NULL;
}

typedef struct {
    mo_profile *profile;
    mo_age_costs costs;       /* with the downtimes discounted */
    const mo_ranges *allowed; /* NULL if every interval is */
    mo_age_plan never;        /* the baseline; its cost is NaN if it cannot be computed */
} mo_pricing;

/* `costs` has the downtimes as the model does, undiscounted. */
mo_pricing mo_pricing_of(mo_profile *profile, mo_age_costs costs, const mo_ranges *allowed);

static inline bool mo_is_allowed(const mo_pricing *pricing, double interval) {
    return !pricing->allowed || mo_range_holding(pricing->allowed, interval);
}

/* The cost rate that a finite plan must beat: one that saves less than the tolerance is reported as
 * never replacing. */
static inline double mo_cost_to_beat(const mo_pricing *pricing) {
    const double never = pricing->never.cost.value;
    return mo_is_allowed(pricing, INFINITY) && !isnan(never)
               ? never * (1 - pricing->profile->tolerance)
               : INFINITY;
}

/* The longest allowed interval, of which there must be one. */
static inline double mo_longest_allowed(const mo_pricing *pricing) {
    return pricing->allowed ? pricing->allowed->all[pricing->allowed->count - 1].high : INFINITY;
}

/* The mean cost from one replacement to the next. */
static inline double mo_spent(const mo_pricing *pricing, double failures, double reached) {
    return mo_weighted(pricing->costs.failure, failures) + pricing->costs.planned * reached;
}

/* The mean time between replacements, downtime included. */
static inline double mo_whole_length(const mo_pricing *pricing, const mo_moment *moment) {
    return moment->length.value + pricing->costs.planned_downtime * moment->reached +
           mo_weighted(pricing->costs.failure_downtime, moment->failures.value);
}

/* What a failure adds to the spending, less the worth of the time that it adds at this cost rate.
 */
static inline double mo_extra_per_failure(const mo_pricing *pricing, double cost) {
    return pricing->costs.failure - pricing->profile->attrition * pricing->costs.planned -
           mo_weighted(pricing->costs.failure_downtime -
                           pricing->profile->attrition * pricing->costs.planned_downtime,
                       cost);
}

/* What a unit of running time gains at this cost rate: its own worth, and the interest on the
 * planned replacement that it puts off. */
static inline double mo_gain_per_uptime(const mo_pricing *pricing, double cost) {
    const double discount = pricing->profile->discount;
    return discount * pricing->costs.planned +
           mo_weighted(1 - discount * pricing->costs.planned_downtime, cost);
}

/* Marginal less average cost, which has the sign of the cost rate's derivative. */
static inline double mo_cost_slope(const mo_pricing *pricing, double cost, double hazard) {
    return mo_weighted(mo_extra_per_failure(pricing, cost), hazard) -
           mo_gain_per_uptime(pricing, cost);
}

/* The cost rate of running on with minimal repairs at this hazard. */
double mo_marginal_cost(const mo_age_costs *costs, double hazard);

/* The limit of ever shorter intervals, under which the asset is always down. */
mo_age_plan mo_plan_at_zero(const mo_pricing *pricing);

/* Replacement at the moment's age, priced. */
mo_age_plan mo_plan_at(const mo_pricing *pricing, const mo_moment *moment);

#endif
