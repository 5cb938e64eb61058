/* The phase of a defect: where in an interval it starts. */
#ifndef MO_MONITOR_PHASES_H
#define MO_MONITOR_PHASES_H

#include "monitor/item.h"

/* The two add up to the interval, and the smaller has all its digits. */
typedef struct {
    double since; /* the last inspection */
    double until; /* the next */
} mo_phase;

static inline double mo_phase_gap(mo_phase low, mo_phase high) {
    return high.since < low.until ? high.since - low.since : low.until - high.until;
}

/* The phase of a defect that starts at this age. */
mo_phase mo_phase_of_onset(double age, double interval);

/* Ascending phases, both ends of the interval among them, between which neither life jumps or has
 * anything steep to hide. Only onsets before `last_age` and delays under `longest_delay` count. */
mopt_status mo_cut_phases(mo_item *item, double interval, double last_age, double longest_delay,
                          mo_phase **cuts, size_t *count);

#endif
