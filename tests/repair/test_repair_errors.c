/* Bad input, failing callbacks and memory. */
#include "support/allocations.h"
#include "support/lives.h"
#include "support/probe.h"
#include "support/systems.h"

static const double BAD_COSTS[] = {-1, NAN, INFINITY};

START_TEST(the_constructor_refuses_bad_arguments) {
    mopt_repair *sound = empty_system(EXACT, 1, 0);
    mopt_repair *model = sound;
    ASSERT_INVALID(mopt_repair_new(CRITICAL, 1, 5, &model, &err), "accounting 400");
    ck_assert_ptr_null(model);
    ASSERT_INVALID(mopt_repair_new(EXACT, 0, 5, &model, &err), "planned_cost 0");
    ASSERT_INVALID(mopt_repair_new(EXACT, 1, 5, NULL, &err), "out");
    for (size_t i = 0; i < LENGTH(BAD_COSTS); i++) {
        ASSERT_INVALID(mopt_repair_new(EXACT, BAD_COSTS[i], 5, &model, &err), "planned_cost");
        ASSERT_INVALID(mopt_repair_new(EXACT, 1, BAD_COSTS[i], &model, &err), "failure_cost");
    }
    mopt_repair_free(sound);
    mopt_repair_free(NULL);
}
END_TEST

START_TEST(a_refusal_leaves_the_model_unchanged) {
    const repair_problem problem = paper_system(PUBLISHED);
    mopt_repair *model = system_model(&problem, first_term_weibull);
    const plan before = best_system_plan(model, POLICY_2);
    life_probe probe = {0};
    mopt_life *life = probed_life(&probe, NULL);
    for (size_t i = 0; i < LENGTH(BAD_COSTS); i++)
        ASSERT_INVALID(mopt_repair_add_unit(model, CRITICAL, life, BAD_COSTS[i], &err),
                       "repair_cost");
    ASSERT_INVALID(mopt_repair_add_unit(model, EXACT, life, 1, &err), "subsystem 300");
    ASSERT_INVALID(mopt_repair_add_unit(model, CRITICAL, NULL, 1, &err), "life");
    ASSERT_INVALID(mopt_repair_add_unit(NULL, CRITICAL, life, 1, &err), "model");
    ASSERT_INVALID(mopt_repair_set_needed(model, 0, &err), "k 0");
    ASSERT_INVALID(mopt_repair_set_needed(NULL, 1, &err), "model");
    ASSERT_INVALID(mopt_repair_set_tolerance(model, 0.5, &err), "tolerance 0.5");
    ASSERT_INVALID(mopt_repair_set_tolerance(model, NAN, &err), "tolerance");
    ASSERT_INVALID(mopt_repair_set_tolerance(NULL, 1e-6, &err), "model");
    mopt_life_free(life);
    ck_assert_uint_eq(probe.releases, 1);
    const plan after = best_system_plan(model, POLICY_2);
    ck_assert(after.cost_rate == before.cost_rate && after.error == before.error);
    mopt_repair_free(model);
}
END_TEST

START_TEST(a_refused_solve_empties_the_result) {
    static const struct {
        double interval, threshold;
        const char *words;
    } plans[] = {
        {2, 3, "threshold 3 interval 2"}, {2, INFINITY, "threshold inf"}, {2, -1, "threshold -1"},
        {2, NAN, "threshold nan"},        {0, 0, "interval 0"},           {NAN, 0, "interval nan"},
    };
    const repair_problem problem = paper_system(EXACT);
    mopt_repair *model = system_model(&problem, first_term_weibull);
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(plans); i++) {
        ASSERT_OK(mopt_repair_optimize(model, POLICY_1, result, &err));
        ASSERT_INVALID(
            mopt_repair_evaluate(model, plans[i].interval, plans[i].threshold, result, &err),
            plans[i].words);
        ck_assert(result_is_empty(result));
    }
    ASSERT_OK(mopt_repair_evaluate(model, 2, 1, result, &err));
    ASSERT_INVALID(mopt_repair_optimize(model, MOPT_RULE_AT_TIME, result, &err), "policy 200");
    ck_assert(result_is_empty(result));
    ASSERT_INVALID(mopt_repair_optimize(NULL, POLICY_1, result, &err), "model");
    ASSERT_INVALID(mopt_repair_optimize(model, POLICY_1, NULL, &err), "result");
    ASSERT_INVALID(mopt_repair_evaluate(NULL, 2, 1, result, &err), "model");
    ASSERT_INVALID(mopt_repair_evaluate(model, 2, 1, NULL, &err), "result");
    mopt_result_free(result);
    mopt_repair_free(model);
}
END_TEST

START_TEST(a_solve_needs_enough_critical_units) {
    mopt_repair *model = empty_system(EXACT, 1, 5);
    mopt_result *result = new_result();
    add_units(model, 2, REPAIRABLE, weibull(2, 1), 1);
    ASSERT_INVALID(mopt_repair_evaluate(model, 2, 1, result, &err), "no critical unit");
    ASSERT_INVALID(mopt_repair_optimize(model, POLICY_2, result, &err), "no critical unit");
    ASSERT_OK(mopt_repair_set_needed(model, 2, &err));
    add_units(model, 1, CRITICAL, weibull(2, 1), 1);
    ASSERT_INVALID(mopt_repair_optimize(model, POLICY_1, result, &err), "k 2 1 critical");
    add_units(model, 1, CRITICAL, weibull(2, 1), 1);
    ASSERT_CLOSE(system_plan_at(model, 1, 0).failure_chance, -expm1(-2), 1e-9);
    mopt_result_free(result);
    mopt_repair_free(model);
}
END_TEST

START_TEST(the_number_of_units_is_limited) {
    mopt_repair *model = empty_system(EXACT, 1, 5);
    add_units(model, 5000, CRITICAL, exponential(1), 1);
    add_units(model, 5000, REPAIRABLE, exponential(1), 1);
    mopt_life *life = exponential(1);
    ASSERT_FAILS(mopt_repair_add_unit(model, CRITICAL, life, 1, &err), MOPT_ERROR_LIMIT_EXCEEDED,
                 "units 10000");
    ASSERT_CLOSE(system_plan_at(model, 1, 1).cost_rate, 10001, 1e-9);
    mopt_life_free(life);
    mopt_repair_free(model);
}
END_TEST

static mopt_status solve_every_way(const mopt_repair *model, mopt_result *result, mopt_error *err) {
    mopt_status status = mopt_repair_evaluate(model, 2, 0.5, result, err);
    for (int32_t policy = POLICY_1; policy <= POLICY_2 && !status; policy++)
        status = mopt_repair_optimize(model, policy, result, err);
    return status;
}

static mopt_repair *probed_system(int32_t accounting, life_probe *probe, mopt_curve_fn cumulative) {
    mopt_repair *model = empty_system(accounting, 1, 5);
    add_units(model, 2, CRITICAL, probed_life(probe, cumulative), 0.5);
    add_units(model, 1, REPAIRABLE, probed_life(probe, cumulative), 0.1);
    return model;
}

START_TEST(a_callback_may_fail_at_any_stage) {
    for (size_t variant = 0; variant < 4; variant++) {
        life_probe probe = {0};
        mopt_repair *model = probed_system(variant < 2 ? EXACT : PUBLISHED, &probe,
                                           variant % 2 ? probe_cumulative : NULL);
        mopt_result *result = new_result();
        ASSERT_OK(solve_every_way(model, result, &err));
        const size_t calls = probe.calls;
        for (size_t sound = 0; sound < calls; sound += 1 + calls / 100) {
            const callback_fault fault = (callback_fault)(1 + sound % (FAULT_END - 1));
            probe = (life_probe){fault, fault, sound, 0, 0};
            ASSERT_FAILS(solve_every_way(model, result, &err), MOPT_ERROR_CALLBACK_FAILED,
                         "callback");
            ck_assert(result_is_empty(result) && probe.calls == sound + 1);
        }
        mopt_result_free(result);
        mopt_repair_free(model);
        ck_assert_uint_eq(probe.releases, 2);
    }
}
END_TEST

enum { BUILT_UNITS = 20 };

typedef struct {
    mopt_life *life;
    double cost_rate;
    bool spoilt;
} system_job;

/* Every step that fails is tried again, so the answer shows whether the failure left a trace. */
static mopt_status build_with_retries(void *user, mopt_error *err) {
    system_job *job = user;
    mopt_repair *model = NULL;
    mopt_result *result = NULL;
    mopt_status first = mopt_repair_new(EXACT, 1, 5, &model, err);
    if (!first)
        first = mopt_result_new(&result, err);
    if (result) {
        for (size_t added = 0; added < BUILT_UNITS;) {
            const mopt_status status = mopt_repair_add_unit(
                model, added % 2 ? REPAIRABLE : CRITICAL, job->life, 0.01, first ? NULL : err);
            added += !status;
            first = first ? first : status;
        }
        if (!first)
            first = solve_every_way(model, result, err);
        job->spoilt |= first && !result_is_empty(result);
        job->spoilt |=
            solve_every_way(model, result, NULL) || read_plan(result).cost_rate != job->cost_rate;
    }
    mopt_result_free(result);
    mopt_repair_free(model);
    return first;
}

START_TEST(every_failed_allocation_is_reported) {
    life_probe probe = {0};
    mopt_repair *model = empty_system(EXACT, 1, 5);
    add_units(model, BUILT_UNITS / 2, CRITICAL, probed_life(&probe, NULL), 0.01);
    add_units(model, BUILT_UNITS / 2, REPAIRABLE, probed_life(&probe, NULL), 0.01);
    system_job job = {probed_life(&probe, NULL), best_system_plan(model, POLICY_2).cost_rate,
                      false};
    fail_each_allocation(build_with_retries, &job);
    ck_assert(!job.spoilt);
    mopt_life_free(job.life);
    mopt_repair_free(model);
    ck_assert_uint_eq(probe.releases, 3);
}
END_TEST

START_TEST(a_repeated_solve_allocates_nothing) {
    for (int32_t accounting = EXACT; accounting <= PUBLISHED; accounting++) {
        life_probe probe = {0};
        mopt_repair *model = probed_system(accounting, &probe, NULL);
        mopt_result *result = new_result();
        ASSERT_OK(solve_every_way(model, result, &err));
        watch_allocations(0);
        const mopt_status status = solve_every_way(model, result, NULL);
        const size_t allocations = unwatch_allocations();
        ck_assert_msg(status == MOPT_OK && allocations == 0, "status %d, %zu allocations", status,
                      allocations);
        mopt_result_free(result);
        mopt_repair_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_constructor_refuses_bad_arguments,
        a_refusal_leaves_the_model_unchanged,
        a_refused_solve_empties_the_result,
        a_solve_needs_enough_critical_units,
        the_number_of_units_is_limited,
        a_callback_may_fail_at_any_stage,
        every_failed_allocation_is_reported,
        a_repeated_solve_allocates_nothing,
        NULL,
    };
    return suite_of("repair/repair_errors", tests);
}
