/* The replacement rules, which say when the planned replacement falls. Each is a row in rules.c. */
#ifndef MO_AGE_RULES_H
#define MO_AGE_RULES_H

#include "age/model.h"

typedef struct mo_cycles mo_cycles;
typedef struct mo_outcome mo_outcome;
typedef struct mo_rule_search mo_rule_search;
typedef struct mo_scored_plan mo_scored_plan;

/* A rule's two numbers. One that the rule does not read is INFINITY. */
typedef struct {
    double interval, count;
} mo_age_policy;

typedef struct {
    bool has_interval, has_count; /* which numbers it reads and reports */
    bool finishes_job; /* that is running at the interval, which may then be 0, at the overtime cost
                        */
    bool breaks_even;  /* mopt_age_break_even accepts it */
    /* A policy's means per replacement (cycles.h), and the search for the best (cycles_search.h),
     * which starts from a score of INFINITY. Both are NULL for replacement by age alone. */
    mopt_status (*outcome)(mo_cycles *cycles, mo_age_policy policy, mo_outcome *outcome);
    mopt_status (*search)(mo_rule_search *s, mo_scored_plan *best);
} mo_rule;

/* The row of a MOPT_RULE_ constant; fails if there is none. */
mopt_status mo_find_rule(int32_t number, const mo_rule **rule, mopt_error *err);

static inline bool mo_rule_uses_jobs(const mo_rule *rule) {
    return rule->outcome != NULL;
}

#endif
