/* What happens between two renewals of a monitored item. */
#ifndef MO_MONITOR_CYCLE_H
#define MO_MONITOR_CYCLE_H

#include "monitor/item.h"

/* Expectations. The first four are integrals over the phase, and the rest need only the onset. */
enum {
    MO_DEFECT_FAILURES,
    MO_DEFECT_INSPECTIONS, /* of an item that has a defect */
    MO_DEFECT_REPLACEMENTS,
    MO_DEFECT_TIME,
    MO_DEFECT_FIGURES,
    MO_SOUND_INSPECTIONS = MO_DEFECT_FIGURES,
    MO_SOUND_REPLACEMENTS,
    MO_SOUND_TIME,
    MO_CYCLE_FIGURES
};

typedef struct {
    mo_estimate figures[MO_CYCLE_FIGURES];
} mo_item_cycle;

/* The cycles of one finite interval with each of n ascending counts. */
mopt_status mo_item_cycles(mo_item *item, const mo_fineness *fineness, double interval, size_t n,
                           const double *counts, mo_item_cycle *cycles);

#endif
