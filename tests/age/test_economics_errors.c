/* What the economic settings and the forecast refuse. */
#include "support/allocations.h"
#include "support/economics.h"
#include "support/lives.h"

static const double ENDS[] = {500, 1000, 5000};

static mopt_age *plain_model(void) {
    return with_fixed_cycles(age_model(weibull(3, 2000), REPLACE, 800, 7000), 100, 700, 750);
}

START_TEST(setters_need_a_model) {
    ASSERT_INVALID(mopt_age_set_discount_rate(NULL, 1, &err), "model");
    ASSERT_INVALID(mopt_age_set_downtime(NULL, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_age_set_objective(NULL, MOPT_OBJECTIVE_COST, &err), "model");
    ASSERT_INVALID(mopt_age_set_limit(NULL, MAX_INTERVAL, 1, &err), "model");
    ASSERT_INVALID(mopt_age_set_allowed_intervals(NULL, 1, ENDS, &err), "model");
    ASSERT_INVALID(mopt_age_set_current_age(NULL, 1, &err), "model");
}
END_TEST

START_TEST(bad_settings_are_named_and_change_nothing) {
    mopt_age *model = pump_model();
    const plan before = best_plan(model);
    const double bad[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        const double list[] = {1, bad[i]};
        ASSERT_INVALID(mopt_age_set_discount_rate(model, bad[i], &err), "rate");
        ASSERT_INVALID(mopt_age_set_downtime(model, bad[i], 1, &err), "planned");
        ASSERT_INVALID(mopt_age_set_downtime(model, 1, bad[i], &err), "failure");
        ASSERT_INVALID(mopt_age_set_current_age(model, bad[i], &err), "age");
        ASSERT_INVALID(mopt_age_set_limit(model, MIN_AVAILABILITY, bad[i], &err), "value");
        ASSERT_INVALID(mopt_age_set_limit(model, MAX_CHANCE, bad[i], &err), "value");
        ASSERT_INVALID(mopt_age_set_allowed_intervals(model, 2, list, &err), "intervals[1]");
    }
    ASSERT_INVALID(mopt_age_set_limit(model, MIN_AVAILABILITY, 99, &err), "value");
    ASSERT_INVALID(mopt_age_set_limit(model, MAX_INTERVAL, 0, &err), "value");
    ASSERT_INVALID(mopt_age_set_limit(model, MAX_INTERVAL, NAN, &err), "value");
    ASSERT_INVALID(mopt_age_set_limit(model, NO_LIMIT, 0.5, &err), "limit");
    ASSERT_INVALID(mopt_age_set_objective(model, MAX_INTERVAL, &err), "objective");
    ASSERT_INVALID(mopt_age_set_allowed_intervals(model, 2, NULL, &err), "intervals");
    ASSERT_CLOSE(best_plan(model).cost_rate, before.cost_rate, 0);
    ck_assert_double_nan(best_plan(model).time_until_due);
    mopt_age_free(model);
}
END_TEST

/* Frees `refused`. */
static void assert_solves_refuse(mopt_age *refused, int32_t rule, const char *words) {
    mopt_age *model = plain_model();
    mopt_result *result = new_result();
    ASSERT_REFUSED(mopt_age_optimize(refused, rule, result, &err), words);
    ASSERT_REFUSED(mopt_age_evaluate(refused, rule, 500, 3, result, &err), words);
    ASSERT_REFUSED(mopt_age_cost_curve(refused, rule, 1, ENDS, 3, result, &err), words);
    if (rule == AT_COUNT || rule == OVERTIME)
        ASSERT_REFUSED(mopt_age_break_even(refused, rule, result, &err), words);
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_age_free(refused);
}

START_TEST(other_rules_refuse_the_settings_of_at_time) {
    for (size_t i = 0; i < CYCLE_RULE_COUNT; i++) {
        const int32_t rule = CYCLE_RULES[i];
        assert_solves_refuse(with_downtime(plain_model(), 1, 0), rule, "downtime AT_TIME");
        assert_solves_refuse(with_downtime(plain_model(), 0, 1), rule, "downtime AT_TIME");
        assert_solves_refuse(with_objective(plain_model(), MOPT_OBJECTIVE_AVAILABILITY), rule,
                             "objective AT_TIME");
        for (int32_t limit = MIN_AVAILABILITY; limit <= MAX_INTERVAL; limit++)
            assert_solves_refuse(with_limit(plain_model(), limit, 0.5), rule, "limit AT_TIME");
        assert_solves_refuse(with_list(plain_model(), 1, ENDS), rule, "list AT_TIME");
        assert_solves_refuse(aged(plain_model(), 1), rule, "age AT_TIME");
    }
}
END_TEST

START_TEST(settings_that_clash_are_refused) {
    assert_solves_refuse(
        with_objective(with_downtime(plain_model(), 0, 1), MOPT_OBJECTIVE_AVAILABILITY), AT_TIME,
        "objective planned downtime");
    assert_solves_refuse(with_limit(plain_model(), MIN_AVAILABILITY, 0.9), AT_TIME,
                         "availability downtime");
    mopt_age *model = pump_model();
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    with_objective(model, MOPT_OBJECTIVE_AVAILABILITY);
    ASSERT_INVALID(mopt_age_optimize(model, AT_TIME, result, &err), "band objective");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

/* Frees `model`. */
static void assert_no_plan(mopt_age *model, mopt_status status, const char *words) {
    mopt_result *result = new_result();
    ASSERT_FAILS(mopt_age_optimize(model, AT_TIME, result, &err), status, words);
    ck_assert(result_is_empty(result));
    mopt_result_free(result);
    mopt_age_free(model);
}

START_TEST(limits_that_nothing_meets_have_their_own_status) {
    const mopt_status status = MOPT_ERROR_NO_FEASIBLE_PLAN;
    assert_no_plan(with_limit(pump_model(), MIN_AVAILABILITY, 0.999), status, "availability");
    assert_no_plan(with_limit(with_limit(pump_model(), MIN_AVAILABILITY, 0.98), MAX_INTERVAL, 100),
                   status, "availability 100");
    assert_no_plan(with_limit(with_list(plain_model(), 3, ENDS), MAX_INTERVAL, 100), status,
                   "listed 100");
}
END_TEST

START_TEST(staying_down_for_ever_is_no_optimum) {
    mopt_age *model = age_model(exponential(1), REPLACE, 1, 50);
    assert_no_plan(with_downtime(model, 0.1, 0.1), MOPT_ERROR_NO_OPTIMUM, "down");
}
END_TEST

START_TEST(bad_forecasts_are_refused) {
    mopt_age *model = plain_model();
    mopt_result *result = new_result();
    const double bad[] = {0, -1, NAN, 500, 400, INFINITY};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        const double ends[] = {500, bad[i]};
        ASSERT_REFUSED(mopt_age_forecast(model, 800, 2, ends, result, &err), "period_ends[1]");
        if (!(bad[i] > 0))
            ASSERT_REFUSED(mopt_age_forecast(model, bad[i], 3, ENDS, result, &err), "interval");
    }
    ASSERT_REFUSED(mopt_age_forecast(NULL, 800, 3, ENDS, result, &err), "model");
    ASSERT_REFUSED(mopt_age_forecast(model, 800, 0, ENDS, result, &err), "period");
    ASSERT_REFUSED(mopt_age_forecast(model, 800, 3, NULL, result, &err), "period_ends");
    ASSERT_INVALID(mopt_age_forecast(model, 800, 3, ENDS, NULL, &err), "result");
    static const double too_many[10001];
    ASSERT_FAILS(mopt_age_forecast(model, 800, LENGTH(too_many), too_many, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "10000");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

typedef enum { FORECAST, DISCOUNTED_CYCLES, LIMITED_LIST } job_name;

typedef struct {
    mopt_age *model;
    job_name name;
} job;

static mopt_status run_job(void *user, mopt_error *err) {
    const job *todo = user;
    mopt_result *result = NULL;
    mopt_status status = mopt_result_new(&result, err);
    if (status == MOPT_OK && todo->name == LIMITED_LIST)
        status = mopt_age_set_allowed_intervals(todo->model, LENGTH(ENDS), ENDS, err);
    if (status == MOPT_OK && todo->name == FORECAST)
        status = mopt_age_forecast(todo->model, 800, LENGTH(ENDS), ENDS, result, err);
    else if (status == MOPT_OK)
        status = mopt_age_optimize(todo->model, todo->name == LIMITED_LIST ? AT_TIME : OVERTIME,
                                   result, err);
    mopt_result_free(result);
    return status;
}

START_TEST(every_allocation_may_fail) {
    job jobs[] = {
        {aged(plain_model(), 300), FORECAST},
        {discounted(with_jobs(plain_model(), JOBS_GAMMA, 100, 700, 750), 1e-4), DISCOUNTED_CYCLES},
        {aged(with_limit(pump_model(), MIN_AVAILABILITY, 0.98), 300), LIMITED_LIST},
    };
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        fail_each_allocation(run_job, &jobs[i]);
        mopt_age_free(jobs[i].model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        setters_need_a_model,
        bad_settings_are_named_and_change_nothing,
        other_rules_refuse_the_settings_of_at_time,
        settings_that_clash_are_refused,
        limits_that_nothing_meets_have_their_own_status,
        staying_down_for_ever_is_no_optimum,
        bad_forecasts_are_refused,
        every_allocation_may_fail,
        NULL,
    };
    return suite_of("age/economics_errors", tests);
}
