/* Class forecasts with extreme and invalid arguments are sound, or refused. */
#include "faults/any_ownership.h"
#include "fleet/any_uncertain_life.h"
#include "support/plans.h"

static mopt_age *any_class_model(mopt_life *life) {
    const int32_t on_failure = any_constant(REPLACE, REPAIR);
    const double planned_cost = any_number(0.5, 2);
    const double failure_cost = any_number(1, 50);
    mopt_age *model;
    MAKE(model, mopt_age_new(life, on_failure, planned_cost, failure_cost, &model, ERR));
    mopt_life_free(life);
    if (one_in(2)) {
        const double rate = any_rate(0.01, 1);
        CALL(mopt_age_set_discount_rate(model, rate, ERR));
    }
    if (one_in(2)) {
        const double downtime = any_time(0.01, 0.2);
        CALL(mopt_age_set_downtime(model, downtime, downtime, ERR));
    }
    return model;
}

static void expect_array_within(const mopt_result *result, int32_t key, size_t n, double least,
                                double most) {
    size_t length;
    const double *values = mopt_result_array(result, key, &length);
    EXPECT(length == n);
    for (size_t i = 0; i < length; i++)
        EXPECT(values[i] >= least && values[i] <= most);
}

static bool has_negative_cost(const mopt_result *result, bool solved) {
    size_t n;
    const double *costs = mopt_result_array(result, MOPT_KEY_PERIOD_COSTS, &n);
    for (size_t i = 0; i < n && solved; i++)
        if (costs[i] < 0)
            return true;
    return false;
}

static void forecast_any_class(mopt_life *life, bool is_owned, mopt_result *result) {
    mopt_age *model = any_class_model(life);
    const bool has_resale = is_owned && set_any_ownership(model);
    double ages[ROOM] = {0};
    double ends[ROOM] = {0};
    const double interval = one_in(4) ? INFINITY : any_time(0.2, 5);
    const size_t assets = any_size(1, 4);
    for (size_t i = 0; i < assets && i < ROOM; i++)
        ages[i] = any_time(0.01, 3);
    const size_t n = any_size(1, 4);
    any_ascending_times(n, 3, ends);
    const bool solved = CALL(mopt_fleet_forecast(NEEDED(1, model), interval, assets, ages, n,
                                                 NEEDED(2, ends), NEEDED(3, result), ERR));
    /* The general rules for a result allow no negative cost. */
    if ((has_resale && has_negative_cost(result, solved)) || judge_result(solved, result)) {
        const int32_t totals[] = {MOPT_KEY_PERIOD_FAILURES, MOPT_KEY_PERIOD_REPLACEMENTS,
                                  MOPT_KEY_PERIOD_COSTS, MOPT_KEY_PERIOD_PRESENT_VALUES,
                                  MOPT_KEY_PERIOD_DOWNTIMES};
        const double most = nextafter(INFINITY, 0);
        for (size_t i = 0; i < LENGTH(totals); i++) {
            const bool is_money =
                totals[i] == MOPT_KEY_PERIOD_COSTS || totals[i] == MOPT_KEY_PERIOD_PRESENT_VALUES;
            expect_array_within(result, totals[i], n, is_money && has_resale ? -most : 0, most);
        }
        expect_array_within(result, MOPT_KEY_TIMES_UNTIL_DUE, assets, 0, interval);
        const double failures = mopt_result_array(result, MOPT_KEY_PERIOD_FAILURES, NULL)[0];
        expect_array_within(result, MOPT_KEY_FAILURE_PROBABILITIES, assets, 0,
                            fmin(failures * (1 + 1e-6) + 1e-8, 1));
        const double cost = mopt_result_array(result, MOPT_KEY_PERIOD_COSTS, NULL)[0];
        const double value = mopt_result_array(result, MOPT_KEY_PERIOD_PRESENT_VALUES, NULL)[0];
        EXPECT(value <= cost * (1 + 1e-6) || failures < 1e-2 || has_resale);
    }
    mopt_age_free(model);
}

static void class_forecast_case(mopt_result *result) {
    forecast_any_class(any_life(), false, result);
}

static void uncertain_forecast_case(mopt_result *result) {
    forecast_any_class(any_uncertain_life(), false, result);
}

static void owned_forecast_case(mopt_result *result) {
    forecast_any_class(one_in(6) ? any_uncertain_life() : any_life(), true, result);
}

START_TEST(class_forecasts_are_sound_or_refused) {
    try_seeds(class_forecast_case, 300);
    try_seeds(uncertain_forecast_case, 50);
    try_seeds(owned_forecast_case, 200);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {class_forecasts_are_sound_or_refused, NULL};
    return suite_of("faults/extreme_forecast", tests);
}
