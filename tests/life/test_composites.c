/* Lives made of lives: shifted, k of n, mixtures, and these nested. */
#include "support/lives.h"
#include "support/plans.h"
#include "support/random.h"
#include "support/suite.h"
#include "support/terms.h"

/* Every query must agree, from a share of 1e-12 failed to one of 1e-12 left. Frees both. */
static void assert_same_life(mopt_life *got, mopt_life *want, double tolerance) {
    const double shares[] = {1e-12, 1e-4, 0.1, 0.5, 0.99, 1 - 1e-12};
    for (size_t i = 0; i < LENGTH(shares); i++) {
        const double p = shares[i];
        const double t = quantile_at(want, p);
        ASSERT_CLOSE_IN(quantile_at(got, p), t, tolerance, "share %g", p);
        ASSERT_CLOSE_IN(hazard_at(got, t), hazard_at(want, t), tolerance, "share %g", p);
        ASSERT_CLOSE_IN(cumulative_at(got, t), cumulative_at(want, t), tolerance, "share %g", p);
    }
    ASSERT_CLOSE(mean_of(got), mean_of(want), tolerance);
    mopt_life_free(got);
    mopt_life_free(want);
}

START_TEST(a_shifted_life_cannot_fail_before_its_offset) {
    mopt_life *life = shifted(weibull(0.5, 10), 1000);
    ASSERT_CLOSE(hazard_at(life, 999), 0, 0);
    ASSERT_CLOSE(survival_at(life, 1000), 1, 0);
    ASSERT_CLOSE(hazard_at(life, 1040), 0.025, 1e-14);
    ASSERT_CLOSE(cumulative_at(life, 1040), 2, 1e-14);
    ASSERT_CLOSE(quantile_at(life, 0), 0, 0);
    ASSERT_CLOSE(quantile_at(life, -expm1(-2)), 1040, 1e-13);
    ASSERT_CLOSE(mean_of(life), 1020, 1e-12);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_shifted_callback_may_be_infinite_at_its_offset) {
    mopt_life *life = shifted(hazard_only(TERMS(POWER(0.5, 10))), 1000);
    ASSERT_CLOSE(cumulative_at(life, 1040), 2, 1e-9);
    ASSERT_CLOSE(quantile_at(life, -expm1(-2)), 1040, 1e-9);
    ASSERT_CLOSE(mean_of(life), 1020, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(shifts_add) {
    assert_same_life(shifted(shifted(gamma_life(9, 2), 1), 3), shifted(gamma_life(9, 2), 4), 1e-12);
    assert_same_life(shifted(lognormal(1, 1), 0), lognormal(1, 1), 1e-12);
}
END_TEST

static double cost_long_after_offset(mopt_life *life) {
    mopt_age *model = age_model(life, REPLACE, 1, 18);
    const double cost = plan_at(model, 2500).cost_rate;
    mopt_age_free(model);
    return cost;
}

/* An infinite hazard on a range of one double is not a certain failure. */
START_TEST(rounding_may_part_a_pole_from_its_break) {
    const double offsets[][2] = {{368.69, 520.059}, {114.613, 854.538}, {187.19, 681.095}};
    for (size_t i = 0; i < LENGTH(offsets); i++) {
        const double sum = offsets[i][0] + offsets[i][1];
        const double want = cost_long_after_offset(shifted(weibull(0.5, 859), sum));
        mopt_life *twice = shifted(shifted(weibull(0.5, 859), offsets[i][1]), offsets[i][0]);
        ASSERT_CLOSE(cost_long_after_offset(twice), want, 1e-9);
        mopt_life *near[] = {shifted(weibull(0.5, 859), sum),
                             shifted(weibull(0.5, 859), nextafter(sum, INFINITY))};
        ASSERT_CLOSE(cost_long_after_offset(mixture(2, near, (double[]){1, 1})), want, 1e-9);
    }
}
END_TEST

START_TEST(weibulls_in_series_are_a_weibull) {
    const double scale = cbrt(1 / (1.0 / 8 + 1.0 / 27));
    assert_same_life(k_of_n(2, 2, (mopt_life *[]){weibull(3, 2), weibull(3, 3)}), weibull(3, scale),
                     1e-9);
    assert_same_life(k_of_n(2, 2, (mopt_life *[]){hazard_only(TERMS(POWER(3, 2))), weibull(3, 3)}),
                     weibull(3, scale), 1e-9);
}
END_TEST

START_TEST(a_composite_of_one_part_is_that_part) {
    assert_same_life(k_of_n(1, 1, (mopt_life *[]){gamma_life(0.5, 3)}), gamma_life(0.5, 3), 1e-9);
    assert_same_life(mixture(1, (mopt_life *[]){lognormal(2, 2)}, (double[]){7}), lognormal(2, 2),
                     1e-9);
    assert_same_life(
        mixture(2, (mopt_life *[]){loglogistic(0.5, 1), weibull(2, 1)}, (double[]){0, 1}),
        weibull(2, 1), 1e-9);
}
END_TEST

START_TEST(a_parallel_pair_is_accurate_in_both_tails) {
    mopt_life *life = k_of_n(1, 2, (mopt_life *[]){exponential(1), exponential(0.5)});
    ASSERT_CLOSE(cumulative_at(life, 1e-100), 2e-200, 1e-12);
    ASSERT_CLOSE(hazard_at(life, 1e-100), 4e-100, 1e-12);
    ASSERT_CLOSE(quantile_at(life, 2e-200), 1e-100, 1e-11);
    ASSERT_CLOSE(cumulative_at(life, 5000), 5000, 1e-13);
    ASSERT_CLOSE(hazard_at(life, 5000), 1, 1e-11);
    ASSERT_CLOSE(hazard_at(life, 1e30), 1, 1e-11);
    ASSERT_CLOSE(hazard_at(life, INFINITY), 1, 1e-11);
    ASSERT_CLOSE(survival_at(life, INFINITY), 0, 0);
    ASSERT_CLOSE(mean_of(life), 1 + 0.5 - 1.0 / 3, 1e-9);
    mopt_life_free(life);
}
END_TEST

/* With j parts alive, the next failure takes 1/j on average. */
START_TEST(the_mean_of_k_of_n_exponentials_is_a_harmonic_sum) {
    enum { N = 40 };
    mopt_life *part = exponential(1);
    const mopt_life *parts[N];
    for (size_t i = 0; i < N; i++)
        parts[i] = part;
    double sum = 0;
    for (size_t k = N; k >= 1; k--) {
        mopt_life *life = NULL;
        ASSERT_OK(mopt_life_k_of_n(k, N, parts, &life, &err));
        sum += 1 / (double)k;
        ASSERT_CLOSE_IN(mean_of(life), sum, 1e-9, "k = %zu", k);
        mopt_life_free(life);
    }
    mopt_life_free(part);
}
END_TEST

enum { PARTS = 5 };

/* Sums over every set of living parts. The system fails when one of exactly k living parts does. */
static void assert_matches_enumeration(const mopt_life *life, size_t k, const hazard_terms *parts,
                                       double t) {
    long double alive = 0;
    long double density = 0;
    for (unsigned set = 0; set < 1U << PARTS; set++) {
        long double chance = 1;
        long double hazard = 0;
        size_t living = 0;
        for (unsigned i = 0; i < PARTS; i++) {
            const bool lives = (set >> i) & 1U;
            const long double cumulative = terms_cumulative(&parts[i], t);
            chance *= lives ? expl(-cumulative) : -expm1l(-cumulative);
            hazard += lives ? terms_hazard(&parts[i], t) : 0;
            living += lives;
        }
        alive += living >= k ? chance : 0;
        density += living == k ? chance * hazard : 0;
    }
    ASSERT_CLOSE_IN(survival_at(life, t), (double)alive, 1e-8, "k = %zu, age %g", k, t);
    ASSERT_CLOSE_IN(hazard_at(life, t), (double)(density / alive), 1e-8, "k = %zu, age %g", k, t);
}

START_TEST(k_of_n_callbacks_match_enumeration) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 20; trial++) {
        hazard_terms terms[PARTS];
        mopt_life *parts[PARTS];
        for (size_t i = 0; i < PARTS; i++) {
            terms[i] = random_terms(&seed);
            parts[i] = i % 2 ? hazard_and_cumulative(terms[i]) : hazard_only(terms[i]);
        }
        const size_t k = 1 + trial % PARTS;
        mopt_life *life = k_of_n(k, PARTS, parts);
        for (size_t i = 0; i < 4; i++)
            assert_matches_enumeration(life, k, terms, random_log_between(&seed, 0.01, 0.7));
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(a_mixture_is_accurate_in_both_tails) {
    mopt_life *life =
        mixture(2, (mopt_life *[]){exponential(1), exponential(10)}, (double[]){3, 1});
    const double alive = 0.75 * exp(-2) + 0.25 * exp(-0.2);
    ASSERT_CLOSE(hazard_at(life, 0), 0.775, 1e-14);
    ASSERT_CLOSE(cumulative_at(life, 1e-100), 0.775e-100, 1e-13);
    ASSERT_CLOSE(survival_at(life, 2), alive, 1e-14);
    ASSERT_CLOSE(hazard_at(life, 2), (0.75 * exp(-2) + 0.025 * exp(-0.2)) / alive, 1e-14);
    ASSERT_CLOSE(quantile_at(life, 1 - alive), 2, 1e-11);
    ASSERT_CLOSE(cumulative_at(life, 1e5), 1e4 + log(4), 1e-14);
    ASSERT_CLOSE(hazard_at(life, 1e5), 0.1, 1e-11);
    ASSERT_CLOSE(hazard_at(life, INFINITY), 0.1, 1e-11);
    ASSERT_CLOSE(mean_of(life), 3.25, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_rare_long_lived_part_counts_in_the_mean) {
    mopt_life *life = mixture(2, (mopt_life *[]){weibull(2, 1), hazard_only(TERMS(POWER(1, 1e15)))},
                              (double[]){1, 1e-15});
    ASSERT_CLOSE(mean_of(life), tgamma(1.5) + 1, 1e-9);
    mopt_life_free(life);
}
END_TEST

/* A log-logistic of shape 1 has survival 1/(1 + t): no mean alone, a mean of 1 as a series pair. */
START_TEST(heavy_tails_decide_whether_the_mean_is_finite) {
    const struct {
        mopt_life *life;
        double mean;
    } cases[] = {
        {k_of_n(2, 2, (mopt_life *[]){loglogistic(1, 1), loglogistic(1, 1)}), 1},
        {k_of_n(1, 2, (mopt_life *[]){loglogistic(1, 1), exponential(1)}), INFINITY},
        {mixture(2, (mopt_life *[]){loglogistic(0.9, 1), exponential(1)}, (double[]){1e-6, 1}),
         INFINITY},
        {shifted(loglogistic(1, 1), 5), INFINITY},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        ASSERT_CLOSE_IN(mean_of(cases[i].life), cases[i].mean, 1e-9, "case %zu", i);
        mopt_life_free(cases[i].life);
    }
}
END_TEST

START_TEST(nested_composites_follow_their_parts) {
    mopt_life *pair =
        k_of_n(1, 2, (mopt_life *[]){exponential(1), hazard_only(TERMS(POWER(1, 1)))});
    mopt_life *table = piecewise(2, (double[]){0, 1}, (double[]){0, 0.5});
    mopt_life *life =
        shifted(mixture(2, (mopt_life *[]){shifted(pair, 2), table}, (double[]){1, 1}), 10);
    const double alive = (2 * exp(-1) - exp(-2) + exp(-1)) / 2;
    const double density = (2 * exp(-1) - 2 * exp(-2) + 0.5 * exp(-1)) / 2;
    ASSERT_CLOSE(survival_at(life, 11), 1, 0);
    ASSERT_CLOSE(survival_at(life, 13), alive, 1e-9);
    ASSERT_CLOSE(hazard_at(life, 13), density / alive, 1e-9);
    ASSERT_CLOSE(quantile_at(life, 1 - alive), 13, 1e-9);
    ASSERT_CLOSE(mean_of(life), 10 + (3.5 + 3) / 2, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_long_unsorted_batch_matches_the_closed_form) {
    enum { N = 700 };
    mopt_life *life =
        mixture(2, (mopt_life *[]){hazard_only(TERMS(POWER(0.5, 9), STEP(1, 2))), gamma_life(3, 1)},
                (double[]){1, 2});
    uint64_t seed = 2;
    double ages[N];
    double survivals[N];
    for (size_t i = 0; i < N; i++)
        ages[i] = random_log_between(&seed, 1e-3, 20);
    ASSERT_OK(mopt_life_survival(life, N, ages, survivals, &err));
    for (size_t i = 0; i < N; i++) {
        const double t = ages[i];
        const double want =
            (exp(-sqrt(t / 9) - 2 * fmax(0, t - 1)) + 2 * exp(-t) * (1 + t + t * t / 2)) / 3;
        ASSERT_CLOSE_IN(survivals[i], want, 1e-9, "age %g", t);
    }
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_shifted_life_cannot_fail_before_its_offset,
        a_shifted_callback_may_be_infinite_at_its_offset,
        shifts_add,
        rounding_may_part_a_pole_from_its_break,
        weibulls_in_series_are_a_weibull,
        a_composite_of_one_part_is_that_part,
        a_parallel_pair_is_accurate_in_both_tails,
        the_mean_of_k_of_n_exponentials_is_a_harmonic_sum,
        k_of_n_callbacks_match_enumeration,
        a_mixture_is_accurate_in_both_tails,
        a_rare_long_lived_part_counts_in_the_mean,
        heavy_tails_decide_whether_the_mean_is_finite,
        nested_composites_follow_their_parts,
        a_long_unsorted_batch_matches_the_closed_form,
        NULL,
    };
    return suite_of("life/composites", tests);
}
