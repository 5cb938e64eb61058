/* Fits against reference values and closed forms. */
#include "fits.h"

static void check_reference(int32_t family, table t, double first, double second,
                            double log_likelihood) {
    const fitted fit = fit_of(family, t);
    ASSERT_CLOSE(fit.parameters[0], first, 1e-5);
    ASSERT_CLOSE(fit.parameters[1], second, 1e-5);
    ASSERT_CLOSE(fit.log_likelihood, log_likelihood, 1e-9);
}

START_TEST(the_nist_handbook_records) {
    const table t = NIST_TABLE;
    check_reference(WEIBULL, t, 1.72079723729452, 606.527552670805, -75.1346181644749);
    check_reference(LOGNORMAL, t, 6.22601504597371, 0.908914035459093, -75.1962707788844);
    check_reference(GAMMA, t, 2.16839752812254, 266.341410988829, -75.0690726461836);
    ASSERT_CLOSE(fit_of(WEIBULL, t).aicc, 2 * 75.1346181644749 + 4 + 12.0 / 17, 1e-9);
}
END_TEST

START_TEST(found_failed_at_inspections) {
    check_reference(WEIBULL,
                    TABLE({0, 90, 0, 2}, {90, 180, 0, 7}, {180, 270, 0, 15}, {270, 360, 0, 11},
                          RUNNING(360, 25)),
                    2.29793900187555, 378.710361296466, -83.7416969859171);
}
END_TEST

START_TEST(an_exponential_mean_is_time_watched_per_failure) {
    const fitted fit = fit_of(EXPONENTIAL, TABLE(FAILED(10, 2), {30, 30, 25, 1.5}, RUNNING(40, 3),
                                                 {70, INFINITY, 50, 1}));
    const double mean = (20 + 7.5 + 120 + 20) / 3.5;
    ASSERT_CLOSE(fit.parameters[0], mean, 1e-10);
    ASSERT_CLOSE(fit.errors[0], mean / sqrt(3.5), 1e-5);
    ASSERT_CLOSE(fit.log_likelihood, -3.5 * (log(mean) + 1), 1e-12);
    ASSERT_CLOSE(fit.aicc, 7 * (log(mean) + 1) + 2 + 4 / 5.5, 1e-12);
    ASSERT_CLOSE(fit_of(EXPONENTIAL, TABLE({0, 10, 0, 3}, RUNNING(10, 7))).parameters[0],
                 -10 / log(0.7), 1e-10);
}
END_TEST

START_TEST(an_uncensored_lognormal_has_the_moments_of_the_logarithms) {
    const double logs[] = {-7.5, -6, -5.5, -5, -1};
    double ages[LENGTH(logs)];
    for (size_t i = 0; i < LENGTH(logs); i++)
        ages[i] = exp(logs[i]);
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_fit(LOGNORMAL, LENGTH(ages), ages, ages, NULL, NULL, &life, result, &err));
    const fitted fit = take_fit(life, result);
    const double variance = (6.25 + 1 + 0.25 + 0 + 16) / 5;
    ASSERT_CLOSE(fit.parameters[0], -5, 1e-10);
    ASSERT_CLOSE(fit.parameters[1], sqrt(variance), 1e-10);
    ASSERT_CLOSE(fit.errors[0], sqrt(variance / 5), 1e-5);
    ASSERT_CLOSE(fit.errors[1], sqrt(variance / 10), 1e-5);
    ck_assert_double_eq_tol(fit.covariance[1], 0, 1e-5);
}
END_TEST

START_TEST(two_parameters_match_two_inspections_exactly) {
    const table t = TABLE({0, 10, 0, 1}, {10, 20, 0, 5}, RUNNING(20, 4));
    for (int32_t family = WEIBULL; family <= GOMPERTZ; family++) {
        mopt_life *life = life_of(family, fit_of(family, t).parameters);
        ASSERT_CLOSE_IN(survival_at(life, 10), 0.9, 1e-7, "family %d", family);
        ASSERT_CLOSE_IN(survival_at(life, 20), 0.4, 1e-7, "family %d", family);
        mopt_life_free(life);
    }
}
END_TEST

static const double REPAIRS[] = {31, 58, 58, 71, 84, 90, 97, 100};

static fitted fit_of_repairs(size_t units, const double *entry, const double *end) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_OK(
        mopt_life_fit_repairs(LENGTH(REPAIRS), REPAIRS, units, entry, end, &life, result, &err));
    const fitted fit = take_fit(life, result);
    ck_assert_int_eq(fit.family, WEIBULL);
    return fit;
}

START_TEST(repairs_watched_from_new_have_a_closed_form) {
    const double n = 8;
    double logs = 0;
    for (size_t i = 0; i < LENGTH(REPAIRS); i++)
        logs += log(100 / REPAIRS[i]);
    const double shape = n / logs;
    for (size_t units = 1; units <= 3; units++) {
        const fitted fit = fit_of_repairs(units, NULL, (double[]){100, 100, 100});
        const double each = n / (double)units;
        ASSERT_CLOSE(fit.parameters[0], shape, 1e-10);
        ASSERT_CLOSE(fit.parameters[1], 100 / pow(each, 1 / shape), 1e-10);
        ASSERT_CLOSE(fit.errors[0], shape / sqrt(n), 1e-5);
        ASSERT_CLOSE(fit.log_likelihood, n * log(shape * each / 100) - (shape - 1) * logs - n,
                     1e-11);
        ASSERT_CLOSE(fit.aicc, 4 - 2 * fit.log_likelihood + 12 / (n - 3), 1e-14);
    }
}
END_TEST

START_TEST(repairs_with_late_entry_solve_the_score_equations) {
    const double entry[] = {20, 50, 5, 60};
    const double end[] = {100, 120, 40, 60};
    const fitted fit = fit_of_repairs(LENGTH(end), entry, end);
    const double shape = fit.parameters[0];
    double expected = 0;
    double by_shape = 0;
    for (size_t u = 0; u < LENGTH(end); u++) {
        const double from = pow(entry[u] / fit.parameters[1], shape);
        const double to = pow(end[u] / fit.parameters[1], shape);
        expected += to - from;
        by_shape += to * log(end[u]) - from * log(entry[u]);
    }
    double seen = 0;
    for (size_t i = 0; i < LENGTH(REPAIRS); i++)
        seen += 1 / shape + log(REPAIRS[i]);
    ASSERT_CLOSE(expected, 8, 1e-9);
    ASSERT_CLOSE(by_shape, seen, 1e-9);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_nist_handbook_records,
        found_failed_at_inspections,
        an_exponential_mean_is_time_watched_per_failure,
        an_uncensored_lognormal_has_the_moments_of_the_logarithms,
        two_parameters_match_two_inspections_exactly,
        repairs_watched_from_new_have_a_closed_form,
        repairs_with_late_entry_solve_the_score_equations,
        NULL,
    };
    return suite_of("fit/exact", tests);
}
