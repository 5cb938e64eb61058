/* Extreme and invalid arguments for a running cost and a resale value. */
#include "support/extremes.h"
#include "support/plans.h"

#include <stdlib.h>

#define TOLERANCE 1e-9

typedef mopt_status (*curve_setter)(mopt_age *, mopt_curve_fn, void *, mopt_release_fn,
                                    mopt_error *);
typedef mopt_status (*table_setter)(mopt_age *, double, size_t, const double *, mopt_error *);

static void set_any_amount(mopt_age *m, curve_setter set_curve, table_setter set_table) {
    if (one_in(3)) {
        void *terms = any_curve_terms();
        if (!CALL(set_curve(NEEDED(1, m), any_curve, terms, free, ERR)))
            free(terms);
        return;
    }
    double values[ROOM] = {0};
    const double year = any_time(0.1, 2);
    const size_t n = any_size(1, 5);
    for (size_t i = 0; i < n && i < ROOM; i++)
        values[i] = any_number(0.01, 1);
    if (n == 0)
        excuse(); /* nothing else is read */
    CALL(set_table(NEEDED(1, m), year, n, n > 0 ? NEEDED(2, values) : values, ERR));
}

/* Returns whether every interval is still allowed. */
static bool set_any_others(mopt_age *m) {
    if (one_in(3)) {
        const double rate = any_rate(0.01, 1);
        CALL(mopt_age_set_discount_rate(NEEDED(1, m), rate, ERR));
    }
    if (one_in(3)) {
        const double planned = any_time(0.001, 0.05);
        const double failure = any_time(0.01, 0.5);
        CALL(mopt_age_set_downtime(NEEDED(1, m), planned, failure, ERR));
    }
    if (one_in(4)) {
        const double share = any_number(0.001, 0.5);
        CALL(mopt_age_set_band(NEEDED(1, m), share, ERR));
    }
    if (!one_in(4))
        return true;
    const double longest = any_time(0.2, 5);
    return !CALL(mopt_age_set_limit(NEEDED(1, m), MOPT_LIMIT_MAX_INTERVAL, longest, ERR));
}

/* Only a resale value can make a cost rate negative, which the usual judgement rules out. */
static bool judge_signed(bool solved, const mopt_result *result) {
    return (solved && read_plan(result).cost_rate < 0) || judge_result(solved, result);
}

#define SOLVE_SIGNED(call) judge_signed(CALL(call), result)

static double accurate_cost(const mopt_result *result) {
    const plan found = read_plan(result);
    EXPECT(found.error <= TOLERANCE * fabs(found.cost_rate));
    return found.cost_rate;
}

static void ownership_case(mopt_result *result) {
    mopt_age *m = NULL;
    mopt_life *life = any_life();
    const int32_t on_failure = any_constant(REPLACE, REPAIR);
    const double planned = any_number(0.5, 2);
    const double failure = any_number(1, 50);
    MAKE(m, mopt_age_new(NEEDED(1, life), on_failure, planned, failure, NEEDED(2, &m), ERR));
    mopt_life_free(life);
    if (!one_in(4))
        set_any_amount(m, mopt_age_set_running_cost, mopt_age_set_running_cost_table);
    if (!one_in(4))
        set_any_amount(m, mopt_age_set_resale, mopt_age_set_resale_table);
    const bool is_free = set_any_others(m);
    double lowest = -INFINITY;
    if (SOLVE_SIGNED(mopt_age_optimize(NEEDED(1, m), MOPT_RULE_AT_TIME, NEEDED(2, result), ERR))) {
        const double cost = accurate_cost(result);
        const double best = read_plan(result).interval;
        EXPECT(best > 0);
        expect_repriced(mopt_age_evaluate(m, MOPT_RULE_AT_TIME, best, 1, result, NULL), result,
                        cost, TOLERANCE);
        lowest = is_free && cost < INFINITY ? cost - 4 * TOLERANCE * fabs(cost) : lowest;
    }
    const double interval = any_time(0.1, 10);
    if (SOLVE_SIGNED(mopt_age_evaluate(NEEDED(1, m), MOPT_RULE_AT_TIME, interval, 1,
                                       NEEDED(2, result), ERR)))
        EXPECT(accurate_cost(result) >= lowest);
    mopt_age_free(m);
}

START_TEST(any_ownership_is_solved_or_refused) {
    try_seeds(ownership_case, 600);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {any_ownership_is_solved_or_refused, NULL};
    return suite_of("faults/extreme_ownership", tests);
}
