/* Bad arguments, failed allocations and cancelling. */
#include "fits.h"
#include "support/allocations.h"
#include "support/countdown.h"

static const double LOWER[] = {2, 3, 5, 6};
static const double UPPER[] = {2, 4, 5, INFINITY};
static const double ENTRY[] = {0, 1, 0, 2};

START_TEST(a_bad_row_is_named_by_its_index) {
    const struct {
        record row;
        const char *words;
    } cases[] = {
        {{-1, 2, 0, 1}, "lower[2] -1"},
        {{NAN, 2, 0, 1}, "lower[2]"},
        {{INFINITY, INFINITY, 0, 1}, "lower[2] inf"},
        {{3, 2.5, 0, 1}, "upper[2] 2.5"},
        {{3, NAN, 0, 0}, "upper[2]"},
        {{3, 4, 3.5, 1}, "entry[2] 3.5"},
        {{3, 4, -1, 1}, "entry[2] -1"},
        {{3, 4, NAN, 1}, "entry[2]"},
        {{3, 4, 0, -2}, "count[2] -2"},
        {{3, 4, 0, NAN}, "count[2]"},
        {{3, 4, 0, 2e15}, "count[2] 2e+15"},
    };
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const table t = TABLE(FAILED(1, 1), FAILED(2, 1), cases[i].row, FAILED(-5, 1));
        ASSERT_INVALID(fit_table(WEIBULL, t, &life, result, &err), cases[i].words);
        ASSERT_INVALID(kaplan_meier_of(t, result, &err), cases[i].words);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(bad_arguments_are_named) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_INVALID(fit_table(MOPT_FAMILY_WEIBULL_MIXTURE + 1, NIST_TABLE, &life, result, &err),
                   "family 910");
    ASSERT_INVALID(fit_table(EXPONENTIAL - 1, NIST_TABLE, &life, result, &err), "family 899");
    ASSERT_INVALID(fit_table(WEIBULL, NIST_TABLE, NULL, result, &err), "out");
    ASSERT_INVALID(fit_table(WEIBULL, NIST_TABLE, &life, NULL, &err), "result");
    ASSERT_INVALID(kaplan_meier_of(NIST_TABLE, NULL, &err), "result");
    ASSERT_INVALID(mopt_life_fit(WEIBULL, 0, LOWER, UPPER, NULL, NULL, &life, result, &err),
                   "n is 0");
    ASSERT_FAILS(mopt_life_fit(WEIBULL, 100000001, LOWER, UPPER, NULL, NULL, &life, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "100000001");
    ASSERT_INVALID(mopt_life_fit(WEIBULL, 4, NULL, UPPER, NULL, NULL, &life, result, &err),
                   "lower");
    ASSERT_INVALID(mopt_kaplan_meier(4, LOWER, NULL, NULL, NULL, result, &err), "upper");
    mopt_result_free(result);
}
END_TEST

START_TEST(bad_repairs_are_named) {
    const struct {
        double ages[2], entry[2], end[2];
        const char *words;
    } cases[] = {
        {{2, 0}, {0, 0}, {5, 5}, "ages[1]"},    {{2, NAN}, {0, 0}, {5, 5}, "ages[1]"},
        {{2, 6}, {0, 0}, {5, 4}, "ages[1] 6"},  {{3, 1}, {2, 2}, {5, 5}, "ages[1]"},
        {{2, 3}, {0, 7}, {5, 5}, "entry[1] 7"}, {{2, 3}, {0, 0}, {5, INFINITY}, "end[1]"},
    };
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    for (size_t i = 0; i < LENGTH(cases); i++)
        ASSERT_INVALID(mopt_life_fit_repairs(2, cases[i].ages, 2, cases[i].entry, cases[i].end,
                                             &life, result, &err),
                       cases[i].words);
    ASSERT_INVALID(mopt_life_fit_repairs(2, LOWER, 0, NULL, LOWER, &life, result, &err), "units");
    ASSERT_INVALID(mopt_life_fit_repairs(2, NULL, 4, NULL, LOWER, &life, result, &err), "ages");
    ASSERT_INVALID(mopt_life_fit_repairs(2, LOWER, 4, NULL, NULL, &life, result, &err), "end");
    mopt_result_free(result);
}
END_TEST

typedef enum { ONE_FAMILY, ALL_FAMILIES, REPAIRS, CURVE, JOBS } job;

static mopt_status run_job(job kind, mopt_result *result, mopt_error *err) {
    if (kind == CURVE)
        return mopt_kaplan_meier(4, LOWER, UPPER, ENTRY, NULL, result, err);
    mopt_life *life = NULL;
    const mopt_status status =
        kind == REPAIRS ? mopt_life_fit_repairs(3, LOWER, 4, ENTRY, LOWER, &life, result, err)
                        : mopt_life_fit(kind == ONE_FAMILY ? GAMMA : BEST_FAMILY, 4, LOWER, UPPER,
                                        ENTRY, NULL, &life, result, err);
    if (status == MOPT_OK) /* so that a life left behind by a failure shows as a leak */
        mopt_life_free(life);
    return status;
}

static mopt_status run_with_new_result(void *user, mopt_error *err) {
    mopt_result *result = NULL;
    mopt_status status = mopt_result_new(&result, err);
    if (status == MOPT_OK)
        status = run_job(*(const job *)user, result, err);
    mopt_result_free(result);
    return status;
}

START_TEST(every_failed_allocation_is_reported) {
    for (job kind = ONE_FAMILY; kind < JOBS; kind++)
        fail_each_allocation(run_with_new_result, &kind);
}
END_TEST

START_TEST(a_fit_can_be_cancelled_at_every_report) {
    mopt_result *result = new_result();
    countdown state;
    ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
    for (job kind = ONE_FAMILY; kind <= REPAIRS; kind++) {
        state = (countdown){.calls_left = SIZE_MAX};
        ASSERT_OK(run_job(kind, result, &err));
        const size_t reports = SIZE_MAX - state.calls_left;
        ck_assert_uint_gt(reports, 1);
        for (size_t call = 1; call <= reports; call++) {
            state = (countdown){.calls_left = call};
            ASSERT_FAILS(run_job(kind, result, &err), MOPT_ERROR_CANCELLED, "cancelled");
            ck_assert(state.calls_left == 0 && isnan(mopt_result_get(result, MOPT_KEY_FAMILY)));
        }
    }
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_bad_row_is_named_by_its_index,
        bad_arguments_are_named,
        bad_repairs_are_named,
        every_failed_allocation_is_reported,
        a_fit_can_be_cancelled_at_every_report,
        NULL,
    };
    return suite_of("fit/errors", tests);
}
