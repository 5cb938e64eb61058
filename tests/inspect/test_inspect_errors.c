/* Refusals, limits, callbacks, cancelling and memory. */
#include "support/allocations.h"
#include "support/countdown.h"
#include "support/inspections.h"
#include "support/lives.h"
#include "support/probe.h"

#include <stdlib.h>
#include <string.h>

static const double NOT_AMOUNTS[] = {-2, NAN, INFINITY};

START_TEST(the_constructor_refuses_bad_arguments) {
    mopt_life *life = exponential(1);
    char stale = 0;
    mopt_inspect *model = (mopt_inspect *)&stale;
    ASSERT_INVALID(mopt_inspect_new(life, life, 1, 1.25, &model, &err), "detection 1.25");
    ck_assert_ptr_null(model);
    ASSERT_INVALID(mopt_inspect_new(NULL, life, 1, 1, &model, &err), "defects");
    ASSERT_INVALID(mopt_inspect_new(life, NULL, 1, 1, &model, &err), "delay");
    ASSERT_INVALID(mopt_inspect_new(life, life, 1, 1, NULL, &err), "out");
    for (size_t i = 0; i <= LENGTH(NOT_AMOUNTS); i++) {
        const double bad = i < LENGTH(NOT_AMOUNTS) ? NOT_AMOUNTS[i] : 0;
        ASSERT_INVALID(mopt_inspect_new(life, life, bad, 1, &model, &err), "horizon");
        ASSERT_INVALID(mopt_inspect_new(life, life, 1, bad, &model, &err), "detection");
    }
    mopt_inspect_free(NULL);
    mopt_life_free(life);
}
END_TEST

START_TEST(every_call_needs_a_model) {
    mopt_result *result = new_result();
    ASSERT_INVALID(mopt_inspect_set_costs(NULL, 1, 1, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_repair_cost_curve(NULL, NULL, NULL, NULL, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_risk_limit(NULL, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_count_range(NULL, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_repair_delay_range(NULL, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_min_gap(NULL, 1, &err), "model");
    ASSERT_INVALID(mopt_inspect_set_tolerance(NULL, 1e-6, &err), "model");
    ASSERT_INVALID(mopt_inspect_evaluate(NULL, 0, NULL, 0, result, &err), "model");
    ASSERT_INVALID(mopt_inspect_optimize(NULL, FREE, result, &err), "model");
    mopt_result_free(result);
}
END_TEST

START_TEST(a_refused_setting_changes_nothing) {
    mopt_inspect *model = weibull_delay_model();
    const double before = best_inspections(model, FREE).total.cost_rate;
    for (size_t i = 0; i < LENGTH(NOT_AMOUNTS); i++) {
        const double bad = NOT_AMOUNTS[i];
        ASSERT_INVALID(mopt_inspect_set_costs(model, bad, 1, 1, 1, &err), "renewal");
        ASSERT_INVALID(mopt_inspect_set_costs(model, 1, bad, 1, 1, &err), "inspection");
        ASSERT_INVALID(mopt_inspect_set_costs(model, 1, 1, bad, 1, &err), "failure");
        ASSERT_INVALID(mopt_inspect_set_costs(model, 1, 1, 1, bad, &err), "repair");
        ASSERT_INVALID(mopt_inspect_set_risk_limit(model, bad, 1, &err), "loss_per_failure");
        ASSERT_INVALID(mopt_inspect_set_repair_delay_range(model, bad, INFINITY, &err), "least");
        ASSERT_INVALID(mopt_inspect_set_min_gap(model, bad, &err), "gap");
        ASSERT_INVALID(mopt_inspect_set_tolerance(model, bad, &err), "tolerance");
    }
    ASSERT_INVALID(mopt_inspect_set_risk_limit(model, 0, 1, &err), "loss_per_failure");
    ASSERT_INVALID(mopt_inspect_set_risk_limit(model, 1, -3, &err), "max_risk -3");
    ASSERT_INVALID(mopt_inspect_set_risk_limit(model, 1, NAN, &err), "max_risk");
    ASSERT_INVALID(mopt_inspect_set_count_range(model, 5, 4, &err), "most 4 least 5");
    ASSERT_INVALID(mopt_inspect_set_repair_delay_range(model, 5, 4, &err), "most 4");
    ASSERT_INVALID(mopt_inspect_set_repair_delay_range(model, 5, NAN, &err), "most");
    ASSERT_INVALID(mopt_inspect_set_repair_cost_curve(model, NULL, NULL, free, &err), "cost");
    ASSERT_CLOSE(best_inspections(model, FREE).total.cost_rate, before, 0);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(a_bad_schedule_is_refused_and_empties_the_result) {
    static const struct {
        double times[2], wait;
        const char *words;
    } cases[] = {
        {{300, 200}, 0, "times[1] 200 300"},
        {{300, 300}, 0, "times[1] 300"},
        {{0, 300}, 0, "times[0] horizon"},
        {{-5, 300}, 0, "times[0] -5"},
        {{300, 5000}, 0, "times[1] horizon 5000"},
        {{300, INFINITY}, 0, "times[1]"},
        {{NAN, 300}, 0, "times[0]"},
        {{300, 340}, 41, "repair_delay 41 40 times[0]"},
        {{300, 4960}, 41, "repair_delay 41 40 times[1]"},
        {{300, 600}, -1, "repair_delay -1"},
        {{300, 600}, NAN, "repair_delay"},
    };
    mopt_inspect *model = rail_model();
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(cases); i++) {
        /* A wait may equal a gap, and exceed the time before the first inspection. */
        ASSERT_OK(mopt_inspect_evaluate(model, 3, (double[]){10, 50, 4960}, 40, result, &err));
        ASSERT_INVALID(mopt_inspect_evaluate(model, 2, cases[i].times, cases[i].wait, result, &err),
                       cases[i].words);
        ck_assert(result_is_empty(result) && !mopt_result_array(result, MOPT_KEY_TIMES, NULL));
    }
    ASSERT_OK(mopt_inspect_evaluate(model, 0, NULL, 0, result, &err));
    ASSERT_INVALID(mopt_inspect_evaluate(model, 1, NULL, 0, result, &err), "times");
    ASSERT_INVALID(mopt_inspect_evaluate(model, 0, NULL, 0, NULL, &err), "result");
    ASSERT_INVALID(mopt_inspect_optimize(model, FREE, NULL, &err), "result");
    ASSERT_INVALID(mopt_inspect_optimize(model, MOPT_METHOD_BEST, result, &err), "schedule 702");
    mopt_result_free(result);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(a_solve_needs_costs) {
    mopt_life *life = exponential(1);
    mopt_inspect *model = NULL;
    mopt_result *result = new_result();
    ASSERT_OK(mopt_inspect_new(life, life, 1, 1, &model, &err));
    ASSERT_INVALID(mopt_inspect_evaluate(model, 0, NULL, 0, result, &err), "set_costs");
    ASSERT_INVALID(mopt_inspect_optimize(model, FREE, result, &err), "set_costs");
    mopt_result_free(result);
    mopt_inspect_free(model);
    mopt_life_free(life);
}
END_TEST

START_TEST(the_count_is_limited) {
    enum { OVER = MOPT_ERROR_LIMIT_EXCEEDED };
    static double times[2001];
    for (size_t j = 0; j < LENGTH(times); j++)
        times[j] = 2 * (double)(j + 1);
    mopt_inspect *model = inspect_model(weibull(1.6, 1000), exponential(200), 5000, 1, 1e-4);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_inspect_evaluate(model, 2000, times, 0, result, &err));
    ASSERT_FAILS(mopt_inspect_evaluate(model, 2001, times, 0, result, &err), OVER, "2001 2000");
    ASSERT_FAILS(mopt_inspect_set_count_range(model, 2001, SIZE_MAX, &err), OVER, "2001 2000");
    for (int32_t kind = FREE; kind <= PERIODIC; kind++)
        ASSERT_FAILS(mopt_inspect_optimize(model, kind, result, &err), OVER, "2000 inspections");
    ASSERT_OK(mopt_inspect_set_min_gap(model, 100, &err));
    ck_assert_uint_eq(best_inspections(model, PERIODIC).when.count, 49);
    mopt_result_free(result);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(impossible_limits_are_explained) {
    for (int32_t kind = FREE; kind <= PERIODIC; kind++) {
        mopt_inspect *model = weibull_delay_model();
        mopt_result *result = new_result();
        ASSERT_OK(mopt_inspect_set_min_gap(model, 300, &err));
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 10, 0.5, &err));
        mopt_error refusal;
        ck_assert_int_eq(mopt_inspect_optimize(model, kind, result, &refusal),
                         MOPT_ERROR_NO_FEASIBLE_PLAN);
        ck_assert(result_is_empty(result) && mentions(refusal.message, "0.5 lowest risk"));
        const char *figure = strstr(refusal.message, "reached is ");
        ck_assert_ptr_nonnull(figure);
        const double lowest = strtod(figure + strlen("reached is "), NULL);
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 10, lowest * 1.001, &err));
        ck_assert_double_le(best_inspections(model, kind).risk, lowest * 1.001);
        ASSERT_OK(mopt_inspect_set_risk_limit(model, 10, lowest * 0.999, &err));
        ASSERT_FAILS(mopt_inspect_optimize(model, kind, result, &err), MOPT_ERROR_NO_FEASIBLE_PLAN,
                     "risk");
        ASSERT_OK(mopt_inspect_set_count_range(model, 15, 20, &err));
        ASSERT_FAILS(mopt_inspect_optimize(model, kind, result, &err), MOPT_ERROR_NO_FEASIBLE_PLAN,
                     kind == FREE ? "15 14 fit" : "15 12 fit");
        mopt_result_free(result);
        mopt_inspect_free(model);
    }
}
END_TEST

START_TEST(a_cost_curve_is_released_once) {
    life_probe first = {0};
    life_probe second = {0};
    mopt_inspect *model = rail_model();
    const schedule when = even_schedule(5000, 5, 30);
    ASSERT_INVALID(
        mopt_inspect_set_repair_cost_curve(NULL, probe_hazard, &first, probe_release, &err),
        "model");
    ASSERT_OK(mopt_inspect_set_repair_cost_curve(model, probe_hazard, &first, probe_release, &err));
    inspection_plan got = inspections_at(model, &when);
    ASSERT_CLOSE(got.total.repair_rate * 5000, 2 * when.wait * got.repairs, 1e-14);
    ck_assert_uint_eq(first.releases, 0);
    ASSERT_OK(mopt_inspect_set_repair_cost_curve(model, NULL, NULL, NULL, &err));
    got = inspections_at(model, &when);
    ASSERT_CLOSE(got.total.repair_rate * 5000, REPAIR_COST * got.repairs, 1e-14);
    ASSERT_OK(
        mopt_inspect_set_repair_cost_curve(model, probe_hazard, &second, probe_release, &err));
    ck_assert(first.releases == 1 && second.releases == 0);
    mopt_inspect_free(model);
    ck_assert(first.releases == 1 && second.releases == 1);
}
END_TEST

/* One probe stands behind the defects, the delay and the repair cost. */
typedef struct {
    life_probe probe;
    mopt_life *life;
    mopt_inspect *model;
    mopt_result *result;
} inspect_job;

static mopt_status build_job(inspect_job *job, mopt_error *err) {
    mopt_status status = mopt_inspect_new(job->life, job->life, 3, 0.8, &job->model, err);
    if (!status)
        status = mopt_inspect_set_costs(job->model, 5, 0.3, 2, 0, err);
    if (!status)
        status =
            mopt_inspect_set_repair_cost_curve(job->model, probe_hazard, &job->probe, NULL, err);
    if (!status)
        status = mopt_inspect_set_risk_limit(job->model, 1, 0.8, err);
    return status ? status : mopt_result_new(&job->result, err);
}

static mopt_status solve_each_way(const inspect_job *job, mopt_error *err) {
    mopt_status status =
        mopt_inspect_evaluate(job->model, 2, (double[]){1, 2}, 0.1, job->result, err);
    for (int32_t kind = FREE; !status && kind <= PERIODIC; kind++)
        status = mopt_inspect_optimize(job->model, kind, job->result, err);
    return status;
}

static void open_job(inspect_job *job, mopt_curve_fn cumulative) {
    *job = (inspect_job){.life = probed_life(&job->probe, cumulative)};
    ASSERT_OK(build_job(job, &err));
    ASSERT_OK(solve_each_way(job, &err));
}

static void close_job(inspect_job *job) {
    mopt_result_free(job->result);
    mopt_life_free(job->life);
    ck_assert_uint_eq(job->probe.releases, 0);
    mopt_inspect_free(job->model);
    ck_assert_uint_eq(job->probe.releases, 1);
}

START_TEST(a_callback_may_fail_at_any_stage) {
    for (int has_cumulative = 0; has_cumulative < 2; has_cumulative++) {
        inspect_job job;
        open_job(&job, has_cumulative ? probe_cumulative : NULL);
        const size_t calls = job.probe.calls;
        for (size_t sound = 0; sound < calls; sound += 1 + calls / 60) {
            const callback_fault fault = (callback_fault)(1 + sound % (FAULT_END - 1));
            job.probe = (life_probe){fault, fault, sound, 0, 0};
            ASSERT_FAILS(solve_each_way(&job, &err), MOPT_ERROR_CALLBACK_FAILED, "callback");
            ck_assert(result_is_empty(job.result) && job.probe.calls == sound + 1);
        }
        close_job(&job);
    }
}
END_TEST

START_TEST(a_repair_cost_must_be_finite) {
    mopt_inspect *model = with_tariff(rail_model(), (repair_tariff){INFINITY, 0, 10});
    mopt_result *result = new_result();
    ASSERT_FAILS(mopt_inspect_optimize(model, FREE, result, &err), MOPT_ERROR_CALLBACK_FAILED,
                 "repair cost finite");
    mopt_result_free(result);
    mopt_inspect_free(model);
}
END_TEST

START_TEST(a_search_reports_and_can_be_cancelled) {
    inspect_job job;
    open_job(&job, probe_cumulative);
    countdown clock;
    ASSERT_OK(mopt_result_set_progress(job.result, count_down, &clock, &err));
    for (int32_t kind = FREE; kind <= PERIODIC; kind++) {
        clock = (countdown){SIZE_MAX, 0};
        ASSERT_OK(mopt_inspect_optimize(job.model, kind, job.result, &err));
        ASSERT_CLOSE(read_plan(job.result).cost_rate,
                     best_inspections(job.model, kind).total.cost_rate, 0);
        ck_assert_double_gt(clock.done, 0);
        for (size_t calls = SIZE_MAX - clock.calls_left; calls > 0; calls = calls * 2 / 3) {
            clock = (countdown){calls, 0};
            ASSERT_FAILS(mopt_inspect_optimize(job.model, kind, job.result, &err),
                         MOPT_ERROR_CANCELLED, "cancelled");
            ck_assert(clock.calls_left == 0 && result_is_empty(job.result));
        }
    }
    close_job(&job);
}
END_TEST

START_TEST(a_long_pricing_can_be_cancelled) {
    static double times[2000];
    for (size_t j = 0; j < LENGTH(times); j++)
        times[j] = 2 * (double)(j + 1);
    mopt_inspect *model = inspect_model(weibull(1.6, 1000), exponential(2000), 5000, 0.01, 1);
    mopt_result *result = new_result();
    countdown clock = {20, 0}; /* more reports than tabulating the lives makes */
    ASSERT_OK(mopt_result_set_progress(result, count_down, &clock, &err));
    ASSERT_FAILS(mopt_inspect_evaluate(model, LENGTH(times), times, 0, result, &err),
                 MOPT_ERROR_CANCELLED, "cancelled");
    mopt_result_free(result);
    mopt_inspect_free(model);
}
END_TEST

/* The reports of progress count the work, and cancel a search that goes on. */
START_TEST(a_hopeless_risk_limit_is_soon_refused) {
    static const struct {
        double between_defects, detection, limit;
        size_t reports;
    } cases[] = {{1e-20, 0.05, 0, 200},
                 {1e-20, 1, 0, 200},
                 {50, 0.98, 3e-5, 200},
                 {50, 0.05, 1e-3, 200},
                 {50, 0.05, 45, 400}};
    for (size_t i = 0; i < LENGTH(cases); i++)
        for (int32_t kind = FREE; kind <= PERIODIC; kind++) {
            mopt_inspect *model = inspect_model(exponential(cases[i].between_defects),
                                                weibull(3, 2), 3000, cases[i].detection, 50);
            mopt_result *result = new_result();
            countdown clock = {cases[i].reports, 0};
            ASSERT_OK(mopt_result_set_progress(result, count_down, &clock, &err));
            ASSERT_OK(mopt_inspect_set_risk_limit(model, 1, cases[i].limit, &err));
            ASSERT_FAILS(mopt_inspect_optimize(model, kind, result, &err),
                         MOPT_ERROR_NO_FEASIBLE_PLAN, "lowest risk 2000");
            mopt_result_free(result);
            mopt_inspect_free(model);
        }
}
END_TEST

static mopt_status build_afresh_and_solve(void *user, mopt_error *err) {
    inspect_job job = {.life = user};
    mopt_status status = build_job(&job, err);
    if (!status)
        status = solve_each_way(&job, err);
    mopt_inspect_free(job.model);
    mopt_result_free(job.result);
    return status;
}

START_TEST(failed_allocations_are_reported_and_a_repeat_makes_none) {
    inspect_job job;
    open_job(&job, NULL);
    fail_each_allocation(build_afresh_and_solve, job.life);
    watch_allocations(0);
    const mopt_status status = solve_each_way(&job, NULL);
    const size_t allocations = unwatch_allocations();
    ck_assert_int_eq(status, MOPT_OK);
    ck_assert_uint_eq(allocations, 0);
    close_job(&job);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_constructor_refuses_bad_arguments,
        every_call_needs_a_model,
        a_refused_setting_changes_nothing,
        a_bad_schedule_is_refused_and_empties_the_result,
        a_solve_needs_costs,
        the_count_is_limited,
        impossible_limits_are_explained,
        a_cost_curve_is_released_once,
        a_callback_may_fail_at_any_stage,
        a_repair_cost_must_be_finite,
        a_search_reports_and_can_be_cancelled,
        a_long_pricing_can_be_cancelled,
        a_hopeless_risk_limit_is_soon_refused,
        failed_allocations_are_reported_and_a_repeat_makes_none,
        NULL,
    };
    return suite_of("inspect/errors", tests);
}
