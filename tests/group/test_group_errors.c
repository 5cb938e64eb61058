/* Refusals, limits, failing callbacks and memory. */
#include "support/allocations.h"
#include "support/groups.h"
#include "support/lives.h"
#include "support/probe.h"

START_TEST(the_constructor_refuses_bad_arguments) {
    static const double bad_costs[] = {0, -1, NAN, INFINITY};
    char stale = 0;
    mopt_group *model = (mopt_group *)&stale;
    ASSERT_INVALID(mopt_group_new(BEST, 1, &model, &err), "grouping 702");
    ck_assert_ptr_null(model);
    for (size_t i = 0; i < LENGTH(bad_costs); i++)
        ASSERT_INVALID(mopt_group_new(BY_AGE, bad_costs[i], &model, &err), "setup_cost");
    ASSERT_INVALID(mopt_group_new(BY_AGE, 1, NULL, &err), "out");
    mopt_group_free(NULL);
}
END_TEST

START_TEST(a_refusal_leaves_the_model_unchanged) {
    group_problem problem = paper_plant(BY_AGE);
    problem.allowed[problem.allowed_count++] = 26;
    mopt_group *model = group_model(&problem, weibull);
    const double before = groups_by(model, BEST).total.cost_rate;
    mopt_life *life = weibull(2, 1);
    ASSERT_INVALID(mopt_group_add(NULL, life, 1, 1, &err), "model");
    ASSERT_INVALID(mopt_group_add(model, NULL, 1, 1, &err), "life");
    ASSERT_INVALID(mopt_group_set_max_interval(NULL, 0, 1, &err), "model");
    ASSERT_INVALID(mopt_group_set_max_interval(model, 5, 1, &err), "index 5");
    ASSERT_INVALID(mopt_group_set_allowed_intervals(NULL, 0, NULL, &err), "model");
    ASSERT_INVALID(mopt_group_set_allowed_intervals(model, 1, NULL, &err), "intervals");
    ASSERT_INVALID(mopt_group_set_tolerance(NULL, 1e-6, &err), "model");
    static const double negative[] = {-2, NAN, INFINITY};
    static const double not_positive[] = {0, -2, NAN};
    for (size_t i = 0; i < 3; i++) {
        ASSERT_INVALID(mopt_group_add(model, life, negative[i], 1, &err), "part_cost");
        ASSERT_INVALID(mopt_group_add(model, life, 1, negative[i], &err), "failure_cost");
        ASSERT_INVALID(mopt_group_set_max_interval(model, 0, not_positive[i], &err), "interval");
        ASSERT_INVALID(mopt_group_set_tolerance(model, not_positive[i], &err), "tolerance");
        ASSERT_INVALID(mopt_group_set_allowed_intervals(model, 2, (double[]){4, negative[i]}, &err),
                       "intervals[1]");
    }
    ASSERT_INVALID(mopt_group_set_allowed_intervals(model, 1, (double[]){0}, &err), "intervals[0]");
    ASSERT_CLOSE(groups_by(model, BEST).total.cost_rate, before, 0);
    mopt_life_free(life);
    mopt_group_free(model);
}
END_TEST

/* Fills the result first, so that stale numbers would show. */
#define ASSERT_EMPTIES(call, status, words)                                                        \
    do {                                                                                           \
        ASSERT_OK(mopt_group_evaluate(model, 5, times, result, &err));                             \
        ASSERT_FAILS(call, status, words);                                                         \
        ck_assert(result_is_empty(result) && !mopt_result_array(result, MOPT_KEY_TIMES, NULL));    \
    } while (0)

START_TEST(a_refused_solve_empties_the_result) {
    enum { INVALID = MOPT_ERROR_INVALID_ARGUMENT };
    static const double times[] = {28, 28, 84, 84, 84};
    const group_problem problem = paper_plant(BY_AGE);
    mopt_group *model = group_model(&problem, weibull);
    mopt_group *empty = group_model(&(group_problem){BY_BLOCK, .setup_cost = 1}, weibull);
    mopt_result *result = new_result();
    ASSERT_EMPTIES(mopt_group_optimize(NULL, BEST, result, &err), INVALID, "model");
    ASSERT_EMPTIES(mopt_group_evaluate(NULL, 5, times, result, &err), INVALID, "model");
    ASSERT_EMPTIES(mopt_group_optimize(empty, BEST, result, &err), INVALID, "no component");
    ASSERT_EMPTIES(mopt_group_evaluate(empty, 0, times, result, &err), INVALID, "no component");
    ASSERT_EMPTIES(mopt_group_optimize(model, BY_AGE, result, &err), INVALID, "method 600");
    ASSERT_EMPTIES(mopt_group_optimize(model, MULTIPLES, result, &err), INVALID, "MULTIPLES BLOCK");
    ASSERT_EMPTIES(mopt_group_evaluate(model, 4, times, result, &err), INVALID, "4 5 components");
    ASSERT_EMPTIES(mopt_group_evaluate(model, 5, NULL, result, &err), INVALID, "intervals");
    ASSERT_EMPTIES(mopt_group_evaluate(model, 5, (double[]){1, 1, 0, 1, 1}, result, &err), INVALID,
                   "intervals[2]");
    ASSERT_EMPTIES(mopt_group_evaluate(model, 5, (double[]){1, 1, 1, 1, NAN}, result, &err),
                   INVALID, "intervals[4]");
    ASSERT_INVALID(mopt_group_optimize(model, BEST, NULL, &err), "result");
    ASSERT_INVALID(mopt_group_evaluate(model, 5, times, NULL, &err), "result");
    ASSERT_OK(mopt_group_set_allowed_intervals(model, 2, (double[]){26, 13}, &err));
    ASSERT_OK(mopt_group_set_max_interval(model, 3, 12.5, &err));
    for (int32_t method = SEPARATE; method <= BEST; method++)
        ASSERT_EMPTIES(mopt_group_optimize(model, method, result, &err),
                       MOPT_ERROR_NO_FEASIBLE_PLAN, "component 3 12.5 13");
    ASSERT_OK(mopt_group_set_max_interval(model, 3, 13, &err));
    ASSERT_CLOSE(groups_by(model, BEST).times[3], 13, 0);
    mopt_result_free(result);
    mopt_group_free(empty);
    mopt_group_free(model);
}
END_TEST

START_TEST(sizes_are_limited) {
    const group_problem problem = paper_plant(BY_BLOCK);
    mopt_group *model = group_model(&problem, weibull);
    double allowed[1001];
    for (size_t j = 0; j < LENGTH(allowed); j++)
        allowed[j] = (double)j + 1;
    ASSERT_FAILS(mopt_group_set_allowed_intervals(model, 1001, allowed, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "1001 1000");
    ASSERT_OK(mopt_group_set_allowed_intervals(model, 1000, allowed, &err));
    ASSERT_CLOSE(groups_by(model, BEST).times[0], 27, 0);
    mopt_life *life = weibull(2, 1);
    size_t count = problem.count;
    while (count <= 100000 && mopt_group_add(model, life, 1, 1, NULL) == MOPT_OK)
        count++;
    ck_assert_uint_eq(count, 100000);
    ASSERT_FAILS(mopt_group_add(model, life, 1, 1, &err), MOPT_ERROR_LIMIT_EXCEEDED,
                 "components 100000");
    mopt_life_free(life);
    mopt_group_free(model);
}
END_TEST

/* Small plants and large ones take different paths. */
static const struct {
    int32_t grouping;
    size_t count;
} PLANTS[] = {{BY_AGE, 3}, {BY_BLOCK, 3}, {BY_AGE, 17}, {BY_BLOCK, 17}};

typedef struct {
    size_t plant;
    mopt_life *life;
    mopt_group *model;
    mopt_result *result;
} group_job;

static mopt_status build_plant(group_job *job, mopt_error *err) {
    mopt_status status = mopt_group_new(PLANTS[job->plant].grouping, 1, &job->model, err);
    for (size_t i = 0; !status && i < PLANTS[job->plant].count; i++)
        status = mopt_group_add(job->model, job->life, 0.1, 3 * (double)(i + 1), err);
    return status ? status : mopt_result_new(&job->result, err);
}

static mopt_status solve_by_each_method(const group_job *job, mopt_error *err) {
    double times[MAX_COMPONENTS];
    for (size_t i = 0; i < MAX_COMPONENTS; i++)
        times[i] = 0.5;
    mopt_status status =
        mopt_group_evaluate(job->model, PLANTS[job->plant].count, times, job->result, err);
    const int32_t last = last_method(PLANTS[job->plant].grouping);
    for (int32_t method = SEPARATE; !status && method <= last; method++)
        status = mopt_group_optimize(job->model, method, job->result, err);
    return status;
}

static void free_plant(const group_job *job) {
    mopt_result_free(job->result);
    mopt_group_free(job->model);
}

START_TEST(a_life_callback_may_fail_at_any_stage) {
    for (size_t plant = 0; plant < 2; plant++) {
        life_probe probe = {0};
        group_job job = {plant, .life = probed_life(&probe, plant ? probe_cumulative : NULL)};
        ASSERT_OK(build_plant(&job, &err));
        mopt_life_free(job.life);
        ASSERT_OK(solve_by_each_method(&job, &err));
        const size_t calls = probe.calls;
        for (size_t sound = 0; sound < calls; sound += 1 + calls / 60) {
            const callback_fault fault = (callback_fault)(1 + sound % (FAULT_END - 1));
            probe = (life_probe){fault, fault, sound, 0, 0};
            ASSERT_FAILS(solve_by_each_method(&job, &err), MOPT_ERROR_CALLBACK_FAILED, "callback");
            ck_assert(result_is_empty(job.result) && probe.calls == sound + 1);
        }
        free_plant(&job);
        ck_assert_uint_eq(probe.releases, 1);
    }
}
END_TEST

static mopt_status build_and_solve(void *user, mopt_error *err) {
    group_job job = *(const group_job *)user;
    mopt_status status = build_plant(&job, err);
    if (!status)
        status = solve_by_each_method(&job, err);
    if (!status)
        status = mopt_group_set_allowed_intervals(job.model, 2, (double[]){0.25, 0.5}, err);
    free_plant(&job);
    return status;
}

START_TEST(every_failed_allocation_is_reported) {
    for (size_t plant = 0; plant < LENGTH(PLANTS); plant++) {
        life_probe probe = {0};
        group_job job = {plant, .life = probed_life(&probe, probe_cumulative)};
        fail_each_allocation(build_and_solve, &job);
        mopt_life_free(job.life);
        ck_assert_uint_eq(probe.releases, 1);
    }
}
END_TEST

START_TEST(a_repeated_solve_allocates_nothing) {
    for (size_t plant = 0; plant < LENGTH(PLANTS); plant++) {
        group_job job = {plant, .life = weibull(2.5, 1)};
        ASSERT_OK(build_plant(&job, &err));
        ASSERT_OK(solve_by_each_method(&job, &err));
        const double first = read_plan(job.result).cost_rate;
        watch_allocations(0);
        const mopt_status status = solve_by_each_method(&job, NULL);
        const size_t allocations = unwatch_allocations();
        ck_assert_uint_eq(allocations, 0);
        ck_assert(status == MOPT_OK && read_plan(job.result).cost_rate == first);
        mopt_life_free(job.life);
        free_plant(&job);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_constructor_refuses_bad_arguments, a_refusal_leaves_the_model_unchanged,
        a_refused_solve_empties_the_result,    sizes_are_limited,
        a_life_callback_may_fail_at_any_stage, every_failed_allocation_is_reported,
        a_repeated_solve_allocates_nothing,    NULL,
    };
    return suite_of("group/group_errors", tests);
}
