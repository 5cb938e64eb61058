/* A monitored item as one solve sees it. */
#ifndef MO_MONITOR_ITEM_H
#define MO_MONITOR_ITEM_H

#include "monitor/model.h"
#include "monitor/table.h"
#include "numeric/effort.h"
#include "numeric/tanh_sinh.h"

/* The work of one search or one evaluation: some seconds. */
#define MO_MONITOR_EFFORT 4e8

/* How finely a cycle is worked out. */
typedef struct {
    double tolerance;
    double negligible;           /* a smaller chance counts as 0 */
    double onset_end, delay_end; /* the ages that leave that chance */
    mo_tanh_sinh rule;
    /* Of the onset's density and the delay's other figures; NULL to read the life itself. */
    mo_stage_table *tables[MO_STAGE_FIGURES];
} mo_fineness;

typedef struct {
    const mopt_monitor *model;
    mo_stage onset, delay;
    mo_fineness exact;
    mo_effort effort;
    mo_work scratch; /* given back after each pricing */
} mo_item;

/* An item must not be moved once open. */
mopt_status mo_item_open(mo_item *item, const mopt_monitor *m, mo_arena *scratch, mo_work work);

mopt_status mo_item_fineness(mo_item *item, double tolerance, double negligible, mo_fineness *out);

/* Makes a loose fineness read the lives from tables. */
mopt_status mo_item_tabulate(mo_item *item, mo_fineness *fineness);

/* The number of intervals that a defect can last, but for a negligible chance. */
double mo_defect_span(const mo_item *item, const mo_fineness *fineness, double interval);

#endif
