/* Every family on synthetic records: the maximum, its errors, and the choice among families. */
#include "fits.h"

enum { ROWS = 120 };

static void check_covariance(const fitted *fit, table t) {
    const double steps[2] = {1e-3 * fit->errors[0], 1e-3 * fit->errors[1]};
    /* The information, in units of the standard errors. */
    const double first =
        (loss_nearby(fit, t, steps, 1, 0) + loss_nearby(fit, t, steps, -1, 0)) * 1e6;
    ASSERT_CLOSE(fit->covariance[0], fit->errors[0] * fit->errors[0], 1e-12);
    if (fit->count == 1) {
        ASSERT_CLOSE(first, 1, 1e-4);
        return;
    }
    const double second =
        (loss_nearby(fit, t, steps, 0, 1) + loss_nearby(fit, t, steps, 0, -1)) * 1e6;
    const double mixed = (loss_nearby(fit, t, steps, 1, 1) + loss_nearby(fit, t, steps, -1, -1) -
                          loss_nearby(fit, t, steps, 1, -1) - loss_nearby(fit, t, steps, -1, 1)) *
                         1e6 / 4;
    const double determinant = first * second - mixed * mixed;
    ASSERT_CLOSE_IN(second / determinant, 1, 1e-4, "family %d", fit->family);
    ASSERT_CLOSE_IN(first / determinant, 1, 1e-4, "family %d", fit->family);
    ck_assert_double_eq_tol(fit->covariance[1] / fit->errors[0] / fit->errors[1],
                            -mixed / determinant, 1e-4);
    ASSERT_CLOSE(fit->covariance[2], fit->covariance[1], 0);
    ASSERT_CLOSE(fit->covariance[3], fit->errors[1] * fit->errors[1], 1e-12);
}

START_TEST(every_family_finds_the_top_and_its_curvature_on_every_kind_of_row) {
    uint64_t seed = 1;
    record rows[ROWS];
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++)
        for (int kinds = 0; kinds <= EVERY_KIND; kinds++) {
            const table t = synthetic_table(family, kinds, 1, ROWS / 2, rows, &seed);
            for (size_t i = 0; i < t.n; i++)
                rows[i].count = random_between(&seed, 0.5, 3);
            const fitted fit = checked_fit(family, t);
            check_covariance(&fit, t);
        }
}
END_TEST

START_TEST(the_unit_of_time_changes_only_the_scale) {
    const double units[] = {1e-9, 1e-5, 1e7, 1e9};
    record rows[ROWS];
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++)
        for (size_t u = 0; u < LENGTH(units); u++) {
            const fitted plain =
                fit_of(family, synthetic_table(family, EVERY_KIND, 1, ROWS, rows, &(uint64_t){2}));
            const fitted fit = checked_fit(
                family, synthetic_table(family, EVERY_KIND, units[u], ROWS, rows, &(uint64_t){2}));
            for (size_t i = 0; i < fit.count; i++) {
                const double factor = family != LOGNORMAL && i + 1 == fit.count ? units[u] : 1;
                const double shift = family == LOGNORMAL && i == 0 ? log(units[u]) : 0;
                ASSERT_CLOSE(fit.parameters[i], plain.parameters[i] * factor + shift, 1e-9);
                ASSERT_CLOSE(fit.errors[i], plain.errors[i] * factor, 1e-5);
            }
        }
}
END_TEST

START_TEST(a_count_is_a_repeated_row_even_in_a_large_table) {
    enum { KINDS = 40, COPIES = 250 };
    static record many[KINDS * COPIES];
    record rows[KINDS];
    uint64_t seed = 3;
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const table t = synthetic_table(family, EVERY_KIND, 1, KINDS, rows, &seed);
        for (size_t i = 0; i < LENGTH(many); i++)
            many[i] = rows[i / COPIES];
        for (size_t i = 0; i < KINDS; i++)
            rows[i].count = COPIES;
        const fitted counted = fit_of(family, t);
        const fitted repeated = fit_of(family, (table){LENGTH(many), many});
        ASSERT_CLOSE(repeated.aicc, counted.aicc, 1e-11);
        for (size_t i = 0; i < counted.count; i++) {
            ASSERT_CLOSE(repeated.parameters[i], counted.parameters[i], 1e-8);
            ASSERT_CLOSE(repeated.errors[i], counted.errors[i], 1e-4);
        }
    }
}
END_TEST

START_TEST(rows_that_say_nothing_change_nothing) {
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const fitted plain = fit_of(family, TABLE(FAILED(3, 2), FAILED(5, 3), RUNNING(6, 1)));
        const fitted padded =
            fit_of(family, TABLE(FAILED(1e200, 0), FAILED(3, 2), RUNNING(0, 9), FAILED(5, 3),
                                 {1e9, INFINITY, 1e9, 4}, RUNNING(6, 1)));
        ASSERT_CLOSE(padded.parameters[0], plain.parameters[0], 1e-12);
        ASSERT_CLOSE(padded.aicc, plain.aicc, 1e-12);
    }
}
END_TEST

/* Returns the family chosen, after comparing the choice with six separate fits. */
static int32_t checked_choice(table t, int without_fit) {
    mopt_result *result = new_result();
    mopt_life *life = NULL;
    ASSERT_OK(fit_table(BEST_FAMILY, t, &life, result, &err));
    double aiccs[6];
    copy_array(result, MOPT_KEY_FAMILY_AICCS, 6, aiccs);
    const fitted best = take_fit(life, result);
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const double aicc = aiccs[family - EXPONENTIAL];
        without_fit -= isnan(aicc) ? 1 : 0;
        ck_assert(isnan(aicc) || (aicc == fit_of(family, t).aicc && best.aicc <= aicc));
    }
    ck_assert_int_eq(without_fit, 0);
    ASSERT_CLOSE(best.parameters[0], fit_of(best.family, t).parameters[0], 0);
    return best.family;
}

START_TEST(the_best_family_is_the_true_one_given_enough_records) {
    static record rows[3000];
    uint64_t seed = 4;
    for (int32_t family = WEIBULL; family <= GOMPERTZ; family++)
        ck_assert_int_eq(
            checked_choice(synthetic_table(family, 0, 1, LENGTH(rows), rows, &seed), 0), family);
}
END_TEST

START_TEST(a_family_without_a_fit_does_not_stop_the_rest) {
    ck_assert_int_eq(checked_choice(TABLE(FAILED(7, 20)), 5), EXPONENTIAL);
    ck_assert_int_ne(checked_choice(TABLE(FAILED(0.01, 9), FAILED(1, 9), FAILED(100, 9)), 1),
                     GOMPERTZ);
    ck_assert_int_eq(checked_choice(TABLE(FAILED(4, 1), FAILED(5, 1)), 0), EXPONENTIAL);
}
END_TEST

/* The estimate of a positive parameter is skewed, so its interval is made for the logarithm. */
static bool covers(const fitted *fit, size_t i, double truth) {
    const double got = fit->parameters[i];
    const double miss = fit->family == LOGNORMAL && i == 0 ? got - truth : got * log(got / truth);
    return fabs(miss) < 1.96 * fit->errors[i];
}

START_TEST(intervals_of_95_percent_cover_at_about_that_rate) {
    enum { TRIALS = 300 };
    uint64_t seed = 5;
    record rows[ROWS];
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++) {
        const double *truth = true_parameters(family);
        double covered[2] = {0};
        for (int trial = 0; trial < TRIALS; trial++) {
            const fitted fit =
                fit_of(family, synthetic_table(family, EVERY_KIND, 1, ROWS, rows, &seed));
            for (size_t i = 0; i < fit.count; i++)
                covered[i] += covers(&fit, i, truth[i]);
        }
        for (size_t i = 0; i < (family == EXPONENTIAL ? 1U : 2U); i++)
            ck_assert_double_eq_tol(covered[i] / TRIALS, 0.95, 3 * sqrt(0.95 * 0.05 / TRIALS));
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        every_family_finds_the_top_and_its_curvature_on_every_kind_of_row,
        the_unit_of_time_changes_only_the_scale,
        a_count_is_a_repeated_row_even_in_a_large_table,
        rows_that_say_nothing_change_nothing,
        the_best_family_is_the_true_one_given_enough_records,
        a_family_without_a_fit_does_not_stop_the_rest,
        intervals_of_95_percent_cover_at_about_that_rate,
        NULL,
    };
    return suite_of("fit/optimum", tests);
}
