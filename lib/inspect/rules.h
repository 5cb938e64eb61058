/* The linear limits on a schedule, and the barrier that keeps Newton's method inside them. */
#ifndef MO_INSPECT_RULES_H
#define MO_INSPECT_RULES_H

#include "inspect/planner.h"

/* times[later] - times[later - 1] + wait_sign * wait >= least, without the times if `later` is 0.
 */
typedef struct {
    size_t later;
    double wait_sign, least;
    double force; /* its multiplier */
} mo_rule;

static inline double mo_rule_change(const mo_rule *rule, const double *times, double wait) {
    const double gap = rule->later > 0 ? times[rule->later] - times[rule->later - 1] : 0;
    return gap + rule->wait_sign * wait;
}

static inline double mo_rule_slack(const mo_rule *rule, const mo_schedule *schedule) {
    return mo_rule_change(rule, schedule->times, schedule->wait) - rule->least;
}

typedef struct {
    mo_rule *all;
    size_t count;
    bool times_are_fixed, wait_is_fixed;
} mo_rules;

/* Lists the rules, and moves the schedule strictly inside them. */
mopt_status mo_rules_open(mo_rules *rules, const mo_planner *planner, mo_wait_range waits,
                          mo_schedule *schedule);

#endif
