#include "numeric/linear.h"
#include "numeric/renewal.h"
#include "numeric/special.h"
#include "numeric/sums.h"
#include "support/suite.h"

/* Gamma gaps, which the code under test is not told have closed forms. */
static double gamma_survival(double shape, double t) {
    return t > 0 ? exp(-mo_gamma_tail(shape, t).cumulative) : 1;
}

static mopt_status survival_at_nodes(void *shape, const double *t, double *values) {
    for (int j = 0; j < MO_NODES; j++)
        values[j] = gamma_survival(*(double *)shape, t[j]);
    return MOPT_OK;
}

static mopt_status chance_at_nodes(void *shape, const double *t, double *values) {
    for (int j = 0; j < MO_NODES; j++)
        values[j] = t[j] > 0 ? -expm1(-mo_gamma_tail(*(double *)shape, t[j]).cumulative) : 0;
    return MOPT_OK;
}

static mopt_status no_breaks(void *context, double from, double *to) {
    (void)context;
    *to = fmax(from, *to);
    return MOPT_OK;
}

static mopt_status tabulate_one(mo_sums *sums, double n, mo_law *law) {
    const mo_falling f = {sums->context, survival_at_nodes, NULL, 0, 300, 1};
    return mo_sums_tabulate(sums, n, &f, law);
}

static const double SHAPES[] = {0.3, 1, 2.5, 60};

START_TEST(the_gauss_formulas_integrate_powers_exactly) {
    const mo_legendre *formulas[] = {&mo_four_points, &mo_eight_points, &mo_sixteen_points};
    for (size_t f = 0; f < LENGTH(formulas); f++)
        for (int p = 0; p < 2 * (int)formulas[f]->count; p++) {
            double sum = 0;
            for (size_t i = 0; i < formulas[f]->count; i++)
                sum += formulas[f]->weights[i] * pow(formulas[f]->nodes[i], p);
            ASSERT_CLOSE(sum, 1.0 / (p + 1), 2e-15);
        }
}
END_TEST

typedef struct {
    double start, exponent;
} power_law;

static mopt_status power_at_nodes(void *context, const double *t, double *values, double *allowed) {
    const power_law *law = context;
    for (int j = 0; j < MO_NODES; j++)
        values[j] = pow(t[j] - law->start, law->exponent);
    *allowed = 1e-13 * (values[0] + 1e-3);
    return MOPT_OK;
}

static mo_curve power_curve(power_law law, mo_work work) {
    const mo_curve_source source = {&law, power_at_nodes, NULL};
    mo_curve curve = {0};
    mo_curve_restart(&curve, law.start, 0);
    ck_assert_int_eq(mo_curve_extend(&curve, &source, law.start + 1, work), MOPT_OK);
    return curve;
}

/* The convolution of two powers is a beta function. Whole ones need only the shorter formulas. */
START_TEST(prefixes_change_no_convolution_of_powers) {
    static const power_law laws[] = {{0, 0.1}, {0, 0.5}, {0.25, 1.7}, {0, 3}, {0.125, 4}, {0, 8}};
    for (size_t pair = 0; pair < LENGTH(laws) * LENGTH(laws); pair++) {
        const power_law a = laws[pair / LENGTH(laws)];
        const power_law b = laws[pair % LENGTH(laws)];
        mo_arena arena = {0};
        const mo_work work = {&arena, NULL, NULL};
        const mo_curve plain[] = {power_curve(a, work), power_curve(b, work)};
        mo_curve quick[] = {plain[0], plain[1]};
        for (size_t i = 0; i < 2; i++) {
            ck_assert_int_eq(mo_curve_add_prefixes(&quick[i], INFINITY, work), MOPT_OK);
            ck_assert_uint_eq(quick[i].prefixes.count, quick[i].count);
        }
        const double beta =
            tgamma(a.exponent + 1) * tgamma(b.exponent + 1) / tgamma(a.exponent + b.exponent + 1);
        for (int step = 0; step < 40; step++) {
            const double x =
                step > 0 ? pow(0.7, step) : plain[0].pieces[plain[0].count / 2].end - a.start;
            const double t = a.start + b.start + x;
            ck_assert_double_eq_tol(mo_curve_integral(&quick[0], t, -1, &quick[1], 0, t),
                                    beta * pow(x, a.exponent + b.exponent), 1e-12);
            const double from = step % 3 ? 0 : b.start + x / (step + 2);
            const double to = step % 5 ? INFINITY : b.start + x * step / (step + 1);
            ck_assert_double_eq_tol(mo_curve_integral(&quick[0], t, -1, &quick[1], from, to),
                                    mo_curve_integral(&plain[0], t, -1, &plain[1], from, to),
                                    1e-14);
            double moments[2][MO_NODES];
            const double width = x * (step + 1) / 8;
            mo_curve_moments(&quick[1], b.start + x, width, moments[0]);
            mo_curve_moments(&plain[1], b.start + x, width, moments[1]);
            for (int k = 0; k < MO_DEGREE; k++)
                ck_assert_double_eq_tol(moments[0][k], moments[1][k], 1e-13);
            ck_assert_double_eq_tol(moments[0][MO_DEGREE], moments[1][MO_DEGREE], pow(0.5, 16));
        }
        mo_arena_free(&arena);
    }
}
END_TEST

START_TEST(a_linear_system_that_needs_pivoting) {
    double rows[] = {0, 2, 1, 7, 1, 0, 0, 1, 4, 1, -1, 3};
    double x[3];
    mo_solve_linear(3, rows, x);
    for (int i = 0; i < 3; i++)
        ASSERT_CLOSE(x[i], i + 1, 1e-15);
}
END_TEST

static void assert_law(const mo_law *law, double t, double want) {
    ck_assert_double_le(fabs(mo_curve_at(&law->curve, t) - want),
                        law->relative * want + law->absolute);
    ck_assert_double_le(law->relative, 1e-8);
}

START_TEST(sums_are_within_their_error_bounds_in_both_tails) {
    static const int counts[] = {2, 7, 100, 9999};
    for (size_t s = 0; s < LENGTH(SHAPES); s++) {
        double shape = SHAPES[s];
        mo_arena arena = {0};
        mo_sums sums = {.work = {&arena, NULL, NULL},
                        .context = &shape,
                        .tabulate = tabulate_one,
                        .tolerance = 1e-10,
                        .largest = 1e4,
                        .floor = 1e-22};
        for (size_t c = 0; c < LENGTH(counts); c++) {
            const mo_law *survival;
            const mo_law *remaining;
            ck_assert_int_eq(mo_sums_survival(&sums, counts[c], &survival), MOPT_OK);
            ck_assert_int_eq(mo_sums_remaining(&sums, counts[c], &remaining), MOPT_OK);
            for (int z = -8; z <= 12; z++) {
                const double t = counts[c] * shape + z * sqrt(counts[c] * shape);
                double expected = 0;
                for (int j = 1; j <= counts[c]; j++)
                    expected += gamma_survival(j * shape, t);
                assert_law(survival, t, gamma_survival(counts[c] * shape, t));
                assert_law(remaining, t, expected);
            }
        }
        mo_arena_free(&arena);
    }
}
END_TEST

START_TEST(the_renewal_function_is_the_sum_of_the_sums) {
    for (size_t s = 0; s < LENGTH(SHAPES); s++) {
        double shape = SHAPES[s];
        mo_arena arena = {0};
        const mo_renewal_source source = {&shape, chance_at_nodes, no_breaks, NULL,
                                          shape,  shape,           1e-9,      1e-6};
        mo_renewal renewal = mo_renewal_start(&source, (mo_work){&arena, NULL, NULL});
        for (int power = -20; power <= 20; power++) {
            const double t = shape * pow(1.4, power);
            double want = 0;
            for (int j = 1; j < 3000; j++)
                want -= expm1(-mo_gamma_tail(j * shape, t).cumulative);
            ck_assert_int_eq(mo_renewal_extend(&renewal, t), MOPT_OK);
            ck_assert_double_eq_tol(mo_renewal_at(&renewal, t), want, 1e-9 * (want + 1e-6));
        }
        ck_assert_int_eq(mo_renewal_extend(&renewal, 1e12 * shape), MOPT_OK);
        ASSERT_CLOSE(mo_renewal_at(&renewal, 1e12 * shape), 1e12, 1e-9);
        mo_arena_free(&arena);
    }
}
END_TEST

Suite *test_suite(void) {
    return suite_of("convolution",
                    (const TTest *[]){the_gauss_formulas_integrate_powers_exactly,
                                      prefixes_change_no_convolution_of_powers,
                                      a_linear_system_that_needs_pivoting,
                                      sums_are_within_their_error_bounds_in_both_tails,
                                      the_renewal_function_is_the_sum_of_the_sums, NULL});
}
