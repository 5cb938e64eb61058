/* The system's run from one threshold on, with failed critical units left as they are. */
#ifndef MO_REPAIR_RUN_H
#define MO_REPAIR_RUN_H

#include "repair/system.h"

typedef struct {
    double interval, threshold;
    mo_estimate cost;
    double planned_rate, failure_rate, repair_rate;
    double failure_chance, length;
} mo_repair_plan;

typedef struct {
    mo_system *system;
    double threshold;
    mo_estimate sunk;     /* repairs of critical units up to the threshold */
    double early_repairs; /* and those of the repairable units */
    /* The published accounting takes critical units to be new at the threshold. Their age is then
     * the system's less this shift, and one survival curve serves every threshold. */
    double shift;
    mo_sample *starts; /* each critical unit at the threshold */
    double quickest;   /* about the shortest life that one of them has left */
    mo_curve survival; /* of the system, by the age of its critical units */
    /* What their lives pass on: a relative error, and absolute ones in its integrals. Both bounds
     * hold, and either may be far too wide. */
    double survival_error, uptime_error, repairs_error;
} mo_run;

/* The run's integrals from the threshold to an age. */
typedef struct {
    double age, uptime, repairs;
} mo_mileage;

/* Must not be moved once open. Starts at a threshold of 0. */
mopt_status mo_run_open(mo_run *run, mo_system *system);
mopt_status mo_run_set_threshold(mo_run *run, double threshold);

static inline mo_mileage mo_run_start(const mo_run *run) {
    return (mo_mileage){run->threshold, 0, 0};
}

/* Makes the curves reach an age. */
mopt_status mo_run_tabulate(mo_run *run, double to);

/* Moves `at` forward to an age that the curves reach, and prices replacement there. */
mopt_status mo_run_price(mo_run *run, mo_mileage *at, double interval, mo_repair_plan *plan);

/* The same for the cost alone, faster and a little less accurately. */
mopt_status mo_run_estimate(mo_run *run, mo_mileage *at, double interval, double *cost);

/* Whether so little survives `at` that no later interval costs anything else. */
bool mo_run_is_spent(const mo_run *run, const mo_mileage *at);

/* Prices any interval, infinity included. */
mopt_status mo_run_evaluate(mo_run *run, double interval, mo_repair_plan *plan);

/* The plan that repairs every unit for ever. */
mopt_status mo_repair_for_ever(const mo_system *system, mo_repair_plan *plan);

/* The best interval up to `reach`, or beyond if the cost still falls there. With an infinite reach
 * it is the global optimum. */
mopt_status mo_run_optimize(mo_run *run, double reach, mo_repair_plan *best);

/* The best threshold and interval together; `first` is the best plan for a threshold of 0. */
mopt_status mo_repair_search(mo_run *run, const mo_repair_plan *first, mo_progress *progress,
                             mo_repair_plan *best);

#endif
