#include "support/economics.h"

#include "support/lives.h"

#include <string.h>

mopt_age *discounted(mopt_age *model, double rate) {
    ASSERT_OK(mopt_age_set_discount_rate(model, rate, &err));
    return model;
}

mopt_age *with_downtime(mopt_age *model, double planned, double failure) {
    ASSERT_OK(mopt_age_set_downtime(model, planned, failure, &err));
    return model;
}

mopt_age *with_objective(mopt_age *model, int32_t objective) {
    ASSERT_OK(mopt_age_set_objective(model, objective, &err));
    return model;
}

mopt_age *with_limit(mopt_age *model, int32_t limit, double value) {
    ASSERT_OK(mopt_age_set_limit(model, limit, value, &err));
    return model;
}

mopt_age *with_list(mopt_age *model, size_t n, const double *intervals) {
    ASSERT_OK(mopt_age_set_allowed_intervals(model, n, intervals, &err));
    return model;
}

mopt_age *aged(mopt_age *model, double age) {
    ASSERT_OK(mopt_age_set_current_age(model, age, &err));
    return model;
}

mopt_age *pump_model(void) {
    return with_downtime(age_model(weibull(3, 2000), REPLACE, 800, 7000), 6, 48);
}

static void copy_periods(const mopt_result *result, int32_t key, size_t n, double *out) {
    size_t length = 0;
    const double *values = mopt_result_array(result, key, &length);
    ck_assert_uint_eq(length, n);
    memcpy(out, values, n * sizeof *out);
}

static double take_extra_cost(mopt_result *result) {
    double extra;
    copy_periods(result, MOPT_KEY_EXTRA_COSTS, 1, &extra);
    mopt_result_free(result);
    return extra;
}

double date_price(const mopt_age *model, double time, double cost) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_price_dates(model, 1, &time, &cost, result, &err));
    return take_extra_cost(result);
}

double deferral_cost(const mopt_age *model, double age, double delay) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_deferral(model, 1, &age, delay, result, &err));
    return take_extra_cost(result);
}

forecast forecast_of(const mopt_age *model, double interval, size_t n, const double *ends) {
    ck_assert_uint_le(n, MAX_PERIODS);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_forecast(model, interval, n, ends, result, &err));
    forecast answer = {0};
    copy_periods(result, MOPT_KEY_PERIOD_FAILURES, n, answer.failures);
    copy_periods(result, MOPT_KEY_PERIOD_REPLACEMENTS, n, answer.replacements);
    copy_periods(result, MOPT_KEY_PERIOD_COSTS, n, answer.costs);
    answer.time_until_due = take_plan(result).time_until_due;
    return answer;
}
