/* Awkward systems with a known good plan, endless work, and cancelling. */
#include "support/countdown.h"
#include "support/lives.h"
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

/* The hump lies between the three ages of a step, so only H shows it. */
START_TEST(a_very_narrow_hump_is_repaired_away) {
    for (int i = 0; i < 8; i++) {
        const double centre = 0.3 + 0.01 * i;
        mopt_repair *model = empty_system(EXACT, 1, 1);
        add_units(model, 1, CRITICAL,
                  hazard_and_cumulative(TERMS(POWER(1, 1), BUMP(centre, 0.001, 0.5))), 0.9);
        add_units(model, 1, CRITICAL, weibull(2, 2), 3);
        ASSERT_OK(mopt_repair_set_needed(model, 2, &err));
        assert_no_dearer_than(model, INFINITY, centre + 0.003);
    }
}
END_TEST

typedef struct {
    double shape;
    size_t points;
} counted_power;

static int32_t power_hazard(void *user, size_t n, const double *t, double *out) {
    counted_power *power = user;
    power->points += n;
    for (size_t i = 0; i < n; i++)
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
        a_callback_of_a_tiny_shape_gets_its_answer,
        every_solve_can_be_cancelled_at_any_report,
        NULL,
    };
    return suite_of("repair/repair_search", tests);
}
