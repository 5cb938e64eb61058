/* Closed forms, identities with the age model, and extremes of the survival function. */
#include "support/lives.h"
#include "support/systems.h"

static mopt_life *sample_life(size_t which) {
    switch (which % 5) {
    case 0:
        return weibull(2.5, 3);
    case 1:
        return gamma_life(4, 0.6);
    case 2:
        return shifted(gompertz(0.2, 1.5), 0.4);
    case 3:
        return piecewise(3, (double[]){0, 1, 2.5}, (double[]){0.2, 0.05, 3});
    default:
        return hazard_only(TERMS(POWER(0.5, 40), POWER(4, 3), STEP(1.5, 0.3)));
    }
}

static const double INTERVALS[] = {0.01, 1, 2.7, 9, INFINITY};

/* Frees both models. */
static void assert_policy_1_is_age_replacement(mopt_repair *system, mopt_age *asset) {
    for (size_t i = 0; i < LENGTH(INTERVALS); i++) {
        const plan got = system_plan_at(system, INTERVALS[i], 0);
        const plan want = plan_at(asset, INTERVALS[i]);
        ASSERT_CLOSE(got.cost_rate, want.cost_rate, 2e-9);
        ASSERT_CLOSE(got.cycle_length, want.cycle_length, 2e-9);
        ck_assert_double_eq_tol(got.failure_chance, want.failures, 2e-9);
    }
    const plan got = best_system_plan(system, POLICY_1);
    const plan want = best_plan(asset);
    ASSERT_CLOSE(got.cost_rate, want.cost_rate, 2e-9);
    ASSERT_CLOSE(got.interval, want.interval, 1e-4);
    ASSERT_CLOSE(got.baseline, want.baseline, 2e-9);
    mopt_repair_free(system);
    mopt_age_free(asset);
}

START_TEST(one_unit_is_age_replacement) {
    for (size_t i = 0; i < 10; i++) {
        mopt_repair *system = empty_system(i < 5 ? EXACT : PUBLISHED, 1, 6);
        add_units(system, 1, CRITICAL, sample_life(i), 2);
        assert_policy_1_is_age_replacement(system, age_model(sample_life(i), REPLACE, 1, 6));
    }
}
END_TEST

START_TEST(k_of_n_units_are_one_k_of_n_life) {
    for (size_t k = 1; k <= 5; k++) {
        mopt_repair *system = empty_system(EXACT, 1, 6);
        mopt_life *parts[5];
        for (size_t i = 0; i < 5; i++) {
            add_units(system, 1, CRITICAL, sample_life(i), 2);
            parts[i] = sample_life(i);
        }
        ASSERT_OK(mopt_repair_set_needed(system, k, &err));
        assert_policy_1_is_age_replacement(system, age_model(k_of_n(k, 5, parts), REPLACE, 1, 6));
    }
}
END_TEST

START_TEST(a_threshold_at_the_interval_is_periodic_replacement) {
    for (size_t i = 0; i < 10; i++) {
        mopt_repair *system = empty_system(i < 5 ? EXACT : PUBLISHED, 1, 6);
        add_units(system, 2, CRITICAL, sample_life(i), 0.25);
        add_units(system, 1, REPAIRABLE, sample_life(i), 0.125);
        mopt_age *asset = age_model(sample_life(i), REPAIR, 1, 0.625);
        for (size_t j = 0; j < LENGTH(INTERVALS); j++) {
            const plan got = system_plan_at(system, INTERVALS[j], INTERVALS[j]);
            ASSERT_CLOSE(got.cost_rate, plan_at(asset, INTERVALS[j]).cost_rate, 2e-9);
            ck_assert(got.failure_chance == 0 && got.cycle_length == INTERVALS[j]);
        }
        mopt_repair_free(system);
        mopt_age_free(asset);
    }
}
END_TEST

/* Three critical units of mean 1 have S = sum of factors[k - 1][j - 1] exp(-j t). */
static void assert_exponential_form(int32_t accounting, size_t k, double interval,
                                    double threshold) {
    static const double factors[3][3] = {{3, -3, 1}, {0, 3, -2}, {0, 0, 1}};
    double working = 0;
    double length = threshold;
    for (int j = 1; j <= 3; j++) {
        working += factors[k - 1][j - 1] * exp(-j * (interval - threshold));
        length -= factors[k - 1][j - 1] * expm1(-j * (interval - threshold)) / j;
    }
    mopt_repair *model = empty_system(accounting, 2, 9);
    add_units(model, 3, CRITICAL, exponential(1), 0.5);
    add_units(model, 1, REPAIRABLE, exponential(4), 3);
    ASSERT_OK(mopt_repair_set_needed(model, k, &err));
    const plan got = system_plan_at(model, interval, threshold);
    const double repairs = 1.5 * threshold + 0.75 * (accounting == EXACT ? length : interval);
    ASSERT_CLOSE(got.cycle_length, length, 1e-9);
    ASSERT_CLOSE(got.failure_chance, 1 - working, 1e-9);
    ASSERT_CLOSE(got.planned_rate, 2 * working / length, 1e-9);
    ASSERT_CLOSE(got.failure_rate, 9 * (1 - working) / length, 1e-9);
    ASSERT_CLOSE(got.repair_rate, repairs / length, 1e-9);
    mopt_repair_free(model);
}

START_TEST(exponential_units_have_closed_forms) {
    /* At 5000, R underflows. */
    static const double thresholds[] = {0, 0.7, 5000};
    static const double run_ons[] = {0.25, 4, INFINITY};
    for (size_t k = 1; k <= 3; k++)
        for (size_t i = 0; i < LENGTH(thresholds); i++)
            for (size_t j = 0; j < LENGTH(run_ons); j++) {
                assert_exponential_form(EXACT, k, thresholds[i] + run_ons[j], thresholds[i]);
                assert_exponential_form(PUBLISHED, k, thresholds[i] + run_ons[j], thresholds[i]);
            }
}
END_TEST

START_TEST(survival_ratios_hold_where_survival_underflows) {
    /* H(100) = 10,000, and H(100 + u) - H(100) = u (200 + u). */
    const double run_on = 0x1p-7;
    const double dead = -expm1(-run_on * (200 + run_on));
    const life_maker makers[] = {first_term_weibull, hazard_and_cumulative, hazard_only};
    for (size_t i = 0; i < LENGTH(makers); i++) {
        mopt_repair *model = empty_system(EXACT, 1, 5);
        add_units(model, 2, CRITICAL, makers[i](TERMS(POWER(2, 1))), 1e-4);
        ASSERT_CLOSE(system_plan_at(model, 100 + run_on, 100).failure_chance, dead * dead, 1e-9);
        /* Twice the mean residual life less that of a series pair, each by its asymptotic series.
         */
        const double uptime = 2 * (1 - 0.5e-4 + 0.75e-8) / 200 - (1 - 0.25e-4 + 0.1875e-8) / 400;
        ASSERT_CLOSE(system_plan_at(model, INFINITY, 100).cost_rate, 7 / (100 + uptime), 1e-9);
        mopt_repair_free(model);
    }
}
END_TEST

START_TEST(a_tiny_chance_of_surviving_keeps_its_digits) {
    mopt_repair *model = empty_system(EXACT, 1e20, 1);
    add_units(model, 3, CRITICAL, exponential(1), 1);
    ASSERT_CLOSE(system_plan_at(model, 45, 0).planned_rate, 1e20 * 3 * exp(-45) / (11.0 / 6), 1e-9);
    mopt_repair_free(model);
}
END_TEST

START_TEST(a_tiny_chance_of_a_huge_loss_keeps_its_digits) {
    const life_maker makers[] = {first_term_weibull, hazard_only};
    for (size_t i = 0; i < LENGTH(makers); i++) {
        mopt_repair *model = empty_system(EXACT, 1, 1e27);
        add_units(model, 3, CRITICAL, makers[i](TERMS(POWER(3, 1))), 1);
        const double chance = pow(-expm1(-1e-9), 3);
        const plan got = system_plan_at(model, 1e-3, 0);
        ASSERT_CLOSE(got.failure_chance, chance, 1e-9);
        ASSERT_CLOSE(got.cost_rate, (1 + 1e27 * chance) / 1e-3, 1e-9);
        /* The cost rate is nearly (1 + 1e27 T^9) / T. */
        const double interval = 1e-3 / cbrt(2);
        ASSERT_CLOSE(best_system_plan(model, POLICY_1).cost_rate, 1.125 / interval, 1e-9);
        mopt_repair_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        one_unit_is_age_replacement,
        k_of_n_units_are_one_k_of_n_life,
        a_threshold_at_the_interval_is_periodic_replacement,
        exponential_units_have_closed_forms,
        survival_ratios_hold_where_survival_underflows,
        a_tiny_chance_of_surviving_keeps_its_digits,
        a_tiny_chance_of_a_huge_loss_keeps_its_digits,
        NULL,
    };
    return suite_of("repair/repair_exact", tests);
}
