/* The thresholds that a search tries, and lower bounds on the cost between them. */
#ifndef MO_REPAIR_THRESHOLDS_H
#define MO_REPAIR_THRESHOLDS_H

#include "repair/system.h"

typedef struct {
    double age;
    double repairs, critical_repairs; /* what all units, and the critical, have cost by then */
    /* The least at this or any later age: of any critical unit, and of all the repairable ones. */
    double least_hazard, least_repair_rate;
} mo_threshold;

/* What is known before any threshold is tried. */
typedef struct {
    double cost_rate;    /* the least so far; above 0 */
    double cycle_length; /* of a good plan; finite */
    double mean_life;    /* of every run under the published accounting; otherwise INFINITY */
} mo_repair_hints;

typedef struct {
    const mo_system *system;
    mo_repair_hints hints;
    mo_threshold *points; /* ascending, from where nothing has happened to where nothing can pay */
    size_t count, capacity;
} mo_thresholds;

mopt_status mo_thresholds_choose(mo_thresholds *grid, const mo_system *system,
                                 mo_repair_hints hints);

/* Whether a threshold from point i to the next could cost less than `cost_rate`. */
bool mo_thresholds_may_beat(const mo_thresholds *grid, size_t i, double cost_rate);

typedef struct {
    const mo_threshold *point; /* in a grid */
    double least_cost;         /* that any interval has there */
    double length;             /* of the best cycle there */
} mo_searched_threshold;

/* Whether two thresholds are so dear that none between them costs less than `cost_rate`. */
mopt_status mo_thresholds_rule_out(const mo_system *system, const mo_searched_threshold *low,
                                   const mo_searched_threshold *high, double cost_rate,
                                   bool *ruled_out);

/* An upper bound on the mean time that a working system has left, if its units have this age. */
double mo_thresholds_longest_run(const mo_thresholds *grid, double age);

#endif
