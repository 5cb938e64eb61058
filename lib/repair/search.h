/* The searches for the best interval, and for the best threshold with it. */
#ifndef MO_REPAIR_SEARCH_H
#define MO_REPAIR_SEARCH_H

#include "repair/run.h"
#include "repair/thresholds.h"

typedef struct {
    double interval, cost;
} mo_interval_minimum;

/* What a search of one threshold finds. All zeros at first; its memory is then used again. */
typedef struct {
    mo_repair_plan best;
    /* The local minima of the cost, ascending by interval. The last may be at infinity. */
    mo_interval_minimum *minima;
    size_t count, capacity;
} mo_intervals;

/* A search neither refines nor looks for plans that are sure to cost more than this rate. The grid
 * bounds the survivors' time left, and is not read if the rate is INFINITY. */
typedef struct {
    double cost_rate;
    const mo_thresholds *grid;
} mo_cost_ceiling;

/* Searches every interval, at the run's threshold. If a bound ends the search, its last point
 * stands among the minima for all the later ones. */
mopt_status mo_search_intervals(mo_run *run, mo_cost_ceiling ceiling, mo_intervals *found);

/* The best threshold and interval together; `first` is the best plan for the run's threshold, 0. */
mopt_status mo_search_thresholds(mo_run *run, const mo_repair_plan *first, mo_repair_plan *best);

#endif
