/* Monitors as expressions. A refusal by the library fails the test. */
#ifndef TESTS_MONITOR_MONITORS_H
#define TESTS_MONITOR_MONITORS_H

#include "support/lives.h"
#include "support/suite.h"

typedef struct {
    double inspection, repair, failure, planned, defect;
} event_costs;

static inline mopt_monitor *with_costs(mopt_monitor *m, event_costs c) {
    ASSERT_OK(
        mopt_monitor_set_costs(m, c.inspection, c.repair, c.failure, c.planned, c.defect, &err));
    return m;
}

/* These free the lives they are given. */
static inline mopt_monitor *monitor_of(mopt_life *onset, mopt_life *delay, double detection,
                                       event_costs costs) {
    mopt_monitor *m;
    ASSERT_OK(mopt_monitor_new(onset, delay, detection, &m, &err));
    mopt_life_free(onset);
    mopt_life_free(delay);
    return with_costs(m, costs);
}

static inline mopt_monitor *fixed_monitor_of(mopt_life *onset, double delay, double detection,
                                             event_costs costs) {
    mopt_monitor *m;
    ASSERT_OK(mopt_monitor_new_fixed(onset, delay, detection, &m, &err));
    mopt_life_free(onset);
    return with_costs(m, costs);
}

static inline mopt_monitor *bearing_monitor(void) {
    return monitor_of(weibull(2.5, 400), weibull(2, 60), 0.7, (event_costs){1, 20, 200, 15, 0});
}

static inline mopt_monitor *with_counts(mopt_monitor *m, double least, double most) {
    ASSERT_OK(mopt_monitor_set_count_range(m, least, most, &err));
    return m;
}

static inline mopt_monitor *with_limit(mopt_monitor *m, int32_t limit, double value) {
    ASSERT_OK(mopt_monitor_set_limit(m, limit, value, &err));
    return m;
}

typedef struct {
    double cost, baseline, interval, count, length, failures, inspections, repairs, replacements;
    double availability, unavailability, failure_rate, caught, limit;
} monitor_figures;

/* Frees the result. */
static inline monitor_figures figures_in(mopt_result *r) {
    const monitor_figures figures = {mopt_result_get(r, MOPT_KEY_COST_RATE),
                                     mopt_result_get(r, MOPT_KEY_BASELINE_COST_RATE),
                                     mopt_result_get(r, MOPT_KEY_INTERVAL),
                                     mopt_result_get(r, MOPT_KEY_COUNT),
                                     mopt_result_get(r, MOPT_KEY_CYCLE_LENGTH),
                                     mopt_result_get(r, MOPT_KEY_FAILURES),
                                     mopt_result_get(r, MOPT_KEY_INSPECTIONS),
                                     mopt_result_get(r, MOPT_KEY_PLANNED_REPAIRS),
                                     mopt_result_get(r, MOPT_KEY_PLANNED_REPLACEMENTS),
                                     mopt_result_get(r, MOPT_KEY_AVAILABILITY),
                                     mopt_result_get(r, MOPT_KEY_UNAVAILABILITY),
                                     mopt_result_get(r, MOPT_KEY_FAILURE_RATE),
                                     mopt_result_get(r, MOPT_KEY_CAUGHT_SHARE),
                                     mopt_result_get(r, MOPT_KEY_BINDING_LIMIT)};
    mopt_result_free(r);
    return figures;
}

static inline monitor_figures figures_at(const mopt_monitor *m, double interval, double count) {
    mopt_result *r;
    ASSERT_OK(mopt_result_new(&r, &err));
    ASSERT_OK(mopt_monitor_evaluate(m, interval, count, r, &err));
    return figures_in(r);
}

static inline monitor_figures best_figures(const mopt_monitor *m) {
    mopt_result *r;
    ASSERT_OK(mopt_result_new(&r, &err));
    ASSERT_OK(mopt_monitor_optimize(m, r, &err));
    return figures_in(r);
}

/* These free the monitor. */
static inline monitor_figures priced_once(mopt_monitor *m, double interval, double count) {
    const monitor_figures figures = figures_at(m, interval, count);
    mopt_monitor_free(m);
    return figures;
}

static inline monitor_figures solved_once(mopt_monitor *m) {
    const monitor_figures figures = best_figures(m);
    mopt_monitor_free(m);
    return figures;
}

#endif
