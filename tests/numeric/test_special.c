/* The expected values are mpmath's, at 60 digits. */
#include "numeric/special.h"
#include "support/suite.h"

START_TEST(log_gamma_matches_libm) {
    for (int i = -60; i <= 60; i++) {
        const double x = pow(1.3, i);
        const double want = x < 170 ? log(tgamma(x)) : mo_log_gamma(x - 1) + log(x - 1);
        ck_assert_double_eq_tol(mo_log_gamma(x), want, 1e-14 + 1e-15 * fabs(want));
    }
}
END_TEST

START_TEST(gamma_tails) {
    static const struct {
        double a, x, hazard, cumulative;
    } cases[] = {{0.001, 0.5, 2.165670254468342, 7.487454751906464},
                 {0.3, 1e-30, 3.342727529366517e+20, 1.1142425091680708e-09},
                 {0.3, 1.2, 1.3978727600729184, 2.7583747085586756},
                 {0.3, 1.4, 1.3523916147242372, 3.033203151992659},
                 {4.0, 1e-05, 1.6666500000833335e-16, 4.166633333472223e-22},
                 {4.0, 800.0, 0.9962546933373752, 781.734171948339},
                 {9.5, 10.4, 0.32358091389190813, 1.0556779924512412},
                 {10.5, 11.6, 0.3142114644291843, 1.0983877211908661},
                 {200.0, 20.0, 4.19972501133591e-123, 4.663501789078654e-124},
                 {200.0, 199.0, 0.05448375481932441, 0.6561570072271753},
                 {10000.0, 9500.0, 1.015025054630346e-08, 1.8624548252320432e-07},
                 {10000.0, 10200.0, 0.023335008458647236, 3.759846180932281},
                 {1000000.0, 1000000.0, 0.0007980967573405702, 0.6934131774557283},
                 {30.0, 1000000000000.0, 0.999999999971, 999999999269.9574}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const mo_tail got = mo_gamma_tail(cases[i].a, cases[i].x);
        const double tolerance = 2e-13;
        ASSERT_CLOSE(got.hazard, cases[i].hazard, tolerance);
        ASSERT_CLOSE(got.cumulative, cases[i].cumulative, tolerance);
    }
}
END_TEST

START_TEST(normal_tails) {
    static const struct {
        double z, hazard, cumulative;
    } cases[] = {{-37.0, 2.1200065515246056e-298, 5.725571222524577e-300},
                 {-5.0, 1.4867199409049056e-06, 2.866516129637636e-07},
                 {0.0, 0.7978845608028654, 0.6931471805599453},
                 {1.0, 1.525135276160981, 1.8410216450092636},
                 {5.99, 6.148722829073211, 20.675232923387288},
                 {6.01, 6.1682430753710245, 20.798402577796026},
                 {40.0, 40.02496884720726, 804.6084420137538},
                 {100000.0, 100000.00001, 5000000012.431864}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const mo_tail got = mo_normal_tail(cases[i].z);
        const double tolerance = cases[i].z < -30 ? 3e-13 : 2e-14; /* z * z is rounded */
        ASSERT_CLOSE(got.hazard, cases[i].hazard, tolerance);
        ASSERT_CLOSE(got.cumulative, cases[i].cumulative, tolerance);
    }
}
END_TEST

/* exp(x) E1(x) is the mean of 1 / (x + t) for an exponential t, here by the trapezoid rule in
 * log t. */
START_TEST(scaled_exponential_integral_matches_its_integral) {
    for (int i = -100; i <= 100; i++) {
        const double x = exp(i * fabs(i / 220.0));
        double sum = 0;
        for (int j = -800; j <= 40; j++)
            sum += exp(j / 8.0 - exp(j / 8.0)) / (x + exp(j / 8.0)) / 8;
        ASSERT_CLOSE(mo_scaled_exponential_integral(x), sum, 1e-14);
    }
}
END_TEST

START_TEST(the_inverse_gamma_polynomial_matches_libm) {
    for (int i = 0; i <= 256; i++)
        ASSERT_CLOSE(mo_inverse_gamma_of_one_plus(i / 256.0), 1 / tgamma(1 + i / 256.0), 2e-15);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("special",
                    (const TTest *[]){log_gamma_matches_libm, gamma_tails, normal_tails,
                                      the_inverse_gamma_polynomial_matches_libm,
                                      scaled_exponential_integral_matches_its_integral, NULL});
}
