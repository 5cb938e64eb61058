/* A monitoring plan with its long-run rates, and how it stands against the limits. */
#ifndef MO_MONITOR_PLAN_H
#define MO_MONITOR_PLAN_H

#include "monitor/cycle.h"

typedef struct {
    double interval, count;
    double inspections, repairs, replacements, failures, length; /* of one cycle */
    double availability, unavailability, failure_rate;
    mo_monitor_costs rates;
    mo_estimate cost;
    /* By what share the availability or the failure rate breaks its limit, whichever is worse: from
     * -1, and at most 0 if both are met. */
    double excess;
    int32_t nearest_limit; /* the one with that excess */
} mo_monitor_plan;

mo_monitor_plan mo_plan_of_cycle(const mo_item *item, double interval, double count,
                                 const mo_item_cycle *cycle);

/* Running to failure. */
mo_monitor_plan mo_unmonitored_plan(const mo_item *item);

/* To the model's tolerance. The interval may be INFINITY. */
mopt_status mo_price_monitoring(mo_item *item, double interval, double count,
                                mo_monitor_plan *plan);

/* MOPT_LIMIT_NONE if the plan meets them all. */
int32_t mo_broken_monitor_limit(const mopt_monitor *m, const mo_monitor_plan *plan);

#endif
