/* The posterior against closed forms and the fit, and its refusals. */
#include "fit/posteriors.h"
#include "support/countdown.h"

static const range none[2] = {{0, 0}, {0, 0}};

/* With a flat prior the rate has a gamma distribution, whose mean is failures over exposure. */
START_TEST(an_exponential_rate_has_its_known_mean) {
    const double counts[] = {1, 2, 30, 1e4, 1e8};
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(counts); i++) {
        const table t = TABLE(FAILED(70, counts[i]), {200, INFINITY, 50, 4});
        const plan never = solve_age(posterior_of(EXPONENTIAL, t, none, result), REPLACE, 1, 5);
        ASSERT_CLOSE(never.baseline, 5 * counts[i] / (70 * counts[i] + 600), 1e-6);
        ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_FAMILY), EXPONENTIAL, 0);
    }
    mopt_result_free(result);
}
END_TEST

/* With one failure, exposure / scale^shape is exponential, and its logarithm's moments are known.
 */
START_TEST(a_known_shape_gives_the_known_summary) {
    mopt_result *result = new_result();
    const table t = TABLE(FAILED(300, 1), RUNNING(400, 1));
    const fitted want = {.parameters = {2, 500 * exp(0.5772156649015329 / 2)}};
    mopt_life_free(posterior_of(WEIBULL, t, (range[]){{2, 2}, {0, 0}}, result));
    fitted got;
    copy_array(result, MOPT_KEY_PARAMETERS, 2, got.parameters);
    copy_array(result, MOPT_KEY_STANDARD_ERRORS, 2, got.errors);
    ck_assert(got.parameters[0] == 2 && got.errors[0] == 0);
    ASSERT_CLOSE(got.parameters[1], want.parameters[1], 1e-5);
    ASSERT_CLOSE(got.errors[1], want.parameters[1] * acos(-1) / sqrt(6) / 2, 1e-4);
    mopt_result_free(result);
}
END_TEST

START_TEST(thousands_of_failures_give_the_fit) {
    const table t = TABLE({0, 300, 0, 2000}, {300, 600, 0, 9000}, FAILED(700, 8000),
                          {900, INFINITY, 200, 7000});
    mopt_result *result = new_result();
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const fitted fit = fit_of(family, t);
        mopt_life_free(posterior_of(family, t, none, result));
        fitted got;
        copy_array(result, MOPT_KEY_PARAMETERS, fit.count, got.parameters);
        copy_array(result, MOPT_KEY_COVARIANCE, fit.count * fit.count, got.covariance);
        for (size_t i = 0; i < fit.count; i++)
            ck_assert_double_eq_tol(got.parameters[i], fit.parameters[i], 0.05 * fit.errors[i]);
        for (size_t i = 0; i < fit.count * fit.count; i++)
            ASSERT_CLOSE_IN(got.covariance[i], fit.covariance[i], 0.01, "family %d", family);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(two_fixed_parameters_give_that_life) {
    mopt_result *result = new_result();
    mopt_life *life = posterior_of(GAMMA, NIST_TABLE, (range[]){{3, 3}, {200, 200}}, result);
    ASSERT_CLOSE(solve_age(life, REPLACE, 1, 9).cost_rate,
                 solve_age(gamma_life(3, 200), REPLACE, 1, 9).cost_rate, 1e-8);
    mopt_result_free(result);
}
END_TEST

/* Three failures and no prior leave some weight on lives that span every age. */
START_TEST(the_widest_lives_can_be_priced) {
    const table t = TABLE(FAILED(410, 1), FAILED(690, 1), FAILED(820, 1), RUNNING(700, 17));
    mopt_result *result = new_result();
    for (int32_t family = WEIBULL; family <= LOGLOGISTIC; family++) {
        mopt_age *model = age_model(posterior_of(family, t, none, result), REPLACE, 1, 10);
        ck_assert(best_plan(model).cost_rate > 0);
        ASSERT_OK(mopt_age_set_discount_rate(model, 1e-4, &err));
        ck_assert(best_plan(model).cost_rate > 0);
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

static void assert_refused(mopt_fit *model, mopt_status status, const char *words) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_FAILS(mopt_fit_posterior(model, &life, result, &err), status, words);
    ck_assert(!life && result_is_empty(result));
    mopt_result_free(result);
    mopt_fit_free(model);
}

static void assert_needs(int32_t family, table t, const range *priors, const char *words) {
    assert_refused(model_with_priors(family, t, priors), MOPT_ERROR_NO_OPTIMUM, words);
}

START_TEST(the_message_names_the_missing_prior) {
    const table survivors = TABLE(RUNNING(500, 10));
    const table oldest = TABLE(FAILED(900, 1), RUNNING(500, 3));
    assert_needs(WEIBULL, survivors, none, "prior shape scale");
    assert_needs(WEIBULL, survivors, (range[]){{1, 4}, {0, 0}}, "prior scale");
    assert_needs(WEIBULL, survivors, (range[]){{0, 0}, {600, 900}}, "prior shape");
    assert_needs(EXPONENTIAL, survivors, none, "prior mean");
    assert_needs(WEIBULL, oldest, none, "prior shape");
    assert_needs(LOGNORMAL, oldest, none, "prior log_sd");
    assert_needs(GOMPERTZ, NIST_TABLE, none, "prior scale");
    assert_needs(WEIBULL, TABLE({0, 100, 0, 3}), (range[]){{1, 4}, {0, 0}}, "prior scale");
    assert_needs(WEIBULL, survivors, (range[]){{1, 4}, {1, 1e100}}, "narrower prior");
    assert_needs(LOGNORMAL, oldest, (range[]){{200, 200}, {200, 200}}, "limits prior");
}
END_TEST

START_TEST(other_families_and_covariates_are_refused) {
    const int32_t families[] = {BEST_FAMILY, MOPT_FAMILY_ANY, MOPT_FAMILY_WEIBULL_MIXTURE};
    for (size_t i = 0; i < LENGTH(families); i++)
        assert_refused(model_with_priors(families[i], NIST_TABLE, none),
                       MOPT_ERROR_INVALID_ARGUMENT, "family six");
    mopt_fit *model = model_with_priors(WEIBULL, TABLE(FAILED(1, 2), FAILED(2, 2)), none);
    ASSERT_OK(mopt_fit_set_covariates(model, 1, (double[]){0, 1}, &err));
    assert_refused(model, MOPT_ERROR_INVALID_ARGUMENT, "covariates");
}
END_TEST

START_TEST(a_failure_at_age_0_counts_where_it_has_a_density) {
    const table t = TABLE(FAILED(0, 1), FAILED(70, 1), RUNNING(130, 1));
    mopt_result *result = new_result();
    const plan never = solve_age(posterior_of(EXPONENTIAL, t, none, result), REPLACE, 1, 5);
    ASSERT_CLOSE(never.baseline, 5 * 2 / 200.0, 1e-6);
    mopt_result_free(result);
    assert_refused(model_with_priors(WEIBULL, t, none), MOPT_ERROR_INVALID_ARGUMENT, "interval");
}
END_TEST

START_TEST(it_can_be_cancelled_at_each_report) {
    mopt_fit *model = model_with_priors(WEIBULL, NIST_TABLE, none);
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    size_t calls = 0;
    while (!life) {
        countdown state = {++calls, 0};
        ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
        const mopt_status status = mopt_fit_posterior(model, &life, result, NULL);
        ck_assert_int_eq(status, life ? MOPT_OK : MOPT_ERROR_CANCELLED);
    }
    ck_assert_uint_gt(calls, 10);
    mopt_life_free(life);
    mopt_result_free(result);
    mopt_fit_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {an_exponential_rate_has_its_known_mean,
                                  a_known_shape_gives_the_known_summary,
                                  thousands_of_failures_give_the_fit,
                                  two_fixed_parameters_give_that_life,
                                  the_widest_lives_can_be_priced,
                                  the_message_names_the_missing_prior,
                                  other_families_and_covariates_are_refused,
                                  a_failure_at_age_0_counts_where_it_has_a_density,
                                  it_can_be_cancelled_at_each_report,
                                  NULL};
    return suite_of("fit/posterior", tests);
}
