/* Working-cycle rules against closed forms. Each answer must lie within its own error estimate. */
#include "support/cycles.h"
#include "support/lives.h"
#include "support/suite.h"

static const double COUNT_COST = 0.8;
static const double OVERTIME_COST = 0.9;
static const double FAILURE_COST = 3;

/* `want` has rounding errors of its own. */
#define ASSERT_EXACT(answer, want, tolerance, format, ...)                                         \
    do {                                                                                           \
        const plan answer_ = (answer);                                                             \
        const double exact_ = (want);                                                              \
        ck_assert_msg(fabs(answer_.cost_rate - exact_) <= answer_.error + 1e-14 * exact_ &&        \
                          answer_.error <= (tolerance)*answer_.cost_rate,                          \
                      format ": %.17g +- %.3g, but the cost rate is %.17g", __VA_ARGS__,           \
                      answer_.cost_rate, answer_.error, exact_);                                   \
    } while (0)

static mopt_age *model_of(mopt_life *life, int32_t on_failure, mopt_life *cycle) {
    return with_cycles(age_model(life, on_failure, 1, FAILURE_COST), cycle, COUNT_COST,
                       OVERTIME_COST);
}

/* ---- Minimal repair of a Weibull life of shape k needs only the kth moment of the stop ---- */

typedef struct {
    mopt_life *cycle;
    double moment[4]; /* E[X^k] */
    double tolerance;
} cycle_law;

enum { LAWS = 8 };

static cycle_law lognormal_law(double log_sd) {
    cycle_law law = {.cycle = lognormal(0, log_sd), .tolerance = 1e-6};
    for (int k = 0; k <= 3; k++)
        law.moment[k] = exp(pow(k * log_sd, 2) / 2);
    return law;
}

static cycle_law law_number(size_t i) {
    const double gamma_shapes[] = {1, 0.4, 6.5};
    const double weibull_shapes[] = {0.7, 2, 6};
    const double log_sds[] = {0.25, 0.8};
    cycle_law law = {.moment = {1}, .tolerance = i < 3 ? 1e-8 : 1e-6};
    if (i < 3) {
        law.cycle = i ? gamma_life(gamma_shapes[i], 1) : exponential(1);
        for (int k = 1; k <= 3; k++)
            law.moment[k] = law.moment[k - 1] * (gamma_shapes[i] + k - 1);
    } else if (i < 6) {
        law.cycle = weibull(weibull_shapes[i - 3], 1);
        for (int k = 1; k <= 3; k++)
            law.moment[k] = tgamma(1 + k / weibull_shapes[i - 3]);
    } else {
        law = lognormal_law(log_sds[i - 6]);
    }
    return law;
}

/* The expected repairs by the end of job n, for shape 2 or 3. */
static double repairs_by_count(const cycle_law *law, int shape, double scale, double n) {
    const double *m = law->moment;
    const double power = shape == 2 ? n * m[2] + n * (n - 1) * m[1] * m[1]
                                    : n * m[3] + 3 * n * (n - 1) * m[2] * m[1] +
                                          n * (n - 1) * (n - 2) * pow(m[1], 3);
    return power / pow(scale, shape);
}

static double cost_at_count(const cycle_law *law, int shape, double scale, double n) {
    return (COUNT_COST + FAILURE_COST * repairs_by_count(law, shape, scale, n)) /
           (n * law->moment[1]);
}

/* Shape 2, and so many jobs in that the overrun has its limiting law. */
static double cost_of_late_overtime(const cycle_law *law, double scale, double interval) {
    const double *m = law->moment;
    const double overrun = m[2] / (2 * m[1]);
    const double square = interval * interval + 2 * interval * overrun + m[3] / (3 * m[1]);
    return (OVERTIME_COST + FAILURE_COST * square / (scale * scale)) / (interval + overrun);
}

START_TEST(a_count_costs_what_the_moments_say) {
    const double counts[] = {1, 2, 7, 100};
    for (size_t i = 0; i < LAWS; i++) {
        for (int shape = 2; shape <= 3; shape++) {
            const cycle_law law = law_number(i);
            mopt_age *model = model_of(weibull(shape, 12), REPAIR, law.cycle);
            for (size_t j = 0; j < LENGTH(counts); j++) {
                const plan got = rule_at(model, AT_COUNT, 0, counts[j]);
                ASSERT_EXACT(got, cost_at_count(&law, shape, 12, counts[j]), law.tolerance,
                             "law %zu, shape %d, count %g", i, shape, counts[j]);
                ASSERT_CLOSE_IN(got.cycle_length, counts[j] * law.moment[1], law.tolerance,
                                "law %zu, shape %d, count %g", i, shape, counts[j]);
            }
            mopt_age_free(model);
        }
    }
}
END_TEST

/* The repairs in the longest job that counts dwarf those in a usual one. */
START_TEST(a_wide_lognormal_keeps_its_accuracy) {
    const double log_sds[] = {1, 1.2, 1.5};
    for (size_t i = 0; i < LENGTH(log_sds); i++) {
        const cycle_law law = lognormal_law(log_sds[i]);
        mopt_age *model = model_of(weibull(3, 20), REPAIR, law.cycle);
        ASSERT_EXACT(rule_at(model, AT_COUNT, 0, 4), cost_at_count(&law, 3, 20, 4), 1e-6,
                     "log_sd %g", log_sds[i]);
        const double surcharge = (OVERTIME_COST - COUNT_COST) / law.moment[1];
        ASSERT_EXACT(rule_at(model, OVERTIME, 0, 0), cost_at_count(&law, 3, 20, 1) + surcharge,
                     1e-6, "log_sd %g", log_sds[i]);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(a_best_count_near_ten_thousand_is_right) {
    for (size_t i = 0; i < LAWS; i++) {
        const cycle_law law = law_number(i);
        const double scale = 20000 * law.moment[1];
        mopt_age *model = model_of(weibull(3, scale), REPAIR, law.cycle);
        double lowest = INFINITY;
        for (int n = 9000; n < 12000; n++)
            lowest = fmin(lowest, cost_at_count(&law, 3, scale, n));
        const plan best = best_of(model, AT_COUNT);
        ASSERT_EXACT(best, cost_at_count(&law, 3, scale, best.count), law.tolerance, "law %zu", i);
        ASSERT_CLOSE_IN(best.cost_rate, lowest, law.tolerance, "law %zu", i);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(overtime_after_ten_thousand_jobs_is_right) {
    for (size_t i = 0; i < LAWS; i++) {
        const cycle_law law = law_number(i);
        const double scale = 18000 * law.moment[1];
        mopt_age *model = model_of(weibull(2, scale), REPAIR, law.cycle);
        const plan best = best_of(model, OVERTIME);
        ASSERT_EXACT(best, cost_of_late_overtime(&law, scale, best.interval), law.tolerance,
                     "law %zu", i);
        /* The overrun's variance acts as a surcharge on the planned cost. */
        const double *m = law.moment;
        const double variance = m[3] / (3 * m[1]) - pow(m[2] / (2 * m[1]), 2);
        const double planned = OVERTIME_COST + FAILURE_COST * variance / (scale * scale);
        ASSERT_CLOSE_IN(best.cost_rate, 2 * sqrt(planned * FAILURE_COST) / scale, law.tolerance,
                        "law %zu", i);
        mopt_age_free(model);
    }
}
END_TEST

/* The life is short, so that the overrun counts for much. */
START_TEST(a_late_overrun_has_the_limiting_law) {
    for (size_t i = 0; i < LAWS; i++) {
        const cycle_law law = law_number(i);
        const double interval = 300 * law.moment[1];
        mopt_age *model = model_of(weibull(2, 5), REPAIR, law.cycle);
        ASSERT_EXACT(rule_at(model, OVERTIME, interval, 0),
                     cost_of_late_overtime(&law, 5, interval), law.tolerance, "law %zu", i);
        mopt_age_free(model);
    }
}
END_TEST

/* ---- Replacement on failure ---- */

/* A memoryless life of mean 10 outlasts each job with the same chance. */
START_TEST(a_memoryless_life_survives_jobs_independently) {
    const struct {
        mopt_life *cycle;
        double survival, tolerance;
    } cases[] = {
        {gamma_life(2.5, 0.4), pow(1.04, -2.5), 1e-8},
        {exponential(500), 1 / 51.0, 1e-8},
        {shifted(exponential(0.3), 0.7), exp(-0.07) / 1.03, 1e-6},
        {mixture(2, (mopt_life *[]){exponential(0.2), gamma_life(9, 0.5)}, (double[]){0.7, 0.3}),
         0.7 / 1.02 + 0.3 * pow(1.05, -9), 1e-6},
        {piecewise(2, (double[]){0, 1}, (double[]){0.4, 2.9}),
         0.8 * -expm1(-0.5) + exp(-0.5) * 2.9 / 3, 1e-6},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mopt_age *model = model_of(exponential(10), REPLACE, cases[i].cycle);
        for (int count = 1; count < 30; count *= 3) {
            const double survival = pow(cases[i].survival, count);
            ASSERT_EXACT(rule_at(model, AT_COUNT, 0, count),
                         (FAILURE_COST + COUNT_COST * survival / (1 - survival)) / 10,
                         cases[i].tolerance, "case %zu, count %d", i, count);
        }
        mopt_age_free(model);
    }
}
END_TEST

/* ---- Identities ---- */

START_TEST(gamma_cycles_cost_the_same_behind_a_callback) {
    const double shapes[] = {0.6, 1, 2.5, 20};
    for (size_t trial = 0; trial < LENGTH(shapes); trial++) {
        const double shape = shapes[trial];
        mopt_age *known =
            model_of(weibull(2.7, 10), response_of(trial), gamma_life(shape, 1.3 / shape));
        mopt_age *hidden = model_of(weibull(2.7, 10), response_of(trial),
                                    disguised(gamma_life(shape, 1.3 / shape)));
        ASSERT_OK(mopt_age_set_tolerance(known, 1e-11, &err));
        for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++) {
            ASSERT_EXACT(rule_at(hidden, rule, 4.7, 4), rule_at(known, rule, 4.7, 4).cost_rate,
                         1e-6, "trial %zu, rule %d", trial, rule);
            ASSERT_CLOSE_IN(best_of(hidden, rule).cost_rate, best_of(known, rule).cost_rate, 1e-6,
                            "trial %zu, rule %d", trial, rule);
        }
        mopt_age_free(known);
        mopt_age_free(hidden);
    }
}
END_TEST

START_TEST(fixed_cycles_are_a_fixed_time_at_another_price) {
    const struct {
        int32_t rule;
        double interval, count, stop, price;
    } cases[] = {
        {AT_COUNT, 0, 3, 4.5, COUNT_COST},
        {OVERTIME, 0, 0, 1.5, OVERTIME_COST},
        {OVERTIME, 4.4, 0, 4.5, OVERTIME_COST},
        {OVERTIME, 4.5, 0, 6, OVERTIME_COST},
        {TIME_OR_COUNT, 4.4, 3, 4.4, 1},
        {TIME_OR_COUNT, 4.5, 3, 4.5, COUNT_COST},
        {OVERTIME_OR_COUNT, 4.4, 3, 4.5, OVERTIME_COST},
        {OVERTIME_OR_COUNT, 4.5, 3, 4.5, COUNT_COST},
        {OVERTIME_OR_COUNT, 4.5, 4, 6, OVERTIME_COST},
    };
    for (size_t trial = 0; trial < 2 * LENGTH(cases); trial++) {
        const size_t i = trial / 2;
        mopt_age *timed =
            age_model(gamma_life(4, 2), response_of(trial), cases[i].price, FAILURE_COST);
        mopt_age *model =
            with_fixed_cycles(age_model(gamma_life(4, 2), response_of(trial), 1, FAILURE_COST), 1.5,
                              COUNT_COST, OVERTIME_COST);
        ASSERT_CLOSE_IN(rule_at(model, cases[i].rule, cases[i].interval, cases[i].count).cost_rate,
                        plan_at(timed, cases[i].stop).cost_rate, 1e-8, "trial %zu", trial);
        mopt_age_free(timed);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(a_limit_that_never_binds_leaves_the_simpler_rule) {
    const struct {
        int32_t rule, simpler;
        double interval, count;
    } cases[] = {
        {TIME_OR_COUNT, AT_TIME, 5, INFINITY},      {TIME_OR_COUNT, AT_TIME, 5, 1e9},
        {TIME_OR_COUNT, AT_COUNT, INFINITY, 4},     {TIME_OR_COUNT, AT_COUNT, 500, 4},
        {OVERTIME_OR_COUNT, OVERTIME, 5, INFINITY}, {OVERTIME_OR_COUNT, OVERTIME, 5, 1e9},
        {OVERTIME_OR_COUNT, AT_COUNT, INFINITY, 4}, {OVERTIME_OR_COUNT, AT_COUNT, 500, 4},

    };
    for (size_t trial = 0; trial < (size_t)2 * JOB_KINDS; trial++) {
        const job_kind kind = (job_kind)(trial / 2);
        mopt_age *model =
            with_jobs(age_model(weibull(2.5, 10), response_of(trial), 1, FAILURE_COST), kind, 1.2,
                      COUNT_COST, OVERTIME_COST);
        for (size_t i = 0; i < LENGTH(cases); i++)
            ASSERT_CLOSE_IN(
                rule_at(model, cases[i].rule, cases[i].interval, cases[i].count).cost_rate,
                rule_at(model, cases[i].simpler, cases[i].interval, cases[i].count).cost_rate,
                tolerance_of(kind), "trial %zu, case %zu", trial, i);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(with_no_limit_every_rule_runs_to_failure) {
    for (job_kind kind = 0; kind < JOB_KINDS; kind++) {
        mopt_age *model = with_jobs(age_model(gamma_life(4, 2), REPLACE, 1, FAILURE_COST), kind,
                                    1.2, COUNT_COST, OVERTIME_COST);
        for (int32_t rule = AT_COUNT; rule <= OVERTIME_OR_COUNT; rule++)
            ASSERT_EXACT(rule_at(model, rule, INFINITY, INFINITY), FAILURE_COST / 8,
                         tolerance_of(kind), "kind %d, rule %d", kind, rule);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_count_costs_what_the_moments_say,
        a_wide_lognormal_keeps_its_accuracy,
        a_best_count_near_ten_thousand_is_right,
        overtime_after_ten_thousand_jobs_is_right,
        a_late_overrun_has_the_limiting_law,
        a_memoryless_life_survives_jobs_independently,
        gamma_cycles_cost_the_same_behind_a_callback,
        fixed_cycles_are_a_fixed_time_at_another_price,
        a_limit_that_never_binds_leaves_the_simpler_rule,
        with_no_limit_every_rule_runs_to_failure,
        NULL,
    };
    return suite_of("age/cycles_exact", tests);
}
