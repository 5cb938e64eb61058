/* The best plan of each working-cycle rule, and how the rules compare. */
#include "support/cycles.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"
#include "support/terms.h"

enum { PAIRINGS = 2 * JOB_KINDS, GRID_POINTS = 24 };

/* JOB_KINDS is odd, so with response_of, PAIRINGS trials pair each kind with each response. */
static job_kind kind_of(size_t trial) {
    return (job_kind)(trial % JOB_KINDS);
}

static double lowest_on_curve(const mopt_age *model, int32_t rule, size_t n, const double *points,
                              double count) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_cost_curve(model, rule, n, points, count, result, &err));
    size_t length = 0;
    const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &length);
    ck_assert_uint_eq(length, n);
    double lowest = INFINITY;
    for (size_t i = 0; i < n; i++)
        lowest = fmin(lowest, costs[i]);
    mopt_result_free(result);
    return lowest;
}

/* Tries every count alone, and ages up to `horizon` with no count and with those next to `count`.
 */
static double lowest_on_grid(const mopt_age *model, int32_t rule, double horizon, double count) {
    double points[GRID_POINTS];
    for (int i = 0; i < GRID_POINTS; i++)
        points[i] = i + 1;
    double lowest =
        rule == OVERTIME ? INFINITY : lowest_on_curve(model, AT_COUNT, GRID_POINTS, points, 0);
    if (rule == AT_COUNT)
        return lowest;
    for (int i = 0; i < GRID_POINTS; i++)
        points[i] *= horizon / GRID_POINTS;
    const double counts[] = {INFINITY, count + 1, count, fmax(count - 1, 1)};
    for (size_t i = 0; i < (rule == OVERTIME ? 1 : LENGTH(counts)); i++)
        lowest = fmin(lowest, lowest_on_curve(model, rule, GRID_POINTS, points, counts[i]));
    return lowest;
}

/* Frees `model`. */
static void assert_unbeaten(mopt_age *model, double horizon, size_t trial) {
    const double tolerance = tolerance_of(kind_of(trial));
    double count = 1;
    for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
        const plan best = best_of(model, rule);
        count = isfinite(best.count) ? best.count : count;
        ASSERT_CLOSE_IN(best.cost_rate, rule_at(model, rule, best.interval, best.count).cost_rate,
                        tolerance, "trial %zu, rule %d", trial, rule);
        const double lowest = lowest_on_grid(model, rule, horizon, count);
        ck_assert_msg(best.cost_rate <= lowest * (1 + 2 * tolerance),
                      "trial %zu, rule %d: %.17g at (%g, %g), but %.17g is possible", trial, rule,
                      best.cost_rate, best.interval, best.count, lowest);
    }
    mopt_age_free(model);
}

static mopt_age *with_random_jobs(mopt_age *model, size_t trial, uint64_t *seed) {
    const double length = random_log_between(seed, 0.06, 0.4);
    const double count_cost = random_between(seed, 0.6, 1.05);
    return with_jobs(model, kind_of(trial), length, count_cost, random_between(seed, 0.7, 1.1));
}

START_TEST(no_plan_beats_the_optimum_of_a_random_hazard) {
    uint64_t seed = 31;
    for (size_t trial = 0; trial < PAIRINGS; trial++) {
        mopt_life *life = hazard_and_cumulative(random_terms(&seed));
        mopt_age *model = age_model(life, response_of(trial), 1, random_log_between(&seed, 2, 30));
        assert_unbeaten(with_random_jobs(model, trial, &seed), 1.2, trial);
    }
}
END_TEST

START_TEST(the_lower_of_two_local_minima_is_found) {
    const struct {
        hazard_terms terms;
        double failure_cost;
        bool first_is_lower;
    } cases[] = {
        {TERMS(BUMP(300, 30, 0.5), POWER(5, 1000)), 15, true},
        {TERMS(BUMP(200, 30, 0.1), POWER(5, 1000)), 6, false},
    };
    for (size_t trial = 0; trial < JOB_KINDS; trial++) {
        const size_t i = (trial + trial / 2) % 2;
        mopt_age *model = with_jobs(
            age_model(hazard_only(cases[i].terms), response_of(trial), 1, cases[i].failure_cost),
            kind_of(trial), 30, 0.9, 0.95);
        for (int32_t rule = AT_COUNT; rule <= OVERTIME; rule++) {
            const plan best = best_of(model, rule);
            ck_assert_msg((best.cycle_length < 300) == cases[i].first_is_lower,
                          "trial %zu, rule %d: length %g", trial, rule, best.cycle_length);
        }
        assert_unbeaten(model, 800, trial);
    }
}
END_TEST

START_TEST(no_plan_beats_the_optimum_of_a_step_hazard) {
    for (size_t trial = JOB_KINDS; trial < PAIRINGS; trial++) {
        mopt_life *life = piecewise(2, (double[]){0, 730}, (double[]){0.0002, 0.0202});
        /* The step is on the grid. */
        assert_unbeaten(
            with_jobs(age_model(life, response_of(trial), 1, 6), kind_of(trial), 110, 0.7, 0.85),
            730 * 1.2, trial);
    }
}
END_TEST

static mopt_age *wearing_model(size_t trial, double count_cost, double overtime_cost) {
    return with_jobs(age_model(weibull(3, 10), response_of(trial), 1, 6), kind_of(trial), 0.8,
                     count_cost, overtime_cost);
}

START_TEST(a_joint_optimum_drops_a_limit_that_does_not_pay) {
    for (size_t trial = 0; trial < JOB_KINDS; trial++) {
        mopt_age *dear_count = wearing_model(trial, 1.5, 1);
        mopt_age *cheap_count = wearing_model(trial, 1e-3, 1e4);
        const double tolerance = tolerance_of(kind_of(trial));
        const int32_t pairs[][2] = {{TIME_OR_COUNT, AT_TIME}, {OVERTIME_OR_COUNT, OVERTIME}};
        for (size_t i = 0; i < LENGTH(pairs); i++) {
            const plan joint = best_of(dear_count, pairs[i][0]);
            ASSERT_CLOSE_IN(joint.count, INFINITY, 0, "trial %zu, pair %zu", trial, i);
            ASSERT_CLOSE_IN(joint.cost_rate, best_of(dear_count, pairs[i][1]).cost_rate, tolerance,
                            "trial %zu, pair %zu", trial, i);
        }
        const plan joint = best_of(cheap_count, OVERTIME_OR_COUNT);
        ASSERT_CLOSE_IN(joint.interval, INFINITY, 0, "trial %zu", trial);
        ASSERT_CLOSE_IN(joint.count, best_of(cheap_count, AT_COUNT).count, 0, "trial %zu", trial);
        mopt_age_free(dear_count);
        mopt_age_free(cheap_count);
    }
}
END_TEST

START_TEST(a_dear_limit_that_is_seldom_met_costs_no_accuracy) {
    mopt_age *model =
        with_cycles(age_model(weibull(3, 10), REPLACE, 1, 6), exponential(1), 0.01, 1e4);
    const plan best = best_of(model, TIME_OR_COUNT);
    ck_assert_double_le(best.cost_rate, best_of(model, AT_COUNT).cost_rate);
    ASSERT_CLOSE(rule_at(model, OVERTIME_OR_COUNT, 500, 4).cost_rate,
                 rule_at(model, AT_COUNT, 0, 4).cost_rate, 1e-8);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_joint_optimum_keeps_both_limits_when_both_pay) {
    /* Only jobs that vary widely leave enough to hedge against. */
    mopt_life *cycles[] = {exponential(0.8), gamma_life(1.5, 0.5), weibull(1.2, 0.8),
                           lognormal(-0.5, 0.7)};
    for (size_t trial = 0; trial < LENGTH(cycles); trial++) {
        mopt_age *model = with_cycles(age_model(weibull(3, 10), response_of(trial), 1, 6),
                                      cycles[trial], 0.85, 0.9);
        for (int32_t rule = TIME_OR_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            const plan best = best_of(model, rule);
            ck_assert_msg(isfinite(best.interval) && isfinite(best.count),
                          "trial %zu, rule %d: (%g, %g)", trial, rule, best.interval, best.count);
            for (int step = -1; step <= 1; step++) {
                const double near[] = {0.98 * best.interval, 1.02 * best.interval, INFINITY};
                ck_assert_double_gt(
                    lowest_on_curve(model, rule, LENGTH(near), near, best.count + step),
                    best.cost_rate);
            }
        }
        mopt_age_free(model);
    }
}
END_TEST

/* Such jobs can end at ages near 1e-20, where rounding must not pass for a bargain. */
START_TEST(jobs_singular_at_zero_give_a_true_optimum) {
    for (size_t trial = 0; trial < 2; trial++) {
        mopt_age *model = with_cycles(age_model(weibull(3, 10), response_of(trial), 1, 6),
                                      weibull(0.5, 0.5), 0.85, 0.9);
        const plan best = best_of(model, TIME_OR_COUNT);
        ASSERT_CLOSE_IN(best.cost_rate,
                        rule_at(model, TIME_OR_COUNT, best.interval, best.count).cost_rate, 1e-6,
                        "trial %zu", trial);
        ck_assert_double_le(best.cost_rate, best_plan(model).cost_rate);
        mopt_age_free(model);
    }
}
END_TEST

/* Here two points of the scan nearly coincide beside the optimum, and must not fence it out. */
START_TEST(the_best_interval_of_a_count_is_refined_on_both_sides) {
    mopt_life *life =
        mixture(2, (mopt_life *[]){weibull(8, 3), weibull(6, 15)}, (double[]){0.15, 0.85});
    mopt_age *model =
        with_cycles(age_model(life, REPAIR, 1, 0.982), weibull(1.5, 3.03), 0.487, 0.462);
    ck_assert_double_le(best_of(model, TIME_OR_COUNT).cost_rate,
                        rule_at(model, TIME_OR_COUNT, 14.5, 3).cost_rate);
    mopt_age_free(model);
}
END_TEST

START_TEST(without_wear_the_answer_is_never) {
    for (size_t trial = 0; trial < PAIRINGS; trial++) {
        mopt_age *model = with_jobs(age_model(exponential(10), response_of(trial), 1, 6),
                                    kind_of(trial), 1, 0.8, 0.9);
        for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            const plan best = best_of(model, rule);
            ck_assert_msg(rule == AT_COUNT ? isnan(best.interval) : isinf(best.interval),
                          "trial %zu, rule %d: interval %g", trial, rule, best.interval);
            ck_assert_msg(rule == OVERTIME ? isnan(best.count) : isinf(best.count),
                          "trial %zu, rule %d: count %g", trial, rule, best.count);
            ASSERT_CLOSE_IN(best.cost_rate, 0.6, 1e-8, "trial %zu, rule %d", trial, rule);
            ASSERT_CLOSE_IN(best.baseline, 0.6, 1e-8, "trial %zu, rule %d", trial, rule);
        }
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_best_overtime_of_fixed_cycles_falls_in_mid_job) {
    mopt_age *model = with_fixed_cycles(age_model(weibull(3, 10), REPLACE, 1, 6), 0.7, 0.9, 0.9);
    ASSERT_CLOSE(best_of(model, OVERTIME).interval, (best_of(model, AT_COUNT).count - 0.5) * 0.7,
                 1e-15);
    mopt_age_free(model);
}
END_TEST

static mopt_life *random_rising_hazard(size_t trial, uint64_t *seed) {
    const double shape = random_between(seed, 1.5, 6);
    /* Repairs that grow exponentially have no mean over a lognormal job. */
    if (trial % 3 == 0 && response_of(trial) == REPLACE)
        return gompertz(exp(-shape), 1 / shape);
    return trial % 3 == 1 ? weibull(shape, 1) : shifted(weibull(shape, 0.7), 0.3);
}

/* Zhao, Mizutani and Nakagawa: a random stop is a mixture of fixed ones, so it cannot win. */
START_TEST(at_equal_costs_a_fixed_time_is_never_dearer) {
    uint64_t seed = 8;
    for (size_t trial = 0; trial < (size_t)2 * PAIRINGS; trial++) {
        mopt_life *life = random_rising_hazard(trial, &seed);
        mopt_age *model = age_model(life, response_of(trial), 1, random_log_between(&seed, 2, 50));
        with_jobs(model, kind_of(trial), random_log_between(&seed, 0.02, 1), 1, 1);
        const double tolerance = tolerance_of(kind_of(trial));
        const double timed = best_plan(model).cost_rate;
        const double overtime = best_of(model, OVERTIME).cost_rate;
        const double counted = best_of(model, AT_COUNT).cost_rate;
        ck_assert_msg(
            timed <= overtime * (1 + tolerance) && overtime <= counted * (1 + 2 * tolerance),
            "trial %zu: time %.17g, overtime %.17g, count %.17g", trial, timed, overtime, counted);
        ASSERT_CLOSE_IN(best_of(model, TIME_OR_COUNT).cost_rate, timed, tolerance, "trial %zu",
                        trial);
        ASSERT_CLOSE_IN(best_of(model, OVERTIME_OR_COUNT).cost_rate, overtime, 2 * tolerance,
                        "trial %zu", trial);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_break_even_cost_gives_a_tie) {
    uint64_t seed = 15;
    for (size_t trial = 0; trial < PAIRINGS; trial++) {
        mopt_life *life = random_rising_hazard(trial, &seed);
        mopt_age *model = age_model(life, response_of(trial), 1, random_log_between(&seed, 2, 10));
        const job_kind kind = kind_of(trial);
        const double length = random_log_between(&seed, 0.02, 0.15);
        const double timed = best_plan(model).cost_rate;
        for (int32_t rule = AT_COUNT; rule <= OVERTIME; rule++) {
            const plan tie = break_even_of(with_jobs(model, kind, length, 7, 7), rule);
            ck_assert_double_le(tie.break_even_cost, 1 + 10 * tolerance_of(kind));
            with_jobs(model, kind, length, tie.break_even_cost, tie.break_even_cost);
            const double costs[] = {tie.cost_rate, best_of(model, rule).cost_rate,
                                    rule_at(model, rule, tie.interval, tie.count).cost_rate};
            for (size_t i = 0; i < LENGTH(costs); i++)
                ASSERT_CLOSE_IN(costs[i], timed, 2 * tolerance_of(kind),
                                "trial %zu, rule %d, cost %zu", trial, rule, i);
        }
        mopt_age_free(model);
    }
}
END_TEST

/* The best time costs 2 a unit. One job of length 5 is worth 10, and brings repairs of 25. */
START_TEST(a_rule_that_loses_even_when_free_breaks_even_below_zero) {
    mopt_age *model = with_fixed_cycles(age_model(weibull(2, 1), REPAIR, 1, 1), 5, 1, 1);
    ASSERT_CLOSE(break_even_of(model, AT_COUNT).break_even_cost, -15, 1e-7);
    ASSERT_CLOSE(break_even_of(model, OVERTIME).break_even_cost, -15, 1e-7);
    /* An exponential job has twice the mean square. */
    ASSERT_CLOSE(break_even_of(with_cycles(model, exponential(5), 1, 1), AT_COUNT).break_even_cost,
                 -40, 1e-7);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_job_that_few_assets_outlive_still_breaks_even) {
    mopt_age *model = with_fixed_cycles(age_model(weibull(12, 10), REPLACE, 1, 8), 12.7, 1, 1);
    const plan one_job = plan_at(model, 12.7);
    const double room = best_plan(model).cost_rate * one_job.cycle_length - 8 * one_job.failures;
    ASSERT_CLOSE(break_even_of(model, AT_COUNT).break_even_cost, room * exp(pow(1.27, 12)), 1e-7);
    mopt_age_free(model);
}
END_TEST

static mopt_age *model_in_units(size_t trial, double time, double money) {
    return with_jobs(age_model(weibull(3, 10 * time), response_of(trial), money, 6 * money),
                     kind_of(trial), 0.8 * time, 0.85 * money, 0.9 * money);
}

START_TEST(units_scale_the_answer_and_nothing_else) {
    for (size_t trial = JOB_KINDS; trial < PAIRINGS; trial++) {
        const double time = trial % 4 < 2 ? 1e9 : 1e-9;
        const double money = trial % 3 ? 1 / time : time;
        const double tolerance = tolerance_of(kind_of(trial));
        mopt_age *plain = model_in_units(trial, 1, 1);
        mopt_age *scaled = model_in_units(trial, time, money);
        for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            const plan want = best_of(plain, rule);
            const plan got = best_of(scaled, rule);
            ASSERT_CLOSE_IN(got.cost_rate * time / money, want.cost_rate, tolerance,
                            "trial %zu, rule %d", trial, rule);
            if (rule != AT_COUNT)
                ASSERT_CLOSE_IN(got.interval / time, want.interval, sqrt(tolerance),
                                "trial %zu, rule %d", trial, rule);
            if (rule != OVERTIME)
                ASSERT_CLOSE_IN(got.count, want.count, 0, "trial %zu, rule %d", trial, rule);
            if (rule <= OVERTIME)
                ASSERT_CLOSE_IN(break_even_of(scaled, rule).break_even_cost / money,
                                break_even_of(plain, rule).break_even_cost, 10 * tolerance,
                                "trial %zu, rule %d", trial, rule);
        }
        mopt_age_free(plain);
        mopt_age_free(scaled);
    }
}
END_TEST

START_TEST(a_cost_curve_is_a_row_of_evaluations) {
    const double points[] = {6, 1, 40, 3};
    mopt_result *result = new_result();
    for (size_t trial = 0; trial < PAIRINGS; trial++) {
        mopt_age *model = wearing_model(trial, 0.85, 0.9);
        for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            ASSERT_OK(mopt_age_cost_curve(model, rule, LENGTH(points), points, 5, result, &err));
            size_t n = 0;
            const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &n);
            ck_assert_uint_eq(n, LENGTH(points));
            for (size_t i = 0; i < LENGTH(points); i++)
                ASSERT_CLOSE_IN(
                    costs[i],
                    rule_at(model, rule, points[i], rule == AT_COUNT ? points[i] : 5).cost_rate,
                    tolerance_of(kind_of(trial)), "trial %zu, rule %d, point %zu", trial, rule, i);
        }
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        no_plan_beats_the_optimum_of_a_random_hazard,
        the_lower_of_two_local_minima_is_found,
        no_plan_beats_the_optimum_of_a_step_hazard,
        a_joint_optimum_drops_a_limit_that_does_not_pay,
        a_dear_limit_that_is_seldom_met_costs_no_accuracy,
        a_joint_optimum_keeps_both_limits_when_both_pay,
        jobs_singular_at_zero_give_a_true_optimum,
        the_best_interval_of_a_count_is_refined_on_both_sides,
        without_wear_the_answer_is_never,
        the_best_overtime_of_fixed_cycles_falls_in_mid_job,
        at_equal_costs_a_fixed_time_is_never_dearer,
        the_break_even_cost_gives_a_tie,
        a_rule_that_loses_even_when_free_breaks_even_below_zero,
        a_job_that_few_assets_outlive_still_breaks_even,
        units_scale_the_answer_and_nothing_else,
        a_cost_curve_is_a_row_of_evaluations,
        NULL,
    };
    return suite_of("age/cycles_optimum", tests);
}
