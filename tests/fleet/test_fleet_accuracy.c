/* Every path against mopt_age_optimize, and both against quadrature in long double. */
#include "fleet/fleets.h"

#include <stdio.h>

static const double TOLERANCE = 1e-9;

/* Quadrature is slow, so it judges the first rows only. */
enum { ROWS = 10000, INTEGRATED_ROWS = 1000, DISGUISED_ROWS = 300 };

/* With u = t / T and x = H(T), the mean of survival up to T is the integral of exp(-x u^k) over
 * (0, 1), and h(T) (time alive) - F(T) that of k x (1 - u^(k - 1)) exp(-x u^k), which does not
 * cancel near shape 1. The rule is the trapezoid in log(-log u). */
enum { NODES = 420 };

typedef struct {
    long double weight[NODES], power[NODES], rise[NODES];
} rule;

typedef struct {
    long double mean_survival, condition;
} integrals;

static void make_rule(long double shape, rule *r) {
    for (int i = 0; i < NODES; i++) {
        const long double s = expl(3.75L - i / 10.0L);
        r->weight[i] = s * expl(-s) / 10;
        r->power[i] = expl(-shape * s);
        r->rise[i] = -shape * expm1l((1 - shape) * s);
    }
}

static integrals integrate(const rule *r, long double x) {
    integrals sum = {0, 0};
    for (int i = 0; i < NODES; i++) {
        const long double part = r->weight[i] * expl(-x * r->power[i]);
        sum.mean_survival += part;
        sum.condition += x * part * r->rise[i];
    }
    return sum;
}

static long double baseline_of(asset a) {
    return a.failure / (a.scale * tgammal(1 + 1.0L / a.shape));
}

/* The stationary point, however little it saves. The condition is concave in x, so Newton's method
 * climbs to it from 0. Beyond x = 45 nothing is saved, even in long double. */
static answer integrated_optimum(asset a) {
    const answer never = {INFINITY, (double)baseline_of(a), MOPT_OK};
    const long double extra = (long double)a.failure - a.planned;
    if (a.shape <= 1 || extra <= 0)
        return never;
    rule r;
    make_rule(a.shape, &r);
    for (long double x = 0; x < 45;) {
        const integrals at = integrate(&r, x);
        const long double step =
            (a.planned / extra - at.condition) / ((a.shape - 1.0L) * at.mean_survival);
        if (step <= 1e-15L * x) {
            const long double interval = a.scale * powl(x, 1.0L / a.shape);
            const long double cost = a.planned - extra * expm1l(-x);
            return (answer){(double)interval, (double)(cost / interval / at.mean_survival),
                            MOPT_OK};
        }
        x += step;
    }
    return never;
}

/* Replacing must save more than the tolerance. Rounding decides a saving within 1e-12 of that. */
static void check_against_quadrature(const char *where, asset a, answer got, answer optimum) {
    const double baseline = (double)baseline_of(a);
    const double margin = 1 - optimum.cost_rate / baseline - TOLERANCE;
    const bool replaces = fabs(margin) < 1e-12 ? isfinite(got.interval) : margin > 0;
    ASSERT_ROW_CLOSE(got.interval, replaces ? optimum.interval : INFINITY, TOLERANCE, where, a);
    ASSERT_ROW_CLOSE(got.cost_rate, replaces ? optimum.cost_rate : baseline, TOLERANCE, where, a);
}

static answer single_solve(asset a) {
    const plan best = solve_age(weibull(a.shape, a.scale), REPLACE, a.planned, a.failure);
    return (answer){best.interval, best.cost_rate, MOPT_OK};
}

/* Returns the share of the rows that are left to fail. */
static double check_fleet(asset (*draw)(uint64_t *seed)) {
    static asset assets[ROWS];
    static answer singles[ROWS];
    static answer optima[INTEGRATED_ROWS];
    static answer got[ROWS];
    uint64_t seed = 8;
    double left_to_fail = 0;
    for (size_t i = 0; i < ROWS; i++) {
        assets[i] = draw(&seed);
        singles[i] = single_solve(assets[i]);
        left_to_fail += singles[i].interval == INFINITY;
    }
    for (size_t i = 0; i < INTEGRATED_ROWS; i++) {
        optima[i] = integrated_optimum(assets[i]);
        check_against_quadrature("mopt_age_optimize", assets[i], singles[i], optima[i]);
    }
    FOR_EACH_PATH(path) {
        solve_assets(path, ROWS, assets, got);
        for (size_t i = 0; i < ROWS; i++) {
            const asset a = assets[i];
            ASSERT_ROW(got[i].status == MOPT_OK, path->name, a);
            ASSERT_ROW_CLOSE(got[i].interval, singles[i].interval, TOLERANCE, path->name, a);
            ASSERT_ROW_CLOSE(got[i].cost_rate, singles[i].cost_rate, TOLERANCE, path->name, a);
            if (i < INTEGRATED_ROWS)
                check_against_quadrature(path->name, a, got[i], optima[i]);
        }
    }
    return left_to_fail / ROWS;
}

static double one_of(uint64_t *seed, size_t n, const double *values) {
    return values[(size_t)(random_unit(seed) * (double)n)];
}

/* From `least` to `most` away from 1, on either side. */
static double near_one(uint64_t *seed, double least, double most) {
    const double side = one_of(seed, 2, (double[]){-1, 1});
    return 1 + side * random_log_between(seed, least, most);
}

static asset at_a_corner(uint64_t *seed) {
    asset a = {.planned = 1};
    a.shape = one_of(seed, 7, (double[]){0.2, 1 - 0x1p-53, 1, 1 + 0x1p-52, 1 + 1e-6, 2, 50});
    a.scale = one_of(seed, 3, (double[]){1e-6, 1, 1e12});
    a.failure = one_of(seed, 4, (double[]){1, 1 + 0x1p-52, 2, 1e9});
    return a;
}

static asset near_shape_one(uint64_t *seed) {
    asset a = random_asset(seed);
    a.shape = near_one(seed, 1e-12, 0.5);
    return a;
}

static asset near_ratio_one(uint64_t *seed) {
    asset a = random_asset(seed);
    a.shape = random_log_between(seed, 1.05, 50);
    a.failure = a.planned * (1 + random_log_between(seed, 1e-4, 3));
    return a;
}

/* Half the shapes crowd towards 1. */
static asset wearing_asset(uint64_t *seed) {
    asset a = random_asset(seed);
    a.shape = 1 + random_log_between(seed, random_unit(seed) < 0.5 ? 1e-8 : 0.1, 49);
    return a;
}

/* The vector kernel takes the rows on one side of this, and is least accurate next to it. */
static asset near_the_kernels_edge(uint64_t *seed) {
    asset a = wearing_asset(seed);
    a.failure = a.planned * (1 + near_one(seed, 1e-16, 0.9) / (a.shape - 1));
    return a;
}

static asset near_never_replacing(uint64_t *seed) {
    asset a = wearing_asset(seed);
    mopt_status status;
    double low = 1e-6; /* of failure / planned - 1 */
    double high = 1e9;
    for (int i = 0; i < 45; i++) {
        const double middle = sqrt(low * high);
        double interval = NAN;
        double cost_rate = NAN;
        a.failure = a.planned * (1 + middle);
        solve_by_public_call(&(mo_columns){1, &a.shape, &a.scale, &a.planned, &a.failure, &interval,
                                           &cost_rate, &status});
        *(interval == INFINITY ? &low : &high) = middle;
    }
    a.failure = a.planned * (1 + high * near_one(seed, 1e-9, 0.5));
    return a;
}

/* Both sides of the scales at which the vector kernel gives way; costs and shapes to their limits.
 */
static asset far_out(uint64_t *seed) {
    asset a;
    a.shape = 1 + random_log_between(seed, 0.1, 1e6 - 1);
    a.scale = random_log_between(seed, 1e-60, 1e60);
    a.planned = random_log_between(seed, 1e-50, 1e48);
    a.failure = random_log_between(seed, 20 * a.planned, 1e50);
    return a;
}

static void check_both_answers_occur(double left_to_fail) {
    ck_assert_msg(left_to_fail > 0.1 && left_to_fail < 0.9, "%g left to fail", left_to_fail);
}

START_TEST(rows_agree_over_the_whole_range) {
    check_both_answers_occur(check_fleet(random_asset));
    check_both_answers_occur(check_fleet(at_a_corner));
}
END_TEST

START_TEST(rows_agree_near_shape_one) {
    check_both_answers_occur(check_fleet(near_shape_one));
}
END_TEST

START_TEST(rows_agree_near_cost_ratio_one) {
    check_both_answers_occur(check_fleet(near_ratio_one));
}
END_TEST

START_TEST(rows_agree_near_the_never_replace_boundary) {
    ASSERT_CLOSE(check_fleet(near_never_replacing), 0.5, 0.1);
}
END_TEST

START_TEST(rows_agree_where_the_vector_kernel_gives_way) {
    check_fleet(near_the_kernels_edge);
    ck_assert(check_fleet(far_out) == 0);
}
END_TEST

/* Either may fall just short of saving the tolerance, so the costs can be twice that apart. */
START_TEST(the_weibull_solver_agrees_with_the_general_one) {
    uint64_t seed = 9;
    for (size_t i = 0; i < DISGUISED_ROWS; i++) {
        const asset a = near_ratio_one(&seed);
        const answer got = single_solve(a);
        mopt_age *model =
            age_model(disguised(weibull(a.shape, a.scale)), REPLACE, a.planned, a.failure);
        ASSERT_ROW_CLOSE(got.cost_rate, best_plan(model).cost_rate, 2 * TOLERANCE, "best", a);
        ASSERT_ROW_CLOSE(got.cost_rate, plan_at(model, got.interval).cost_rate, TOLERANCE, "priced",
                         a);
        mopt_age_free(model);
    }
}
END_TEST

static void print_paths(void) {
    size_t count;
    const mo_fleet_path *paths = mo_fleet_paths(&count);
    for (size_t i = 0; i < count; i++)
        printf("fleet path %s: %s\n", paths[i].name,
               paths[i].is_supported() ? "tested" : "SKIPPED, this processor cannot run it");
    fflush(stdout);
}

Suite *test_suite(void) {
    const TTest *const tests[] = {
        rows_agree_over_the_whole_range,
        rows_agree_near_shape_one,
        rows_agree_near_cost_ratio_one,
        rows_agree_near_the_never_replace_boundary,
        rows_agree_where_the_vector_kernel_gives_way,
        the_weibull_solver_agrees_with_the_general_one,
        NULL,
    };
    print_paths();
    return suite_of("fleet/accuracy", tests);
}
