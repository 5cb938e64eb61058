/* Awkward systems with a known good plan, endless work, and cancelling. */
#include "support/countdown.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/systems.h"

/* Frees `model`. */
static void assert_no_dearer_than(mopt_repair *model, double interval, double threshold) {
    ck_assert_double_le(best_system_plan(model, POLICY_2).cost_rate,
                        system_plan_at(model, interval, threshold).cost_rate * (1 + 2e-9));
    mopt_repair_free(model);
}

START_TEST(a_weak_batch_is_repaired_away) {
    mopt_repair *model = empty_system(EXACT, 1000, 10000);
    add_units(model, 1, CRITICAL, weibull(3, 1000), 200);
    add_units(model, 1, CRITICAL,
              mixture(2, (mopt_life *[]){weibull(6, 2100), weibull(3, 16000)}, (double[]){2, 1}),
              50);
    assert_no_dearer_than(model, 10500, 2640);
}
END_TEST

START_TEST(the_best_threshold_may_be_the_end_of_a_hump) {
    mopt_repair *model = empty_system(EXACT, 1000, 3910);
    add_units(model, 1, CRITICAL, weibull(2.62, 952), 772);
    add_units(model, 1, CRITICAL,
              piecewise(3, (double[]){0, 767, 1040}, (double[]){1.53e-5, 0.00322, 1.89e-5}), 19);
    add_units(model, 1, CRITICAL,
              piecewise(3, (double[]){0, 1490, 1890}, (double[]){0.000189, 0.00729, 0.00013}),
              34.4);
    ASSERT_OK(mopt_repair_set_needed(model, 2, &err));
    assert_no_dearer_than(model, INFINITY, 1890);
}
END_TEST

/* A cheap hump and then a dear one lie between the three ages of a step, so only H shows them. */
START_TEST(a_very_narrow_hump_is_repaired_away) {
    for (int i = 0; i < 8; i++) {
        const double centre = 0.3 + 0.01 * i;
        mopt_repair *model = empty_system(EXACT, 1, 1);
        add_units(model, 1, CRITICAL,
                  hazard_and_cumulative(TERMS(POWER(1, 1), BUMP(centre, 0.001, 0.5))), 0.1);
        add_units(model, 1, CRITICAL,
                  hazard_and_cumulative(TERMS(POWER(2, 2), BUMP(centre + 0.008, 0.001, 0.1))), 20);
        ASSERT_OK(mopt_repair_set_needed(model, 2, &err));
        assert_no_dearer_than(model, INFINITY, centre + 0.003);
    }
}
END_TEST

/* Replacing before the hump competes with paying for it and running on until `late`. */
static mopt_repair *two_branch_system(double late) {
    mopt_repair *model = empty_system(EXACT, 1, 1e6);
    add_units(model, 1, CRITICAL, piecewise(3, (double[]){0, 2, late}, (double[]){1e-6, 0, 1}), 0);
    add_units(model, 1, REPAIRABLE,
              hazard_and_cumulative(TERMS(BUMP(1.5, 0.1, 1e4), STEP(late, 100))), 1);
    return model;
}

START_TEST(a_branch_that_is_lowest_only_between_thresholds_is_found) {
    mopt_repair *model = two_branch_system(1e4);
    plan early = {.cost_rate = INFINITY};
    for (int i = 900; i < 1200; i++) {
        const plan tried = system_plan_at(model, i / 1000.0, i / 1000.0);
        early = tried.cost_rate < early.cost_rate ? tried : early;
    }
    mopt_repair_free(model);
    const double late = (1 + 1e4) / (early.cost_rate * (1 + 1e-6));
    assert_no_dearer_than(two_branch_system(late), early.interval, early.interval);
}
END_TEST

/* The cost rate starts as 1 / T + T + 0.1, which is lowest at 1. */
START_TEST(an_interval_is_found_just_before_a_break_or_far_below_the_lives) {
    for (int i = 0; i <= 4; i++) {
        const double drop = i < 4 ? 1.02 + 0.003 * i : 1e7;
        mopt_repair *model = empty_system(EXACT, 1, 1);
        add_units(model, 1, CRITICAL, weibull(2, 1e6), 1);
        add_units(model, 1, REPAIRABLE, weibull(2, 1), 1);
        add_units(model, 1, REPAIRABLE,
                  piecewise(3, (double[]){0, drop, drop + 0.002}, (double[]){0.1, 0, 50}), 1);
        ASSERT_CLOSE(best_system_plan(model, POLICY_1).cost_rate, 2.1, 1e-9);
        mopt_repair_free(model);
    }
}
END_TEST

/* There the cost rate is 1 / T + 1e16 T, though one piece covers much of the life. */
START_TEST(a_very_dear_failure_is_forestalled_early) {
    mopt_repair *model = empty_system(EXACT, 1, 1e16);
    add_units(model, 1, CRITICAL, weibull(2, 1), 1);
    ASSERT_CLOSE(best_system_plan(model, POLICY_1).cost_rate, 2e8, 1e-9);
    mopt_repair_free(model);
}
END_TEST

enum { TABLE_ROWS = 240 };

/* Its noise makes many local minima, in ranges of thresholds whose ends are dearer. */
static mopt_life *noisy_table(uint64_t seed, double *starts) {
    double hazards[TABLE_ROWS];
    for (size_t i = 0; i < TABLE_ROWS; i++) {
        starts[i] = 1.5 * (double)i / TABLE_ROWS;
        hazards[i] = 2.5 * starts[i] * random_log_between(&seed, 0.1, 3);
    }
    return piecewise(TABLE_ROWS, starts, hazards);
}

START_TEST(no_row_of_a_long_table_is_a_better_threshold) {
    for (uint64_t seed = 0; seed < 16; seed++) {
        double starts[TABLE_ROWS];
        mopt_repair *model = empty_system(seed % 2 ? EXACT : PUBLISHED, 1, 3);
        add_units(model, 1, seed % 4 < 2 ? CRITICAL : REPAIRABLE, noisy_table(seed, starts), 0.3);
        add_units(model, 1, CRITICAL, weibull(2, 1.5), 0.4);
        const plan best = best_system_plan(model, POLICY_2);
        for (size_t i = 1; i < TABLE_ROWS; i++) {
            const double same_run = starts[i] + (best.interval - best.threshold);
            const double rival =
                fmin(system_plan_at(model, fmax(best.interval, starts[i]), starts[i]).cost_rate,
                     system_plan_at(model, same_run, starts[i]).cost_rate);
            ck_assert_double_le(best.cost_rate, rival * (1 + 2e-9));
        }
        mopt_repair_free(model);
    }
}
END_TEST

typedef struct {
    double shape;
    size_t points;
} counted_power;

static int32_t power_hazard(void *user, size_t n, const double *t, double *out) {
    counted_power *power = user;
    for (size_t i = 0; i < n; i++, power->points++)
        out[i] = power->shape * pow(t[i], power->shape - 1);
    return 0;
}

static int32_t power_cumulative(void *user, size_t n, const double *t, double *out) {
    const counted_power *power = user;
    for (size_t i = 0; i < n; i++)
        out[i] = pow(t[i], power->shape);
    return 0;
}

START_TEST(a_callback_of_a_tiny_shape_gets_its_answer) {
    counted_power power = {0.003, 0};
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(power_hazard, power_cumulative, &power, NULL, &life, &err));
    mopt_repair *model = empty_system(EXACT, 1, 5);
    add_units(model, 1, CRITICAL, life, 0.3);
    add_units(model, 1, REPAIRABLE, weibull(2, 1), 0.3);
    const double interval = 2.08147;
    ASSERT_CLOSE(best_system_plan(model, POLICY_2).cost_rate,
                 (1 + 0.3 * pow(interval, 0.003) + 0.3 * interval * interval) / interval, 1e-8);
    ck_assert_uint_lt(power.points, 5000000);
    mopt_repair_free(model);
}
END_TEST

static mopt_status solve_one_way(const mopt_repair *model, int way, mopt_result *result,
                                 mopt_error *err) {
    return way == 0 ? mopt_repair_evaluate(model, 2, 0.5, result, err)
                    : mopt_repair_optimize(model, way == 1 ? POLICY_1 : POLICY_2, result, err);
}

START_TEST(every_solve_can_be_cancelled_at_any_report) {
    mopt_repair *model = empty_system(EXACT, 1, 5);
    add_units(model, 200, CRITICAL, weibull(2, 1), 0.01);
    ASSERT_OK(mopt_repair_set_needed(model, 100, &err));
    mopt_result *result = new_result();
    for (int way = 0; way < 3; way++) {
        countdown state = {SIZE_MAX, 0};
        ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
        ASSERT_OK(solve_one_way(model, way, result, &err));
        const size_t reports = SIZE_MAX - state.calls_left;
        ck_assert_uint_gt(reports, 10);
        for (size_t last = 1; last <= reports; last += 1 + reports / 5) {
            state = (countdown){last, 0};
            ASSERT_FAILS(solve_one_way(model, way, result, &err), MOPT_ERROR_CANCELLED,
                         "cancelled");
            ck_assert(state.calls_left == 0 && result_is_empty(result));
        }
    }
    mopt_result_free(result);
    mopt_repair_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_weak_batch_is_repaired_away,
        the_best_threshold_may_be_the_end_of_a_hump,
        a_very_narrow_hump_is_repaired_away,
        a_branch_that_is_lowest_only_between_thresholds_is_found,
        an_interval_is_found_just_before_a_break_or_far_below_the_lives,
        a_very_dear_failure_is_forestalled_early,
        no_row_of_a_long_table_is_a_better_threshold,
        a_callback_of_a_tiny_shape_gets_its_answer,
        every_solve_can_be_cancelled_at_any_report,
        NULL,
    };
    return suite_of("repair/repair_search", tests);
}
