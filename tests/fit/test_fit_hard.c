/* Synthetic records that trouble a general optimizer, and records that have no maximum. */
#include "fits.h"

static void check_families(int32_t last, table t) {
    for (int32_t family = EXPONENTIAL; family <= last; family++)
        checked_fit(family, t);
}

static void check_no_fit(int32_t first, int32_t last, table t, const char *words) {
    mopt_result *result = new_result();
    for (int32_t family = first; family <= last; family++) {
        mopt_life *life = NULL;
        ASSERT_OK(fit_table(WEIBULL, NIST_TABLE, &life, result, &err));
        mopt_life *earlier = life;
        ASSERT_FAILS(fit_table(family, t, &life, result, &err), MOPT_ERROR_NO_OPTIMUM, words);
        ck_assert(!life && isnan(mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD)));
        ck_assert(!mopt_result_array(result, MOPT_KEY_PARAMETERS, &(size_t){0}));
        mopt_life_free(earlier);
    }
    mopt_result_free(result);
}

START_TEST(a_handful_of_failures_among_thousands_of_survivors) {
    check_families(LOGLOGISTIC,
                   TABLE(FAILED(2, 1), FAILED(9, 1), FAILED(30, 1), RUNNING(1000, 5000)));
    check_families(GOMPERTZ,
                   TABLE(FAILED(600, 1), FAILED(800, 1), FAILED(950, 1), RUNNING(1000, 1e6)));
}
END_TEST

START_TEST(failures_that_a_sample_of_the_table_would_miss) {
    static record rows[10000];
    for (size_t i = 0; i < LENGTH(rows); i++)
        rows[i] = (record)RUNNING(100, 1);
    rows[1] = (record)FAILED(60, 1);
    rows[2] = (record)FAILED(90, 1);
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const fitted want = checked_fit(family, TABLE(rows[1], rows[2], RUNNING(100, 9998)));
        ASSERT_CLOSE(fit_of(family, (table){LENGTH(rows), rows}).parameters[0], want.parameters[0],
                     1e-7);
    }
}
END_TEST

START_TEST(two_or_three_points) {
    check_families(GOMPERTZ, TABLE(FAILED(10, 1), FAILED(20, 1)));
    check_families(GOMPERTZ, TABLE(FAILED(10, 1), RUNNING(12, 1)));
    check_families(GOMPERTZ, TABLE(FAILED(97, 1), FAILED(100, 1), FAILED(104, 1)));
    check_families(LOGLOGISTIC, TABLE(FAILED(1e-3, 1), FAILED(1e9, 1)));
    ck_assert(fit_of(WEIBULL, TABLE(FAILED(1, 2), FAILED(2, 1))).aicc == INFINITY);
}
END_TEST

START_TEST(heavy_ties) {
    check_families(GOMPERTZ, TABLE(FAILED(10, 5000), FAILED(20, 5000)));
    check_families(LOGLOGISTIC, TABLE(FAILED(10, 1000), FAILED(20, 1)));
    check_families(LOGLOGISTIC, TABLE(FAILED(10, 1), FAILED(20, 300)));
}
END_TEST

START_TEST(very_wide_intervals) {
    check_families(LOGLOGISTIC,
                   TABLE({1e-6, 1, 0, 3}, {1e-2, 1e4, 0, 5}, {10, 1e9, 0, 4}, {1e5, 1e12, 0, 1}));
    check_families(GOMPERTZ, TABLE(FAILED(8, 2), FAILED(11, 3), FAILED(15, 1), {1, 1e3, 0, 4}));
}
END_TEST

START_TEST(an_interval_that_holds_every_likely_age_changes_nothing) {
    const double ends[] = {1e4, 1e6, 1e9, 1e15, 1e30};
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++)
        for (size_t i = 0; i < LENGTH(ends); i++) {
            const fitted want = fit_of(family, TABLE(FAILED(8, 2), FAILED(11, 3), FAILED(15, 1)));
            const fitted fit = fit_of(
                family, TABLE(FAILED(8, 2), FAILED(11, 3), FAILED(15, 1), {0, ends[i], 0, 1}));
            ASSERT_CLOSE_IN(fit.parameters[0], want.parameters[0], 1e-6, "family %d, end %g",
                            family, ends[i]);
        }
}
END_TEST

START_TEST(a_narrow_interval_is_nearly_an_exact_time) {
    const double widths[] = {1e-5, 2e-6, 1e-7, 1e-12};
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++)
        for (size_t i = 0; i < LENGTH(widths); i++) {
            const double upper = 11 + widths[i];
            const fitted want = fit_of(family, TABLE(FAILED(8, 2), FAILED(11, 3), FAILED(15, 1)));
            const fitted fit =
                fit_of(family, TABLE(FAILED(8, 2), {11, upper, 0, 3}, FAILED(15, 1)));
            ASSERT_CLOSE_IN(fit.parameters[0], want.parameters[0], 1e-4, "family %d, width %g",
                            family, widths[i]);
            ASSERT_CLOSE_IN(fit.errors[0], want.errors[0], 1e-3, "family %d, width %g", family,
                            widths[i]);
            ASSERT_CLOSE(fit.log_likelihood, want.log_likelihood + 3 * log(upper - 11), 1e-6);
        }
}
END_TEST

START_TEST(no_fit_without_a_failure_or_a_known_life) {
    check_no_fit(EXPONENTIAL, GOMPERTZ, TABLE(RUNNING(5, 10), FAILED(3, 0)), "no failures");
    check_no_fit(BEST_FAMILY, BEST_FAMILY, TABLE(RUNNING(5, 10)), "no failures");
    check_no_fit(EXPONENTIAL, GOMPERTZ, TABLE({0, 5, 0, 2}, {3, 9, 3, 1}), "lived");
}
END_TEST

START_TEST(no_fit_if_all_could_have_failed_at_one_time) {
    check_no_fit(WEIBULL, GOMPERTZ, TABLE(FAILED(7, 1)), "one time 7");
    check_no_fit(WEIBULL, GOMPERTZ, TABLE(FAILED(7, 30), RUNNING(4, 9), RUNNING(7, 2)),
                 "one time 7");
    check_no_fit(WEIBULL, GOMPERTZ, TABLE({1, 7, 0, 3}, {5, 12, 0, 4}), "one time");
    check_no_fit(WEIBULL, GOMPERTZ, TABLE({0, 7, 0, 3}, RUNNING(7, 4)), "one time");
}
END_TEST

START_TEST(no_fit_if_a_parameter_runs_away) {
    /* Fewer have failed at the later inspection than at the earlier. */
    check_no_fit(WEIBULL, LOGLOGISTIC,
                 TABLE({0, 5, 0, 6}, RUNNING(5, 4), {0, 10, 0, 3}, RUNNING(10, 7)), "run away");
    check_no_fit(WEIBULL, LOGLOGISTIC, TABLE({0, 5, 0, 3}, RUNNING(10, 7)), "run away");
    /* The hazard falls faster than a Weibull's can. */
    check_no_fit(WEIBULL, WEIBULL, TABLE({1.1, 1.1, 1, 5}, {100, INFINITY, 1, 5}), "run away");
}
END_TEST

/* Far beyond its scale a log-logistic hazard is shape / age, whatever the scale. */
START_TEST(no_fit_if_only_the_far_tail_is_seen) {
    check_no_fit(LOGLOGISTIC, LOGLOGISTIC,
                 TABLE({769.61, 769.61, 705.12, 1}, {30018, 30018, 17824, 1}), "no fit");
}
END_TEST

/* No unit was watched from 42990 to 94270, and any scale in between fits almost equally well. */
START_TEST(a_broad_peak_is_a_fit_with_large_errors) {
    const fitted fit =
        fit_of(LOGLOGISTIC, TABLE(RUNNING(35610, 1), RUNNING(37790, 1), RUNNING(12300, 1),
                                  RUNNING(40720, 1), RUNNING(6595, 1), RUNNING(42990, 1),
                                  {95540, 95540, 94270, 1}, {106100, 106100, 101600, 1}));
    ASSERT_CLOSE(fit.log_likelihood, -17.9139055, 1e-8);
    ck_assert(fit.errors[1] > fit.parameters[1]);
    const fitted level =
        fit_of(LOGLOGISTIC, TABLE(RUNNING(10, 6), {955, 955, 942, 1}, {1061, 1061, 1016, 1}));
    /* On the level the hazard is shape / age. */
    const double shape = 2 / log(955.0 / 942 * 1061 / 1016);
    ASSERT_CLOSE(level.log_likelihood, log(shape / 955 * shape / 1061) - 2, 1e-9);
    ck_assert(level.errors[1] > level.parameters[1]);
}
END_TEST

/* A life that ends at any one age near 500 makes every row certain, given its entry. */
START_TEST(no_fit_on_a_plateau) {
    check_no_fit(WEIBULL, GOMPERTZ,
                 TABLE({0, 1600.7, 0, 1}, {448.43, 536.73, 115.26, 1}, {1272.9, 1478.5, 1272.9, 1}),
                 "no fit");
}
END_TEST

START_TEST(no_gompertz_fit_unless_the_hazard_rises) {
    check_no_fit(GOMPERTZ, GOMPERTZ, TABLE(FAILED(1, 5), FAILED(10, 2), FAILED(100, 1)),
                 "not rise");
    check_no_fit(GOMPERTZ, GOMPERTZ, TABLE({0, 1, 0, 4}, {1, 2, 0, 2}, RUNNING(2, 2)), "not rise");
}
END_TEST

START_TEST(no_fit_to_repairs_that_are_absent_or_all_at_the_end) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    const double ages[] = {9, 9};
    ASSERT_FAILS(mopt_life_fit_repairs(0, ages, 1, NULL, ages, &life, result, &err),
                 MOPT_ERROR_NO_OPTIMUM, "no failures");
    ASSERT_FAILS(mopt_life_fit_repairs(2, ages, 1, NULL, ages, &life, result, &err),
                 MOPT_ERROR_NO_OPTIMUM, "one time");
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_handful_of_failures_among_thousands_of_survivors,
        failures_that_a_sample_of_the_table_would_miss,
        two_or_three_points,
        heavy_ties,
        very_wide_intervals,
        an_interval_that_holds_every_likely_age_changes_nothing,
        a_narrow_interval_is_nearly_an_exact_time,
        no_fit_without_a_failure_or_a_known_life,
        no_fit_if_all_could_have_failed_at_one_time,
        no_fit_if_a_parameter_runs_away,
        no_fit_if_only_the_far_tail_is_seen,
        a_broad_peak_is_a_fit_with_large_errors,
        no_fit_on_a_plateau,
        no_gompertz_fit_unless_the_hazard_rises,
        no_fit_to_repairs_that_are_absent_or_all_at_the_end,
        NULL,
    };
    return suite_of("fit/hard", tests);
}
