#include "age/pricing.h"

double mo_marginal_cost(const mo_age_costs *costs, double hazard) {
    if (hazard == INFINITY && costs->failure_downtime > 0)
        return costs->failure / costs->failure_downtime;
    return mo_weighted(costs->failure, hazard) / (1 + mo_weighted(costs->failure_downtime, hazard));
}

mo_age_plan mo_plan_at(const mo_pricing *pricing, const mo_moment *moment) {
    const double whole = mo_whole_length(pricing, moment);
    const double cost = mo_spent(pricing, moment->failures.value, moment->reached) / whole;
    const double per_failure =
        pricing->costs.failure + cost * pricing->costs.failure_downtime +
        pricing->profile->attrition *
            (pricing->costs.planned + cost * pricing->costs.planned_downtime);
    const double error =
        (per_failure * moment->failures.error + cost * moment->length.error) / whole +
        8 * DBL_EPSILON * cost + (whole < INFINITY ? 0 : INFINITY);
    return (mo_age_plan){moment->t,
                         {cost, error},
                         moment->failures.value,
                         moment->length.value,
                         INFINITY,
                         moment->length.value / whole};
}

mo_age_plan mo_plan_at_zero(const mo_pricing *pricing) {
    const mo_age_costs *costs = &pricing->costs;
    const double cost = mo_weighted(costs->planned, 1 / costs->planned_downtime);
    return (mo_age_plan){.cost = {cost, 0}, .count = INFINITY};
}

mo_pricing mo_pricing_of(mo_profile *profile, mo_age_costs costs, const mo_ranges *allowed) {
    costs = mo_discounted_costs(costs, profile->discount);
    const mo_estimate rate = profile->failure_rate;
    const double availability = 1 / (1 + mo_weighted(costs.failure_downtime, rate.value));
    mo_estimate cost = {mo_marginal_cost(&costs, rate.value), 0};
    if (rate.value != INFINITY)
        cost.error =
            mo_weighted(costs.failure, rate.error) * availability + 4 * DBL_EPSILON * cost.value;
    return (mo_pricing){
        profile,
        costs,
        allowed,
        {INFINITY, cost, profile->final_failures, profile->final_length, INFINITY, availability}};
}
