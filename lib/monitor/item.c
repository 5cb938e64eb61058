#include "monitor/item.h"

/* How the tolerance is shared between the lives and the integral over the phase. */
#define STAGE_TOLERANCE_SHARE 0.25
#define PHASE_TOLERANCE_SHARE 0.25

/* A table's error, over the tolerance. More would let it pass for a local minimum of the cost, and
 * less leaves more ages to the life itself. */
#define TABLE_TOLERANCE_SHARE 4e-4

mopt_status mo_item_fineness(mo_item *item, double tolerance, double negligible, mo_fineness *out) {
    *out = (mo_fineness){.tolerance = tolerance, .negligible = negligible};
    mo_tanh_sinh_for(tolerance, &out->rule);
    TRY(mo_stage_age_leaving(&item->onset, negligible, &out->onset_end));
    out->delay_end = INFINITY;
    if (item->delay.final_total < INFINITY)
        return MOPT_OK;
    return mo_stage_age_leaving(&item->delay, negligible, &out->delay_end);
}

mopt_status mo_item_tabulate(mo_item *item, mo_fineness *fineness) {
    const double tolerance = TABLE_TOLERANCE_SHARE * fineness->tolerance;
    mo_stage_table **tables = fineness->tables;
    TRY(mo_stage_table_new(&item->onset, MO_STAGE_DENSITY, tolerance, &tables[MO_STAGE_DENSITY]));
    if (item->delay.is_fixed)
        return MOPT_OK;
    TRY(mo_stage_table_new(&item->delay, MO_STAGE_TOTAL, tolerance, &tables[MO_STAGE_TOTAL]));
    return mo_stage_table_new(&item->delay, MO_STAGE_TIME, tolerance, &tables[MO_STAGE_TIME]);
}

mopt_status mo_item_open(mo_item *item, const mopt_monitor *m, mo_arena *scratch, mo_work work) {
    item->model = m;
    item->effort = (mo_effort){work, MO_MONITOR_EFFORT};
    item->scratch = (mo_work){scratch, work.err, work.host};
    /* A looser one would save little, and leave the search with noise. */
    const double tolerance = mo_min(m->tolerance, MO_DEFAULT_TOLERANCE);
    TRY(mo_stage_open(&item->onset, m->onset, 0, STAGE_TOLERANCE_SHARE * tolerance, work));
    TRY(mo_stage_open(&item->delay, m->delay, m->fixed_delay, STAGE_TOLERANCE_SHARE * tolerance,
                      work));
    return mo_item_fineness(item, PHASE_TOLERANCE_SHARE * tolerance, MO_NEGLIGIBLE_CHANCE,
                            &item->exact);
}

double mo_defect_span(const mo_item *item, const mo_fineness *fineness, double interval) {
    const double detection = item->model->detection;
    const double until_found = detection < 1 ? log(fineness->negligible) / log1p(-detection) : 0;
    return 1 + floor(mo_min(until_found, fineness->delay_end / interval + 1));
}
