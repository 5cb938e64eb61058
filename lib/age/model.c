/* Making and setting up an age model. */
#include "age/model.h"

#include <stdlib.h>

mopt_status mopt_age_new(const mopt_life *life, int32_t on_failure, double planned_cost,
                         double failure_cost, mopt_age **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_pointer(life, "life", err));
    TRY(mo_need_constant(on_failure, MOPT_ON_FAILURE_REPLACE, MOPT_ON_FAILURE_MINIMAL_REPAIR,
                         "on_failure", "MOPT_ON_FAILURE_", err));
    TRY(mo_need_cost(&planned_cost, MO_ABOVE_ZERO, "planned_cost", err));
    TRY(mo_need_cost(&failure_cost, MO_OR_ZERO, "failure_cost", err));
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    **out = (mopt_age){.life = mo_life_retain(life),
                       .max_failure_chance = 1,
                       .max_interval = INFINITY,
                       .renews = on_failure == MOPT_ON_FAILURE_REPLACE,
                       .costs = {.planned = planned_cost, .failure = failure_cost}};
    return mo_succeed(err);
}

static mopt_status set_jobs(mopt_age *m, const mopt_life *cycle, double length, double count_cost,
                            double overtime_cost, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_cost(&count_cost, MO_ABOVE_ZERO, "count_cost", err));
    TRY(mo_need_cost(&overtime_cost, MO_ABOVE_ZERO, "overtime_cost", err));
    mopt_life *replaced = m->jobs.cycle;
    m->jobs.cycle = cycle ? mo_life_retain(cycle) : NULL;
    m->jobs.length = length;
    m->costs.count = count_cost;
    m->costs.overtime = overtime_cost;
    mopt_life_free(replaced);
    return mo_succeed(err);
}

mopt_status mopt_age_set_cycles(mopt_age *m, const mopt_life *cycle, double count_cost,
                                double overtime_cost, mopt_error *err) {
    TRY(mo_need_pointer(cycle, "cycle", err));
    return set_jobs(m, cycle, 0, count_cost, overtime_cost, err);
}

mopt_status mopt_age_set_fixed_cycles(mopt_age *m, double length, double count_cost,
                                      double overtime_cost, mopt_error *err) {
    TRY(mo_need_time(&length, MO_ABOVE_ZERO, "length", err));
    return set_jobs(m, NULL, length, count_cost, overtime_cost, err);
}

mopt_status mopt_age_set_tolerance(mopt_age *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
    return mo_succeed(err);
}

mopt_status mopt_age_set_discount_rate(mopt_age *m, double rate, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_time(&rate, MO_OR_ZERO, "rate", err));
    m->discount = rate;
    return mo_succeed(err);
}

mopt_status mopt_age_set_downtime(mopt_age *m, double planned, double failure, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_time(&planned, MO_OR_ZERO, "planned", err));
    TRY(mo_need_time(&failure, MO_OR_ZERO, "failure", err));
    m->costs.planned_downtime = planned;
    m->costs.failure_downtime = failure;
    return mo_succeed(err);
}

mopt_status mopt_age_set_objective(mopt_age *m, int32_t objective, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_constant(objective, MOPT_OBJECTIVE_COST, MOPT_OBJECTIVE_AVAILABILITY, "objective",
                         "MOPT_OBJECTIVE_", err));
    m->maximizes_availability = objective == MOPT_OBJECTIVE_AVAILABILITY;
    return mo_succeed(err);
}

mopt_status mopt_age_set_limit(mopt_age *m, int32_t limit, double value, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_constant(limit, MOPT_LIMIT_MIN_AVAILABILITY, MOPT_LIMIT_MAX_INTERVAL, "limit",
                         "MOPT_LIMIT_MIN_ or MOPT_LIMIT_MAX_", err));
    if (limit != MOPT_LIMIT_MAX_INTERVAL)
        TRY(mo_need_between(value, 0, 1, "value", err));
    if (limit == MOPT_LIMIT_MIN_AVAILABILITY) {
        m->min_availability = value;
        return mo_succeed(err);
    }
    TRY(mo_need_interval(value, "value", err));
    *(limit == MOPT_LIMIT_MAX_INTERVAL ? &m->max_interval : &m->max_failure_chance) = value;
    return mo_succeed(err);
}

mopt_status mopt_age_set_allowed_intervals(mopt_age *m, size_t n, const double *intervals,
                                           mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    return mo_set_interval_list(n, intervals, &m->allowed, &m->allowed_count, err);
}

mopt_status mopt_age_set_current_age(mopt_age *m, double age, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_nonnegative(age, "age", err));
    m->has_current_age = true;
    m->current_age = age;
    return mo_succeed(err);
}

mopt_status mopt_age_set_band(mopt_age *m, double share, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_nonnegative(share, "share", err));
    m->band = share;
    return mo_succeed(err);
}

void mopt_age_free(mopt_age *m) {
    if (!m)
        return;
    mopt_life_free(m->life);
    mopt_life_free(m->jobs.cycle);
    mo_amount_free(m->ownership.running_cost);
    mo_amount_free(m->ownership.resale);
    free(m->allowed);
    free(m);
}
