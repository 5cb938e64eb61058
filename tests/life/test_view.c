/* What the models ask of a life beyond the public questions: cuts, bounds and equality. */
#include "life/cuts.h"
#include "life/equal.h"
#include "numeric/quadrature.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"
#include "support/terms.h"

typedef struct {
    mo_view view;
    double first_total, from, discount;
} discounted_life;

/* The rate at which discounted survival falls. */
static mopt_status decline(void *context, const double *t, double (*out)[MO_KRONROD_NODES]) {
    discounted_life *d = context;
    mo_sample s[MO_KRONROD_NODES];
    TRY(mo_view_sample(&d->view, MO_KRONROD_NODES, t, s));
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        const double left = exp(d->first_total - s[i].total - d->discount * (t[i] - d->from));
        out[0][i] = mo_weighted(left, s[i].rate + d->discount);
    }
    return MOPT_OK;
}

/* The decline must add up to what has gone, so a peak that the cuts hide shows. */
static void assert_resolved(const mopt_life *life, double from, double to, double discount) {
    mo_arena arena = {0};
    mo_host host = {.report = NULL};
    mo_enter_default_mode(&host.mode);
    mo_quadrature q = {.work = {&arena, NULL, &host}};
    discounted_life d = {
        .first_total = cumulative_at(life, from), .from = from, .discount = discount};
    ck_assert_int_eq(mo_view_open(&d.view, life, MO_FOR_HAZARD, 1e-10, q.work), MOPT_OK);
    mo_cuts cuts = {NULL, 0, 0};
    ck_assert_int_eq(mo_view_cuts(&d.view, from, to, discount, &cuts), MOPT_OK);
    ck_assert(cuts.ages[0] == from && cuts.ages[cuts.count - 1] == to);
    const mo_integrands f = {.at = decline, .context = &d, .count = 1, .tolerance = 1e-9};
    mo_estimate got;
    ck_assert_int_eq(mo_integrate(&q, &f, cuts.count, cuts.ages, &got), MOPT_OK);
    const double gain = cumulative_at(life, to) - d.first_total + mo_weighted(discount, to - from);
    ASSERT_CLOSE_IN(got.value, -expm1(-gain), 2e-9, "%g to %g at %g", from, to, discount);
    mo_restore_host_mode(&host.mode);
    mo_arena_free(&arena);
}

static mopt_life *random_family(uint64_t *seed) {
    const double shape = exp(random_between(seed, -1, 10));
    const double scale = exp(random_between(seed, -5, 5));
    const double which = random_between(seed, 0, 5);
    if (which < 1)
        return weibull(shape, scale);
    if (which < 2)
        return gamma_life(shape, scale / shape);
    if (which < 3)
        return lognormal(log(scale), 1 / shape);
    return which < 4 ? loglogistic(shape, scale) : shifted(weibull(1 + shape, scale), scale);
}

START_TEST(cuts_resolve_steep_rare_and_heavy_tailed_parts) {
    uint64_t seed = 1;
    for (int trial = 0; trial < 300; trial++) {
        mopt_life *life = random_family(&seed);
        if (trial % 3 > 0) {
            mopt_life *parts[] = {life, random_family(&seed)};
            const double weights[] = {1, exp(random_between(&seed, -15, 0))};
            life = trial % 3 == 1 ? mixture(2, parts, weights) : k_of_n(1, 2, parts);
        }
        assert_resolved(life, 0, INFINITY, 0);
        assert_resolved(life, 0, 1e9, exp(random_between(&seed, -10, 10)));
        assert_resolved(life, quantile_at(life, 0.2), quantile_at(life, 0.9999), 0);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(cuts_resolve_callbacks_and_tables) {
    mopt_life *life = hazard_only(TERMS(POWER(0.5, 10), POWER(40, 3)));
    assert_resolved(life, 0, 2.9, 0);
    assert_resolved(life, 1, 100, 50);
    mopt_life_free(life);
    ASSERT_OK(mopt_life_piecewise(4, (double[]){0, 5, 5.001, 900}, (double[]){0, 100, 0, 1e3},
                                  &life, &err));
    assert_resolved(life, 0, INFINITY, 0);
    assert_resolved(life, 5.0005, 1e6, 1e-3);
    mopt_life_free(life);
}
END_TEST

/* The least of two like Weibulls is a Weibull, so its mean is known at any shape. */
START_TEST(an_integrated_mean_is_within_its_error) {
    for (int power = -4; power < 20; power++) {
        const double shape = ldexp(1.3, power);
        mopt_life *life = k_of_n(2, 2, (mopt_life *[]){weibull(shape, 7), weibull(shape, 7)});
        mo_arena arena = {0};
        mo_view view;
        mo_estimate mean;
        ASSERT_OK(mo_view_open(&view, life, MO_FOR_UPTIME, 1e-11, (mo_work){&arena, &err, NULL}));
        ck_assert_int_eq(mo_view_mean(&view, &mean), MOPT_OK);
        ck_assert(mo_is_within(mean, 1e-11));
        ASSERT_CLOSE_IN(mean.value, 7 * pow(2, -1 / shape) * tgamma(1 + 1 / shape),
                        mean.error / mean.value, "shape %g", shape);
        mo_arena_free(&arena);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(the_least_later_hazard_counts_the_limit) {
    mopt_life *life = k_of_n(2, 2, (mopt_life *[]){weibull(0.999, 1), exponential(4)});
    mo_arena arena = {0};
    mo_view view;
    double least;
    ASSERT_OK(mo_view_open(&view, life, MO_FOR_HAZARD, 1e-9, (mo_work){&arena, &err, NULL}));
    ck_assert_int_eq(mo_view_least_hazard_from(&view, 1, &least), MOPT_OK);
    ASSERT_CLOSE(least, 0.25, 1e-15);
    mo_arena_free(&arena);
    mopt_life_free(life);
}
END_TEST

enum { UNLIKE_LIVES = 14 };

static void make_unlike_lives(mopt_life **lives) {
    mopt_life *const made[UNLIKE_LIVES] = {
        weibull(2, 3),
        weibull(2, 4),
        weibull(3, 3),
        gamma_life(2, 3),
        loglogistic(2, 3),
        lognormal(2, 3),
        lognormal(2, 4),
        shifted(weibull(2, 3), 1),
        shifted(weibull(2, 3), 2),
        shifted(weibull(2, 4), 1),
        k_of_n(1, 2, (mopt_life *[]){weibull(2, 3), weibull(2, 4)}),
        k_of_n(2, 2, (mopt_life *[]){weibull(2, 3), weibull(2, 4)}),
        mixture(2, (mopt_life *[]){weibull(2, 3), weibull(2, 4)}, (double[]){1, 2}),
        mixture(2, (mopt_life *[]){weibull(2, 3), weibull(2, 4)}, (double[]){1, 3})};
    for (int i = 0; i < UNLIKE_LIVES; i++)
        lives[i] = made[i];
}

START_TEST(lives_are_equal_only_if_built_alike) {
    mopt_life *a[UNLIKE_LIVES];
    mopt_life *b[UNLIKE_LIVES];
    make_unlike_lives(a);
    make_unlike_lives(b);
    for (int i = 0; i < UNLIKE_LIVES; i++) {
        ck_assert(mo_life_hash(a[i]) == mo_life_hash(b[i]));
        for (int j = 0; j < UNLIKE_LIVES; j++)
            ck_assert_msg(mo_life_equal(a[i], b[j]) == (i == j), "lives %d and %d", i, j);
    }
    for (int i = 0; i < UNLIKE_LIVES; i++) {
        mopt_life_free(a[i]);
        mopt_life_free(b[i]);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        cuts_resolve_steep_rare_and_heavy_tailed_parts,
        cuts_resolve_callbacks_and_tables,
        an_integrated_mean_is_within_its_error,
        the_least_later_hazard_counts_the_limit,
        lives_are_equal_only_if_built_alike,
        NULL,
    };
    return suite_of("life/view", tests);
}
