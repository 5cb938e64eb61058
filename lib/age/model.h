#ifndef MO_AGE_MODEL_H
#define MO_AGE_MODEL_H

#include "life/view.h"

struct mopt_age {
    mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    double planned_cost, failure_cost;
    double tolerance;    /* 0: each rule has its default */
    double band;         /* 0 if none is wanted */
    mopt_life *cycle;    /* NULL if jobs have a fixed length, or there are none */
    double cycle_length; /* the fixed length, or 0 */
    double count_cost, overtime_cost;
    double discount;
    double planned_downtime, failure_downtime;
    bool maximizes_availability;
    double min_availability, max_failure_chance, max_interval;
    double *allowed; /* ascending; NULL if any interval is */
    size_t allowed_count;
    bool has_current_age;
    double current_age;
};

static inline mopt_status mo_need_rule(int32_t rule, mopt_error *err) {
    return mo_need_constant(rule, MOPT_RULE_AT_TIME, MOPT_RULE_OVERTIME_OR_COUNT, "rule",
                            "MOPT_RULE_", err);
}

static inline bool mo_age_has_downtime(const mopt_age *m) {
    return m->planned_downtime > 0 || m->failure_downtime > 0;
}

static inline bool mo_age_has_limits(const mopt_age *m) {
    return m->min_availability > 0 || m->max_failure_chance < 1 || m->max_interval < INFINITY;
}

/* H at the current age; fails if the life cannot get there. */
mopt_status mo_cumulative_at_current_age(const mopt_age *m, mo_view *view, double *total);

/* mopt_age_optimize, within a solve that has begun. */
mopt_status mo_age_optimize(const mopt_age *m, int32_t rule, mopt_result *result, mo_work work);

/* One policy, priced. */
typedef struct {
    double interval;
    mo_estimate cost;
    double failures, length; /* per replacement; discounted if costs are, and without downtime */
    double count;            /* for the rules that have one */
    double availability;
} mo_age_plan;

static inline mo_age_plan mo_never_plan(mo_estimate cost, double failures, double length) {
    return (mo_age_plan){INFINITY, cost, failures, length, INFINITY, 1};
}

#endif
