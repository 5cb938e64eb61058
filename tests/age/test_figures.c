/* The figures in a result: cost rate and its error, failures, cycle length, saving, band, curve. */
#include "support/brute_force.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"

static mopt_age *model_of(const age_problem *problem, mopt_life *life) {
    return age_model(life, problem->on_failure, problem->planned_cost, problem->failure_cost);
}

/* Trials take turns over both responses and three ways to give a life. */
static mopt_age *random_model(uint64_t *seed, int trial, age_problem *problem) {
    *problem = random_age_problem(seed, trial % 2 ? REPAIR : REPLACE);
    if (trial % 3 == 0)
        return model_of(problem, hazard_only(problem->terms));
    if (trial % 3 == 1)
        return model_of(problem, hazard_and_cumulative(problem->terms));
    const hazard_term wear = problem->terms.term[0];
    problem->terms = TERMS(wear);
    return model_of(problem, weibull(wear.size, wear.age));
}

START_TEST(figures_match_brute_force) {
    uint64_t seed = 8;
    for (int trial = 0; trial < 60; trial++) {
        age_problem problem;
        mopt_age *model = random_model(&seed, trial, &problem);
        const double interval = random_log_between(&seed, 1e-3, 10);
        const double baseline =
            problem.on_failure == REPAIR ? INFINITY : brute_plan_at(&problem, INFINITY).cost_rate;
        const plan plans[] = {plan_at(model, interval), best_plan(model)};
        ASSERT_CLOSE(plans[0].interval, interval, 0);
        for (size_t i = 0; i < LENGTH(plans); i++) {
            const plan want = brute_plan_at(&problem, plans[i].interval);
            ASSERT_CLOSE_IN(plans[i].cost_rate, want.cost_rate, 1e-9, "trial %d", trial);
            ASSERT_CLOSE_IN(plans[i].failures, want.failures, 1e-8, "trial %d", trial);
            ASSERT_CLOSE_IN(plans[i].cycle_length, want.cycle_length, 1e-9, "trial %d", trial);
            ASSERT_CLOSE_IN(plans[i].baseline, baseline, 1e-9, "trial %d", trial);
            ASSERT_CLOSE_IN(2 - plans[i].saving, 1 + want.cost_rate / baseline, 2e-9, "trial %d",
                            trial);
        }
        mopt_age_free(model);
    }
}
END_TEST

static void assert_error_is_honest(const age_problem *problem, plan got, double tolerance,
                                   int trial) {
    const double error = fabs(got.cost_rate - brute_plan_at(problem, got.interval).cost_rate);
    ck_assert_msg(error <= got.error && got.error <= tolerance * got.cost_rate,
                  "trial %d, interval %g: relative error %g, estimated as %g, tolerance %g", trial,
                  got.interval, error / got.cost_rate, got.error / got.cost_rate, tolerance);
}

START_TEST(the_error_estimate_covers_the_error_and_meets_the_tolerance) {
    const double tolerances[] = {1e-2, 1e-4, 1e-6, 1e-9, 1e-12};
    uint64_t seed = 9;
    for (int trial = 0; trial < 120; trial++) {
        const double tolerance = tolerances[trial % 5];
        age_problem problem;
        mopt_age *model = random_model(&seed, trial, &problem);
        ASSERT_OK(mopt_age_set_tolerance(model, tolerance, &err));
        assert_error_is_honest(&problem, best_plan(model), tolerance, trial);
        assert_error_is_honest(&problem, plan_at(model, random_log_between(&seed, 0.01, 5)),
                               tolerance, trial);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(extreme_intervals_match_the_exponential_closed_form) {
    const double intervals[] = {1e-200, 1e-12, 3, 1e12, 1e200, INFINITY};
    mopt_life *lives[] = {exponential(4), gamma_life(1, 4), hazard_only(TERMS(POWER(1, 4)))};
    for (size_t i = 0; i < LENGTH(lives); i++) {
        mopt_age *repair = NULL;
        ASSERT_OK(mopt_age_new(lives[i], REPAIR, 2, 10, &repair, &err));
        mopt_age *replace = age_model(lives[i], REPLACE, 2, 10);
        for (size_t j = 0; j < LENGTH(intervals); j++) {
            const double t = intervals[j];
            const double failed = -expm1(-t / 4);
            const plan replaced = plan_at(replace, t);
            const plan repaired = plan_at(repair, t);
            ASSERT_CLOSE_IN(replaced.cost_rate, (2 + 8 * failed) / (4 * failed), 1e-9, "life %zu",
                            i);
            ASSERT_CLOSE_IN(replaced.failures, failed, 1e-9, "life %zu", i);
            ASSERT_CLOSE_IN(replaced.cycle_length, 4 * failed, 1e-9, "life %zu", i);
            ASSERT_CLOSE_IN(repaired.cost_rate, 2.5 + 2 / t, 1e-9, "life %zu", i);
            ASSERT_CLOSE_IN(repaired.failures, t / 4, 1e-9, "life %zu", i);
            ASSERT_CLOSE_IN(repaired.cycle_length, t, 0, "life %zu", i);
        }
        mopt_age_free(repair);
        mopt_age_free(replace);
    }
}
END_TEST

START_TEST(at_time_ignores_the_count) {
    mopt_age *model = age_model(weibull(2, 1), REPAIR, 1, 1);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_evaluate(model, MOPT_RULE_AT_TIME, 2, NAN, result, &err));
    ASSERT_CLOSE(read_plan(result).cost_rate, 2.5, 1e-9);
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(the_cost_curve_matches_brute_force_in_any_order) {
    const double intervals[] = {2, 0.01, 0.5, 0.5, 40, 1e-6, 1};
    mopt_result *result = new_result();
    uint64_t seed = 10;
    for (int trial = 0; trial < 12; trial++) {
        age_problem problem;
        mopt_age *model = random_model(&seed, trial, &problem);
        ASSERT_OK(mopt_age_cost_curve(model, MOPT_RULE_AT_TIME, LENGTH(intervals), intervals, 0,
                                      result, &err));
        size_t n = 0;
        const double *rates = mopt_result_array(result, MOPT_KEY_COST_RATES, &n);
        ck_assert_uint_eq(n, LENGTH(intervals));
        for (size_t i = 0; i < LENGTH(intervals); i++)
            ASSERT_CLOSE_IN(rates[i], brute_plan_at(&problem, intervals[i]).cost_rate, 1e-9,
                            "trial %d, interval %g", trial, intervals[i]);
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

static plan banded_plan(mopt_age *model, double share) {
    ASSERT_OK(mopt_age_set_band(model, share, &err));
    const plan best = best_plan(model);
    mopt_age_free(model);
    return best;
}

/* The cost rate is 1/T + T, which is 2.5 at 1/2 and at 2. */
START_TEST(the_band_matches_its_closed_form) {
    mopt_life *lives[] = {weibull(2, 1), hazard_only(TERMS(POWER(2, 1)))};
    for (size_t i = 0; i < LENGTH(lives); i++) {
        const plan best = banded_plan(age_model(lives[i], REPAIR, 1, 1), 0.25);
        ASSERT_CLOSE_IN(best.low, 0.5, 1e-8, "life %zu", i);
        ASSERT_CLOSE_IN(best.high, 2, 1e-8, "life %zu", i);
    }
}
END_TEST

START_TEST(the_band_is_reported_only_on_request) {
    mopt_age *model = age_model(weibull(2, 1), REPLACE, 1, 5);
    ck_assert_double_nan(best_plan(model).low);
    ASSERT_OK(mopt_age_set_band(model, 0.1, &err));
    ck_assert_double_nan(banded_plan(model, 0).high);
}
END_TEST

START_TEST(the_band_is_open_above_when_never_replacing_is_within_it) {
    const plan flat = banded_plan(age_model(weibull(2, 1), REPLACE, 1, 2), 0.1);
    ck_assert_double_finite(flat.interval);
    ck_assert_double_lt(flat.low, flat.interval);
    ASSERT_CLOSE(flat.high, INFINITY, 0);

    /* The cost rates are 9 + 1/F(T) and 10 + 1/T, against a limit of 11. */
    const plan replaced = banded_plan(age_model(exponential(1), REPLACE, 1, 10), 0.1);
    ASSERT_CLOSE(replaced.low, log(2), 1e-8);
    ASSERT_CLOSE(replaced.high, INFINITY, 0);
    const plan repaired = banded_plan(age_model(exponential(1), REPAIR, 1, 10), 0.1);
    ASSERT_CLOSE(repaired.low, 1, 1e-8);
    ASSERT_CLOSE(repaired.high, INFINITY, 0);
}
END_TEST

/* Local minima of 1 at age 1 and 1.05 at age 4, with a peak of 2.1 at age 2 between them. */
START_TEST(the_band_stops_at_a_peak_before_a_second_local_minimum) {
    mopt_life *life = piecewise(4, (double[]){0, 1, 2, 4}, (double[]){0, 3.2, 0, 9});
    const plan best = banded_plan(age_model(life, REPAIR, 1, 1), 0.1);
    ASSERT_CLOSE(best.low, 1 / 1.1, 1e-8);
    ASSERT_CLOSE(best.high, 2.2 / 2.1, 1e-8);
}
END_TEST

START_TEST(the_band_of_a_random_hazard_is_tight_and_unbroken) {
    enum { INNER_POINTS = 8 };
    uint64_t seed = 11;
    for (int trial = 0; trial < 30; trial++) {
        age_problem problem;
        mopt_age *model = random_model(&seed, trial, &problem);
        const double share = random_log_between(&seed, 1e-3, 0.5);
        const plan best = banded_plan(model, share);
        const double limit = best.cost_rate * (1 + share);
        ck_assert(best.low < best.interval && best.interval <= best.high);
        ASSERT_CLOSE_IN(brute_plan_at(&problem, best.low).cost_rate, limit, 1e-8, "trial %d",
                        trial);
        if (isfinite(best.high))
            ASSERT_CLOSE_IN(brute_plan_at(&problem, best.high).cost_rate, limit, 1e-8, "trial %d",
                            trial);
        else
            ck_assert_double_le(best.baseline, limit);
        const double span = fmin(best.high / best.low, 20);
        for (int i = 0; i < INNER_POINTS; i++)
            ck_assert_double_le(
                brute_plan_at(&problem, best.low * pow(span, (i + 0.5) / INNER_POINTS)).cost_rate,
                limit);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        figures_match_brute_force,
        the_error_estimate_covers_the_error_and_meets_the_tolerance,
        extreme_intervals_match_the_exponential_closed_form,
        at_time_ignores_the_count,
        the_cost_curve_matches_brute_force_in_any_order,
        the_band_matches_its_closed_form,
        the_band_is_reported_only_on_request,
        the_band_is_open_above_when_never_replacing_is_within_it,
        the_band_stops_at_a_peak_before_a_second_local_minimum,
        the_band_of_a_random_hazard_is_tight_and_unbroken,
        NULL,
    };
    return suite_of("age/figures", tests);
}
