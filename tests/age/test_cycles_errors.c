/* Bad arguments, faulty callbacks and memory in the working-cycle rules. */
#include "support/allocations.h"
#include "support/cycles.h"
#include "support/lives.h"
#include "support/probe.h"
#include "support/suite.h"

static mopt_age *bare_model(int32_t on_failure) {
    return age_model(weibull(3, 8), on_failure, 1, 5);
}

START_TEST(a_refused_setting_leaves_the_cycles_unchanged) {
    const struct {
        double value;
        const char *length_words, *count_words, *overtime_words;
    } cases[] = {
        {0, "length 0", "count_cost 0", "overtime_cost 0"},
        {-2.5, "length -2.5", "count_cost -2.5", "overtime_cost -2.5"},
        {NAN, "length nan", "count_cost nan", "overtime_cost nan"},
        {INFINITY, "length inf", "count_cost inf", "overtime_cost inf"},
    };
    mopt_age *model = with_cycles(bare_model(REPLACE), exponential(1), 0.8, 0.9);
    const double before = rule_at(model, OVERTIME_OR_COUNT, 4, 4).cost_rate;
    life_probe probe = {0};
    mopt_life *cycle = probed_life(&probe, NULL);
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const double bad = cases[i].value;
        ASSERT_INVALID(mopt_age_set_cycles(model, cycle, bad, 2, &err), cases[i].count_words);
        ASSERT_INVALID(mopt_age_set_cycles(model, cycle, 2, bad, &err), cases[i].overtime_words);
        ASSERT_INVALID(mopt_age_set_fixed_cycles(model, bad, 2, 2, &err), cases[i].length_words);
        ASSERT_INVALID(mopt_age_set_fixed_cycles(model, 2, bad, 2, &err), cases[i].count_words);
        ASSERT_INVALID(mopt_age_set_fixed_cycles(model, 2, 2, bad, &err), cases[i].overtime_words);
    }
    ASSERT_INVALID(mopt_age_set_cycles(model, NULL, 2, 2, &err), "cycle NULL");
    ASSERT_INVALID(mopt_age_set_cycles(NULL, cycle, 2, 2, &err), "NULL");
    ASSERT_INVALID(mopt_age_set_fixed_cycles(NULL, 2, 2, 2, &err), "NULL");
    mopt_life_free(cycle);
    ck_assert_uint_eq(probe.releases, 1);
    ASSERT_CLOSE(rule_at(model, OVERTIME_OR_COUNT, 4, 4).cost_rate, before, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_cycle_is_released_when_replaced_or_freed) {
    life_probe probe = {0};
    mopt_age *model = with_cycles(bare_model(REPLACE), probed_life(&probe, NULL), 1, 1);
    ck_assert_uint_eq(probe.releases, 0);
    with_cycles(model, probed_life(&probe, NULL), 1, 1);
    ck_assert_uint_eq(probe.releases, 1);
    with_fixed_cycles(model, 1, 1, 1);
    ck_assert_uint_eq(probe.releases, 2);
    mopt_age_free(with_cycles(model, probed_life(&probe, NULL), 1, 1));
    ck_assert_uint_eq(probe.releases, 3);
}
END_TEST

START_TEST(a_rule_without_cycles_is_refused) {
    mopt_age *model = bare_model(REPLACE);
    mopt_result *result = new_result();
    for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
        ASSERT_REFUSED(mopt_age_evaluate(model, rule, 5, 4, result, &err), "mopt_age_set_cycles");
        ASSERT_REFUSED(mopt_age_optimize(model, rule, result, &err), "mopt_age_set_cycles");
        ASSERT_REFUSED(mopt_age_cost_curve(model, rule, 1, (double[]){5}, 4, result, &err),
                       "mopt_age_set_cycles");
        if (rule <= OVERTIME)
            ASSERT_REFUSED(mopt_age_break_even(model, rule, result, &err), "mopt_age_set_cycles");
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_count_must_be_whole_and_positive) {
    const struct {
        double count;
        const char *words;
    } cases[] = {
        {0, "0 whole"},
        {-3, "-3 whole"},
        {0.5, "0.5 whole"},
        {2.5, "2.5 whole"},
        {NAN, "nan whole"},
        {-INFINITY, "-inf whole"},
        {10000.001, "10000.001 whole"},
    };
    mopt_age *model = with_cycles(bare_model(REPLACE), exponential(1), 0.8, 0.9);
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const double count = cases[i].count;
        const char *words = cases[i].words;
        ASSERT_REFUSED(mopt_age_evaluate(model, AT_COUNT, 5, count, result, &err), words);

        for (int32_t rule = TIME_OR_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            ASSERT_REFUSED(mopt_age_evaluate(model, rule, 5, count, result, &err), words);
            ASSERT_REFUSED(mopt_age_cost_curve(model, rule, 1, (double[]){5}, count, result, &err),
                           words);
        }
        ASSERT_CLOSE(rule_at(model, OVERTIME, 5, count).cost_rate,
                     rule_at(model, OVERTIME, 5, 1).cost_rate, 0);
    }
    ASSERT_REFUSED(mopt_age_cost_curve(model, AT_COUNT, 2, (double[]){1, 0}, 4, result, &err),
                   "[1] 0");
    ASSERT_REFUSED(mopt_age_cost_curve(model, AT_COUNT, 2, (double[]){2.5, 7}, 4, result, &err),
                   "2.5 whole");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(only_overtime_may_start_at_zero) {
    mopt_age *model = with_cycles(bare_model(REPLACE), weibull(2, 1), 0.9, 0.9);
    mopt_result *result = new_result();
    const double one_job = rule_at(model, AT_COUNT, NAN, 1).cost_rate;
    ASSERT_CLOSE(rule_at(model, OVERTIME, 0, 0).cost_rate, one_job, 1e-6);
    ASSERT_CLOSE(rule_at(model, OVERTIME_OR_COUNT, 0, 3).cost_rate, one_job, 1e-6);
    ASSERT_REFUSED(mopt_age_evaluate(model, TIME_OR_COUNT, 0, 4, result, &err), "interval 0");
    for (int32_t rule = OVERTIME; rule <= OVERTIME_OR_COUNT; rule++) {
        ASSERT_REFUSED(mopt_age_evaluate(model, rule, -2.5, 4, result, &err), "interval -2.5");
        ASSERT_REFUSED(mopt_age_evaluate(model, rule, NAN, 4, result, &err), "interval nan");
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_solve_refuses_a_rule_it_does_not_cover) {
    mopt_age *model = with_fixed_cycles(bare_model(REPLACE), 1, 0.8, 0.9);
    mopt_result *result = new_result();
    ASSERT_REFUSED(mopt_age_break_even(model, AT_TIME, result, &err), "rule");
    ASSERT_REFUSED(mopt_age_break_even(model, TIME_OR_COUNT, result, &err), "rule");
    ASSERT_REFUSED(mopt_age_break_even(model, OVERTIME_OR_COUNT, result, &err), "rule");
    ASSERT_REFUSED(mopt_age_break_even(NULL, AT_COUNT, result, &err), "NULL");
    ASSERT_INVALID(mopt_age_break_even(model, AT_COUNT, NULL, &err), "result NULL");
    ASSERT_REFUSED(mopt_age_optimize(model, OVERTIME_OR_COUNT + 1, result, &err), "rule 205");
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++)
        ASSERT_REFUSED(mopt_age_optimize(model, rule, result, &err), "band");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(cycles_with_too_heavy_a_tail_are_refused) {
    mopt_age *model = with_cycles(bare_model(REPAIR), loglogistic(0.9, 1), 0.8, 0.9);
    mopt_result *result = new_result();
    ASSERT_REFUSED(mopt_age_evaluate(model, AT_COUNT, 0, 4, result, &err), "cycle mean");
    /* Repairs grow as the cube of a job's length, and this law has no third moment. */
    with_cycles(model, loglogistic(2.5, 1), 0.8, 0.9);
    for (int32_t rule = AT_COUNT; rule <= OVERTIME; rule++)
        ASSERT_FAILS(mopt_age_evaluate(model, rule, 5, 4, result, &err),
                     MOPT_ERROR_ACCURACY_NOT_REACHED, "tail heavy");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

/* Every kind of solve, the optimum of a joint rule last. */
static mopt_status solve_cycle_rules(const mopt_age *model, mopt_result *result, mopt_error *err) {
    mopt_status status = mopt_age_cost_curve(model, AT_COUNT, 2, (double[]){1, 9}, 0, result, err);
    if (!status)
        status = mopt_age_evaluate(model, TIME_OR_COUNT, 5, 4, result, err);
    if (!status)
        status = mopt_age_break_even(model, OVERTIME, result, err);
    return status ? status : mopt_age_optimize(model, OVERTIME_OR_COUNT, result, err);
}

/* Frees `model`, in which `probe` is the life or the cycle. */
static void fail_callbacks_early_and_late(mopt_age *model, life_probe *probe) {
    mopt_result *result = new_result();
    ASSERT_OK(solve_cycle_rules(model, result, &err));
    const size_t calls = probe->calls;
    const double cost_rate = read_plan(result).cost_rate;
    ck_assert_uint_gt(calls, 0);
    for (size_t sound = 0; sound < calls; sound += 1 + sound / 3) {
        *probe = (life_probe){.hazard_fault = (callback_fault)(1 + sound % (FAULT_END - 1)),
                              .sound_calls = sound};
        ASSERT_FAILS(solve_cycle_rules(model, result, &err), MOPT_ERROR_CALLBACK_FAILED,
                     "callback");
        ck_assert(result_is_empty(result));
        ck_assert_msg(probe->calls == sound + 1, "a callback was called after it failed");
    }
    *probe = (life_probe){0};
    ASSERT_OK(solve_cycle_rules(model, result, &err));
    ASSERT_CLOSE(read_plan(result).cost_rate, cost_rate, 0);
    mopt_result_free(result);
    mopt_age_free(model);
}

START_TEST(a_callback_of_the_cycle_or_the_life_may_fail) {
    life_probe cycle = {0};
    fail_callbacks_early_and_late(
        with_cycles(bare_model(REPLACE), probed_life(&cycle, NULL), 0.8, 0.9), &cycle);
    life_probe life = {0};
    fail_callbacks_early_and_late(
        with_cycles(age_model(probed_life(&life, NULL), REPAIR, 1, 5), exponential(0.1), 0.8, 0.9),
        &life);
}
END_TEST

typedef struct {
    mopt_age *model;
    double cost_rate;
    bool spoilt;
} memory_job;

static mopt_status solve_into_new_result(void *user, mopt_error *err) {
    memory_job *job = user;
    mopt_result *result = NULL;
    mopt_status status = mopt_result_new(&result, err);
    if (status)
        return status;
    status = solve_cycle_rules(job->model, result, err);
    job->spoilt |= status && !result_is_empty(result);
    /* The same result must work once memory is back. */
    job->spoilt |= solve_cycle_rules(job->model, result, NULL) ||
                   read_plan(result).cost_rate != job->cost_rate;
    mopt_result_free(result);
    return status;
}

START_TEST(every_failed_allocation_is_reported) {
    for (size_t kind = 0; kind < JOB_KINDS; kind++) {
        memory_job job = {
            .model = with_jobs(bare_model(response_of(kind)), (job_kind)kind, 1, 0.8, 0.9)};
        job.cost_rate = best_of(job.model, OVERTIME_OR_COUNT).cost_rate;
        fail_each_allocation(solve_into_new_result, &job);
        ck_assert_msg(!job.spoilt, "kind %zu", kind);
        mopt_age_free(job.model);
    }
}
END_TEST

START_TEST(a_repeated_solve_allocates_nothing) {
    for (size_t kind = 0; kind < JOB_KINDS; kind++) {
        mopt_age *model = with_jobs(bare_model(response_of(kind)), (job_kind)kind, 0.1, 0.8, 0.9);
        mopt_result *result = new_result();
        ASSERT_OK(solve_cycle_rules(model, result, &err));
        watch_allocations(0);
        const mopt_status status = solve_cycle_rules(model, result, NULL);
        const size_t allocations = unwatch_allocations();
        ck_assert_msg(status == MOPT_OK && allocations == 0, "kind %zu: status %d, %zu allocations",
                      kind, status, allocations);
        mopt_result_free(result);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_refused_setting_leaves_the_cycles_unchanged,
        a_cycle_is_released_when_replaced_or_freed,
        a_rule_without_cycles_is_refused,
        a_count_must_be_whole_and_positive,
        only_overtime_may_start_at_zero,
        a_solve_refuses_a_rule_it_does_not_cover,
        cycles_with_too_heavy_a_tail_are_refused,
        a_callback_of_the_cycle_or_the_life_may_fail,
        every_failed_allocation_is_reported,
        a_repeated_solve_allocates_nothing,
        NULL,
    };
    return suite_of("age/cycles_errors", tests);
}
