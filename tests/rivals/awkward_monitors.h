/* Seeded monitors with several local minima, kinks, limits, lists and ranges of counts. */
#ifndef TESTS_RIVALS_AWKWARD_MONITORS_H
#define TESTS_RIVALS_AWKWARD_MONITORS_H

#include "monitor/monitors.h"
#include "support/random.h"

enum { MOST_LISTED = 8 };

/* The onset has a scale near 1. */
typedef struct {
    mopt_monitor *model;
    event_costs costs;
    bool has_costs;
    double least_count, most_count;
    double min_availability, max_failure_rate, max_interval;
    size_t listed;
    double list[MOST_LISTED];
} awkward_monitor;

static inline bool happens(uint64_t *seed, double chance) {
    return random_unit(seed) < chance;
}

static inline mopt_life *draw_steep_life(uint64_t *seed, double scale) {
    const double shape = random_log_between(seed, 2, 60);
    return happens(seed, 0.7) ? weibull(shape, scale) : lognormal(log(scale), 1 / shape);
}

static inline mopt_life *draw_table_life(uint64_t *seed, double scale) {
    double starts[4] = {0};
    double hazards[4];
    for (size_t i = 0; i < 4; i++) {
        if (i > 0)
            starts[i] = starts[i - 1] + scale * random_between(seed, 0.05, 0.6);
        hazards[i] = random_log_between(seed, i < 3 ? 0.05 : 2, 10) / scale;
        if (i < 3 && happens(seed, 0.3))
            hazards[i] = 0;
    }
    return piecewise(4, starts, hazards);
}

static inline mopt_life *draw_awkward_life(uint64_t *seed, double scale) {
    const double kind = random_unit(seed);
    if (kind < 0.2)
        return weibull(random_log_between(seed, 0.7, 4), scale);
    if (kind < 0.45)
        return draw_steep_life(seed, scale);
    if (kind < 0.65)
        return draw_table_life(seed, scale);
    const double share = random_between(seed, 0.1, 0.8);
    if (kind < 0.75)
        return shifted(weibull(random_log_between(seed, 0.8, 4), scale * (1 - share)),
                       scale * share);
    mopt_life *early = draw_steep_life(seed, scale * random_between(seed, 0.15, 0.8));
    return mixture(2, (mopt_life *[]){early, draw_steep_life(seed, scale)},
                   (const double[]){share, 1 - share});
}

static inline mopt_monitor *draw_priced_monitor(uint64_t *seed, event_costs *drawn) {
    const double kind = random_unit(seed);
    const double delay = random_log_between(seed, 0.02, 1);
    const double detection = happens(seed, 0.35) ? 1 : random_between(seed, 0.3, 1);
    event_costs costs = {.repair = 1};
    costs.inspection = random_log_between(seed, 0.003, 0.5);
    costs.failure = random_log_between(seed, 2, 300);
    costs.planned = random_log_between(seed, 0.3, 3);
    costs.defect = kind < 0.15 || happens(seed, 0.3) ? random_log_between(seed, 1, 100) : 0;
    *drawn = costs;
    mopt_life *onset = draw_awkward_life(seed, 1);
    if (kind < 0.15)
        return monitor_of(onset, NULL, detection, costs);
    return kind < 0.5 ? fixed_monitor_of(onset, delay, detection, costs)
                      : monitor_of(onset, draw_awkward_life(seed, delay), detection, costs);
}

static inline void draw_counts(uint64_t *seed, awkward_monitor *p) {
    const double kind = random_unit(seed);
    if (kind < 0.2) {
        p->least_count = INFINITY;
    } else if (kind < 0.5) {
        p->least_count = floor(random_log_between(seed, 1, 40));
        if (kind < 0.4)
            p->most_count = p->least_count + floor(random_log_between(seed, 0.5, 40));
    }
    with_counts(p->model, p->least_count, p->most_count);
}

/* Near the figures of some plan, so that they often bind and can mostly be met. */
static inline void draw_limits(uint64_t *seed, awkward_monitor *p) {
    const monitor_figures some =
        figures_at(p->model, random_log_between(seed, 0.01, 0.3), p->most_count);
    if (happens(seed, 0.25))
        p->min_availability = 1 - fmax(some.unavailability * random_between(seed, 0.2, 1), 1e-6);
    if (happens(seed, 0.25))
        p->max_failure_rate = fmax(some.failure_rate * random_between(seed, 0.2, 1), 1e-6);
    if (happens(seed, 0.15))
        p->max_interval = random_log_between(seed, 0.02, 1);
    with_limit(p->model, MOPT_LIMIT_MIN_AVAILABILITY, p->min_availability);
    with_limit(p->model, MOPT_LIMIT_MAX_FAILURE_RATE, p->max_failure_rate);
    with_limit(p->model, MOPT_LIMIT_MAX_INTERVAL, p->max_interval);
    p->has_costs =
        (p->min_availability == 0 && p->max_failure_rate == INFINITY) || happens(seed, 0.8);
    if (!p->has_costs)
        with_costs(p->model, (event_costs){0, 0, 0, 0, 0});
}

static inline awkward_monitor draw_awkward_monitor(uint64_t seed) {
    awkward_monitor p = {.least_count = 1,
                         .most_count = INFINITY,
                         .max_failure_rate = INFINITY,
                         .max_interval = INFINITY};
    p.model = draw_priced_monitor(&seed, &p.costs);
    draw_counts(&seed, &p);
    draw_limits(&seed, &p);
    if (happens(&seed, 0.2))
        p.listed = (size_t)random_between(&seed, 1, MOST_LISTED + 1);
    for (size_t i = 0; i < p.listed; i++)
        p.list[i] = random_log_between(&seed, 0.005, 1.5);
    ASSERT_OK(mopt_monitor_set_allowed_intervals(p.model, p.listed, p.list, &err));
    return p;
}

#endif
