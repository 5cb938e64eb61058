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

/* A critical unit's chances at some ages, if it worked at the age where its H was `from`. */
typedef struct {
    double from;
    double alive[MO_NODES], dead[MO_NODES];
    double error; /* of H at the last age */
} mo_unit_chances;

/* The pieces of an earlier survival curve. A later threshold that is given the same pieces wastes
 * no trials on finding them, and need not sample the units again. */
typedef struct {
    size_t count;
    double *ends;
    mo_unit_chances **chances; /* [piece][unit], from the piece's start; NULL until needed */
} mo_shared_pieces;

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
    mo_shared_pieces shared;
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
/* Keeps the survival curve's pieces for all later thresholds. */
mopt_status mo_run_share_pieces(mo_run *run);

static inline mo_mileage mo_run_start(const mo_run *run) {
    return (mo_mileage){run->threshold, 0, 0};
}

/* How far past the threshold to look first; callers double it from there. */
double mo_run_first_span(const mo_run *run);

/* Makes the curves reach past the age `after`: to `limit`, or to a shared piece's end. */
mopt_status mo_run_tabulate(mo_run *run, double after, double limit);

/* Moves `at` forward to an age that the curves reach, and prices replacement there. */
mopt_status mo_run_price(mo_run *run, mo_mileage *at, double interval, mo_repair_plan *plan);

/* The same for the cost alone, faster and a little less accurately. */
mopt_status mo_run_estimate(mo_run *run, mo_mileage *at, double interval, double *cost);

/* Whether so little survives `at` that no later interval costs anything else. */
bool mo_run_is_spent(const mo_run *run, const mo_mileage *at);

/* Prices an interval that lies past `at`, where the run is spent. */
mopt_status mo_run_price_spent(mo_run *run, mo_mileage at, double interval, mo_repair_plan *plan);

/* Prices any interval, infinity included. */
mopt_status mo_run_evaluate(mo_run *run, double interval, mo_repair_plan *plan);

/* Prices never replacing by plan. If repairs overflow on the way, the cost is unknown and the
 * length infinite. */
mopt_status mo_run_to_failure(mo_run *run, mo_repair_plan *plan);

/* The plan that repairs every unit for ever. */
mopt_status mo_repair_for_ever(const mo_system *system, mo_repair_plan *plan);

#endif
