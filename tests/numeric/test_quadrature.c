#include "numeric/quadrature.h"
#include "support/random.h"
#include "support/suite.h"

typedef struct {
    double (*f)(double t, double p);
    double p;
} curve;

static mopt_status sample(void *context, const double *t, double (*out)[MO_KRONROD_NODES]) {
    const curve *c = context;
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        out[0][i] = c->f(t[i], c->p);
        out[1][i] = -2 * out[0][i];
    }
    return MOPT_OK;
}

static mo_estimate integral_of(curve c, size_t n, const double *cuts) {
    mo_arena arena = {0};
    mo_quadrature q = {.work = {&arena, NULL, NULL}};
    const mo_integrands f = {.at = sample, .context = &c, .count = 2, .tolerance = 1e-10};
    mo_estimate integrals[2];
    ck_assert_int_eq(mo_integrate(&q, &f, n, cuts, integrals), MOPT_OK);
    mo_arena_free(&arena);
    ASSERT_CLOSE(integrals[1].value, -2 * integrals[0].value, 1e-15);
    return integrals[0];
}

static void assert_integral(curve c, size_t n, const double *cuts, double want) {
    const mo_estimate got = integral_of(c, n, cuts);
    ck_assert_msg(fabs(got.value - want) <= got.error, "p = %.17g: %.17g +- %g, not %.17g", c.p,
                  got.value, got.error, want);
    ck_assert_msg(mo_is_within(got, 1e-10), "p = %.17g: error %g", c.p, got.error);
}

static double step(double t, double at) {
    return t < at ? 1 : 3;
}

static double kink(double t, double at) {
    return fabs(t - at);
}

static double decay(double t, double mean) {
    return exp(-t / mean);
}

static double power_of_distance_to_one(double t, double p) {
    return pow(1 - t, p);
}

START_TEST(the_formulas_integrate_powers_exactly) {
    for (int p = 0; p <= 31; p++) {
        double kronrod = 0;
        double gauss = 0;
        double at_one = 0;
        for (int i = 0; i < MO_KRONROD_NODES; i++) {
            kronrod += mo_kronrod_weights[i] * pow(mo_kronrod_nodes[i], p);
            at_one += mo_kronrod_end_weights[i] * pow(mo_kronrod_nodes[i], p);
        }
        for (int i = 0; i < MO_GAUSS_NODES; i++)
            gauss += mo_gauss_weights[i] * pow(mo_kronrod_nodes[2 * i + 1], p);
        ASSERT_CLOSE(kronrod, 1.0 / (p + 1), 2e-15);
        if (p < 2 * MO_GAUSS_NODES)
            ASSERT_CLOSE(gauss, 1.0 / (p + 1), 2e-15);
        if (p < MO_KRONROD_NODES)
            ASSERT_CLOSE(at_one, 1, 1e-14);
    }
}
END_TEST

START_TEST(singular_ends) {
    for (int i = 0; i < 15; i++) {
        const double p = -0.95 + 0.2 * i;
        assert_integral((curve){pow, p}, 2, (double[]){0, 1e9}, pow(1e9, p + 1) / (p + 1));
    }
    assert_integral((curve){power_of_distance_to_one, 0.3}, 2, (double[]){0, 1}, 1 / 1.3);
}
END_TEST

START_TEST(a_singularity_that_doubles_cannot_resolve_shows_in_the_error) {
    const mo_estimate got =
        integral_of((curve){power_of_distance_to_one, -0.8}, 2, (double[]){0, 1});
    ck_assert(fabs(got.value - 5) <= got.error);
    ck_assert(!mo_is_within(got, 1e-10));
}
END_TEST

START_TEST(infinite_ranges) {
    assert_integral((curve){pow, -1.1}, 2, (double[]){1, INFINITY}, 10);
    for (int power = -9; power <= 9; power += 3) {
        const double mean = pow(10, power);
        assert_integral((curve){decay, mean}, 3, (double[]){0, mean / 100, INFINITY}, mean);
    }
}
END_TEST

START_TEST(jumps_and_kinks_anywhere) {
    uint64_t seed = 1;
    for (int i = 0; i < 500; i++) {
        const double at = random_between(&seed, 0.01, 0.99);
        assert_integral((curve){step, at}, 2, (double[]){0, 1}, 3 - 2 * at);
        assert_integral((curve){kink, at}, 2, (double[]){0, 1}, at * at - at + 0.5);
    }
}
END_TEST

static double sawtooth(double t, double phase) {
    return fabs(t - floor(t) - phase);
}

static double wave(double t, double frequency) {
    return 2 + sin(frequency * t);
}

START_TEST(thousands_of_segments_are_all_refined) {
    enum { TEETH = 150, WAVES = 5000 };
    static double cuts[WAVES + 1];
    for (int i = 0; i <= WAVES; i++)
        cuts[i] = i;
    assert_integral((curve){sawtooth, 0.3}, TEETH + 1, cuts, TEETH * 0.29);
    assert_integral((curve){wave, 30}, WAVES + 1, cuts, 2 * WAVES + (1 - cos(30 * WAVES)) / 30);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("quadrature",
                    (const TTest *[]){the_formulas_integrate_powers_exactly, singular_ends,
                                      a_singularity_that_doubles_cannot_resolve_shows_in_the_error,
                                      infinite_ranges, jumps_and_kinks_anywhere,
                                      thousands_of_segments_are_all_refined, NULL});
}
