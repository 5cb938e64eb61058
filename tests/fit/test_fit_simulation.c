/* How often bounds cover, and how often a wider family is chosen, over synthetic samples. */
#include "fit/models.h"

static bool covers(const mopt_result *result, double truth) {
    return mopt_result_get(result, MOPT_KEY_ESTIMATE_LOW) < truth &&
           truth < mopt_result_get(result, MOPT_KEY_ESTIMATE_HIGH);
}

START_TEST(bounds_cover_as_often_as_they_say) {
    enum { SAMPLES = 600 };
    mopt_result *result = new_result();
    record rows[40];
    uint64_t seed = 1;
    int covered[2] = {0};
    for (int k = 0; k < SAMPLES; k++) {
        mopt_fit *m = model_of(WEIBULL, wider_table(WEIBULL, LATE_ENTRY, 40, rows, &seed));
        ASSERT_OK(mopt_fit_parameter_bounds(m, 0, 0.9, MOPT_BOUNDS_BOTH, result, &err));
        covered[0] += covers(result, 2.5);
        ASSERT_OK(mopt_fit_quantile_bounds(m, 0.1, NULL, 0.9, MOPT_BOUNDS_BOTH, result, &err));
        covered[1] += covers(result, 120 * pow(-log(0.9), 1 / 2.5));
        mopt_fit_free(m);
    }
    for (int k = 0; k < 2; k++) /* three deviations of the count */
        ASSERT_CLOSE(covered[k], 0.9 * SAMPLES, 0.041);
    mopt_result_free(result);
}
END_TEST

static int32_t chosen_family(table t, mopt_result *result) {
    mopt_life *life;
    ASSERT_OK(fit_table(MOPT_FAMILY_ANY, t, &life, result, &err));
    mopt_life_free(life);
    return (int32_t)mopt_result_get(result, MOPT_KEY_FAMILY);
}

START_TEST(a_plain_weibull_is_seldom_taken_for_a_wider_one) {
    mopt_result *result = new_result();
    record rows[50];
    uint64_t seed = 2;
    int wider = 0;
    for (size_t k = 0; k < 60; k++)
        wider += chosen_family(wider_table(WEIBULL, 0, 20 + k / 2, rows, &seed), result) >= OFFSET;
    ck_assert_int_le(wider, 6);
    mopt_result_free(result);
}
END_TEST

START_TEST(a_long_table_shows_its_wider_family) {
    static record rows[2500];
    mopt_result *result = new_result();
    uint64_t seed = 4;
    for (int32_t family = OFFSET; family <= MIXTURE; family++) {
        mopt_fit *m = model_of(family, wider_table(family, EVERY_KIND, 2500, rows, &seed));
        solved_parameters(m, result);
        mopt_life *truth = wider_life(family, wider_truth(family));
        double gain = mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD);
        for (size_t i = 0; i < LENGTH(rows); i++)
            gain -= row_log_likelihood(truth, 1, rows[i]);
        ck_assert_msg(gain > 0, "family %d is %g below the truth", family, -gain);
        mopt_life_free(truth);
        mopt_fit_free(m);
        ck_assert_int_eq(chosen_family(wider_table(family, 0, 300, rows, &seed), result) >= OFFSET,
                         1);
    }
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {bounds_cover_as_often_as_they_say,
                                  a_plain_weibull_is_seldom_taken_for_a_wider_one,
                                  a_long_table_shows_its_wider_family, NULL};
    return suite_of("fit/simulation", tests);
}
