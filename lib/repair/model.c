/* Making and setting up a repair model. */
#include "repair/model.h"

#include <stdlib.h>

mopt_status mopt_repair_new(int32_t accounting, double planned_cost, double failure_cost,
                            mopt_repair **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    *out = NULL;
    TRY(mo_need_constant(accounting, MOPT_ACCOUNTING_EXACT, MOPT_ACCOUNTING_PUBLISHED, "accounting",
                         "MOPT_ACCOUNTING_", err));
    TRY(mo_need_cost(&planned_cost, MO_ABOVE_ZERO, "planned_cost", err));
    TRY(mo_need_cost(&failure_cost, MO_OR_ZERO, "failure_cost", err));
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    **out = (mopt_repair){.exact = accounting == MOPT_ACCOUNTING_EXACT,
                          .planned_cost = planned_cost,
                          .failure_cost = failure_cost,
                          .tolerance = MO_DEFAULT_TOLERANCE,
                          .needed = 1};
    return mo_succeed(err);
}

mopt_status mopt_repair_add_unit(mopt_repair *m, int32_t subsystem, const mopt_life *life,
                                 double repair_cost, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_constant(subsystem, MOPT_SUBSYSTEM_CRITICAL, MOPT_SUBSYSTEM_REPAIRABLE, "subsystem",
                         "MOPT_SUBSYSTEM_", err));
    TRY(mo_need_pointer(life, "life", err));
    TRY(mo_need_cost(&repair_cost, MO_OR_ZERO, "repair_cost", err));
    TRY(mo_need_at_most(m->critical.total + m->repairable.total + 1, MO_MOST_UNITS,
                        "the number of units", err));
    mo_units *list = subsystem == MOPT_SUBSYSTEM_CRITICAL ? &m->critical : &m->repairable;
    if (list->count == 0 || list->units[list->count - 1].life != life) {
        mo_unit *units;
        MO_ASSIGN(units,
                  mo_heap_room(list->units, list->count, &list->capacity, sizeof *units, err));
        list->units = units;
        units[list->count++] = (mo_unit){mo_life_retain(life), 0, 0};
    }
    mo_host_mode host;
    mo_enter_default_mode(&host);
    list->units[list->count - 1].repair_cost += repair_cost;
    mo_restore_host_mode(&host);
    list->units[list->count - 1].copies++;
    list->total++;
    return mo_succeed(err);
}

mopt_status mopt_repair_set_needed(mopt_repair *m, size_t k, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    if (k == 0)
        return MO_INVALID(err, "k is 0, but must be at least 1");
    m->needed = k;
    return mo_succeed(err);
}

mopt_status mopt_repair_set_tolerance(mopt_repair *m, double tolerance, mopt_error *err) {
    TRY(mo_need_pointer(m, "model", err));
    TRY(mo_need_tolerance(tolerance, err));
    m->tolerance = tolerance;
    return mo_succeed(err);
}

static void free_units(mo_units *list) {
    for (size_t i = 0; i < list->count; i++)
        mopt_life_free(list->units[i].life);
    free(list->units);
}

void mopt_repair_free(mopt_repair *m) {
    if (!m)
        return;
    free_units(&m->critical);
    free_units(&m->repairable);
    free(m);
}
