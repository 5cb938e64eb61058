/* Priors, covariates, bounds and failures at age 0. */
#include "fit/models.h"

#define Z95 1.6448536269514722
#define LOW(result) mopt_result_get(result, MOPT_KEY_ESTIMATE_LOW)
#define HIGH(result) mopt_result_get(result, MOPT_KEY_ESTIMATE_HIGH)

START_TEST(one_failure_and_a_range_give_a_life) {
    mopt_result *result = new_result();
    mopt_fit *m = model_of(
        WEIBULL, TABLE(FAILED(14100, 1), RUNNING(13200, 1), RUNNING(11800, 1), RUNNING(8100, 1)));
    ASSERT_OK(mopt_fit_set_prior(m, 0, 1.5, 4, &err));
    const double *p = solved_parameters(m, result);
    ASSERT_CLOSE(p[0], 2.74806779535436, 1e-6);
    ASSERT_CLOSE(p[1], 20143.7693832174, 1e-6);
    ASSERT_OK(mopt_fit_set_prior(m, 0, 2, 2, &err));
    p = solved_parameters(m, result);
    ASSERT_CLOSE(p[1], hypot(hypot(14100, 13200), hypot(11800, 8100)), 1e-10);
    ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_STANDARD_ERRORS, NULL)[1], p[1] / 2, 1e-5);
    mopt_fit_free(m);
    mopt_result_free(result);
}
END_TEST

START_TEST(priors_alone_give_the_peak_of_their_product) {
    mopt_result *result = new_result();
    const table t = TABLE(RUNNING(90, 3));
    for (int32_t family = WEIBULL; family <= GOMPERTZ; family++) {
        const double *truth = true_parameters(family);
        mopt_fit *m = model_of(family, t);
        for (size_t i = 0; i < 2; i++)
            ASSERT_OK(mopt_fit_set_prior(m, i, truth[i] / 1.5, truth[i] * 1.5, &err));
        const double *p = solved_parameters(m, result);
        ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD),
                     log_likelihood_of(family, p, t), 1e-8);
        double up[2] = {p[0], p[1] * exp(1e-5)};
        double down[2] = {p[0], p[1] * exp(-1e-5)};
        ASSERT_CLOSE((log_likelihood_of(family, up, t) - log_likelihood_of(family, down, t)) / 2e-5,
                     log(p[1] / truth[1]) / pow(log(1.5) / Z95, 2), 1e-6);
        mopt_fit_free(m);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(no_failure_gives_the_exact_bound) {
    mopt_result *result = new_result();
    mopt_fit *m = model_of(WEIBULL, TABLE(RUNNING(500, 10)));
    ASSERT_OK(mopt_fit_set_prior(m, 0, 2, 2, &err));
    const double scale = 500 * sqrt(10 / log(20));
    ASSERT_OK(mopt_fit_parameter_bounds(m, 1, 0.95, MOPT_BOUNDS_LOWER, result, &err));
    ASSERT_CLOSE(LOW(result), scale, 1e-12);
    ck_assert(HIGH(result) == INFINITY);
    ASSERT_OK(mopt_fit_quantile_bounds(m, 0.1, NULL, 0.9, MOPT_BOUNDS_BOTH, result, &err));
    ASSERT_CLOSE(LOW(result), scale * sqrt(-log(0.9)), 1e-12);
    mopt_life *life;
    ASSERT_FAILS(mopt_fit_solve(m, &life, result, &err), MOPT_ERROR_NO_OPTIMUM, "scale prior");
    mopt_fit_free(m);
    mopt_result_free(result);
}
END_TEST

START_TEST(a_parameter_fixed_at_its_bound_loses_the_critical_amount) {
    mopt_result *result = new_result();
    record rows[60];
    uint64_t seed = 3;
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const table t = wider_table(family, EVERY_KIND, LENGTH(rows), rows, &seed);
        for (size_t k = 0; k < (family == EXPONENTIAL ? 2U : 4U); k++) {
            mopt_fit *m = model_of(family, t);
            ASSERT_OK(mopt_fit_parameter_bounds(m, k / 2, 0.9, MOPT_BOUNDS_BOTH, result, &err));
            const double top = mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD);
            const double bound = k % 2 ? HIGH(result) : LOW(result);
            ASSERT_OK(mopt_fit_set_prior(m, k / 2, bound, bound, &err));
            ASSERT_CLOSE_IN(top - log_likelihood_of(family, solved_parameters(m, result), t),
                            Z95 * Z95 / 2, 1e-6, "family %d", family);
            mopt_fit_free(m);
        }
    }
    mopt_result_free(result);
}
END_TEST

enum { ROWS = 400 };

static double multiplied_likelihood(int32_t family, const double *p, size_t count, table t,
                                    const double *z) {
    mopt_life *life = wider_life(family, p);
    double sum = 0;
    for (size_t i = 0; i < t.n; i++)
        sum += row_log_likelihood(life, exp(p[count - 1] * z[i]), t.rows[i]);
    mopt_life_free(life);
    return sum;
}

static table table_with_covariate(int32_t family, record *rows, double *z) {
    uint64_t seed = 11;
    mopt_life *life = wider_life(family, wider_truth(family));
    for (size_t i = 0; i < ROWS; i++) {
        z[i] = (double)(i % 3);
        rows[i] = synthetic_row(life, exp(0.4 * z[i]), EVERY_KIND, &seed);
    }
    mopt_life_free(life);
    return (table){ROWS, rows};
}

/* Of B10 at a covariate of 2, by the delta method. */
static double error_of_quantile(int32_t family, size_t n, const double *p, const double *v) {
    double slopes[6] = {0};
    for (size_t k = 0; k < 2 * n; k++) {
        const double step = (k % 2 ? 1e-5 : -1e-5) * p[k / 2];
        double moved[6] = {0};
        for (size_t i = 0; i < n; i++)
            moved[i] = p[i] + (i == k / 2 ? step : 0);
        mopt_life *life = wider_life(family, moved);
        slopes[k / 2] += quantile_at(life, 1 - pow(0.9, exp(-2 * moved[n - 1]))) / (2 * step);
        mopt_life_free(life);
    }
    double variance = 0;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            variance += slopes[i] * v[i * n + j] * slopes[j];
    return sqrt(variance);
}

/* Along a column of the covariance, a step of h errors loses h h / 2 to either side. */
START_TEST(every_family_takes_covariates) {
    mopt_result *result = new_result();
    record rows[ROWS];
    double z[ROWS];
    for (int32_t family = EXPONENTIAL; family <= MIXTURE; family++) {
        const table t = table_with_covariate(family, rows, z);
        mopt_fit *m = model_of(family, t);
        ASSERT_OK(mopt_fit_set_covariates(m, 1, z, &err));
        mopt_life *lives[3];
        ASSERT_OK(mopt_fit_lives(m, 3, z, lives, result, &err));
        double top = 0;
        for (size_t i = 0; i < ROWS; i++)
            top += row_log_likelihood(lives[i % 3], 1, rows[i]);
        ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD), top, 1e-10);
        size_t n;
        const double *p = mopt_result_array(result, MOPT_KEY_PARAMETERS, &n);
        const double *v = mopt_result_array(result, MOPT_KEY_COVARIANCE, NULL);
        for (size_t k = 0; k < 2 * n; k++) {
            double moved[6] = {0};
            const size_t j = k / 2;
            for (size_t i = 0; i < n; i++)
                moved[i] = p[i] + (k % 2 ? 2e-3 : -2e-3) * v[j * n + i] / sqrt(v[j * n + j]);
            ASSERT_CLOSE_IN(top - multiplied_likelihood(family, moved, n, t, z), 2e-6, 1e-2,
                            "family %d", family);
        }
        const double age_error = error_of_quantile(family, n, p, v);
        const double coefficient = p[n - 1];
        const double error = sqrt(v[n * n - 1]);
        ASSERT_OK(mopt_fit_parameter_bounds(m, n - 1, 0.1, MOPT_BOUNDS_BOTH, result, &err));
        ASSERT_CLOSE_IN(HIGH(result) - coefficient, 0.125661 * error, 0.02, "family %d", family);
        ASSERT_OK(mopt_fit_quantile_bounds(m, 0.1, z + 2, 0.1, MOPT_BOUNDS_BOTH, result, &err));
        ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_ESTIMATE), quantile_at(lives[2], 0.1), 1e-8);
        ASSERT_CLOSE_IN(HIGH(result) - LOW(result), 2 * 0.125661 * age_error, 0.02, "family %d",
                        family);
        for (size_t i = 0; i < 3; i++)
            mopt_life_free(lives[i]);
        mopt_fit_free(m);
    }
    mopt_result_free(result);
}
END_TEST

/* With 10 of 100 failed long ago, the share is binomial, and half will never fail. */
START_TEST(a_weak_share_has_binomial_bounds) {
    mopt_result *result = new_result();
    mopt_fit *m =
        model_of(WEAK_SHARE, TABLE(FAILED(1, 3), FAILED(2, 4), FAILED(3, 3), RUNNING(1e4, 90)));
    ASSERT_OK(mopt_fit_parameter_bounds(m, 2, 0.9, MOPT_BOUNDS_BOTH, result, &err));
    for (int k = 0; k < 2; k++) {
        const double share = k ? HIGH(result) : LOW(result);
        ASSERT_CLOSE(10 * log(0.1 / share) + 90 * log(0.9 / (1 - share)), Z95 * Z95 / 2, 1e-6);
    }
    ASSERT_OK(mopt_fit_quantile_bounds(m, 0.5, NULL, 0.9, MOPT_BOUNDS_BOTH, result, &err));
    ck_assert(LOW(result) == INFINITY);
    ASSERT_OK(mopt_fit_quantile_bounds(m, 0.11, NULL, 0.9, MOPT_BOUNDS_BOTH, result, &err));
    ck_assert_msg(LOW(result) > 2 && LOW(result) < 4, "%g", LOW(result));
    ck_assert(HIGH(result) == INFINITY && mopt_result_get(result, MOPT_KEY_ESTIMATE) == INFINITY);
    mopt_fit_free(m);
    mopt_result_free(result);
}
END_TEST

START_TEST(units_and_offsets_do_not_matter) {
    mopt_result *result = new_result();
    record rows[ROWS];
    double z[ROWS];
    double column[3 * ROWS];
    mopt_fit *m = model_of(WEIBULL, table_with_covariate(WEIBULL, rows, z));
    double medians[3];
    for (size_t k = 0; k < 3; k++) {
        for (size_t i = 0; i < ROWS; i++)
            column[i] = k == 0 ? z[i] : k == 1 ? 1e6 + z[i] : 1e-9 * z[i];
        mopt_life *life;
        ASSERT_OK(mopt_fit_set_covariates(m, 1, column, &err));
        ASSERT_OK(mopt_fit_lives(m, 1, column + 2, &life, result, &err));
        medians[k] = quantile_at(life, 0.5);
        ASSERT_CLOSE(medians[k], medians[0], 1e-9);
        mopt_life_free(life);
    }
    for (size_t i = 0; i < ROWS; i++) {
        column[3 * i] = z[i];
        column[3 * i + 1] = (double)i;
        column[3 * i + 2] = 5 - 2 * z[i];
        z[i] = 7;
    }
    ASSERT_INVALID(mopt_fit_set_covariates(m, 3, column, &err), "column 2 collinear 0");
    ASSERT_INVALID(mopt_fit_set_covariates(m, 1, z, &err), "column 0 constant");
    mopt_fit_free(m);
    mopt_result_free(result);
}
END_TEST

START_TEST(a_failure_at_age_0_counts_where_it_can) {
    const table t = TABLE(FAILED(0, 1), FAILED(8, 1), FAILED(9, 2), FAILED(10, 1));
    ASSERT_CLOSE(checked_fit(EXPONENTIAL, t).parameters[0], 36.0 / 5, 1e-10);
    checked_fit(GOMPERTZ, t);
    mopt_result *result = new_result();
    mopt_life *life;
    ASSERT_INVALID(fit_table(WEIBULL, t, &life, result, &err), "upper[0] interval");
    ASSERT_INVALID(fit_table(BEST_FAMILY, t, &life, result, &err), "upper[0] interval");
    ASSERT_OK(kaplan_meier_of(t, result, &err));
    ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_SURVIVAL, NULL)[0], 0.8, 1e-14);
    const double ages[] = {0, 8, 9, 9, 10};
    ASSERT_OK(mopt_turnbull(5, ages, ages, NULL, NULL, result, &err));
    ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_SURVIVAL, NULL)[0], 0.8, 1e-9);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {one_failure_and_a_range_give_a_life,
                                  priors_alone_give_the_peak_of_their_product,
                                  no_failure_gives_the_exact_bound,
                                  a_parameter_fixed_at_its_bound_loses_the_critical_amount,
                                  every_family_takes_covariates,
                                  a_weak_share_has_binomial_bounds,
                                  units_and_offsets_do_not_matter,
                                  a_failure_at_age_0_counts_where_it_can,
                                  NULL};
    return suite_of("fit/model", tests);
}
