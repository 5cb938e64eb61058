/* The table of rules. A new one needs its constant in maintopt.h, the next number up, and a row. */
#include "age/rules.h"

#include "age/cycles_search.h"

static mopt_status outcome_stopping_at_once(mo_cycles *cycles, mo_age_policy policy,
                                            mo_outcome *outcome) {
    return mo_cycles_outcome(cycles, false, policy.interval, policy.count, outcome);
}

static mopt_status outcome_finishing_job(mo_cycles *cycles, mo_age_policy policy,
                                         mo_outcome *outcome) {
    return mo_cycles_outcome(cycles, true, policy.interval, policy.count, outcome);
}

static mopt_status search_time_or_count(mo_rule_search *s, mo_scored_plan *best) {
    TRY(mo_try_best_age(s, best));
    if (s->count_cost >= s->interval_cost) /* a random age is no better than the best one */
        return MOPT_OK;
    TRY(mo_try_counts(s, best));
    return mo_try_first_of_both(s, best);
}

static mopt_status search_overtime_or_count(mo_rule_search *s, mo_scored_plan *best) {
    TRY(mo_try_overtimes(s, best));
    TRY(mo_try_counts(s, best));
    return mo_try_first_of_both(s, best);
}

enum { FIRST_RULE = MOPT_RULE_AT_TIME };

static const mo_rule replacement_rules[] = {
    [MOPT_RULE_AT_TIME - FIRST_RULE] = {.has_interval = true},
    [MOPT_RULE_AT_COUNT - FIRST_RULE] = {.has_count = true,
                                         .breaks_even = true,
                                         .outcome = outcome_stopping_at_once,
                                         .search = mo_try_counts},
    [MOPT_RULE_OVERTIME - FIRST_RULE] = {.has_interval = true,
                                         .finishes_job = true,
                                         .breaks_even = true,
                                         .outcome = outcome_finishing_job,
                                         .search = mo_try_overtimes},
    [MOPT_RULE_TIME_OR_COUNT - FIRST_RULE] = {.has_interval = true,
                                              .has_count = true,
                                              .outcome = outcome_stopping_at_once,
                                              .search = search_time_or_count},
    [MOPT_RULE_OVERTIME_OR_COUNT - FIRST_RULE] = {.has_interval = true,
                                                  .has_count = true,
                                                  .finishes_job = true,
                                                  .outcome = outcome_finishing_job,
                                                  .search = search_overtime_or_count},
};

mopt_status mo_need_rule(int32_t number, mopt_error *err) {
    const int32_t count = (int32_t)(sizeof replacement_rules / sizeof *replacement_rules);
    return mo_need_constant(number, FIRST_RULE, FIRST_RULE + count - 1, "rule", "MOPT_RULE_", err);
}

mopt_status mo_find_rule(int32_t number, const mo_rule **rule, mopt_error *err) {
    TRY(mo_need_rule(number, err));
    *rule = &replacement_rules[number - FIRST_RULE];
    return MOPT_OK;
}
