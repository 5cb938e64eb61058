/* Making and setting up a group model. */
#include "group/model.h"

#include "life/repeated.h"

#include <stdlib.h>

mopt_status mopt_group_new(int32_t grouping, double setup_cost, mopt_group **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_constant(grouping, MOPT_GROUPING_AGE, MOPT_GROUPING_BLOCK, "grouping",
                         "MOPT_GROUPING_", err));
    TRY(mo_need_cost(&setup_cost, MO_ABOVE_ZERO, "setup_cost", err));
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    const bool block = grouping == MOPT_GROUPING_BLOCK;
    **out = (mopt_group){.block = block,
                         .setup_cost = setup_cost,
                         .tolerance = block ? MO_RENEWAL_TOLERANCE : MO_DEFAULT_TOLERANCE};
    return mo_succeed(err);
}

mopt_status mopt_group_add(mopt_group *m, const mopt_life *life, double part_cost,
                           double failure_cost, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_pointer(life, "life", err));
    TRY(mo_need_cost(&part_cost, MO_OR_ZERO, "part_cost", err));
    TRY(mo_need_cost(&failure_cost, MO_OR_ZERO, "failure_cost", err));
    TRY(mo_need_at_most(m->count + 1, MO_MOST_COMPONENTS, "the number of components", err));
    mo_component *all;
    MO_ASSIGN(all, mo_heap_room(m->components, m->count, &m->capacity, sizeof *all, err));
    m->components = all;
    all[m->count++] = (mo_component){mo_life_retain(life), part_cost, failure_cost, INFINITY};
    return mo_succeed(err);
}

mopt_status mopt_group_set_max_interval(mopt_group *m, size_t index, double interval,
                                        mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (index >= m->count)
        return MO_INVALID(err, "index is %zu, but the model has %zu components", index, m->count);
    TRY(mo_need_interval(interval, "interval", err));
    m->components[index].cap = interval;
    return mo_succeed(err);
}

mopt_status mopt_group_set_allowed_intervals(mopt_group *m, size_t n, const double *intervals,
                                             mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    return mo_set_interval_list(n, intervals, &m->allowed, &m->allowed_count, err);
}

mopt_status mopt_group_set_tolerance(mopt_group *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
    return mo_succeed(err);
}

void mopt_group_free(mopt_group *m) {
    if (!m)
        return;
    for (size_t i = 0; i < m->count; i++)
        mopt_life_free(m->components[i].life);
    free(m->components);
    free(m->allowed);
    free(m);
}
