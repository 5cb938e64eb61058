/* What results and errors promise, whichever model filled them. */
#include "support/allocations.h"
#include "support/lives.h"
#include "support/plans.h"
#include "support/suite.h"

#include <string.h>

START_TEST(a_new_result_is_empty) {
    mopt_result *result = new_result();
    ck_assert(result_is_empty(result));
    mopt_result_free(result);
}
END_TEST

START_TEST(null_is_an_empty_result_and_may_be_freed) {
    ck_assert(result_is_empty(NULL));
    ASSERT_INVALID(mopt_result_new(NULL, &err), "out NULL");
    mopt_result_free(NULL);
    mopt_life_free(NULL);
    mopt_age_free(NULL);
}
END_TEST

START_TEST(a_result_holds_only_the_keys_of_its_latest_solve) {
    mopt_age *model = age_model(weibull(2, 1), REPAIR, 1, 1);
    mopt_result *result = new_result();
    size_t n = 0;
    ASSERT_OK(mopt_age_set_band(model, 0.1, &err));
    ASSERT_OK(mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err));
    ck_assert_double_finite(read_plan(result).low);

    ASSERT_OK(mopt_age_cost_curve(model, MOPT_RULE_AT_TIME, 1, (double[]){2}, 0, result, &err));
    ck_assert_double_nan(read_plan(result).interval);
    ck_assert_double_nan(read_plan(result).cost_rate);
    ck_assert_ptr_nonnull(mopt_result_array(result, MOPT_KEY_COST_RATES, &n));

    ASSERT_OK(mopt_age_evaluate(model, MOPT_RULE_AT_TIME, 2, 0, result, &err));
    ck_assert_double_nan(read_plan(result).low);
    ck_assert_ptr_null(mopt_result_array(result, MOPT_KEY_COST_RATES, &n));
    ck_assert_uint_eq(n, 0);
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(keys_of_the_wrong_kind_find_nothing) {
    const int32_t strangers[] = {INT32_MIN, -1, 0, MOPT_RULE_AT_TIME, 999, 1999, 2999, INT32_MAX};
    mopt_age *model = age_model(weibull(2, 1), REPAIR, 1, 1);
    mopt_result *result = new_result();
    size_t n = 0;
    ASSERT_OK(mopt_age_cost_curve(model, MOPT_RULE_AT_TIME, 1, (double[]){2}, 0, result, &err));
    ck_assert_double_nan(mopt_result_get(result, MOPT_KEY_COST_RATES));
    ck_assert_ptr_null(mopt_result_array(result, MOPT_KEY_COST_RATE, &n));
    for (size_t i = 0; i < LENGTH(strangers); i++) {
        n = 1;
        ck_assert_double_nan(mopt_result_get(result, strangers[i]));
        ck_assert_ptr_null(mopt_result_array(result, strangers[i], &n));
        ck_assert_uint_eq(n, 0);
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(success_clears_an_earlier_error) {
    mopt_error err;
    memset(&err, 'x', sizeof err);
    mopt_result *result = NULL;
    ck_assert_int_eq(mopt_result_new(&result, &err), MOPT_OK);
    ck_assert_int_eq(err.status, MOPT_OK);
    ck_assert_str_eq(err.message, "");
    mopt_result_free(result);
}
END_TEST

START_TEST(the_error_may_be_null) {
    mopt_result *result = NULL;
    ck_assert_int_eq(mopt_result_new(NULL, NULL), MOPT_ERROR_INVALID_ARGUMENT);
    ck_assert_int_eq(mopt_result_new(&result, NULL), MOPT_OK);
    mopt_result_free(result);
}
END_TEST

START_TEST(no_memory_leaves_a_null_result) {
    mopt_result *stale = new_result();
    mopt_result *result = stale;
    watch_allocations(1);
    const mopt_status status = mopt_result_new(&result, NULL);
    unwatch_allocations();
    ck_assert_int_eq(status, MOPT_ERROR_NO_MEMORY);
    ck_assert_ptr_null(result);
    mopt_result_free(stale);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_new_result_is_empty,
        null_is_an_empty_result_and_may_be_freed,
        a_result_holds_only_the_keys_of_its_latest_solve,
        keys_of_the_wrong_kind_find_nothing,
        success_clears_an_earlier_error,
        the_error_may_be_null,
        no_memory_leaves_a_null_result,
        NULL,
    };
    return suite_of("core/result", tests);
}
