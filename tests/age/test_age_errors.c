/* Bad arguments, faulty callbacks and memory in the age model. */
#include "support/allocations.h"
#include "support/cycles.h"
#include "support/lives.h"
#include "support/plans.h"
#include "support/probe.h"
#include "support/random.h"
#include "support/suite.h"

START_TEST(the_constructor_refuses_bad_arguments) {
    const struct {
        int32_t on_failure;
        double planned_cost, failure_cost;
        const char *words;
    } cases[] = {
        {AT_TIME, 1, 5, "on_failure 200"},         {0, 1, 5, "on_failure 0"},
        {REPLACE, 0, 5, "planned_cost 0"},         {REPLACE, -2.5, 5, "planned_cost -2.5"},
        {REPLACE, NAN, 5, "planned_cost nan"},     {REPLACE, INFINITY, 5, "planned_cost inf"},
        {REPAIR, 1, -2.5, "failure_cost -2.5"},    {REPAIR, 1, NAN, "failure_cost nan"},
        {REPAIR, 1, INFINITY, "failure_cost inf"},
    };
    life_probe probe = {0};
    mopt_life *life = probed_life(&probe, NULL);
    mopt_age *stale = age_model(exponential(1), REPLACE, 1, 5);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mopt_age *out = stale;
        ASSERT_INVALID(mopt_age_new(life, cases[i].on_failure, cases[i].planned_cost,
                                    cases[i].failure_cost, &out, &err),
                       cases[i].words);
        ck_assert_ptr_null(out);
    }
    mopt_age *out = stale;
    ASSERT_INVALID(mopt_age_new(NULL, REPLACE, 1, 5, &out, &err), "life NULL");
    ck_assert_ptr_null(out);
    ASSERT_INVALID(mopt_age_new(life, REPLACE, 1, 5, NULL, &err), "out NULL");
    mopt_age_free(stale);
    mopt_life_free(life);
    ck_assert_uint_eq(probe.releases, 1);
}
END_TEST

START_TEST(a_refused_setting_leaves_the_model_unchanged) {
    mopt_age *model = age_model(gamma_life(4, 1), REPLACE, 1, 8);
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    const plan before = best_plan(model);
    ASSERT_INVALID(mopt_age_set_tolerance(NULL, 1e-6, &err), "NULL");
    ASSERT_INVALID(mopt_age_set_tolerance(model, 1e-13, &err), "tolerance 1e-13");
    ASSERT_INVALID(mopt_age_set_tolerance(model, 0.5, &err), "tolerance 0.5");
    ASSERT_INVALID(mopt_age_set_tolerance(model, NAN, &err), "tolerance nan");
    ASSERT_INVALID(mopt_age_set_band(NULL, 0.1, &err), "NULL");
    ASSERT_INVALID(mopt_age_set_band(model, -2.5, &err), "share -2.5");
    ASSERT_INVALID(mopt_age_set_band(model, NAN, &err), "share nan");
    ASSERT_INVALID(mopt_age_set_band(model, INFINITY, &err), "share inf");
    const plan after = best_plan(model);
    ASSERT_CLOSE(after.error, before.error, 0);
    ASSERT_CLOSE(after.low, before.low, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_refused_solve_empties_the_result) {
    mopt_age *model = age_model(weibull(2, 1), REPLACE, 1, 5);
    mopt_result *result = new_result();
    const double good[] = {1, 2};
    ASSERT_REFUSED(mopt_age_optimize(NULL, AT_TIME, result, &err), "NULL");
    ASSERT_REFUSED(mopt_age_optimize(model, REPLACE, result, &err), "rule 100");
    ASSERT_REFUSED(mopt_age_evaluate(NULL, AT_TIME, 1, 0, result, &err), "NULL");
    ASSERT_REFUSED(mopt_age_evaluate(model, MOPT_KEY_INTERVAL, 1, 0, result, &err), "rule 1004");
    ASSERT_REFUSED(mopt_age_evaluate(model, AT_TIME, 0, 0, result, &err), "interval 0");
    ASSERT_REFUSED(mopt_age_evaluate(model, AT_TIME, -2.5, 0, result, &err), "interval -2.5");
    ASSERT_REFUSED(mopt_age_evaluate(model, AT_TIME, NAN, 0, result, &err), "interval nan");
    ASSERT_REFUSED(mopt_age_cost_curve(NULL, AT_TIME, 2, good, 0, result, &err), "NULL");
    ASSERT_REFUSED(mopt_age_cost_curve(model, -1, 2, good, 0, result, &err), "rule -1");
    ASSERT_REFUSED(mopt_age_cost_curve(model, AT_TIME, 2, NULL, 0, result, &err), "intervals NULL");
    ASSERT_REFUSED(mopt_age_cost_curve(model, AT_TIME, 2, (double[]){1, 0}, 0, result, &err),
                   "intervals[1] 0");
    ASSERT_REFUSED(mopt_age_cost_curve(model, AT_TIME, 2, (double[]){1, NAN}, 0, result, &err),
                   "intervals[1] nan");
    ASSERT_INVALID(mopt_age_optimize(model, AT_TIME, NULL, &err), "result NULL");
    ASSERT_INVALID(mopt_age_evaluate(model, AT_TIME, 1, 0, NULL, &err), "result NULL");
    ASSERT_INVALID(mopt_age_cost_curve(model, AT_TIME, 2, good, 0, NULL, &err), "result NULL");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

typedef struct {
    mopt_age *model;
    mopt_result *result;
} age_job;

/* Every kind of solve, the optimum last. */
static mopt_status solve_all(const age_job *job, mopt_error *err) {
    const double intervals[] = {0.01, 1, 30};
    mopt_status status =
        mopt_age_cost_curve(job->model, AT_TIME, LENGTH(intervals), intervals, 0, job->result, err);
    if (!status)
        status = mopt_age_evaluate(job->model, AT_TIME, 0.5, 0, job->result, err);
    return status ? status : mopt_age_optimize(job->model, AT_TIME, job->result, err);
}

static age_job banded_job(mopt_life *life, int32_t on_failure) {
    const age_job job = {age_model(life, on_failure, 1, 5), new_result()};
    ASSERT_OK(mopt_age_set_band(job.model, 0.05, &err));
    return job;
}

static void free_job(const age_job *job) {
    mopt_result_free(job->result);
    mopt_age_free(job->model);
}

static void fail_each_callback(int32_t on_failure, mopt_curve_fn cumulative) {
    life_probe probe = {0};
    const age_job job = banded_job(probed_life(&probe, cumulative), on_failure);
    ASSERT_OK(solve_all(&job, &err));
    const size_t calls = probe.calls;
    const double cost_rate = read_plan(job.result).cost_rate;
    ck_assert_uint_gt(calls, 0);
    for (size_t sound = 0; sound < calls; sound++) {
        const callback_fault fault = (callback_fault)(1 + sound % (FAULT_END - 1));
        probe =
            (life_probe){.hazard_fault = fault, .cumulative_fault = fault, .sound_calls = sound};
        ASSERT_FAILS(solve_all(&job, &err), MOPT_ERROR_CALLBACK_FAILED, "callback");
        ck_assert(result_is_empty(job.result));
        ck_assert_msg(probe.calls == sound + 1, "a callback was called after it failed");
    }
    probe = (life_probe){0};
    ASSERT_OK(solve_all(&job, &err));
    ASSERT_CLOSE(read_plan(job.result).cost_rate, cost_rate, 0);
    free_job(&job);
}

START_TEST(a_callback_may_fail_at_any_call) {
    fail_each_callback(REPLACE, NULL);
    fail_each_callback(REPAIR, NULL);
    fail_each_callback(REPLACE, probe_cumulative);
    fail_each_callback(REPAIR, probe_cumulative);
}
END_TEST

static int32_t cumulative_with_a_constant(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] * t[i] + 0.3;
    return 0;
}

START_TEST(a_cumulative_that_is_not_the_integral_is_refused) {
    /* The probe's hazard, 2t, is not its own integral either. */
    const mopt_curve_fn wrong[] = {probe_hazard, cumulative_with_a_constant};
    for (size_t i = 0; i < LENGTH(wrong); i++) {
        life_probe probe = {0};
        const age_job job = banded_job(probed_life(&probe, wrong[i]), REPLACE);
        ASSERT_FAILS(solve_all(&job, &err), MOPT_ERROR_CALLBACK_FAILED, "cumulative");
        free_job(&job);
    }
}
END_TEST

/* Hashing the age makes a hazard that no mesh can resolve. */
static int32_t noisy_hazard(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++) {
        int exponent = 0;
        uint64_t bits = isfinite(t[i]) ? (uint64_t)ldexp(frexp(t[i], &exponent), 53) : 0;
        out[i] = t[i] * (1 + random_unit(&bits));
    }
    return 0;
}

START_TEST(a_missed_tolerance_is_never_ok) {
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(noisy_hazard, NULL, NULL, NULL, &life, &err));
    const age_job job = banded_job(life, REPLACE);
    const mopt_status status = mopt_age_optimize(job.model, AT_TIME, job.result, NULL);
    ck_assert_int_eq(status, MOPT_ERROR_ACCURACY_NOT_REACHED);
    ck_assert(result_is_empty(job.result));
    free_job(&job);
}
END_TEST

static mopt_life *nested_life(life_probe *probe) {
    mopt_life *pair = k_of_n(1, 2, (mopt_life *[]){probed_life(probe, NULL), weibull(3, 1)});
    return mixture(2, (mopt_life *[]){pair, shifted(weibull(2, 1), 0.5)}, (double[]){1, 1});
}

typedef struct {
    mopt_life *life;
    double cost_rate;
    bool spoilt;
} fresh_job;

static mopt_status build_and_solve(void *user, mopt_error *err) {
    fresh_job *fresh = user;
    age_job job = {0};
    mopt_status status = mopt_age_new(fresh->life, REPLACE, 1, 5, &job.model, err);
    if (!status)
        status = mopt_result_new(&job.result, err);
    if (!status)
        status = solve_all(&job, err);
    fresh->spoilt |= status && !result_is_empty(job.result);
    /* The same handles must work once memory is back. */
    if (job.result)
        fresh->spoilt |=
            solve_all(&job, NULL) || read_plan(job.result).cost_rate != fresh->cost_rate;
    free_job(&job);
    return status;
}

START_TEST(every_failed_allocation_is_reported) {
    life_probe probe = {0};
    fresh_job fresh = {nested_life(&probe), solve_age(nested_life(&probe), REPLACE, 1, 5).cost_rate,
                       false};
    fail_each_allocation(build_and_solve, &fresh);
    ck_assert(!fresh.spoilt);
    mopt_life_free(fresh.life);
    ck_assert_uint_eq(probe.releases, 2);
}
END_TEST

START_TEST(a_repeated_solve_allocates_nothing) {
    life_probe probe = {0};
    const age_job jobs[] = {
        banded_job(weibull(2, 1), REPLACE),
        banded_job(gamma_life(4, 1), REPAIR),
        banded_job(probed_life(&probe, NULL), REPLACE),
        banded_job(nested_life(&probe), REPLACE),
    };
    for (size_t i = 0; i < LENGTH(jobs); i++) {
        ASSERT_OK(solve_all(&jobs[i], &err));
        watch_allocations(0);
        const mopt_status status = solve_all(&jobs[i], NULL);
        const size_t allocations = unwatch_allocations();
        ck_assert_msg(status == MOPT_OK && allocations == 0, "job %zu: status %d, %zu allocations",
                      i, status, allocations);
        free_job(&jobs[i]);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_constructor_refuses_bad_arguments,
        a_refused_setting_leaves_the_model_unchanged,
        a_refused_solve_empties_the_result,
        a_callback_may_fail_at_any_call,
        a_cumulative_that_is_not_the_integral_is_refused,
        a_missed_tolerance_is_never_ok,
        every_failed_allocation_is_reported,
        a_repeated_solve_allocates_nothing,
        NULL,
    };
    return suite_of("age/age_errors", tests);
}
