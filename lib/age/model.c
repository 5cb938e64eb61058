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
    TRY(mo_need_positive(planned_cost, "planned_cost", err));
    TRY(mo_need_nonnegative(failure_cost, "failure_cost", err));
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    **out = (mopt_age){.life = mo_life_retain(life),
                       .renews = on_failure == MOPT_ON_FAILURE_REPLACE,
                       .planned_cost = planned_cost,
                       .failure_cost = failure_cost};
    return mo_succeed(err);
}

static mopt_status set_jobs(mopt_age *m, const mopt_life *cycle, double length, double count_cost,
                            double overtime_cost, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_positive(count_cost, "count_cost", err));
    TRY(mo_need_positive(overtime_cost, "overtime_cost", err));
    mopt_life *replaced = m->cycle;
    m->cycle = cycle ? mo_life_retain(cycle) : NULL;
    m->cycle_length = length;
    m->count_cost = count_cost;
    m->overtime_cost = overtime_cost;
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
    TRY(mo_need_positive(length, "length", err));
    return set_jobs(m, NULL, length, count_cost, overtime_cost, err);
}

mopt_status mopt_age_set_tolerance(mopt_age *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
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
    mopt_life_free(m->cycle);
    free(m);
}
