/* Bad input, plans that do not exist, and cancelling. */
#include "monitor/monitors.h"

static mopt_result *new_result(void) {
    mopt_result *r;
    ASSERT_OK(mopt_result_new(&r, &err));
    return r;
}

START_TEST(the_constructors_refuse_bad_arguments) {
    const double bad[] = {0, -0.5, INFINITY, NAN};
    mopt_life *life = exponential(1);
    mopt_monitor *m;
    for (size_t i = 0; i < LENGTH(bad); i++) {
        ASSERT_INVALID(mopt_monitor_new(life, NULL, bad[i], &m, &err), "detection");
        ASSERT_INVALID(mopt_monitor_new_fixed(life, bad[i], 1, &m, &err), "pf_interval");
        ck_assert_ptr_null(m);
    }
    ASSERT_INVALID(mopt_monitor_new_fixed(life, 1, 1.5, &m, &err), "detection 1.5");
    ASSERT_INVALID(mopt_monitor_new(NULL, life, 1, &m, &err), "onset");
    ASSERT_INVALID(mopt_monitor_new(life, life, 1, NULL, &err), "out");
    mopt_life_free(life);
    mopt_monitor_free(NULL);
}
END_TEST

START_TEST(a_refusal_leaves_the_model_unchanged) {
    const double bad_counts[] = {0, 2.5, -INFINITY, NAN};
    mopt_monitor *m = bearing_monitor();
    mopt_result *r = new_result();
    const double before = best_figures(m).cost;
    for (size_t i = 0; i < LENGTH(bad_counts); i++) {
        ASSERT_INVALID(mopt_monitor_set_count_range(m, 1, bad_counts[i], &err), "most whole");
        ASSERT_INVALID(mopt_monitor_evaluate(m, 1, bad_counts[i], r, &err), "count whole");
        ASSERT_INVALID(mopt_monitor_cost_curve(m, 0, NULL, bad_counts[i], r, &err), "count whole");
    }
    ASSERT_INVALID(mopt_monitor_set_count_range(m, 3, 2, &err), "least most");
    ASSERT_INVALID(mopt_monitor_set_costs(m, 9, 9, 9, 9, -1, &err), "defect_rate");
    ASSERT_INVALID(mopt_monitor_set_limit(m, MOPT_LIMIT_MAX_FAILURE_PROBABILITY, 0.5, &err),
                   "limit");
    ASSERT_INVALID(mopt_monitor_set_limit(m, MOPT_LIMIT_MIN_AVAILABILITY, 2, &err), "value");
    ASSERT_INVALID(mopt_monitor_set_allowed_intervals(m, 1, (const double[]){0}, &err),
                   "intervals");
    ASSERT_INVALID(mopt_monitor_set_tolerance(m, 1, &err), "tolerance");
    ASSERT_INVALID(mopt_monitor_evaluate(m, 0, 1, r, &err), "interval");
    ck_assert(solved_once(m).cost == before);
    mopt_result_free(r);
}
END_TEST

START_TEST(a_model_may_have_no_answer) {
    mopt_monitor *m = with_costs(bearing_monitor(), (event_costs){0, 0, 0, 0, 0});
    mopt_result *r = new_result();
    ASSERT_INVALID(mopt_monitor_optimize(m, r, &err), "neither cost limit");
    ASSERT_INVALID(mopt_monitor_evaluate(m, 1, 1, r, &err), "neither cost limit");
    with_counts(with_costs(m, (event_costs){0, 0, 200, 15, 0}), INFINITY, INFINITY);
    ASSERT_FAILS(mopt_monitor_optimize(m, r, &err), MOPT_ERROR_NO_OPTIMUM, "inspections shorter");
    with_limit(m, MOPT_LIMIT_MIN_AVAILABILITY, 1);
    ASSERT_FAILS(mopt_monitor_optimize(m, r, &err), MOPT_ERROR_NO_FEASIBLE_PLAN, "limits");
    mopt_monitor_free(m);
    mopt_result_free(r);
}
END_TEST

START_TEST(ever_longer_intervals_may_be_ever_cheaper) {
    /* Any inspection leads in the end to an item that never fails; with none, a defect may stay. */
    mopt_life *onset = piecewise(2, (const double[]){0, 50}, (const double[]){0.02, 0});
    mopt_monitor *m = monitor_of(onset, NULL, 1, (event_costs){1, 1, 1, 1, 1});
    mopt_result *r = new_result();
    with_counts(m, INFINITY, INFINITY);
    ASSERT_FAILS(mopt_monitor_optimize(m, r, &err), MOPT_ERROR_NO_OPTIMUM, "longer");
    mopt_monitor_free(m);
    mopt_result_free(r);
}
END_TEST

START_TEST(an_uncertain_life_is_refused) {
    mopt_life *one = exponential(1);
    mopt_life *uncertain;
    ASSERT_OK(mopt_life_uncertain(2, (const mopt_life *[]){one, one}, (const double[]){1, 1},
                                  &uncertain, &err));
    mopt_monitor *m = monitor_of(one, uncertain, 1, (event_costs){1, 1, 1, 1, 1});
    mopt_result *r = new_result();
    ASSERT_INVALID(mopt_monitor_optimize(m, r, &err), "uncertain");
    mopt_monitor_free(m);
    mopt_result_free(r);
}
END_TEST

static int32_t cancel_past_a_tenth(void *user, double done) {
    (void)user;
    return done > 0.1;
}

START_TEST(a_search_can_be_cancelled) {
    mopt_monitor *m = bearing_monitor();
    mopt_result *r = new_result();
    ASSERT_OK(mopt_result_set_progress(r, cancel_past_a_tenth, NULL, &err));
    ck_assert_int_eq(mopt_monitor_optimize(m, r, NULL), MOPT_ERROR_CANCELLED);
    ck_assert(isnan(figures_in(r).cost));
    mopt_monitor_free(m);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("monitor errors",
                    (const TTest *const[]){the_constructors_refuse_bad_arguments,
                                           a_refusal_leaves_the_model_unchanged,
                                           a_model_may_have_no_answer, an_uncertain_life_is_refused,
                                           a_search_can_be_cancelled,
                                           ever_longer_intervals_may_be_ever_cheaper, NULL});
}
