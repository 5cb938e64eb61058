#include "numeric/minimum.h"
#include "numeric/root.h"
#include "numeric/scan.h"
#include "support/random.h"
#include "support/suite.h"

typedef struct {
    double (*f)(double offset);
    double centre;
    int calls;
} counted;

static mopt_status call(void *context, double x, double *y) {
    counted *c = context;
    c->calls++;
    *y = c->f(x - c->centre);
    return MOPT_OK;
}

static mo_xy point(counted *c, double x) {
    return (mo_xy){x, c->f(x - c->centre)};
}

static double cliff(double x) {
    return x < 0 ? -1 : INFINITY;
}

static double valley(double x) {
    return expm1(x) - x;
}

START_TEST(a_smooth_root_takes_few_calls) {
    uint64_t seed = 2;
    for (int i = 0; i < 200; i++) {
        counted c = {expm1, random_between(&seed, 0.1, 2.9), 0};
        mo_xy low = point(&c, 0);
        mo_xy high = point(&c, 3);
        ck_assert_int_eq(mo_find_root((mo_function){call, &c}, 1e-14, &low, &high), MOPT_OK);
        ASSERT_CLOSE(high.x, c.centre, 1e-14);
        ck_assert_int_le(c.calls, 14);
    }
}
END_TEST

START_TEST(a_jump_is_bracketed_by_neighbouring_doubles) {
    counted c = {cliff, 7.3e-20, 0};
    mo_xy low = point(&c, 0);
    mo_xy high = point(&c, 1);
    ck_assert_int_eq(mo_find_root((mo_function){call, &c}, 0, &low, &high), MOPT_OK);
    ck_assert(high.x == c.centre && low.x == nextafter(c.centre, 0));
}
END_TEST

START_TEST(a_crossing_is_found_from_any_guess) {
    const double centres[] = {1e-200, 0.3, 1e200, 0, INFINITY};
    for (int i = 0; i < 5; i++) {
        counted c = {cliff, centres[i], 0};
        double x;
        ck_assert_int_eq(mo_find_crossing((mo_function){call, &c}, 1, 0, &x), MOPT_OK);
        ck_assert(x == centres[i]);
    }
}
END_TEST

START_TEST(minima_smooth_kinked_and_at_an_end) {
    uint64_t seed = 3;
    for (int i = 0; i < 400; i++) {
        counted c = {i % 2 ? fabs : valley, random_between(&seed, -0.5, 3.5), 0};
        mo_xy best = point(&c, i % 4 < 2 ? 0 : 1.5);
        ck_assert_int_eq(mo_find_minimum((mo_function){call, &c}, 0, 3, 1e-6, &best), MOPT_OK);
        ck_assert_double_eq_tol(best.x, mo_clamp(c.centre, 0, 3), 1.01e-6);
        const bool parabolic = c.f == valley && c.centre > 0.1 && c.centre < 2.9;
        ck_assert_int_le(c.calls, parabolic ? 20 : 50);
    }
}
END_TEST

enum { SCAN_POINTS = 161 };

/* Local minima near each whole number, of nearly equal depth. The lowest is 0, at 0. */
static double ripples(double x) {
    return 1 - cos(2 * MO_PI * x) + 1e-4 * x * x;
}

/* From 0 to 20, with each value that of f a little further on. */
static mo_scan scan_of(counted *c, double lag, double *x, double *y) {
    for (int i = 0; i < SCAN_POINTS; i++) {
        x[i] = 20 * pow(i / (SCAN_POINTS - 1.0), 1.2);
        y[i] = point(c, x[i] + lag).y;
    }
    return (mo_scan){.count = SCAN_POINTS, .x = x, .y = y, .x_tolerance = 1e-8};
}

START_TEST(a_scan_finds_a_minimum_whose_samples_are_not_the_lowest) {
    uint64_t seed = 4;
    for (int i = 0; i < 200; i++) {
        counted c = {ripples, i < 2 ? 0.01 + 19.98 * i : random_between(&seed, 0, 20), 0};
        double x[SCAN_POINTS];
        double y[SCAN_POINTS];
        const mo_scan scan = scan_of(&c, 0, x, y);
        mo_xy best = {NAN, INFINITY};
        ASSERT_OK(mo_minimize_scan((mo_function){call, &c}, &scan, &best));
        ck_assert_double_eq_tol(best.x, c.centre, 1e-6);
    }
}
END_TEST

START_TEST(a_scan_refines_nothing_that_cannot_win) {
    counted c = {ripples, 7.3, 0};
    double x[SCAN_POINTS];
    double y[SCAN_POINTS];
    const mo_scan scan = scan_of(&c, 0, x, y);
    mo_xy best = {-5, -5};
    ASSERT_OK(mo_minimize_scan((mo_function){call, &c}, &scan, &best));
    ck_assert(best.x == -5 && best.y == -5 && c.calls == 0);
}
END_TEST

START_TEST(a_scan_of_estimates_ends_at_a_true_minimum) {
    for (int side = -1; side <= 1; side += 2) {
        counted c = {valley, 9.1, 0};
        double x[SCAN_POINTS];
        double y[SCAN_POINTS];
        mo_scan scan = scan_of(&c, side, x, y);
        scan.y_error = 1e-3;
        mo_xy best = {NAN, INFINITY};
        ASSERT_OK(mo_minimize_scan((mo_function){call, &c}, &scan, &best));
        ck_assert_double_eq_tol(best.x, c.centre, 1e-6);
    }
}
END_TEST

START_TEST(sorting_drops_repeats) {
    double values[300];
    for (int i = 0; i < 300; i++)
        values[i] = (i * 37) % 101;
    ck_assert_uint_eq(mo_sort_unique(300, values), 101);
    for (size_t i = 0; i < 101; i++) {
        ck_assert(values[i] == (double)i);
        ck_assert_uint_eq(mo_count_at_most(101, values, (double)i), i + 1);
    }
}
END_TEST

Suite *test_suite(void) {
    return suite_of("search",
                    (const TTest *[]){
                        a_smooth_root_takes_few_calls, a_jump_is_bracketed_by_neighbouring_doubles,
                        a_crossing_is_found_from_any_guess, minima_smooth_kinked_and_at_an_end,
                        a_scan_finds_a_minimum_whose_samples_are_not_the_lowest,
                        a_scan_refines_nothing_that_cannot_win,
                        a_scan_of_estimates_ends_at_a_true_minimum, sorting_drops_repeats, NULL});
}
