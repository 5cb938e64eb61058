#include "numeric/mesh.h"
#include "support/random.h"
#include "support/suite.h"

/* A power law, a step, a ramp and a narrow block, whose integral is plain. */
typedef struct {
    double shape, scale, step_at, ramp_at, block_at, block_width;
} terms;

static double rate_of(const terms *c, double t) {
    const double x = t / c->scale;
    const bool in_block = x > c->block_at && x < c->block_at + c->block_width;
    return (c->shape * pow(x, c->shape) / x + 3 * (x > c->step_at) + fmax(x - c->ramp_at, 0) +
            in_block) /
           c->scale;
}

static double total_of(const terms *c, double t) {
    const double x = t / c->scale;
    return pow(x, c->shape) + 3 * fmax(x - c->step_at, 0) + pow(fmax(x - c->ramp_at, 0), 2) / 2 +
           mo_clamp(x - c->block_at, 0, c->block_width);
}

static mopt_status lead(void *context, size_t n, const double *t, mo_sample *out) {
    for (size_t i = 0; i < n; i++)
        out[i].rate = rate_of(context, t[i]);
    return MOPT_OK;
}

START_TEST(the_tables_integrate_and_interpolate_polynomials) {
    for (int p = 0; p <= MO_DEGREE; p++) {
        double values[MO_NODES];
        double totals[MO_NODES];

        for (int j = 0; j < MO_NODES; j++) {
            ck_assert_double_eq_tol(mo_chebyshev_nodes[j], (1 - cos(MO_PI * j / MO_DEGREE)) / 2,
                                    3e-16);
            values[j] = pow(mo_chebyshev_nodes[j], p);
        }
        mo_chebyshev_integrate(values, 1, p + 1, totals);
        for (int j = 0; j < MO_NODES; j++) {
            ASSERT_CLOSE(totals[j], 1 + values[j] * mo_chebyshev_nodes[j], 2e-15);
            ck_assert_double_eq_tol(
                mo_chebyshev_interpolate(values, totals, mo_chebyshev_nodes[j]).first, values[j],
                1e-15);
        }
        ck_assert_double_eq_tol(mo_chebyshev_interpolate(totals, values, 0.77).second, pow(0.77, p),
                                1e-15);
        double coefficients[MO_NODES];
        mo_chebyshev_terms(values, coefficients);
        ck_assert_double_eq_tol(mo_chebyshev_sum(coefficients, 0.54), pow(0.77, p), 1e-15);

        ck_assert((mo_chebyshev_roughness(values) < 1e-15) == (p < MO_DEGREE - 2));
    }
}
END_TEST

START_TEST(totals_are_within_their_errors_and_the_tolerance) {
    uint64_t seed = 4;
    for (int i = 0; i < 200; i++) {
        terms c = {random_log_between(&seed, 0.2, 8), random_log_between(&seed, 1e-9, 1e9),
                   random_between(&seed, 0.1, 2),     random_between(&seed, 0.1, 2),
                   random_between(&seed, 0.1, 2),     0};
        c.block_width = 0.036 * c.block_at; /* the narrowest that mesh.h promises to see */
        const mo_mesh_source source = {.context = &c,
                                       .lead = lead,
                                       .channel_count = 1,
                                       .name = "rate",
                                       .tolerance = 1e-12,
                                       .floor = 1e-9,
                                       .ceiling = INFINITY};
        mo_arena arena = {0};
        mo_mesh mesh;
        ASSERT_OK(mo_mesh_open(&mesh, &source, (mo_work){&arena, &err, NULL}));
        for (int j = 0; j < 50; j++) {
            const double t = c.scale * random_log_between(&seed, 1e-3, 10);
            mo_sample got;
            ASSERT_OK(mo_mesh_at(&mesh, t, &got));
            ck_assert_msg(fabs(got.total - total_of(&c, t)) <= got.error,
                          "case %d: %.17g +- %g, not %.17g", i, got.total, got.error,
                          total_of(&c, t));
            ck_assert_double_le(got.error, 1e-10 * fmax(got.total, source.floor));
        }
        mo_arena_free(&arena);
    }
}
END_TEST

Suite *test_suite(void) {
    return suite_of("mesh",
                    (const TTest *[]){the_tables_integrate_and_interpolate_polynomials,
                                      totals_are_within_their_errors_and_the_tolerance, NULL});
}
