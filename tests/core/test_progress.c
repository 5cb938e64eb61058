/* Progress and cancelling, in every solve that reports. */
#include "support/cycles.h"
#include "support/groups.h"
#include "support/lives.h"
#include "support/systems.h"

typedef struct {
    size_t calls, cancel_at; /* from 1; 0 never cancels */
    double first, done;
    bool out_of_order;
} watcher;

static int32_t watch_progress(void *user, double done) {
    watcher *seen = user;
    seen->out_of_order |= !(done >= seen->done && done <= 1);
    seen->first = seen->calls == 0 ? done : seen->first;
    seen->done = done;
    return ++seen->calls == seen->cancel_at ? -7 : 0;
}

typedef mopt_status (*long_solve)(const void *model, int32_t how, mopt_result *result,
                                  mopt_error *err);

static void check_progress(long_solve solve, const void *model, int32_t how) {
    mopt_result *result = new_result();
    ASSERT_OK(solve(model, how, result, &err));
    const double unwatched = read_plan(result).cost_rate;
    watcher seen = {0};
    ASSERT_OK(mopt_result_set_progress(result, watch_progress, &seen, &err));
    ASSERT_OK(solve(model, how, result, &err));
    const watcher whole = seen;
    ck_assert_msg(whole.calls > 0 && !whole.out_of_order, "%d: %zu calls, up to %g", how,
                  whole.calls, whole.done);
    /* Each of the first calls, then ever fewer, and the last. */
    for (size_t call = 1; call < 2 * whole.calls; call += 1 + call / 4) {
        seen = (watcher){.cancel_at = call < whole.calls ? call : whole.calls};
        ASSERT_FAILS(solve(model, how, result, &err), MOPT_ERROR_CANCELLED, "cancelled -7");
        ck_assert(seen.calls == seen.cancel_at && result_is_empty(result));
        ck_assert(call > 1 || seen.done == whole.first);
    }
    seen = (watcher){0};
    ASSERT_OK(solve(model, how, result, &err));
    ck_assert(seen.calls == whole.calls && read_plan(result).cost_rate == unwatched);
    ASSERT_OK(mopt_result_set_progress(result, NULL, NULL, &err));
    ASSERT_OK(solve(model, how, result, &err));
    ck_assert_uint_eq(seen.calls, whole.calls);
    mopt_result_free(result);
}

static mopt_status optimize_groups(const void *model, int32_t method, mopt_result *result,
                                   mopt_error *err) {
    return mopt_group_optimize(model, method, result, err);
}

static mopt_status evaluate_groups(const void *model, int32_t interval, mopt_result *result,
                                   mopt_error *err) {
    return mopt_group_evaluate(model, 4, (double[]){interval, interval, 1, 2}, result, err);
}

static mopt_status optimize_cycles(const void *model, int32_t rule, mopt_result *result,
                                   mopt_error *err) {
    return mopt_age_optimize(model, rule, result, err);
}

static mopt_status break_even(const void *model, int32_t rule, mopt_result *result,
                              mopt_error *err) {
    return mopt_age_break_even(model, rule, result, err);
}

static mopt_status optimize_repair(const void *model, int32_t policy, mopt_result *result,
                                   mopt_error *err) {
    return mopt_repair_optimize(model, policy, result, err);
}

START_TEST(group_solves_report_and_cancel) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 4; trial++) {
        const group_problem problem = random_plant(&seed, trial < 2 ? 4 : 17, trial);
        mopt_group *model = group_model(&problem, gamma_life);
        for (int32_t method = SEPARATE; method <= last_method(problem.grouping); method++)
            check_progress(optimize_groups, model, method);
        if (problem.count == 4)
            check_progress(evaluate_groups, model, 3);
        mopt_group_free(model);
    }
}
END_TEST

START_TEST(working_cycles_report_and_cancel) {
    for (size_t trial = 0; trial < 2; trial++) {
        mopt_age *model = with_jobs(age_model(weibull(2.5, 10), response_of(trial), 1, 5),
                                    JOBS_EXPONENTIAL, 0.5, 0.8, 0.9);
        for (size_t r = 0; r < CYCLE_RULE_COUNT; r++)
            check_progress(optimize_cycles, model, CYCLE_RULES[r]);
        check_progress(break_even, model, AT_COUNT);
        check_progress(break_even, model, OVERTIME);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_threshold_search_reports_and_cancels) {
    uint64_t seed = 2;
    for (int32_t accounting = EXACT; accounting <= PUBLISHED; accounting++) {
        const repair_problem problem = paper_system(accounting);
        mopt_repair *model = system_model(&problem, first_term_weibull);
        check_progress(optimize_repair, model, POLICY_2);
        mopt_repair_free(model);
        const repair_problem other = random_system(&seed, accounting);
        model = system_model(&other, hazard_and_cumulative);
        check_progress(optimize_repair, model, POLICY_2);
        mopt_repair_free(model);
    }
}
END_TEST

START_TEST(a_question_has_the_plain_calls_answer) {
    static mopt_status (*const plain[])(const mopt_life *, size_t, const double *, double *,
                                        mopt_error *) = {
        mopt_life_hazard, mopt_life_cumulative_hazard, mopt_life_survival, mopt_life_quantile,
        mopt_life_renewals};
    mopt_life *life = weibull(2.5, 1);
    mopt_result *result = new_result();
    const double x = 0.7;
    for (int32_t i = 0; i <= (int32_t)LENGTH(plain); i++) {
        const bool is_mean = i == LENGTH(plain);
        double want;
        double got;
        ASSERT_OK(is_mean ? mopt_life_mean(life, &want, &err) : plain[i](life, 1, &x, &want, &err));
        ASSERT_OK(mopt_life_ask(life, MOPT_QUESTION_HAZARD + i, 1, is_mean ? NULL : &x, &got,
                                result, &err));
        ck_assert(got == want);
    }
    ASSERT_INVALID(mopt_life_ask(life, MOPT_RULE_AT_TIME, 1, &x, &(double){0}, result, &err),
                   "question 200");
    mopt_result_free(result);
    mopt_life_free(life);
}
END_TEST

START_TEST(one_long_renewal_function_is_cancelled_midway) {
    mopt_life *life = weibull(20, 1);
    mopt_result *result = new_result();
    watcher seen = {.cancel_at = 4};
    double renewals = 0;
    ASSERT_OK(mopt_result_set_progress(result, watch_progress, &seen, &err));
    ASSERT_FAILS(
        mopt_life_ask(life, MOPT_QUESTION_RENEWALS, 1, (double[]){1000}, &renewals, result, &err),
        MOPT_ERROR_CANCELLED, "cancelled -7");
    ck_assert(isnan(renewals));
    mopt_result_free(result);
    mopt_life_free(life);
}
END_TEST

START_TEST(progress_needs_a_result) {
    ASSERT_INVALID(mopt_result_set_progress(NULL, watch_progress, NULL, &err), "result");
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        group_solves_report_and_cancel,
        working_cycles_report_and_cancel,
        the_threshold_search_reports_and_cancels,
        a_question_has_the_plain_calls_answer,
        one_long_renewal_function_is_cancelled_midway,
        progress_needs_a_result,
        NULL,
    };
    return suite_of("core/progress", tests);
}
