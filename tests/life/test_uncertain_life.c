/* Questions about an uncertain life, of two exponential lives whose answers are known. */
#include "support/lives.h"
#include "support/suite.h"

/* Mean 1 with the weight 3/4, and mean 10 with 1/4. A third life has no weight. */
static mopt_life *short_or_long(void) {
    mopt_life *lives[] = {exponential(1), weibull(0.001, 1), exponential(10)};
    mopt_life *life = NULL;
    ASSERT_OK(
        mopt_life_uncertain(3, (const mopt_life *const *)lives, (double[]){3, 0, 1}, &life, &err));
    for (size_t i = 0; i < LENGTH(lives); i++)
        mopt_life_free(lives[i]);
    return life;
}

START_TEST(chances_and_counts_are_weighted_means) {
    mopt_life *life = short_or_long();
    double out;
    ASSERT_CLOSE(survival_at(life, 2), 0.75 * exp(-2) + 0.25 * exp(-0.2), 1e-14);
    ASSERT_OK(mopt_life_mean(life, &out, &err));
    ASSERT_CLOSE(out, 3.25, 1e-14);
    /* A mixture would have about 100 / 3.25, as each successor would draw anew. */
    ASSERT_OK(mopt_life_renewals(life, 1, (double[]){100}, &out, &err));
    ASSERT_CLOSE(out, 0.75 * 100 + 0.25 * 10, 1e-7);
    for (int tenths = 1; tenths < 10; tenths++)
        ASSERT_CLOSE(survival_at(life, quantile_at(life, tenths / 10.0)), 1 - tenths / 10.0, 1e-13);
    ck_assert(quantile_at(life, 0) == 0 && quantile_at(life, 1) == INFINITY);
    mopt_life_free(life);
}
END_TEST

START_TEST(it_has_no_hazard_and_is_part_of_no_life) {
    mopt_life *life = short_or_long();
    const mopt_life *const parts[] = {life};
    mopt_life *made = NULL;
    double x = 1;
    ASSERT_INVALID(mopt_life_hazard(life, 1, &x, &(double){0}, &err), "uncertain hazard");
    ASSERT_INVALID(mopt_life_cumulative_hazard(life, 1, &x, &(double){0}, &err), "uncertain");
    ASSERT_INVALID(mopt_life_mixture(1, parts, &x, &made, &err), "uncertain");
    ASSERT_INVALID(mopt_life_uncertain(1, parts, &x, &made, &err), "uncertain");
    ASSERT_INVALID(mopt_life_k_of_n(1, 1, parts, &made, &err), "uncertain");
    ASSERT_INVALID(mopt_life_shifted(life, 1, &made, &err), "uncertain");
    ASSERT_INVALID(mopt_life_uncertain(1, parts, (double[]){0}, &made, &err), "sum weights");
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("life/uncertain",
                    (const TTest *[]){chances_and_counts_are_weighted_means,
                                      it_has_no_hazard_and_is_part_of_no_life, NULL});
}
