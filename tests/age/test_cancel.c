/* Every age call that can run long can be cancelled, at any of its reports. */
#include "support/countdown.h"
#include "support/economics.h"
#include "support/lives.h"

typedef mopt_status (*age_call)(const mopt_age *model, mopt_result *result, mopt_error *err);

enum { PLACES = 6, LONG_ARRAY = 2000 };

/* Cancels at the first report, the last, and some between. Frees `model`. */
static void assert_cancels(age_call call, mopt_age *model) {
    mopt_result *result = new_result();
    countdown state = {SIZE_MAX, 0};
    ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
    ASSERT_OK(call(model, result, &err));
    const size_t reports = SIZE_MAX - state.calls_left;
    ck_assert_uint_ge(reports, 2);
    for (size_t place = 0; place <= PLACES; place++) {
        state = (countdown){1 + (reports - 1) * place / PLACES, 0};
        ASSERT_FAILS(call(model, result, &err), MOPT_ERROR_CANCELLED, "cancelled");
        ck_assert_uint_eq(state.calls_left, 0);
        ck_assert(result_is_empty(result));
    }
    mopt_result_free(result);
    mopt_age_free(model);
}

static int32_t weekly_wear(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = 1.5e-7 * t[i] * (1 + 0.3 * sin(0.9 * t[i]));
    return 0;
}

static mopt_age *seasonal_model(int32_t on_failure) {
    mopt_life *life;
    ASSERT_OK(mopt_life_from_hazard(weekly_wear, NULL, NULL, NULL, &life, &err));
    return age_model(life, on_failure, 1, 5);
}

static mopt_age *steady_jobs_model(void) {
    return with_cycles(age_model(weibull(2.5, 1000), REPLACE, 10, 50), lognormal(2, 0.03), 9, 9.5);
}

static mopt_status optimize_time(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_optimize(model, AT_TIME, result, err);
}

static mopt_status evaluate_time(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_evaluate(model, AT_TIME, 2000, 0, result, err);
}

static mopt_status optimize_jobs(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_optimize(model, OVERTIME_OR_COUNT, result, err);
}

static mopt_status evaluate_jobs(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_evaluate(model, OVERTIME, 500, 0, result, err);
}

static mopt_status break_even(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_break_even(model, OVERTIME, result, err);
}

static const double *whole_numbers(void) {
    static double numbers[LONG_ARRAY];
    for (size_t i = 0; i < LONG_ARRAY; i++)
        numbers[i] = (double)i + 1;
    return numbers;
}

static mopt_status long_curve(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_cost_curve(model, AT_TIME, LONG_ARRAY, whole_numbers(), 0, result, err);
}

static mopt_status many_periods(const mopt_age *model, mopt_result *result, mopt_error *err) {
    return mopt_age_forecast(model, 500, LONG_ARRAY, whole_numbers(), result, err);
}

static mopt_status many_intervals(const mopt_age *model, mopt_result *result, mopt_error *err) {
    const double end = 2e5;
    return mopt_age_forecast(model, 1, 1, &end, result, err);
}

START_TEST(searches_can_be_cancelled) {
    assert_cancels(optimize_time, seasonal_model(REPAIR));
    assert_cancels(optimize_jobs, steady_jobs_model());
    assert_cancels(break_even, steady_jobs_model());
}
END_TEST

START_TEST(prices_can_be_cancelled) {
    assert_cancels(evaluate_time, seasonal_model(REPAIR));
    assert_cancels(evaluate_jobs, steady_jobs_model());
    assert_cancels(long_curve, age_model(weibull(2, 1000), REPAIR, 1, 5));
}
END_TEST

START_TEST(forecasts_can_be_cancelled) {
    assert_cancels(many_periods, age_model(weibull(2, 1000), REPAIR, 1, 5));
    assert_cancels(many_intervals, age_model(exponential(1e4), REPLACE, 1, 5));
}
END_TEST

/* Most reports come from the baseline, the undiscounted failures, and the binding limit. */
START_TEST(a_side_figure_does_not_swallow_a_cancel) {
    assert_cancels(evaluate_time, seasonal_model(REPLACE));
    assert_cancels(evaluate_time, discounted(seasonal_model(REPLACE), 0.05));
    assert_cancels(optimize_time, with_limit(seasonal_model(REPAIR), MAX_INTERVAL, 1700));
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {searches_can_be_cancelled, prices_can_be_cancelled,
                                  forecasts_can_be_cancelled,
                                  a_side_figure_does_not_swallow_a_cancel, NULL};
    return suite_of("age/cancel", tests);
}
