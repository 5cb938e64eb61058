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
                       .failure_cost = failure_cost,
                       .tolerance = MO_DEFAULT_TOLERANCE};
    return mo_succeed(err);
}

mopt_status mopt_age_set_tolerance(mopt_age *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_between(tolerance, 1e-12, 0.01, "tolerance", err));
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
    free(m);
}
