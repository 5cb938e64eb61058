/* Posteriors of extreme records and priors are sound, or refused, and survive a lack of memory. */
#include "support/allocations.h"
#include "support/extremes.h"

static mopt_fit *any_thin_records(int32_t family) {
    double lower[ROOM] = {0};
    double upper[ROOM] = {0};
    double entry[ROOM] = {0};
    double count[ROOM] = {0};
    const size_t n = 1 + any_below(3);
    for (size_t i = 0; i < n; i++) {
        lower[i] = any_time(0.1, 3);
        upper[i] = one_in(3) ? INFINITY : lower[i];
        upper[i] *= one_in(4) ? 2 : 1;
        entry[i] = one_in(4) ? lower[i] / 2 : 0;
        count[i] = any_number(1, 5);
    }
    mopt_fit *model;
    MAKE(model, mopt_fit_new(family, n, lower, upper, entry, count, &model, ERR));
    return model;
}

static void posterior_case(mopt_result *result) {
    const int32_t family = MOPT_FAMILY_EXPONENTIAL + (int32_t)any_below(6);
    mopt_fit *model = any_thin_records(family);
    for (size_t i = 0; i < 2; i++) {
        if (one_in(8))
            continue;
        const bool is_time = family == MOPT_FAMILY_EXPONENTIAL || i == 1;
        const double low = is_time ? any_time(0.5, 2) : any_number(0.5, 3);
        const double high = one_in(3) ? low : 3 * low;
        excuse(); /* a log_mean may be negative */
        CALL(mopt_fit_set_prior(model, i, low, high, ERR));
    }
    mopt_life *life = NULL;
    if (SOLVE(mopt_fit_posterior(NEEDED(1, model), NEEDED(2, &life), NEEDED(3, result), ERR))) {
        size_t n;
        const double *errors = mopt_result_array(result, MOPT_KEY_STANDARD_ERRORS, &n);
        EXPECT(life && n > 0 && mopt_result_get(result, MOPT_KEY_FAMILY) == family);
        for (size_t i = 0; i < n; i++)
            EXPECT(errors[i] >= 0 && errors[i] < INFINITY);
    } else {
        EXPECT(!life);
    }
    mopt_life_free(life);
    mopt_fit_free(model);
}

START_TEST(posteriors_are_sound_or_refused) {
    try_seeds(posterior_case, 200);
}
END_TEST

static mopt_status find_posterior(void *model, mopt_error *err) {
    mopt_result *result = NULL;
    mopt_life *life = NULL;
    mopt_status status = mopt_result_new(&result, err);
    if (status == MOPT_OK)
        status = mopt_fit_posterior(model, &life, result, err);
    mopt_life_free(life);
    mopt_result_free(result);
    return status;
}

START_TEST(nothing_leaks_when_memory_runs_out) {
    const double ages[] = {3, 4, 5, 6, 8};
    mopt_fit *model;
    ASSERT_OK(
        mopt_fit_new(MOPT_FAMILY_WEIBULL, LENGTH(ages), ages, ages, NULL, NULL, &model, &err));
    fail_each_allocation(find_posterior, model);
    mopt_fit_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {posteriors_are_sound_or_refused,
                                  nothing_leaks_when_memory_runs_out, NULL};
    return suite_of("faults/extreme_posterior", tests);
}
