/* Extreme and invalid arguments for a monitored item. */
#include "support/extremes.h"

/* A model, and the settings that it accepted. */
typedef struct {
    mopt_monitor *model;
    double tolerance, least_count, most_count;
    double min_availability, max_failure_rate, max_interval;
    size_t listed;
    double list[ROOM];
} monitor_case;

static double any_count(void) {
    if (one_in(3))
        return INFINITY;
    const double count = any_number(1, 30);
    return one_in(20) ? count : ceil(count);
}

static double any_cost(double low, double high) {
    return one_in(8) ? 0 : any_number(low, high);
}

static mopt_monitor *any_monitor(void) {
    const size_t kind = any_below(4);
    mopt_life *onset = any_life();
    mopt_life *delay = kind > 1 ? any_life() : NULL;
    const double detection = one_in(3) ? 1 : any_number(0.3, 1);
    mopt_monitor *m = NULL;
    if (kind == 0) {
        const double pf_interval = any_time(0.05, 2);
        MAKE(m,
             mopt_monitor_new_fixed(NEEDED(1, onset), pf_interval, detection, NEEDED(2, &m), ERR));
    } else {
        MAKE(m, mopt_monitor_new(NEEDED(1, onset), delay, detection, NEEDED(2, &m), ERR));
    }
    mopt_life_free(onset);
    mopt_life_free(delay);
    return m;
}

static void set_any_costs(mopt_monitor *m) {
    const double inspection = any_cost(0.02, 1);
    const double repair = any_cost(0.5, 3);
    const double failure = any_cost(2, 50);
    const double planned = any_cost(0.5, 3);
    const double defect_rate = one_in(2) ? 0 : any_rate(0.5, 20);
    CALL(mopt_monitor_set_costs(NEEDED(1, m), inspection, repair, failure, planned, defect_rate,
                                ERR));
}

static void set_limit(const monitor_case *c, int32_t limit, double value, double *kept) {
    if (CALL(mopt_monitor_set_limit(NEEDED(1, c->model), limit, value, ERR)))
        *kept = value;
}

static void restrict_anyhow(monitor_case *c) {
    if (one_in(4))
        set_limit(c, MOPT_LIMIT_MIN_AVAILABILITY, any_number(0.5, 0.99), &c->min_availability);
    if (one_in(4))
        set_limit(c, MOPT_LIMIT_MAX_FAILURE_RATE, any_rate(0.01, 1), &c->max_failure_rate);
    if (one_in(4))
        set_limit(c, MOPT_LIMIT_MAX_INTERVAL, any_time(0.1, 5), &c->max_interval);
    if (one_in(2)) {
        const double least = any_count();
        const double most = one_in(2) ? least : any_count();
        if (CALL(mopt_monitor_set_count_range(NEEDED(1, c->model), least, most, ERR))) {
            c->least_count = least;
            c->most_count = most;
        }
    }
    if (one_in(4)) {
        const size_t n = any_size(1, 4);
        any_ascending_times(n, 0.5, c->list);
        if (CALL(mopt_monitor_set_allowed_intervals(NEEDED(1, c->model), n, c->list, ERR)))
            c->listed = n;
    }
    if (one_in(4)) {
        const double tolerance = any_number(1e-11, 1e-3);
        if (CALL(mopt_monitor_set_tolerance(NEEDED(1, c->model), tolerance, ERR)))
            c->tolerance = tolerance;
    }
}

static void expect_figures_add_up(const monitor_case *c, const mopt_result *r) {
    static const int32_t kinds[] = {MOPT_KEY_INSPECTION_COST_RATE, MOPT_KEY_REPAIR_COST_RATE,
                                    MOPT_KEY_FAILURE_COST_RATE, MOPT_KEY_PLANNED_COST_RATE,
                                    MOPT_KEY_DEFECT_COST_RATE};
    expect_cost(r, c->tolerance);
    double cost = 0;
    for (size_t i = 0; i < LENGTH(kinds); i++) {
        EXPECT(mopt_result_get(r, kinds[i]) >= 0);
        cost += mopt_result_get(r, kinds[i]);
    }
    EXPECT(is_close(cost, mopt_result_get(r, MOPT_KEY_COST_RATE), 1e-12));
    const double endings = mopt_result_get(r, MOPT_KEY_PLANNED_REPAIRS) +
                           mopt_result_get(r, MOPT_KEY_PLANNED_REPLACEMENTS) +
                           mopt_result_get(r, MOPT_KEY_FAILURES);
    const double slack = 10 * fmax(c->tolerance, 1e-9);
    EXPECT(endings <= 1 + slack);
    EXPECT(endings >= 1 - slack || mopt_result_get(r, MOPT_KEY_CYCLE_LENGTH) == INFINITY);
    const double caught = mopt_result_get(r, MOPT_KEY_CAUGHT_SHARE);
    EXPECT(caught >= 0 && caught <= 1);
    const double shares =
        mopt_result_get(r, MOPT_KEY_AVAILABILITY) + mopt_result_get(r, MOPT_KEY_UNAVAILABILITY);
    /* Unwatched, two stages of infinite mean share the time in no known way. */
    EXPECT(is_close(shares, 1, 1e-12) ||
           (isnan(shares) && mopt_result_get(r, MOPT_KEY_INTERVAL) == INFINITY));
}

static void price_any_plans(const monitor_case *c, mopt_result *result) {
    const double interval = one_in(8) ? INFINITY : any_time(0.1, 5);
    const double count = any_count();
    if (SOLVE(mopt_monitor_evaluate(NEEDED(1, c->model), interval, count, NEEDED(2, result), ERR)))
        expect_figures_add_up(c, result);
    double intervals[ROOM] = {0};
    const size_t drawn = any_size(1, 3);
    const size_t n = drawn > ROOM ? SIZE_MAX : drawn; /* a curve may have 1e9 points */
    any_ascending_times(n, 1, intervals);
    const double curve_count = any_count();
    if (SOLVE(mopt_monitor_cost_curve(NEEDED(1, c->model), n, intervals, curve_count,
                                      NEEDED(2, result), ERR))) {
        size_t length;
        mopt_result_array(result, MOPT_KEY_COST_RATES, &length);
        EXPECT(length == n);
    }
}

static void optimize_any(const monitor_case *c, mopt_result *result) {
    if (!SOLVE(mopt_monitor_optimize(NEEDED(1, c->model), NEEDED(2, result), ERR)))
        return;
    expect_figures_add_up(c, result);
    const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
    const double count = mopt_result_get(result, MOPT_KEY_COUNT);
    const double cost = mopt_result_get(result, MOPT_KEY_COST_RATE);
    EXPECT(interval > 0 && interval <= c->max_interval);
    EXPECT(is_on_list(interval, c->listed, c->list));
    EXPECT(count == floor(count) && count >= c->least_count);
    EXPECT(count <= c->most_count || interval == INFINITY);
    EXPECT(mopt_result_get(result, MOPT_KEY_FAILURE_RATE) <= c->max_failure_rate);
    EXPECT(c->min_availability == 0 ||
           mopt_result_get(result, MOPT_KEY_UNAVAILABILITY) <= 1 - c->min_availability);
    expect_repriced(mopt_monitor_evaluate(c->model, interval, count, result, NULL), result, cost,
                    c->tolerance);
}

static monitor_case any_case(void) {
    monitor_case c = {.model = any_monitor(),
                      .tolerance = 1e-9,
                      .least_count = 1,
                      .most_count = INFINITY,
                      .max_failure_rate = INFINITY,
                      .max_interval = INFINITY};
    if (!one_in(10))
        set_any_costs(c.model);
    restrict_anyhow(&c);
    return c;
}

static void pricing_case(mopt_result *result) {
    const monitor_case c = any_case();
    price_any_plans(&c, result);
    mopt_monitor_free(c.model);
}

static void search_case(mopt_result *result) {
    const monitor_case c = any_case();
    optimize_any(&c, result);
    price_any_plans(&c, result);
    mopt_monitor_free(c.model);
}

START_TEST(prices_are_sound_or_refused) {
    try_seeds(pricing_case, 100);
}
END_TEST

START_TEST(best_plans_are_sound_or_refused) {
    try_seeds(search_case, 12);
    assert_seed_is_sound(search_case, 33); /* a callback, and a failure that costs 1e20 */
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {prices_are_sound_or_refused, best_plans_are_sound_or_refused,
                                  NULL};
    return suite_of("faults/extreme_monitor", tests);
}
