/* Plans from a posterior, against a plain fine grid over the logarithms of the parameters. */
#include "fit/posteriors.h"

enum { GRID_STEPS = 40, UNITS = 6 };
#define GRID_DEVIATIONS 6.0
#define FAILURE_COST 10.0

static const range handbook[][2] = {{{400, 3000}},           {{1.2, 4}, {600, 2500}},
                                    {{1.5, 6}, {150, 700}},  {{6.2, 7.6}, {0.25, 0.8}},
                                    {{1.5, 5}, {600, 2000}}, {{0.01, 0.2}, {200, 600}}};

typedef struct {
    double value, weight;
} grid_point;

/* A log-logistic's shape goes through a cube about 1, which smooths the kink that costs have there.
 */
static grid_point point_of_grid(int32_t family, size_t index, range prior, double share) {
    if (prior.low == prior.high)
        return (grid_point){prior.low, 1};
    const bool is_logarithm = family == LOGNORMAL && index == 0;
    const double low = is_logarithm ? prior.low : log(prior.low);
    const double high = is_logarithm ? prior.high : log(prior.high);
    const double mean = (low + high) / 2;
    const double reach = GRID_DEVIATIONS * (high - low) / RANGE_DEVIATIONS;
    double x = mean + reach * (2 * share - 1);
    double slope = 1;
    if (family == LOGLOGISTIC && index == 0) {
        const double t = (1.75 * share - 0.75) * cbrt(mean + reach);
        x = t * t * t;
        slope = t * t;
    }
    const double z = (x - mean) / reach * GRID_DEVIATIONS;
    return (grid_point){is_logarithm ? x : exp(x), slope * exp(-z * z / 2)};
}

static plan price_on_grid(int32_t family, table t, const range *priors, double interval,
                          const double *typical, mopt_result *result) {
    const double top = log_likelihood_of(family, typical, t);
    const int across = priors[0].low < priors[0].high ? GRID_STEPS : 1;
    const int along = priors[1].low < priors[1].high ? 3 * GRID_STEPS / 2 : 1;
    double sum = 0;
    plan mean = {0};
    for (int i = 0; i < across; i++)
        for (int j = 0; j < along; j++) {
            const grid_point a = point_of_grid(family, 0, priors[0], (double)i / across);
            const grid_point b = point_of_grid(family, 1, priors[1], (double)j / along);
            const double parameters[] = {a.value, b.value};
            if (a.weight * b.weight < 1e-9)
                continue;
            const double weight =
                a.weight * b.weight * exp(log_likelihood_of(family, parameters, t) - top);
            if (!(weight > 1e-9))
                continue;
            mopt_life *life = life_of(family, parameters);
            mean.baseline += weight * FAILURE_COST / mean_of(life);
            mopt_age *model = age_model(life, REPLACE, 1, FAILURE_COST);
            ASSERT_OK(mopt_age_evaluate(model, MOPT_RULE_AT_TIME, interval, 0, result, &err));
            mean.cost_rate += weight * mopt_result_get(result, MOPT_KEY_COST_RATE);
            sum += weight;
            mopt_age_free(model);
        }
    return (plan){.cost_rate = mean.cost_rate / sum, .baseline = mean.baseline / sum};
}

static void compare_with_grid(int32_t family, table t, const range *priors) {
    mopt_result *result = new_result();
    mopt_age *model = age_model(posterior_of(family, t, priors, result), REPLACE, 1, FAILURE_COST);
    double typical[2] = {0};
    copy_array(result, MOPT_KEY_PARAMETERS, family == EXPONENTIAL ? 1 : 2, typical);
    const double interval = fmin(best_plan(model).interval, 2000);
    const plan got = plan_at(model, interval);
    const plan want = price_on_grid(family, t, priors, interval, typical, result);
    ASSERT_CLOSE_IN(got.cost_rate, want.cost_rate, 1e-5, "family %d, %zu rows", family, t.n);
    ASSERT_CLOSE_IN(got.baseline, want.baseline, 1e-5, "family %d, %zu rows", family, t.n);
    mopt_age_free(model);
    mopt_result_free(result);
}

/* Makes the first failure one that an inspection found, and the survivors late entries. */
static void blur(record *rows, size_t n) {
    if (rows[0].upper < INFINITY)
        rows[0].lower *= 0.5;
    rows[n - 1].entry = 0.4 * rows[n - 1].lower;
}

START_TEST(thin_records_match_the_grid_in_each_family) {
    uint64_t seed = 15;
    mopt_life *truth = weibull(2.5, 1000);
    for (int32_t family = EXPONENTIAL; family <= GOMPERTZ; family++)
        for (size_t k = 0; k < rival_cases(4); k++) {
            record rows[UNITS];
            const table t = watch_class(truth, UNITS, k % 4, k % 4 ? 1e4 : 600, &seed, rows);
            if (k % 3 == 2)
                blur(rows, t.n);
            compare_with_grid(family, t, handbook[family - EXPONENTIAL]);
        }
    mopt_life_free(truth);
}
END_TEST

START_TEST(one_failure_of_the_oldest_unit_matches_the_grid) {
    const table t = TABLE(FAILED(1410, 1), RUNNING(1320, 1), RUNNING(810, 2));
    for (int32_t family = WEIBULL; family <= GOMPERTZ; family++)
        compare_with_grid(family, t, handbook[family - EXPONENTIAL]);
}
END_TEST

START_TEST(either_parameter_may_be_fixed) {
    const table t = TABLE(FAILED(700, 1), RUNNING(500, 3));
    for (int32_t family = WEIBULL; family <= GOMPERTZ; family++)
        for (size_t fixed = 0; fixed < 2; fixed++) {
            range priors[] = {handbook[family - EXPONENTIAL][0], handbook[family - EXPONENTIAL][1]};
            priors[fixed].low = priors[fixed].high = (priors[fixed].low + priors[fixed].high) / 2;
            compare_with_grid(family, t, priors);
        }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {thin_records_match_the_grid_in_each_family,
                                  one_failure_of_the_oldest_unit_matches_the_grid,
                                  either_parameter_may_be_fixed, NULL};
    return suite_of("fit/posterior_optimum", tests);
}
