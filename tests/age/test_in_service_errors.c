/* What dates and deferral refuse, and how they treat their result. */
#include "support/countdown.h"
#include "support/economics.h"
#include "support/lives.h"

START_TEST(bad_inputs_are_named_and_leave_nothing) {
    mopt_age *model = pump_model();
    mopt_result *result = new_result();
    const double good[] = {1, 2};
    const double bad[] = {-1, NAN, INFINITY};
    for (size_t i = 0; i < LENGTH(bad); i++) {
        const double list[] = {1, bad[i]};
        ASSERT_REFUSED(mopt_fleet_deferral(model, 2, list, 1, result, &err), "ages[1]");
        ASSERT_REFUSED(mopt_age_price_dates(model, 2, good, list, result, &err), "costs[1]");
        if (bad[i] == INFINITY)
            continue;
        ASSERT_REFUSED(mopt_age_price_dates(model, 2, list, NULL, result, &err), "times[1]");
        ASSERT_REFUSED(mopt_fleet_deferral(model, 2, good, bad[i], result, &err), "delay");
    }
    ASSERT_REFUSED(mopt_age_price_dates(NULL, 2, good, NULL, result, &err), "model");
    ASSERT_REFUSED(mopt_age_price_dates(model, 2, NULL, NULL, result, &err), "times");
    ASSERT_REFUSED(mopt_fleet_deferral(NULL, 2, good, 1, result, &err), "model");
    ASSERT_REFUSED(mopt_fleet_deferral(model, 2, NULL, 1, result, &err), "ages");
    ASSERT_FAILS(mopt_fleet_deferral(model, SIZE_MAX, good, 1, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "assets");
    ASSERT_FAILS(mopt_age_price_dates(model, 2, good, (const double[]){1, 1e60}, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "costs[1]");
    mopt_age *worn = aged(age_model(gompertz(1, 1), REPLACE, 1, 9), 800);
    ASSERT_REFUSED(mopt_fleet_deferral(worn, 3, (const double[]){1, 800, 900}, 1, result, &err),
                   "ages[1] reach");
    ASSERT_REFUSED(mopt_age_price_dates(worn, 2, good, NULL, result, &err), "current age reach");
    ASSERT_OK(mopt_fleet_deferral(worn, 2, good, 1, result, &err));
    mopt_age_free(worn);
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(an_answer_that_cancels_away_is_refused) {
    mopt_age *model = age_model(exponential(3), REPAIR, 1, 25);
    mopt_result *result = new_result();
    ASSERT_FAILS(mopt_fleet_deferral(model, 1, (const double[]){1}, 1e20, result, &err),
                 MOPT_ERROR_ACCURACY_NOT_REACHED, "lost");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(no_inputs_give_an_empty_array_and_the_plan) {
    mopt_age *model = pump_model();
    mopt_result *result = new_result();
    for (int call = 0; call < 2; call++) {
        ASSERT_OK(call ? mopt_fleet_deferral(model, 0, NULL, 1, result, &err)
                       : mopt_age_price_dates(model, 0, NULL, NULL, result, &err));
        size_t n = 1;
        ck_assert(mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, &n) && n == 0);
        ASSERT_CLOSE(read_plan(result).interval, best_plan(model).interval, 0);
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(inputs_may_lie_in_the_last_answer) {
    mopt_age *model = aged(pump_model(), 300);
    mopt_result *result = new_result();
    const double old[] = {1500, 2000, 2500, 3000};
    for (size_t trial = 0; trial < 3; trial++) {
        ASSERT_OK(mopt_fleet_deferral(model, 4, old, 200, result, &err));
        const double *last = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL);
        const double *times = last + (trial ? 2 : 0);
        const double *costs = last + (trial ? 0 : 2);
        const double want =
            trial < 2 ? date_price(model, times[1], costs[1]) : deferral_cost(model, times[1], 50);
        ASSERT_OK(trial < 2 ? mopt_age_price_dates(model, 2, times, costs, result, &err)
                            : mopt_fleet_deferral(model, 2, times, 50, result, &err));
        ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL)[1], want, 1e-10);
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(both_calls_report_progress_and_can_be_cancelled) {
    enum { MANY = 100000 };
    static const double zeros[MANY];
    mopt_age *model = pump_model();
    mopt_result *result = new_result();
    for (int call = 0; call < 2; call++) {
        countdown state = {20, 0};
        ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
        ASSERT_FAILS(call ? mopt_fleet_deferral(model, MANY, zeros, 1, result, &err)
                          : mopt_age_price_dates(model, MANY, zeros, NULL, result, &err),
                     MOPT_ERROR_CANCELLED, "");
        ck_assert(state.done > 0 && result_is_empty(result));
        ck_assert_ptr_null(mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL));
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        bad_inputs_are_named_and_leave_nothing,          an_answer_that_cancels_away_is_refused,
        no_inputs_give_an_empty_array_and_the_plan,      inputs_may_lie_in_the_last_answer,
        both_calls_report_progress_and_can_be_cancelled, NULL,
    };
    return suite_of("age/in_service_errors", tests);
}
