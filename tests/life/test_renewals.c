/* The renewal function against closed forms, series and its asymptote. */
#include "support/allocations.h"
#include "support/lives.h"
#include "support/probe.h"
#include "support/suite.h"

enum { AGES = 60 };

/* Compares at ages spread geometrically, all in one call and then each alone. Frees `life`. */
static void check_renewals(mopt_life *life, double first, double last,
                           double (*want)(double parameter, double t), double parameter) {
    double t[AGES];
    double got[AGES];
    for (int i = 0; i < AGES; i++)
        t[i] = first * pow(last / first, (double)(i * 7 % AGES) / (AGES - 1));
    ASSERT_OK(mopt_life_renewals(life, AGES, t, got, &err));
    for (int i = 0; i < AGES; i++) {
        ASSERT_CLOSE_IN(got[i], want(parameter, t[i]), 1e-7, "%g at %g", parameter, t[i]);
        if (i % 10 == 0) {
            ASSERT_OK(mopt_life_renewals(life, 1, &t[i], &got[i], &err));
            ASSERT_CLOSE_IN(got[i], want(parameter, t[i]), 1e-7, "%g at %g", parameter, t[i]);
        }
    }
    mopt_life_free(life);
}

static double poisson_renewals(double mean, double t) {
    return t / mean;
}

START_TEST(a_constant_hazard_renews_evenly_in_any_unit) {
    static const double means[] = {1e-9, 3, 1e9};
    for (size_t i = 0; i < LENGTH(means); i++) {
        const double mean = means[i];
        check_renewals(exponential(mean), 1e-9 * mean, 1e9 * mean, poisson_renewals, mean);
        check_renewals(disguised(exponential(mean)), 1e-9 * mean, 1e9 * mean, poisson_renewals,
                       mean);
    }
}
END_TEST

/* The chance that a gamma variable of scale 1 is at most x, by its power series. */
static long double gamma_chance(long double shape, long double x) {
    long double term = expl(shape * logl(x) - x) / tgammal(shape + 1);
    long double sum = 0;
    for (int k = 1; term > 1e-20L * sum; k++) {
        sum += term;
        term *= x / (shape + k);
    }
    return sum;
}

static double delayed_gamma_renewals(double shape, double delay, double t) {
    long double sum = 0;
    long double term = 1;
    for (int n = 1; n * delay < t && term > 1e-18L * sum; n++) {
        term = gamma_chance(n * shape, t - n * delay);
        sum += term;
    }
    return (double)sum;
}

static double gamma_renewals(double shape, double t) {
    return delayed_gamma_renewals(shape, 0, t);
}

START_TEST(gamma_lives_match_the_sum_of_their_convolutions) {
    static const double shapes[] = {0.2, 0.5, 2, 3.7, 20};
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        const double shape = shapes[i];
        check_renewals(gamma_life(shape, 1), 1e-4, 30 * shape, gamma_renewals, shape);
        /* An integrated hazard is good to an absolute 1e-12 only, so steep ones start later. */
        check_renewals(disguised(gamma_life(shape, 1)), 1e-4 + shape * shape / 200, 30 * shape,
                       gamma_renewals, shape);
    }
}
END_TEST

static double shifted_renewals(double shape, double t) {
    return delayed_gamma_renewals(shape, 2, t);
}

START_TEST(shifted_lives_do_too) {
    static const double shapes[] = {0.5, 1, 3};
    for (size_t i = 0; i < LENGTH(shapes); i++)
        check_renewals(shifted(gamma_life(shapes[i], 1), 2), 1, 70, shifted_renewals, shapes[i]);
}
END_TEST

/* Smith and Leadbetter's power series in t^shape. */
static double weibull_series(double shape, double t) {
    enum { SERIES_TERMS = 60 };
    long double moments[SERIES_TERMS];
    long double coefficients[SERIES_TERMS];
    long double sum = 0;
    for (int k = 1; k < SERIES_TERMS; k++) {
        const long double factorial = tgammal(k * (long double)shape + 1);
        coefficients[k] = moments[k] = factorial / tgammal(k + 1);
        for (int j = 1; j < k; j++)
            coefficients[k] -= moments[j] * coefficients[k - j];
        sum -= coefficients[k] * powl(-powl(t, shape), k) / factorial;
    }
    return (double)sum;
}

START_TEST(weibull_lives_match_their_series) {
    static const double shapes[] = {0.3, 0.5, 1.5, 3.3, 20};
    for (size_t i = 0; i < LENGTH(shapes); i++)
        check_renewals(weibull(shapes[i], 1), pow(1e-9, 1 / shapes[i]),
                       pow(shapes[i] < 1 ? 2 : 8, 1 / shapes[i]), weibull_series, shapes[i]);
}
END_TEST

static double weibull_asymptote(double shape, double t) {
    const double mean = tgamma(1 + 1 / shape);
    return t / mean + tgamma(1 + 2 / shape) / (2 * mean * mean) - 1;
}

START_TEST(many_mean_lives_reach_the_asymptote) {
    check_renewals(weibull(0.5, 1), 2000, 1e8, weibull_asymptote, 0.5);
    check_renewals(weibull(3.3, 1), 15, 1e8, weibull_asymptote, 3.3);
    check_renewals(weibull(20, 1), 300, 1e8, weibull_asymptote, 20);
}
END_TEST

/* One life has ended and two may have: 1 + the integral of F(t - x) dF(x), by the midpoint rule. */
static double second_wave(double shape, double t) {
    enum { STEPS = 2000 };
    double sum = 1;
    for (int i = 0; i < STEPS; i++) {
        const double x = (i + 0.5) * t / STEPS;
        const double density = shape * pow(x, shape - 1) * exp(-pow(x, shape));
        sum -= expm1(-pow(t - x, shape)) * density * t / STEPS;
    }
    return sum;
}

START_TEST(a_steep_life_has_its_second_wave) {
    check_renewals(weibull(20, 1), 1.25, 1.7, second_wave, 20);
    check_renewals(weibull(60, 1), 1.1, 2.2, second_wave, 60);
}
END_TEST

/* Half the units have rate 1 and half have `rate`. */
static double mixed_renewals(double rate, double t) {
    const double mean = (1 + 1 / rate) / 2;
    const double decay = (1 + rate) / 2;
    return t / mean - (decay - 1 / mean) * expm1(-decay * t) / decay;
}

START_TEST(a_mixture_matches_its_closed_form) {
    mopt_life *const parts[] = {exponential(1), exponential(1e-3)};
    check_renewals(mixture(2, parts, (double[]){1, 1}), 1e-7, 1e4, mixed_renewals, 1e3);
}
END_TEST

static mopt_status count_renewals(void *life, mopt_error *err) {
    double out = 0;
    return mopt_life_renewals(life, 1, (double[]){5}, &out, err);
}

START_TEST(the_ends_are_exact_and_bad_ages_refused) {
    mopt_life *life = weibull(0.5, 1);
    double out[2];
    ASSERT_OK(mopt_life_renewals(life, 2, (double[]){INFINITY, 0}, out, &err));
    ck_assert(out[0] == INFINITY && out[1] == 0);
    ASSERT_OK(mopt_life_renewals(life, 0, NULL, NULL, &err));
    ASSERT_INVALID(mopt_life_renewals(life, 2, (double[]){1, -3}, out, &err), "t[1] -3");
    ASSERT_INVALID(mopt_life_renewals(life, 1, (double[]){NAN}, out, &err), "t[0]");
    ASSERT_INVALID(mopt_life_renewals(life, 1, NULL, out, &err), "NULL");
    ASSERT_INVALID(mopt_life_renewals(life, 1, (double[]){1}, NULL, &err), "out");
    ASSERT_INVALID(count_renewals(NULL, &err), "life");
    mopt_life_free(life);
}
END_TEST

START_TEST(failures_of_memory_and_callbacks_are_reported) {
    life_probe probe = {0};
    mopt_life *life = probed_life(&probe, NULL);
    ASSERT_OK(count_renewals(life, &err));
    const size_t calls = probe.calls;
    fail_each_allocation(count_renewals, life);
    for (size_t sound = 0; sound < calls; sound++) {
        probe = (life_probe){.hazard_fault = FAULT_WRITES_NAN, .sound_calls = sound};
        ASSERT_FAILS(count_renewals(life, &err), MOPT_ERROR_CALLBACK_FAILED, "hazard callback");
    }
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_constant_hazard_renews_evenly_in_any_unit,
        gamma_lives_match_the_sum_of_their_convolutions,
        shifted_lives_do_too,
        weibull_lives_match_their_series,
        many_mean_lives_reach_the_asymptote,
        a_steep_life_has_its_second_wave,
        a_mixture_matches_its_closed_form,
        the_ends_are_exact_and_bad_ages_refused,
        failures_of_memory_and_callbacks_are_reported,
        NULL,
    };
    return suite_of("life/renewals", tests);
}
