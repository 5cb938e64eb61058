/* The age model: one asset, replaced by a rule and repaired or replaced when it fails. */
#ifndef MO_AGE_MODEL_H
#define MO_AGE_MODEL_H

#include "age/ownership.h"
#include "life/view.h"

/* What each event costs, in money and in time out of service. */
typedef struct {
    double planned, failure;
    double count, overtime; /* planned replacements at the end of a job */
    double planned_downtime, failure_downtime;
} mo_age_costs;

/* The working cycles. A model without any has neither field set. */
typedef struct {
    mopt_life *cycle; /* the distribution of a job's length, if that is random */
    double length;    /* the fixed length, or 0 */
} mo_age_jobs;

struct mopt_age {
    mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    mo_age_costs costs;
    mo_age_jobs jobs;
    mo_ownership ownership;
    double tolerance; /* 0: each rule has its default */
    double band;      /* 0 if none is wanted */
    double discount;
    bool maximizes_availability;
    double min_availability, max_failure_chance, max_interval;
    double *allowed; /* ascending; NULL if any interval is */
    size_t allowed_count;
    bool has_current_age;
    double current_age;
};

mopt_status mo_need_rule(int32_t number, mopt_error *err);

static inline bool mo_has_downtime(const mo_age_costs *costs) {
    return costs->planned_downtime > 0 || costs->failure_downtime > 0;
}

/* What a downtime counts as when time is discounted from its start. */
static inline double mo_discounted_downtime(double downtime, double discount) {
    return discount > 0 ? -expm1(-discount * downtime) / discount : downtime;
}

static inline mo_age_costs mo_discounted_costs(mo_age_costs costs, double discount) {
    costs.planned_downtime = mo_discounted_downtime(costs.planned_downtime, discount);
    costs.failure_downtime = mo_discounted_downtime(costs.failure_downtime, discount);
    return costs;
}

/* The share of a unit's discounted future that one failure takes: all if it ends the unit, else
 * what the repair's downtime discounts away. Age t has the weight exp(-discount t - attrition H).
 */
static inline double mo_attrition(bool renews, double discount, double failure_downtime) {
    return renews ? 1 : -expm1(-discount * failure_downtime);
}

/* The integral of exp(-attrition x) up to x = H: the failures that count. */
static inline double mo_counted_failures(double attrition, double cumulative) {
    const double lost = mo_weighted(attrition, cumulative);
    return lost < DBL_EPSILON ? cumulative : -expm1(-lost) / attrition;
}

static inline bool mo_age_has_limits(const mopt_age *m) {
    return m->min_availability > 0 || m->max_failure_chance < 1 || m->max_interval < INFINITY;
}

mopt_status mo_current_age_out_of_reach(double age, mopt_error *err);

/* H at the current age; fails if the life cannot get there. */
mopt_status mo_cumulative_at_current_age(const mopt_age *m, mo_view *view, double *total);

/* mopt_age_optimize, within a solve that has begun. */
mopt_status mo_age_optimize(const mopt_age *m, int32_t number, mopt_result *result, mo_work work);

/* One policy, priced. */
typedef struct {
    double interval;
    mo_estimate cost;
    double failures, length; /* per replacement; discounted if costs are, and without downtime */
    double count;            /* for the rules that have one */
    double availability;     /* discounted too, until the plan is reported */
} mo_age_plan;

static inline mo_age_plan mo_never_plan(mo_estimate cost, double failures, double length) {
    return (mo_age_plan){INFINITY, cost, failures, length, INFINITY, 1};
}

#endif
