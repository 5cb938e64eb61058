/* Each grid covers the parameters that can give the likelihood several peaks, in steps that change
 * a row's term by about 1, which is as narrow as its features get. With those held, what is left is
 * a fit with one peak. A finer grid takes longer; tests/rivals checks that these are fine enough.
 */
#include "fit/wider_starts.h"

#define LOG_ODDS_STEP 1.5

/* From 1% of the first failure's age, to within 1e-9 of it. */
#define LEAST_OFFSET_LOG_ODDS (-4.5)
enum { OFFSET_STARTS = 18 };
#define LEAST_OFFSET_SHAPE 1.2

/* A share of 99%, from which a climb reaches any greater one. */
#define GREATEST_WEAK_LOG_ODDS 4.6

/* Shapes halve from the steepest, to this share of the plain Weibull's. */
#define STEEPEST_GRID_SHAPE 24.0
#define FLATTEST_SHARE_OF_PLAIN 0.125
enum { MOST_GRID_SHAPES = 16 };

/* In a part's own log H: the step between its places, and how far from a failure it may lie. */
#define PLACE_STEP 1.0
#define PLACE_REACH 1.5

/* In x: how far before its end an interval is searched, and how far past the latest age. */
#define SEARCHED_BEFORE_END 2.0
#define SEARCHED_PAST_LATEST 1.0

/* A population starts with this share of the failures. */
#define STARTING_SHARE 0.25

mopt_status mo_add_start(mo_start_list *list, mo_start start, mo_work work) {
    MO_GROW(work, list->starts, list->count, list->capacity);
    list->starts[list->count++] = start;
    return MOPT_OK;
}

/* At a given offset this is a plain Weibull fit. */
mopt_status mo_list_offset_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                  mo_work work) {
    for (int i = 0; i < OFFSET_STARTS; i++) {
        const double log_odds = LEAST_OFFSET_LOG_ODDS + i * LOG_ODDS_STEP;
        const double offset = r->earliest_upper / r->latest / (1 + exp(-log_odds));
        const double shape = mo_max(plain[0] * (1 - offset), LEAST_OFFSET_SHAPE);
        TRY(mo_add_start(list, (mo_start){.p = {shape, plain[1], log_odds}}, work));
    }
    return MOPT_OK;
}

/* A given share says how many of the survivors are weak, which leaves a plain Weibull fit to those
 * and the failures. The grid goes down to the share that has been seen to fail. */
mopt_status mo_list_weak_share_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                      mo_work work) {
    const double least = mo_max(log(r->failures / r->units), LOG_ODDS_STEP - MO_GREATEST_LOG_ODDS);
    for (int i = 0; GREATEST_WEAK_LOG_ODDS - (i - 1) * LOG_ODDS_STEP > least; i++) {
        const double log_odds = GREATEST_WEAK_LOG_ODDS - i * LOG_ODDS_STEP;
        const double log_share = -log1p(exp(-log_odds));
        TRY(mo_add_start(list, (mo_start){.p = {plain[0], plain[1] + log_share, log_odds}}, work));
    }
    return MOPT_OK;
}

static int count_grid_shapes(const double *plain) {
    const double flattest = FLATTEST_SHARE_OF_PLAIN * mo_min(plain[0], STEEPEST_GRID_SHAPE);
    return (int)mo_clamp(1 + log2(STEEPEST_GRID_SHAPE / flattest), 1, MOST_GRID_SHAPES);
}

/* With both shapes given, the log-likelihood is concave in the two modes' rates. */
mopt_status mo_list_two_modes_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                     mo_work work) {
    (void)r;
    const int shapes = count_grid_shapes(plain);
    const double half = plain[1] + MO_LN2;
    for (int steep = 0; steep < shapes; steep++)
        for (int flat = steep + 1; flat < shapes; flat++) {
            const mo_start start = {.p = {ldexp(STEEPEST_GRID_SHAPE, -flat), half,
                                          ldexp(STEEPEST_GRID_SHAPE, -steep), half}};
            TRY(mo_add_start(list, start, work));
        }
    return MOPT_OK;
}

/* The least x from `from` on that is within reach of some failure; INFINITY if there is none. */
static double next_place(const mo_records *r, double from, double reach) {
    double next = INFINITY;
    for (size_t i = 0; i < r->n; i++) {
        if (r->upper[i] == INFINITY || mo_row_count(r, i) == 0)
            continue;
        const double end = mo_min(mo_row_log_upper(r, i), SEARCHED_PAST_LATEST);
        if (end + reach >= from)
            next = mo_min(mo_max(r->log_lower[i], end - SEARCHED_BEFORE_END), next);
    }
    return mo_max(next - reach, from);
}

/* One population takes every shape and place at which it could hold a failure. The log-likelihood
 * is concave in its share, and the other is a plain Weibull fit to the failures that it leaves. */
mopt_status mo_list_mixture_starts(const mo_records *r, const double *plain, mo_start_list *list,
                                   mo_work work) {
    const double log_odds =
        mo_max(log(STARTING_SHARE * r->failures / r->units), -MO_GREATEST_LOG_ODDS);
    const double other = mo_min(plain[0], STEEPEST_GRID_SHAPE);
    const int shapes = count_grid_shapes(plain);
    for (int k = 0; k < shapes; k++) {
        const double shape = ldexp(STEEPEST_GRID_SHAPE, -k);
        double from = -INFINITY;
        for (;;) {
            TRY(mo_poll(work));
            const double x = next_place(r, from, PLACE_REACH / shape);
            if (x == INFINITY)
                break;
            const mo_start start = {{shape, shape * x, other, plain[1], log_odds}, x == from};
            TRY(mo_add_start(list, start, work));
            from = x + PLACE_STEP / shape;
        }
    }
    return MOPT_OK;
}
