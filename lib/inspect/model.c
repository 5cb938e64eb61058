/* Making and setting up an inspection model. */
#include "inspect/model.h"

#include <stdlib.h>

mopt_status mopt_inspect_new(const mopt_life *defects, const mopt_life *delay, double horizon,
                             double detection, mopt_inspect **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_pointer(defects, "defects", err));
    TRY(mo_need_pointer(delay, "delay", err));
    TRY(mo_need_time(&horizon, MO_ABOVE_ZERO, "horizon", err));
    if (!mo_is_between(detection, DBL_TRUE_MIN, 1))
        return MO_INVALID(err, "detection is %g, but must be above 0 and at most 1", detection);
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    **out = (mopt_inspect){.defects = mo_life_retain(defects),
                           .delay = mo_life_retain(delay),
                           .horizon = horizon,
                           .detection = detection,
                           .most = SIZE_MAX,
                           .most_wait = INFINITY,
                           .tolerance = MO_DEFAULT_TOLERANCE};
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_costs(mopt_inspect *m, double renewal, double inspection,
                                   double failure, double repair, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_cost(&renewal, MO_OR_ZERO, "renewal", err));
    TRY(mo_need_cost(&inspection, MO_OR_ZERO, "inspection", err));
    TRY(mo_need_cost(&failure, MO_OR_ZERO, "failure", err));
    TRY(mo_need_cost(&repair, MO_OR_ZERO, "repair", err));
    m->has_costs = true;
    m->renewal_cost = renewal;
    m->inspection_cost = inspection;
    m->failure_cost = failure;
    m->repair_cost = repair;
    return mo_succeed(err);
}

static void release_curve(mo_cost_curve curve) {
    if (curve.at && curve.release)
        curve.release(curve.user);
}

mopt_status mopt_inspect_set_repair_cost_curve(mopt_inspect *m, mopt_curve_fn cost, void *user,
                                               mopt_release_fn release, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (!cost && release)
        return MO_INVALID(err, "cost is NULL, so there is nothing to release");
    const mo_cost_curve replaced = m->repair_curve;
    m->repair_curve = (mo_cost_curve){cost, user, release};
    release_curve(replaced);
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_risk_limit(mopt_inspect *m, double loss_per_failure, double max_risk,
                                        mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_cost(&loss_per_failure, MO_ABOVE_ZERO, "loss_per_failure", err));
    TRY(mo_need_between(max_risk, 0, INFINITY, "max_risk", err));
    m->loss = loss_per_failure;
    m->max_risk = max_risk;
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_count_range(mopt_inspect *m, size_t least, size_t most,
                                         mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (most < least)
        return MO_INVALID(err, "most is %zu, but must not be below least, %zu", most, least);
    TRY(mo_need_at_most(least, MO_MOST_INSPECTIONS, "least", err));
    m->fewest = least;
    m->most = most;
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_repair_delay_range(mopt_inspect *m, double least, double most,
                                                mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_nonnegative(least, "least", err));
    TRY(mo_need_between(most, least, INFINITY, "most", err));
    m->least_wait = least;
    m->most_wait = most;
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_min_gap(mopt_inspect *m, double gap, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_nonnegative(gap, "gap", err));
    m->least_gap = gap;
    return mo_succeed(err);
}

mopt_status mopt_inspect_set_tolerance(mopt_inspect *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
    return mo_succeed(err);
}

void mopt_inspect_free(mopt_inspect *m) {
    if (!m)
        return;
    mopt_life_free(m->defects);
    mopt_life_free(m->delay);
    release_curve(m->repair_curve);
    free(m);
}
