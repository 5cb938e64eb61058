/* If true lives are drawn from the prior, what a plan claims must hold on average. */
#include "fit/posteriors.h"

enum { UNITS = 24, MOST_FAILURES = 20, CLASSES = 40 * (MOST_FAILURES + 1) };

static const range priors[] = {{1.3, 4}, {500, 3000}};

static double draw_from(range prior, uint64_t *seed) {
    const double radius = sqrt(-2 * log(random_unit(seed)));
    const double z = radius * cos(2 * acos(-1) * random_unit(seed));
    return sqrt(prior.low * prior.high) * pow(prior.high / prior.low, z / RANGE_DEVIATIONS);
}

typedef struct {
    double excess, squared_excess; /* of the real cost over the claimed one, relative */
    double savings_covered, intervals_covered;
    size_t with_failures[MOST_FAILURES + 1];
} score;

static bool is_within_keys(double value, const mopt_result *result, int32_t low, int32_t high) {
    return value >= mopt_result_get(result, low) && value <= mopt_result_get(result, high);
}

static void score_class(size_t failures, uint64_t *seed, mopt_result *result, score *s) {
    const double shape = draw_from(priors[0], seed);
    mopt_life *life = weibull(shape, draw_from(priors[1], seed));
    record rows[UNITS];
    const table t = failures > 0 ? watch_class(life, UNITS, failures, INFINITY, seed, rows)
                                 : watch_class(life, UNITS, MOST_FAILURES, 150, seed, rows);
    s->with_failures[t.n - 1]++;
    mopt_age *believed = age_model(posterior_of(WEIBULL, t, priors, result), REPLACE, 1, 10);
    ASSERT_OK(mopt_age_optimize(believed, MOPT_RULE_AT_TIME, result, &err));
    mopt_age *truth = age_model(life, REPLACE, 1, 10);
    const plan real = plan_at(truth, mopt_result_get(result, MOPT_KEY_INTERVAL));
    const double excess = real.cost_rate / mopt_result_get(result, MOPT_KEY_COST_RATE) - 1;
    s->excess += excess;
    s->squared_excess += excess * excess;
    s->savings_covered += is_within_keys(1 - real.cost_rate / real.baseline, result,
                                         MOPT_KEY_SAVING_LOW, MOPT_KEY_SAVING_HIGH);
    s->intervals_covered += is_within_keys(best_plan(truth).interval, result,
                                           MOPT_KEY_BEST_INTERVAL_LOW, MOPT_KEY_BEST_INTERVAL_HIGH);
    mopt_age_free(believed);
    mopt_age_free(truth);
}

START_TEST(claims_hold_on_average_and_ranges_cover) {
    uint64_t seed = 1;
    mopt_result *result = new_result();
    score s = {0};
    for (size_t i = 0; i < CLASSES; i++)
        score_class(i % (MOST_FAILURES + 1), &seed, result, &s);
    mopt_result_free(result);
    for (size_t failures = 0; failures <= MOST_FAILURES; failures++)
        ck_assert_uint_ge(s.with_failures[failures], 15);
    /* Each within three standard errors. */
    ck_assert_double_eq_tol(s.excess / CLASSES, 0, 3 * sqrt(s.squared_excess) / CLASSES);
    ck_assert_double_lt(sqrt(s.squared_excess) / CLASSES, 0.015);
    const double margin = 3 * sqrt(0.9 * 0.1 / CLASSES);
    ck_assert_double_eq_tol(s.savings_covered / CLASSES, 0.9, margin);
    ck_assert_double_eq_tol(s.intervals_covered / CLASSES, 0.9, margin);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {claims_hold_on_average_and_ranges_cover, NULL};
    return suite_of("fit/posterior_simulation", tests);
}
