/* Extreme and invalid arguments for a fit with priors and covariates, and for its bounds. */
#include "support/extremes.h"

static mopt_fit *any_fit(void) {
    const size_t n = 1 + any_below(12);
    double lower[ROOM];
    double upper[ROOM];
    for (size_t i = 0; i < n; i++) {
        const size_t kind = any_below(6);
        const double drawn = any_time(0.2, 5);
        const double t = drawn >= 0 && drawn < INFINITY ? drawn : 1;
        lower[i] = kind == 0 ? 0 : t;
        upper[i] = kind == 1 ? INFINITY : t;
    }
    excuse();
    const int32_t family = any_constant(MOPT_FAMILY_EXPONENTIAL, MOPT_FAMILY_WEIBULL_MIXTURE);
    mopt_fit *m = NULL;
    MAKE(m, mopt_fit_new(family, n, NEEDED(1, lower), upper, NULL, NULL, NEEDED(2, &m), ERR));
    return m;
}

static void expect_ordered_bounds(const mopt_result *result) {
    const double estimate = mopt_result_get(result, MOPT_KEY_ESTIMATE);
    EXPECT(mopt_result_get(result, MOPT_KEY_ESTIMATE_LOW) <= estimate);
    EXPECT(mopt_result_get(result, MOPT_KEY_ESTIMATE_HIGH) >= estimate);
}

static void fit_model_case(mopt_result *result) {
    mopt_fit *m = any_fit();
    for (size_t i = 0; i < 2; i++) {
        const double low = any_number(0.5, 3);
        const double high = one_in(2) ? low : 3 * low;
        excuse();
        if (one_in(3))
            CALL(mopt_fit_set_prior(NEEDED(1, m), i, low, high, ERR));
    }
    double values[ROOM] = {0};
    if (one_in(3)) {
        for (size_t i = 0; i < 12; i++)
            values[i] = any_number(0.1, 2);
        excuse();
        CALL(mopt_fit_set_covariates(NEEDED(1, m), 1, NEEDED(2, values), ERR));
    }
    mopt_life *life = NULL;
    if (judge_result(MAKE(life, mopt_fit_lives(m, 1, values, NEEDED(1, &life), result, ERR)),
                     result))
        EXPECT(isfinite(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD)));
    mopt_life_free(life);
    const size_t parameter = any_below(3);
    const int32_t sides = any_constant(MOPT_BOUNDS_BOTH, MOPT_BOUNDS_UPPER);
    if (SOLVE(mopt_fit_parameter_bounds(NEEDED(1, m), parameter, 0.9, sides, result, ERR)))
        expect_ordered_bounds(result);
    const double share = any_number(0.01, 0.9);
    if (SOLVE(mopt_fit_quantile_bounds(m, share, values, 0.9, MOPT_BOUNDS_BOTH, result, ERR)))
        expect_ordered_bounds(result);
    mopt_fit_free(m);
}

START_TEST(fit_models_are_sound_or_refused) {
    try_seeds(fit_model_case, 200);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {fit_models_are_sound_or_refused, NULL};
    return suite_of("faults/extreme_fit", tests);
}
