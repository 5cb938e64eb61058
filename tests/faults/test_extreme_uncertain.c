/* Extreme and invalid arguments for plans under an uncertain life. */
#include "support/economics.h"
#include "support/extremes.h"

#define TOLERANCE 1e-9

static mopt_life *any_uncertain_life(void) {
    mopt_life *lives[3];
    double weights[3];
    const size_t n = 1 + any_below(3);
    for (size_t i = 0; i < n; i++)
        lives[i] = any_life();
    for (size_t i = 0; i < n; i++)
        weights[i] = any_number(0.01, 1);
    mopt_life *life;
    MAKE(life, mopt_life_uncertain(n, NEEDED(1, (const mopt_life *const *)lives),
                                   NEEDED(2, weights), NEEDED(3, &life), ERR));
    for (size_t i = 0; i < n; i++)
        mopt_life_free(lives[i]);
    return life;
}

static mopt_age *any_uncertain_asset(void) {
    mopt_life *life = any_uncertain_life();
    const int32_t on_failure = any_constant(REPLACE, REPAIR);
    const double planned = any_number(0.5, 2);
    const double failure = any_number(1, 50);
    mopt_age *m;
    MAKE(m, mopt_age_new(life, on_failure, planned, failure, &m, ERR));
    mopt_life_free(life);
    if (one_in(3)) {
        const double short_stop = any_time(0.001, 0.05);
        const double long_stop = any_time(0.01, 0.5);
        CALL(mopt_age_set_downtime(m, short_stop, long_stop, ERR));
    }
    if (one_in(3)) {
        const double rate = any_rate(0.01, 1);
        CALL(mopt_age_set_discount_rate(m, rate, ERR));
    }
    if (one_in(4)) {
        const double share = any_number(0.001, 0.5);
        CALL(mopt_age_set_band(m, share, ERR));
    }
    if (one_in(4)) {
        const double age = any_time(0.1, 3);
        CALL(mopt_age_set_current_age(m, age, ERR));
    }
    return m;
}

static void expect_sound_spread(const mopt_result *result) {
    const double loss = mopt_result_get(result, MOPT_KEY_LOSS_PROBABILITY);
    EXPECT(!(loss < 0 || loss > 1));
    EXPECT(!(mopt_result_get(result, MOPT_KEY_SAVING_LOW) >
             mopt_result_get(result, MOPT_KEY_SAVING_HIGH)));
    EXPECT(!(mopt_result_get(result, MOPT_KEY_BEST_INTERVAL_LOW) >
             mopt_result_get(result, MOPT_KEY_BEST_INTERVAL_HIGH)));
    expect_cost(result, TOLERANCE);
}

static void free_plan_case(mopt_result *result) {
    mopt_age *m = any_uncertain_asset();
    double lowest = 0;
    if (SOLVE(mopt_age_optimize(NEEDED(1, m), AT_TIME, NEEDED(2, result), ERR))) {
        const plan best = read_plan(result);
        expect_sound_spread(result);
        EXPECT(best.interval > 0 && !(best.low > best.interval) && !(best.high < best.interval));
        EXPECT(!(mopt_result_get(result, MOPT_KEY_VALUE_OF_INFORMATION) <
                 -4 * TOLERANCE * best.cost_rate));
        lowest = best.cost_rate * (1 - 4 * TOLERANCE);
    }
    for (int i = 0; i < 3; i++) {
        const double interval = any_time(0.1, 10);
        if (SOLVE(mopt_age_evaluate(m, AT_TIME, interval, 1, result, ERR))) {
            expect_sound_spread(result);
            EXPECT(read_plan(result).cost_rate >= lowest);
        }
    }
    mopt_age_free(m);
}

static void limited_plan_case(mopt_result *result) {
    mopt_age *m = any_uncertain_asset();
    const int32_t limit = any_constant(MIN_AVAILABILITY, MAX_INTERVAL);
    const double value = limit == MAX_INTERVAL ? any_time(0.2, 5) : any_number(0.05, 0.99);
    const bool is_set = CALL(mopt_age_set_limit(m, limit, value, ERR));
    if (SOLVE(mopt_age_optimize(m, AT_TIME, result, ERR)) && is_set) {
        const plan best = read_plan(result);
        expect_sound_spread(result);
        EXPECT(limit != MIN_AVAILABILITY || !(best.availability < value - 10 * TOLERANCE));
        EXPECT(limit != MAX_CHANCE || !(best.failure_chance > value + 10 * TOLERANCE));
        EXPECT(limit != MAX_INTERVAL || best.interval <= value);
    }
    mopt_age_free(m);
}

static void expect_one_extra_cost(const mopt_result *result) {
    size_t n;
    const double *extra = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, &n);
    EXPECT(n == 1 && !isnan(extra[0]));
}

static void waiting_case(mopt_result *result) {
    mopt_age *m = any_uncertain_asset();
    const double time = any_time(0.1, 3);
    if (SOLVE(mopt_age_price_dates(m, 1, &time, NULL, result, ERR)))
        expect_one_extra_cost(result);
    const double age = any_time(0.1, 3);
    if (SOLVE(mopt_fleet_deferral(m, 1, &age, time, result, ERR)))
        expect_one_extra_cost(result);
    mopt_age_free(m);
}

START_TEST(plans_are_sound_or_refused) {
    try_seeds(free_plan_case, rival_cases(600));
    assert_seed_is_sound(free_plan_case, 1855); /* one life's baseline is in doubt */
}
END_TEST

START_TEST(limited_plans_are_sound_or_refused) {
    try_seeds(limited_plan_case, rival_cases(400));
}
END_TEST

START_TEST(costs_of_waiting_are_sound_or_refused) {
    try_seeds(waiting_case, rival_cases(150));
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {plans_are_sound_or_refused, limited_plans_are_sound_or_refused,
                                  costs_of_waiting_are_sound_or_refused, NULL};
    return suite_of("faults/extreme_uncertain", tests);
}
