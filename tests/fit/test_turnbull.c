#include "fits.h"

enum { MOST_STEPS = 4000, WHOLE_AGES = 14 };

typedef struct {
    size_t n;
    double times[MOST_STEPS], survival[MOST_STEPS];
} staircase;

static void read_staircase(const mopt_result *result, staircase *s) {
    mopt_result_array(result, MOPT_KEY_TIMES, &s->n);
    ck_assert_uint_le(s->n, MOST_STEPS);
    copy_array(result, MOPT_KEY_TIMES, s->n, s->times);
    copy_array(result, MOPT_KEY_SURVIVAL, s->n, s->survival);
}

static void turnbull_of(table t, staircase *s) {
    mopt_result *result = new_result();
    double *c = columns_of(t);
    ASSERT_OK(mopt_turnbull(t.n, c, c + t.n, c + 2 * t.n, c + 3 * t.n, result, &err));
    read_staircase(result, s);
    free(c);
    mopt_result_free(result);
}

static double survival_on(const staircase *s, double t) {
    size_t steps = 0;
    while (steps < s->n && s->times[steps] <= t)
        steps++;
    return t == INFINITY ? 0 : steps > 0 ? s->survival[steps - 1] : 1;
}

/* For rows whose ages are whole numbers. */
static double log_likelihood_on(const staircase *s, table t) {
    double sum = 0;
    for (const record *row = t.rows; row < t.rows + t.n; row++) {
        const double from = row->lower - (row->lower == row->upper ? 0.5 : 0);
        sum += row->count * log((survival_on(s, from) - survival_on(s, row->upper)) /
                                survival_on(s, row->entry));
    }
    return sum;
}

/* Spreads a row's units, and those like them who failed before entry. Returns how many in all. */
static double add_expected(const record *row, const double *mass, double *expected) {
    const double from = row->lower - (row->lower == row->upper ? 0.5 : 0);
    double within = 0;
    double entered = 0;
    for (int j = 0; j < WHOLE_AGES; j++) {
        within += j + 1 > from && j + 1 <= row->upper ? mass[j] : 0;
        entered += j + 1 > row->entry ? mass[j] : 0;
    }
    for (int j = 0; j < WHOLE_AGES; j++)
        expected[j] +=
            row->count * mass[j] *
            ((j + 1 > from && j + 1 <= row->upper) / within + (j + 1 <= row->entry) / entered);
    return row->count / entered;
}

/* Turnbull's own iteration, with mass allowed at every whole age and beyond them all. */
static void self_consistent(table t, staircase *s) {
    double mass[WHOLE_AGES];
    for (int j = 0; j < WHOLE_AGES; j++)
        mass[j] = 1.0 / WHOLE_AGES;
    for (int round = 0; round < 3000; round++) {
        double expected[WHOLE_AGES] = {0};
        double total = 0;
        for (const record *row = t.rows; row < t.rows + t.n; row++) {
            total += add_expected(row, mass, expected);
        }
        for (int j = 0; j < WHOLE_AGES; j++)
            mass[j] = fmax(expected[j] / total, 1e-100);
    }
    s->n = WHOLE_AGES;
    double beyond = 0;
    for (int j = WHOLE_AGES; j-- > 0;) {
        s->times[j] = j + 1;
        s->survival[j] = beyond;
        beyond += mass[j];
    }
}

static staircase ours;
static staircase other;

START_TEST(no_distribution_is_likelier) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 150; trial++) {
        record rows[20] = {RUNNING(WHOLE_AGES - 1, 1)}; /* so that survival never reaches 0 */
        for (size_t i = 1; i < LENGTH(rows); i++) {
            const double lower = floor(random_between(&seed, 0, 9));
            const double width = floor(random_between(&seed, lower == 0, 6));
            const double entry = trial % 2 ? floor(random_between(&seed, 0, lower)) : 0;
            rows[i] = (record){lower, width == 5 ? INFINITY : lower + width, entry,
                               trial % 3 ? 1 : random_log_between(&seed, 0.1, 30)};
        }
        const table t = {LENGTH(rows), rows};
        turnbull_of(t, &ours);
        self_consistent(t, &other);
        const double gain = log_likelihood_on(&ours, t) - log_likelihood_on(&other, t);
        ck_assert_msg(gain > -1e-9 && gain < 1e-2, "trial %d: %g", trial, gain);
        for (size_t k = 0; k < ours.n; k++)
            ck_assert(ours.survival[k] < (k > 0 ? ours.survival[k - 1] : 1));
    }
}
END_TEST

START_TEST(without_found_failures_it_is_kaplan_meier) {
    static record rows[500];
    uint64_t seed = 2;
    mopt_result *result = new_result();
    for (int kinds = 0; kinds <= EVERY_KIND; kinds++) {
        if (kinds & INSPECTED)
            continue;
        const table t = synthetic_table(WEIBULL, kinds, 1, LENGTH(rows), rows, &seed);
        turnbull_of(t, &ours);
        ASSERT_OK(kaplan_meier_of(t, result, &err));
        read_staircase(result, &other);
        ck_assert_uint_eq(ours.n, other.n);
        for (size_t k = 0; k < ours.n; k++) {
            ck_assert(ours.times[k] == other.times[k]);
            ASSERT_CLOSE(ours.survival[k], other.survival[k], 1e-12);
        }
    }
    mopt_result_free(result);
}
END_TEST

/* Each unit is seen once. Shares failed of 3/4, 1/4 and 7/8 pool to 1/2, 1/2 and 7/8. */
START_TEST(single_inspections_give_the_pooled_shares) {
    turnbull_of(TABLE({0, 1, 0, 3}, RUNNING(1, 1), {0, 2, 0, 1}, RUNNING(2, 3), {0, 3, 0, 7},
                      RUNNING(3, 1)),
                &ours);
    ck_assert(ours.n == 2 && ours.times[0] == 1 && ours.times[1] == 3);
    ASSERT_CLOSE(ours.survival[0], 0.5, 1e-9);
    ASSERT_CLOSE(ours.survival[1], 0.125, 1e-9);
}
END_TEST

START_TEST(many_found_failures_give_the_true_curve) {
    static record rows[10000];
    uint64_t seed = 3;
    const table t = synthetic_table(WEIBULL, EVERY_KIND, 1, LENGTH(rows), rows, &seed);
    turnbull_of(t, &ours);
    for (int age = 30; age <= 180; age += 30)
        ck_assert_double_eq_tol(survival_on(&ours, age), exp(-pow(age / 120.0, 2.5)), 0.025);
}
END_TEST

START_TEST(no_failure_no_step_and_no_survivor_no_survival) {
    turnbull_of(TABLE(RUNNING(5, 3), FAILED(2, 0)), &ours);
    ck_assert_uint_eq(ours.n, 0);
    turnbull_of(TABLE({1, 6, 0, 1}, {4, 9, 0, 2}, {20, 20, 15, 1}), &ours);
    ck_assert(ours.n == 1 && ours.times[0] == 6 && ours.survival[0] == 0);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        no_distribution_is_likelier,
        without_found_failures_it_is_kaplan_meier,
        single_inspections_give_the_pooled_shares,
        many_found_failures_give_the_true_curve,
        no_failure_no_step_and_no_survivor_no_survival,
        NULL,
    };
    return suite_of("fit/turnbull", tests);
}
