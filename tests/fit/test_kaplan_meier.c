/* The Kaplan-Meier curve against worked tables and a direct count of the units at risk. */
#include "fits.h"

enum { MOST_STEPS = 60 };

static void check_curve(table t, size_t n, const double *times, const double *survival,
                        const double *errors) {
    mopt_result *result = new_result();
    ASSERT_OK(kaplan_meier_of(t, result, &err));
    const int32_t keys[] = {MOPT_KEY_TIMES, MOPT_KEY_SURVIVAL, MOPT_KEY_STANDARD_ERRORS};
    const double *const wanted[] = {times, survival, errors};
    for (size_t k = 0; k < LENGTH(keys); k++) {
        double got[MOST_STEPS];
        copy_array(result, keys[k], n, got);
        for (size_t i = 0; i < n; i++)
            ASSERT_CLOSE_IN(got[i], wanted[k][i], 1e-12, "key %d, step %zu", keys[k], i);
    }
    mopt_result_free(result);
}

/* A unit removed at a failure's age was at risk of it; one that entered at that age was not.
 *   age       2   5   8
 *   at risk   6   7   4
 *   failed    1   3   1 (found failed) */
START_TEST(a_worked_table_with_ties_and_late_entry) {
    const table t =
        TABLE({6, 8, 0, 1}, FAILED(5, 2), RUNNING(5, 1), FAILED(2, 1), RUNNING(3, 1), {5, 5, 2, 1},
              {9, INFINITY, 4, 2}, {8, INFINITY, 5, 1}, FAILED(4, 0), RUNNING(1, 3));
    const double survival[] = {5.0 / 6, 10.0 / 21, 5.0 / 14};
    const double errors[] = {survival[0] * sqrt(1.0 / 30), survival[1] * sqrt(1.0 / 30 + 3.0 / 28),
                             survival[2] * sqrt(1.0 / 30 + 3.0 / 28 + 1.0 / 12)};
    check_curve(t, 3, (double[]){2, 5, 8}, survival, errors);
}
END_TEST

START_TEST(without_censoring_the_errors_are_binomial) {
    check_curve(TABLE(FAILED(3, 0.7), FAILED(1, 0.1), FAILED(2, 0.2)), 3, (double[]){1, 2, 3},
                (double[]){0.9, 0.7, 0}, (double[]){sqrt(0.09), sqrt(0.21), 0});
}
END_TEST

START_TEST(without_failures_the_curve_has_no_steps) {
    check_curve(TABLE(RUNNING(3, 5)), 0, NULL, NULL, NULL);
}
END_TEST

START_TEST(random_tables_agree_with_a_direct_count) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 50; trial++) {
        record rows[MOST_STEPS] = {RUNNING(99, 1)};
        for (size_t i = 1; i < MOST_STEPS; i++) {
            const double age = ceil(random_between(&seed, 0, 20));
            rows[i] = (record){age, i % 3 ? age : INFINITY, floor(age * random_unit(&seed)),
                               random_between(&seed, 0.5, 3)};
        }
        double curve[3][MOST_STEPS];
        size_t n = 0;
        double left = 1;
        double variance = 0;
        for (int age = 1; age <= 20; age++) {
            double at_risk = 0;
            double failed = 0;
            for (size_t i = 0; i < MOST_STEPS; i++) {
                at_risk += rows[i].count * (rows[i].entry < age && age <= rows[i].lower);
                failed += rows[i].count * (rows[i].upper == age);
            }
            left *= 1 - failed / at_risk;
            variance += failed / at_risk / (at_risk - failed);
            curve[0][n] = age;
            curve[1][n] = left;
            curve[2][n] = left * sqrt(variance);
            n += failed > 0;
        }
        check_curve((table){MOST_STEPS, rows}, n, curve[0], curve[1], curve[2]);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_worked_table_with_ties_and_late_entry,
        without_censoring_the_errors_are_binomial,
        without_failures_the_curve_has_no_steps,
        random_tables_agree_with_a_direct_count,
        NULL,
    };
    return suite_of("fit/kaplan_meier", tests);
}
