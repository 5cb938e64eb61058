/* The optimum is global, wherever it lies and whatever the units. */
#include "support/brute_force.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"

static const int32_t RESPONSES[] = {REPLACE, REPAIR};

START_TEST(no_interval_beats_the_optimum_of_a_random_hazard) {
    uint64_t seed = 4;
    for (int trial = 0; trial < 120; trial++) {
        const age_problem problem = random_age_problem(&seed, RESPONSES[trial % 2]);
        mopt_life *life =
            trial % 3 ? hazard_only(problem.terms) : hazard_and_cumulative(problem.terms);
        const plan best =
            solve_age(life, problem.on_failure, problem.planned_cost, problem.failure_cost);
        const double lowest = brute_lowest_cost_rate(&problem);
        ASSERT_CLOSE_IN(best.cost_rate, brute_plan_at(&problem, best.interval).cost_rate, 1e-9,
                        "trial %d", trial);
        ck_assert_msg(best.cost_rate <= lowest * (1 + 2e-9),
                      "trial %d: %.17g, but %.17g is possible", trial, best.cost_rate, lowest);
    }
}
END_TEST

START_TEST(a_smooth_optimum_meets_the_first_order_condition) {
    mopt_life *lives[] = {
        weibull(1.2, 50),
        gamma_life(30, 2),
        lognormal(3, 0.1),
        loglogistic(8, 5),
        gompertz(1e-6, 4),
        shifted(weibull(3, 10), 25),
        mixture(2, (mopt_life *[]){weibull(0.6, 5), weibull(4, 100)}, (double[]){0.05, 0.95}),
        k_of_n(1, 2, (mopt_life *[]){exponential(10), hazard_only(TERMS(POWER(2, 30)))}),
    };
    for (size_t i = 0; i < LENGTH(lives); i++) {
        mopt_age *model = NULL;
        ASSERT_OK(mopt_age_new(lives[i], REPLACE, 1, 20, &model, &err));
        const plan best = best_plan(model);
        ASSERT_CLOSE_IN(best.cost_rate, 19 * hazard_at(lives[i], best.interval), 1e-7, "life %zu",
                        i);
        mopt_age_free(model);
        mopt_life_free(lives[i]);
    }
}
END_TEST

START_TEST(the_optimum_may_sit_on_a_jump) {
    const hazard_terms terms = TERMS(POWER(1, 5000), STEP(730, 0.02));
    const double alive = exp(-730.0 / 5000);
    const double want[] = {(6 - 5 * alive) / (5000 * (1 - alive)), 6.0 / 5000 + 1.0 / 730};
    for (size_t i = 0; i < LENGTH(RESPONSES); i++) {
        mopt_life *lives[] = {
            piecewise(2, (double[]){0, 730}, (double[]){0.0002, 0.0202}),
            k_of_n(2, 2, (mopt_life *[]){exponential(5000), shifted(exponential(50), 730)}),
            hazard_only(terms),
            hazard_and_cumulative(terms),
            with_breaks(hazard_only(terms), 1, (double[]){730}),
        };
        for (size_t j = 0; j < LENGTH(lives); j++) {
            const plan best = solve_age(lives[j], RESPONSES[i], 1, 6);
            ASSERT_CLOSE_IN(best.interval, 730, 1e-8, "response %zu, life %zu", i, j);
            ASSERT_CLOSE_IN(best.cost_rate, want[i], 1e-9, "response %zu, life %zu", i, j);
        }
    }
}
END_TEST

/* Just past the offset, a hazard that is singular there is resolved only to a few doubles. */
START_TEST(a_shifted_life_of_any_shape_is_solved) {
    uint64_t seed = 12;
    for (int trial = 0; trial < 100; trial++) {
        const double shape = random_between(&seed, 0.5, 1.3);
        const double offset = random_log_between(&seed, 0.5, 200);
        mopt_age *model = age_model(shifted(weibull(shape, 1), offset), REPLACE, 1, 20);
        const double uptime = offset + brute_time_alive(&TERMS(POWER(shape, 1)), 1);
        ASSERT_CLOSE_IN(plan_at(model, offset + 1).cost_rate, (20 - 19 * exp(-1)) / uptime, 1e-9,
                        "shape %g, offset %g", shape, offset);
        if (shape < 1)
            ASSERT_CLOSE_IN(best_plan(model).cost_rate, 1 / offset, 1e-9, "shape %g, offset %g",
                            shape, offset);
        mopt_age_free(model);
    }
}
END_TEST

/* Under minimal repair the cost rate is monotone between rows, so the best row start is optimal. */
START_TEST(the_best_row_of_a_long_table_is_found) {
    enum { ROWS = 300 };
    uint64_t seed = 5;
    for (int trial = 0; trial < 10; trial++) {
        double starts[ROWS] = {0};
        double hazards[ROWS];
        double cumulative = 0;
        double lowest = INFINITY;
        for (size_t i = 1; i < ROWS; i++) {
            hazards[i - 1] = random_log_between(&seed, 0.01, 1) * (1 + (double)i / 100);
            starts[i] = starts[i - 1] + random_log_between(&seed, 1e-3, 2);
            cumulative += hazards[i - 1] * (starts[i] - starts[i - 1]);
            lowest = fmin(lowest, (3 + cumulative) / starts[i]);
        }
        hazards[ROWS - 1] = 50;
        ASSERT_CLOSE_IN(solve_age(piecewise(ROWS, starts, hazards), REPAIR, 3, 1).cost_rate, lowest,
                        1e-9, "trial %d", trial);
    }
}
END_TEST

START_TEST(break_points_let_the_optimum_dodge_a_narrow_spike) {
    mopt_life *life = with_breaks(hazard_only(TERMS(POWER(1, 1000), BUMP(400, 1e-3, 3))), 2,
                                  (double[]){399.99, 400.01});
    const plan best = solve_age(life, REPLACE, 1, 20);
    ck_assert(best.interval > 399.99 && best.interval < 400);
    ASSERT_CLOSE(best.cost_rate, (20 - 19 * exp(-0.4)) / (1000 * -expm1(-0.4)), 1e-5);
}
END_TEST

START_TEST(never_replacing_is_an_answer) {
    const struct {
        mopt_life *life;
        int32_t on_failure;
        double failure_cost, cost_rate;
    } cases[] = {
        {weibull(3, 1), REPLACE, 1, 1 / tgamma(4.0 / 3)},
        {weibull(3, 1), REPLACE, 0, 0},
        {hazard_only(TERMS(POWER(0.5, 3))), REPLACE, 12, 2},
        {hazard_only(TERMS(POWER(1, 4))), REPLACE, 1e6, 2.5e5},
        /* A local minimum exists, but it saves less than the tolerance. */
        {weibull(1.1, 1), REPLACE, 1.5, 1.5 / tgamma(1 + 1 / 1.1)},
        /* Infinite means. */
        {loglogistic(1, 1), REPLACE, 10, 0},
        {disguised(loglogistic(0.8, 1)), REPLACE, 10, 0},
        {piecewise(3, (double[]){0, 1, 2}, (double[]){0, 5, 0}), REPLACE, 10, 0},
        /* Minimal repair costs failure_cost times the hazard's limit. */
        {weibull(3, 1), REPAIR, 0, 0},
        {exponential(4), REPAIR, 10, 2.5},
        {hazard_only(TERMS(POWER(1, 4))), REPAIR, 10, 2.5},
        {gamma_life(0.5, 4), REPAIR, 10, 2.5},
        {weibull(0.9, 1), REPAIR, 10, 0},
        {lognormal(0, 0.1), REPAIR, 10, 0},
        {loglogistic(9, 1), REPAIR, 10, 0},
        {mixture(2, (mopt_life *[]){exponential(1), exponential(4)}, (double[]){1, 1}), REPAIR, 10,
         2.5},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const plan best = solve_age(cases[i].life, cases[i].on_failure, 1, cases[i].failure_cost);
        ASSERT_CLOSE_IN(best.interval, INFINITY, 0, "case %zu", i);
        ASSERT_CLOSE_IN(best.cost_rate, cases[i].cost_rate, 1e-9, "case %zu", i);
        ASSERT_CLOSE_IN(best.baseline, cases[i].cost_rate, 1e-9, "case %zu", i);
        ASSERT_CLOSE_IN(best.saving, 0, 0, "case %zu", i);
    }
}
END_TEST

/* With H = t - log(1 + t), the condition t h - H = planned_cost holds at a chosen age. */
START_TEST(a_bounded_hazard_may_pay_only_after_many_repairs) {
    const double ages[] = {0.1, 10, 1e4};
    for (size_t i = 0; i < LENGTH(ages); i++) {
        const double t = ages[i];
        const double planned_cost = log1p(t) - t / (1 + t);
        mopt_life *lives[] = {gamma_life(2, 1), disguised(gamma_life(2, 1))};
        for (size_t j = 0; j < LENGTH(lives); j++) {
            const plan best = solve_age(lives[j], REPAIR, planned_cost, 1);
            ASSERT_CLOSE_IN(best.cost_rate, t / (1 + t), 1e-9, "age %g, life %zu", t, j);
            ASSERT_CLOSE_IN(best.interval, t, 1e-5, "age %g, life %zu", t, j);
            ASSERT_CLOSE_IN(best.baseline, 1, 1e-9, "age %g, life %zu", t, j);
        }
    }
}
END_TEST

START_TEST(periodic_weibull_matches_its_closed_form) {
    uint64_t seed = 6;
    for (int trial = 0; trial < 200; trial++) {
        const double shape = 1 + random_log_between(&seed, 0.02, 40);
        const double ratio = random_log_between(&seed, 1e-8, 1e8);
        mopt_life *life = trial % 2 ? weibull(shape, 7) : hazard_only(TERMS(POWER(shape, 7)));
        const plan best = solve_age(life, REPAIR, 1, ratio);
        const double interval = 7 * pow(ratio * (shape - 1), -1 / shape);
        ASSERT_CLOSE_IN(best.interval, interval, 1e-7, "shape %g, ratio %g", shape, ratio);
        ASSERT_CLOSE_IN(best.cost_rate, shape / (shape - 1) / interval, 1e-9, "shape %g, ratio %g",
                        shape, ratio);
    }
}
END_TEST

START_TEST(built_in_weibull_agrees_with_its_callback) {
    uint64_t seed = 7;
    for (int trial = 0; trial < 400; trial++) {
        const double shape = 1 + random_log_between(&seed, 0.01, 60);
        const double scale = random_log_between(&seed, 1e-6, 1e9);
        const double ratio = 1 + random_log_between(&seed, 0.01, 1e9);
        const plan fast = solve_age(weibull(shape, scale), REPLACE, 1, ratio);
        const plan general = solve_age(hazard_only(TERMS(POWER(shape, scale))), REPLACE, 1, ratio);
        ASSERT_CLOSE_IN(general.cost_rate, fast.cost_rate, 2e-9, "shape %g, ratio %g", shape,
                        ratio);
        ASSERT_CLOSE_IN(general.baseline, fast.baseline, 2e-9, "shape %g, ratio %g", shape, ratio);
        /* Where next to nothing is saved, the cost does not pin the interval down. */
        if (fast.saving > 1e-6) {
            ASSERT_CLOSE_IN(general.interval, fast.interval, 1e-6, "shape %g, ratio %g", shape,
                            ratio);
            ASSERT_CLOSE_IN(general.failures, fast.failures, 1e-6, "shape %g, ratio %g", shape,
                            ratio);
            ASSERT_CLOSE_IN(general.cycle_length, fast.cycle_length, 1e-6, "shape %g, ratio %g",
                            shape, ratio);
        }
    }
}
END_TEST

enum { SAMPLE_LIVES = 7 };

static mopt_life *sample_life(int which, double unit) {
    switch (which) {
    case 0:
        return weibull(2.5, unit);
    case 1:
        return gamma_life(4, unit);
    case 2:
        return gompertz(0.01, unit);
    case 3:
        return piecewise(2, (double[]){0, unit}, (double[]){0.1 / unit, 4 / unit});
    case 4:
        return shifted(
            k_of_n(2, 3,
                   (mopt_life *[]){lognormal(log(unit), 0.5), weibull(3, unit), weibull(2, unit)}),
            unit / 8);
    case 5:
        return hazard_only(
            terms_stretched(TERMS(POWER(0.5, 40), BUMP(0.2, 0.03, 0.1), POWER(5, 1)), unit));
    default:
        return hazard_only(terms_stretched(TERMS(POWER(1, 7), STEP(1, 15)), unit));
    }
}

START_TEST(answers_scale_with_the_units) {
    const double units[][2] = {{1e-9, 1}, {1e9, 1}, {1, 1e-9}, {1, 1e9}, {1e-9, 1e9}, {1e9, 1e-9}};
    for (int trial = 0; trial < 2 * SAMPLE_LIVES; trial++) {
        const int32_t response = RESPONSES[trial % 2];
        const plan want = solve_age(sample_life(trial / 2, 1), response, 1, 8);
        ck_assert_double_finite(want.interval);
        for (size_t i = 0; i < LENGTH(units); i++) {
            const double time = units[i][0];
            const double money = units[i][1];
            const plan got = solve_age(sample_life(trial / 2, time), response, money, 8 * money);
            ASSERT_CLOSE_IN(got.cost_rate * time / money, want.cost_rate, 2e-9, "trial %d", trial);
            ASSERT_CLOSE_IN(got.baseline * time / money, want.baseline, 2e-9, "trial %d", trial);
            ASSERT_CLOSE_IN(got.interval / time, want.interval, 1e-7, "trial %d", trial);
            ASSERT_CLOSE_IN(got.failures, want.failures, 1e-6, "trial %d", trial);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        no_interval_beats_the_optimum_of_a_random_hazard,
        a_smooth_optimum_meets_the_first_order_condition,
        the_optimum_may_sit_on_a_jump,
        a_shifted_life_of_any_shape_is_solved,
        the_best_row_of_a_long_table_is_found,
        break_points_let_the_optimum_dodge_a_narrow_spike,
        never_replacing_is_an_answer,
        a_bounded_hazard_may_pay_only_after_many_repairs,
        periodic_weibull_matches_its_closed_form,
        built_in_weibull_agrees_with_its_callback,
        answers_scale_with_the_units,
        NULL,
    };
    return suite_of("age/optimum", tests);
}
