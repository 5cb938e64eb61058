/* Lives given by a hazard callback, with and without its integral. */
#include "support/brute_force.h"
#include "support/lives.h"
#include "support/probe.h"
#include "support/random.h"
#include "support/suite.h"

START_TEST(random_hazards_integrate_to_their_closed_forms) {
    uint64_t seed = 3;
    for (int trial = 0; trial < 60; trial++) {
        const hazard_terms terms = random_terms(&seed);
        mopt_life *life = trial % 3 ? hazard_only(terms) : hazard_and_cumulative(terms);
        const double t = random_log_between(&seed, 1e-3, 3);
        const double p = random_unit(&seed);
        ASSERT_CLOSE_IN(hazard_at(life, t), (double)terms_hazard(&terms, t), 1e-9, "trial %d",
                        trial);
        ASSERT_CLOSE_IN(cumulative_at(life, t), (double)terms_cumulative(&terms, t), 1e-9,
                        "trial %d", trial);
        ASSERT_CLOSE_IN((double)terms_cumulative(&terms, quantile_at(life, p)), -log1p(-p), 1e-9,
                        "trial %d", trial);
        ASSERT_CLOSE_IN(mean_of(life), brute_time_alive(&terms, INFINITY), 1e-9, "trial %d", trial);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(the_time_scale_is_discovered) {
    const double shapes[] = {0.1, 0.5, 1, 2.5, 30};
    const double scales[] = {1e-30, 1e-9, 1, 1e9, 1e30};
    for (size_t i = 0; i < LENGTH(shapes); i++)
        for (size_t j = 0; j < LENGTH(scales); j++) {
            const double shape = shapes[i];
            const double scale = scales[j];
            mopt_life *life = hazard_only(TERMS(POWER(shape, scale)));
            ASSERT_CLOSE_IN(mean_of(life), scale * tgamma(1 + 1 / shape), 1e-9, "shape %g", shape);
            ASSERT_CLOSE_IN(quantile_at(life, 0.5), scale * pow(log(2), 1 / shape), 1e-9,
                            "shape %g", shape);
            mopt_life_free(life);
        }
}
END_TEST

START_TEST(both_tails_keep_their_relative_accuracy) {
    mopt_life *life = hazard_only(TERMS(POWER(0.5, 1), POWER(4, 1)));
    const double ages[] = {1e20, 0, 1e-60, INFINITY, 1};
    const double want[] = {1e80, 0, 1e-30, INFINITY, 2};
    double got[LENGTH(ages)];
    ASSERT_OK(mopt_life_cumulative_hazard(life, LENGTH(ages), ages, got, &err));
    for (size_t i = 0; i < LENGTH(ages); i++)
        ASSERT_CLOSE_IN(got[i], want[i], 1e-9, "age %g", ages[i]);
    ASSERT_CLOSE(quantile_at(life, 1e-30), 1e-60, 1e-9);
    ASSERT_CLOSE(quantile_at(life, 0), 0, 0);
    ASSERT_CLOSE(quantile_at(life, 1), INFINITY, 0);
    mopt_life_free(life);
}
END_TEST

START_TEST(heavy_tails_give_their_mean_or_infinity) {
    const double pi = acos(-1);
    const struct {
        mopt_life *life;
        double mean;
    } cases[] = {
        {disguised(lognormal(0, 3)), exp(4.5)},
        {disguised(loglogistic(2, 1)), pi / 2},
        {disguised(loglogistic(1.2, 1)), pi / 1.2 / sin(pi / 1.2)},
        {disguised(loglogistic(1, 1)), INFINITY},
        {disguised(loglogistic(0.5, 1)), INFINITY},
        {hazard_only(TERMS(BUMP(5, 1, 2))), INFINITY},
        {hazard_and_cumulative(TERMS(STEP(1, 0))), INFINITY},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        ASSERT_CLOSE_IN(mean_of(cases[i].life), cases[i].mean, 1e-9, "case %zu", i);
        mopt_life_free(cases[i].life);
    }
}
END_TEST

START_TEST(a_hazard_may_overflow_far_out) {
    mopt_life *life = disguised(gompertz(1, 1));
    ASSERT_CLOSE(cumulative_at(life, 20), expm1(20), 1e-9);
    ASSERT_CLOSE(cumulative_at(life, 1e4), INFINITY, 0);
    ASSERT_CLOSE(survival_at(life, 1e4), 0, 0);
    /* The Euler-Gompertz constant. */
    ASSERT_CLOSE(mean_of(life), 0.59634736232319407, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_hazard_may_be_zero_and_then_jump) {
    mopt_life *life = hazard_only(TERMS(STEP(730, 0.02)));
    ASSERT_CLOSE(cumulative_at(life, 729), 0, 0);
    ASSERT_CLOSE(cumulative_at(life, 780), 1, 1e-9);
    ASSERT_CLOSE(quantile_at(life, 0.5), 730 + 50 * log(2), 1e-9);
    ASSERT_CLOSE(mean_of(life), 780, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(break_points_reveal_a_narrow_feature) {
    const hazard_terms terms = TERMS(POWER(1, 1000), BUMP(400, 1e-3, 0.5));
    mopt_life *life = with_breaks(hazard_only(terms), 3, (double[]){400.01, 399.99, 400.01});
    ASSERT_CLOSE(cumulative_at(life, 500), 1, 1e-9);
    ASSERT_CLOSE(mean_of(life), 1000 * (1 - exp(-0.4) + exp(-0.9)), 1e-6);
    life = shifted(k_of_n(2, 2, (mopt_life *[]){life, exponential(500)}), 100);
    ASSERT_CLOSE(cumulative_at(life, 600), 2, 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_hazard_seen_only_as_zero_is_not_taken_to_be_zero) {
    mopt_life *life = hazard_only(TERMS(BUMP(400, 1e-3, 0.5)));
    double out = 0;
    ASSERT_FAILS(mopt_life_survival(life, 1, (double[]){500}, &out, &err),
                 MOPT_ERROR_ACCURACY_NOT_REACHED, "mopt_life_with_breaks");
    life = with_breaks(life, 2, (double[]){399.99, 400.01});
    ASSERT_CLOSE(survival_at(life, 500), exp(-0.5), 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(release_runs_once_when_the_last_user_is_gone) {
    life_probe probe = {0};
    mopt_life *base = probed_life(&probe, NULL);
    mopt_life *marked = NULL;
    mopt_life *pair = NULL;
    ASSERT_OK(mopt_life_with_breaks(base, 1, (double[]){1}, &marked, &err));
    ASSERT_OK(mopt_life_k_of_n(2, 2, (const mopt_life *[]){base, base}, &pair, &err));
    mopt_life_free(base);
    mopt_age *model = age_model(shifted(mixture(1, &pair, (double[]){1}), 1), REPAIR, 1, 1);
    ck_assert_uint_eq(probe.calls, 0);

    ASSERT_CLOSE(cumulative_at(marked, 3), 9, 1e-9);
    mopt_life_free(marked);
    ck_assert_uint_eq(probe.releases, 0);
    ASSERT_CLOSE(plan_at(model, 4).failures, 18, 1e-9);
    mopt_age_free(model);
    ck_assert_uint_eq(probe.releases, 1);
}
END_TEST

START_TEST(release_does_not_run_if_the_constructor_failed) {
    life_probe probe = {0};
    mopt_life *life = NULL;
    ASSERT_INVALID(mopt_life_from_hazard(NULL, NULL, &probe, probe_release, &life, &err),
                   "hazard NULL");
    ASSERT_INVALID(mopt_life_from_hazard(probe_hazard, NULL, &probe, probe_release, NULL, &err),
                   "out NULL");
    ck_assert_uint_eq(probe.releases, 0);
}
END_TEST

START_TEST(a_faulty_hazard_is_reported_and_the_life_stays_usable) {
    life_probe probe = {0};
    mopt_life *life = probed_life(&probe, NULL);
    const double at[] = {0.25, 0.5};
    double out[2];
    for (int fault = FAULT_NONE + 1; fault < FAULT_END; fault++) {
        probe.hazard_fault = (callback_fault)fault;
        const char *words = fault == FAULT_RETURNS_ERROR     ? "hazard 42"
                            : fault == FAULT_WRITES_NEGATIVE ? "hazard -2.5"
                                                             : "hazard";
        const mopt_status failed = MOPT_ERROR_CALLBACK_FAILED;
        ASSERT_FAILS(mopt_life_hazard(life, 2, at, out, &err), failed, words);
        ASSERT_FAILS(mopt_life_cumulative_hazard(life, 2, at, out, &err), failed, words);
        ASSERT_FAILS(mopt_life_survival(life, 2, at, out, &err), failed, words);
        ASSERT_FAILS(mopt_life_quantile(life, 2, at, out, &err), failed, words);
        ASSERT_FAILS(mopt_life_mean(life, out, &err), failed, words);
    }
    probe.hazard_fault = FAULT_NONE;
    ASSERT_CLOSE(mean_of(life), tgamma(1.5), 1e-9);
    mopt_life_free(life);
}
END_TEST

START_TEST(a_faulty_cumulative_is_reported_through_a_composite) {
    life_probe probe = {0};
    mopt_life *life =
        k_of_n(1, 2, (mopt_life *[]){exponential(1), probed_life(&probe, probe_cumulative)});
    double out = 0;
    for (int fault = FAULT_NONE + 1; fault < FAULT_END; fault++) {
        probe.cumulative_fault = (callback_fault)fault;
        ASSERT_FAILS(mopt_life_survival(life, 1, (double[]){1}, &out, &err),
                     MOPT_ERROR_CALLBACK_FAILED, "cumulative");
    }
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        random_hazards_integrate_to_their_closed_forms,
        the_time_scale_is_discovered,
        both_tails_keep_their_relative_accuracy,
        heavy_tails_give_their_mean_or_infinity,
        a_hazard_may_overflow_far_out,
        a_hazard_may_be_zero_and_then_jump,
        break_points_reveal_a_narrow_feature,
        a_hazard_seen_only_as_zero_is_not_taken_to_be_zero,
        release_runs_once_when_the_last_user_is_gone,
        release_does_not_run_if_the_constructor_failed,
        a_faulty_hazard_is_reported_and_the_life_stays_usable,
        a_faulty_cumulative_is_reported_through_a_composite,
        NULL,
    };
    return suite_of("life/callbacks", tests);
}
