/* The optimum is global, wherever it lies, and its error estimate holds. */
#include "support/brute_system.h"
#include "support/lives.h"
#include "support/random.h"

static int32_t accounting_of(size_t trial) {
    return trial % 3 == 2 ? PUBLISHED : EXACT;
}

static void assert_error_is_covered(const repair_problem *problem, plan got, double tolerance,
                                    size_t trial) {
    const plan want = brute_system_at(problem, got.interval, got.threshold);
    ck_assert_msg(fabs(got.cost_rate - want.cost_rate) <= got.error &&
                      got.error <= tolerance * got.cost_rate,
                  "trial %zu at (%.17g, %.17g): %.17g +- %g, not %.17g", trial, got.interval,
                  got.threshold, got.cost_rate, got.error, want.cost_rate);
    ASSERT_CLOSE_IN(got.cycle_length, want.cycle_length, tolerance, "trial %zu", trial);
    ck_assert_double_eq_tol(got.failure_chance, want.failure_chance, tolerance);
    ck_assert_double_eq_tol(got.repair_rate, want.repair_rate, tolerance * want.cost_rate);
}

START_TEST(the_error_estimate_covers_the_true_error) {
    static const double tolerances[] = {1e-3, 1e-6, 1e-9, 1e-10};
    uint64_t seed = 43;
    for (size_t trial = 0; trial < 40; trial++) {
        const repair_problem problem = random_system(&seed, accounting_of(trial));
        const double tolerance = tolerances[trial % LENGTH(tolerances)];
        mopt_repair *model =
            system_model(&problem, trial % 7 < 4 ? hazard_only : hazard_and_cumulative);
        ASSERT_OK(mopt_repair_set_tolerance(model, tolerance, &err));
        const double interval = random_log_between(&seed, 0.1, 3);
        const double threshold = interval * fmax(random_between(&seed, -0.3, 1), 0);
        assert_error_is_covered(&problem, system_plan_at(model, interval, threshold), tolerance,
                                trial);
        mopt_repair_free(model);
    }
}
END_TEST

static plan checked_optimum(const repair_problem *problem, const mopt_repair *model, int32_t policy,
                            size_t trial) {
    const plan best = best_system_plan(model, policy);
    const double rival = brute_lowest_system_cost(problem, policy);
    ck_assert_msg(best.cost_rate <= rival * (1 + 2e-9),
                  "trial %zu, policy %d: %.12g, but the grid has %.12g", trial, policy,
                  best.cost_rate, rival);
    assert_error_is_covered(problem, best, 1e-9, trial);
    return best;
}

START_TEST(no_point_of_a_grid_beats_the_optimum) {
    uint64_t seed = 44;
    size_t inner_thresholds = 0;
    for (size_t trial = 0; trial < 36; trial++) {
        const repair_problem problem = random_system(&seed, accounting_of(trial));
        mopt_repair *model =
            system_model(&problem, trial % 2 ? hazard_only : hazard_and_cumulative);
        const plan first = checked_optimum(&problem, model, POLICY_1, trial);
        const plan second = checked_optimum(&problem, model, POLICY_2, trial);
        ck_assert(first.threshold == 0 && second.cost_rate <= second.baseline);
        ASSERT_CLOSE(first.baseline, system_plan_at(model, INFINITY, 0).cost_rate, 2e-9);
        ASSERT_CLOSE(second.baseline, first.cost_rate, 2e-9);
        ck_assert_double_eq_tol(second.saving, 1 - second.cost_rate / first.cost_rate, 2e-9);
        inner_thresholds += second.threshold > 0 && second.threshold < second.interval;
        mopt_repair_free(model);
    }
    ck_assert_uint_ge(inner_thresholds, 10);
}
END_TEST

START_TEST(cheap_repairs_go_on_until_the_replacement) {
    mopt_repair *model = empty_system(EXACT, 1, 50);
    add_units(model, 1, CRITICAL, weibull(2, 1), 0.25);
    const plan best = best_system_plan(model, POLICY_2);
    /* (1 + T^2 / 4) / T */
    ASSERT_CLOSE(best.cost_rate, 1, 1e-9);
    ASSERT_CLOSE(best.interval, 2, 1e-4);
    ck_assert(best.threshold == best.interval && best.failure_chance == 0);
    mopt_repair_free(model);
}
END_TEST

START_TEST(dear_repairs_are_never_made) {
    mopt_repair *model = empty_system(EXACT, 1, 3);
    add_units(model, 2, CRITICAL, weibull(2, 1), 4);
    const plan best = best_system_plan(model, POLICY_2);
    ck_assert(best.threshold == 0 && best.saving == 0 && isfinite(best.interval));
    mopt_repair_free(model);
}
END_TEST

START_TEST(a_failure_no_dearer_than_a_plan_is_waited_for) {
    const repair_problem problem = {EXACT, 1, 1, 1, 1, {WEIBULL_UNIT(CRITICAL, 2, 1, 0.25)}};
    mopt_repair *model = system_model(&problem, first_term_weibull);
    const plan best = checked_optimum(&problem, model, POLICY_2, 0);
    ck_assert(best.interval == INFINITY && best.threshold > 0 && best.failure_chance == 1);
    mopt_repair_free(model);
}
END_TEST

START_TEST(units_that_do_not_age_are_kept) {
    mopt_repair *model = empty_system(EXACT, 1, 5);
    add_units(model, 1, CRITICAL, exponential(2), 1);
    add_units(model, 1, REPAIRABLE, exponential(4), 1);
    const plan first = best_system_plan(model, POLICY_1);
    ck_assert(first.interval == INFINITY && first.saving == 0);
    ASSERT_CLOSE(first.cost_rate, 2.75, 1e-9);
    const plan second = best_system_plan(model, POLICY_2);
    ck_assert(second.interval == INFINITY && second.threshold == INFINITY);
    ASSERT_CLOSE(second.cost_rate, 0.75, 1e-9);
    mopt_repair_free(model);
}
END_TEST

START_TEST(a_baseline_beyond_reach_does_not_spoil_the_optimum) {
    for (int32_t accounting = EXACT; accounting <= PUBLISHED; accounting++) {
        mopt_repair *model = empty_system(accounting, 1, 5);
        add_units(model, 2, CRITICAL, lognormal(0, 2), 3);
        add_units(model, 1, REPAIRABLE, gompertz(0.01, 5), 0.1);
        const plan best = best_system_plan(model, POLICY_1);
        ck_assert(isnan(best.baseline) || best.baseline == INFINITY);
        ASSERT_CLOSE(best.cost_rate, best_system_plan(model, POLICY_2).baseline, 2e-9);
        mopt_repair_free(model);
    }
}
END_TEST

START_TEST(a_unit_that_hardens_with_age_makes_a_late_threshold_pay) {
    /* Repair for ever costs 0.5, but the second unit's residual life grows with the threshold. */
    mopt_life *hardening[] = {weibull(0.5, 1), lognormal(0, 1)};
    for (size_t i = 0; i < LENGTH(hardening); i++) {
        mopt_repair *model = empty_system(EXACT, 1, 5);
        add_units(model, 1, CRITICAL, exponential(1), 0.5);
        add_units(model, 1, CRITICAL, hardening[i], 0.5);
        ck_assert_double_le(best_system_plan(model, POLICY_2).cost_rate,
                            system_plan_at(model, INFINITY, 1000).cost_rate);
        mopt_repair_free(model);
    }
}
END_TEST

START_TEST(a_heavy_tail_beats_a_near_dip_at_a_positive_threshold) {
    mopt_repair *model = empty_system(PUBLISHED, 1, 2.73);
    add_units(model, 1, CRITICAL,
              mixture(2, (mopt_life *[]){weibull(4.19, 0.6025), weibull(6.96, 2.41)},
                      (double[]){0.88, 1}),
              0.545);
    add_units(model, 1, CRITICAL,
              mixture(2, (mopt_life *[]){weibull(13.6, 0.3275), weibull(3.01, 1.31)},
                      (double[]){0.143, 1}),
              0.952);
    add_units(model, 1, CRITICAL, weibull(2.31, 0.404), 0.0293);
    add_units(model, 1, CRITICAL, loglogistic(1.58, 1.07), 0.114);
    ck_assert_double_le(best_system_plan(model, POLICY_2).cost_rate,
                        system_plan_at(model, 100, 0.278).cost_rate);
    mopt_repair_free(model);
}
END_TEST

static plan best_in_units(repair_problem problem, int32_t policy, double time, double money) {
    problem.planned_cost *= money;
    problem.failure_cost *= money;
    for (size_t i = 0; i < problem.count; i++) {
        problem.units[i].terms = terms_stretched(problem.units[i].terms, time);
        problem.units[i].repair_cost *= money;
    }
    mopt_repair *model = system_model(&problem, hazard_only);
    const plan best = best_system_plan(model, policy);
    mopt_repair_free(model);
    return best;
}

START_TEST(no_unit_of_time_or_money_is_assumed) {
    static const double factors[][2] = {{1e9, 1}, {1e-9, 1e9}, {1, 1e-9}};
    uint64_t seed = 45;
    for (size_t trial = 0; trial < 6; trial++) {
        const repair_problem problem = random_system(&seed, accounting_of(trial));
        const int32_t policy = trial < 4 ? POLICY_2 : POLICY_1;
        const plan want = best_in_units(problem, policy, 1, 1);
        for (size_t i = 0; i < LENGTH(factors); i++) {
            const double time = factors[i][0];
            const double money = factors[i][1];
            const plan got = best_in_units(problem, policy, time, money);
            ASSERT_CLOSE_IN(got.cost_rate * time / money, want.cost_rate, 2e-9, "trial %zu", trial);
            ASSERT_CLOSE_IN(got.interval / time, want.interval, 1e-4, "trial %zu", trial);
            ASSERT_CLOSE_IN(got.threshold / time, want.threshold, 1e-3, "trial %zu", trial);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_error_estimate_covers_the_true_error,
        no_point_of_a_grid_beats_the_optimum,
        cheap_repairs_go_on_until_the_replacement,
        dear_repairs_are_never_made,
        a_failure_no_dearer_than_a_plan_is_waited_for,
        units_that_do_not_age_are_kept,
        a_baseline_beyond_reach_does_not_spoil_the_optimum,
        a_unit_that_hardens_with_age_makes_a_late_threshold_pay,
        a_heavy_tail_beats_a_near_dip_at_a_positive_threshold,
        no_unit_of_time_or_money_is_assumed,
        NULL,
    };
    return suite_of("repair/repair_optimum", tests);
}
