/* The units of a repair model, as one solve sees them. */
#ifndef MO_REPAIR_SYSTEM_H
#define MO_REPAIR_SYSTEM_H

#include "numeric/curve.h"
#include "repair/model.h"

/* Later ages would overflow as they are doubled. */
#define MO_LATEST_AGE 1e290

/* How near a kink a scan puts a point, as a share of its step. A minimum nearer still is shallower
 * by the square of this; a smaller share would show more rounding than slope. */
#define MO_BESIDE_KINK 0.004

/* Breaks closer than this, in the log of the age, get no points between them. A minimum there is
 * shallower than about its square; a smaller value makes long tables slower. */
#define MO_CROWDED_LOG_STEP 0.003

/* If failures are free, this share of the planned cost sets tolerances. Less is slower. */
#define MO_FREE_FAILURE_SHARE 1e-6

typedef struct {
    mo_view view;
    double repair_cost;     /* of all its copies together */
    size_t critical_copies; /* 0 for a repairable unit */
} mo_system_unit;

typedef struct {
    mo_system_unit *units;
    size_t count;
} mo_subsystem;

typedef struct {
    const mopt_repair *model;
    mo_work work;
    double piece_tolerance;
    mo_subsystem all, critical, repairable; /* the first holds the other two */
    double scale;          /* an age by which a critical unit has probably failed */
    double horizon;        /* past which every one is taken to go on as it has been going */
    double last_threshold; /* that is searched */
    mo_curve repairs;      /* what the repairable units have cost by each age */
    double repairs_error;  /* inherited from their lives, relative to it plus a replacement */
    bool has_kinks;        /* some piece of a curve has ended at a break */
    double trials_left;    /* of curves' pieces */
    double *counts;        /* scratch for a tally */
} mo_system;

/* Must not be moved once open. */
mopt_status mo_system_open(mo_system *system, const mopt_repair *m, mo_work work);

/* Counts work, as a share of one trial of a curve's piece. Fails once a solve has done too much. */
mopt_status mo_system_count_trial(mo_system *system, double age, double share);

mopt_status mo_system_tabulate_repairs(mo_system *system, double to);

/* The least that a cycle can end up costing, repairs aside, for setting tolerances. */
static inline double mo_system_least_cost(const mo_system *system) {
    const mopt_repair *m = system->model;
    return m->failure_cost > 0 ? mo_min(m->planned_cost, m->failure_cost)
                               : m->planned_cost * MO_FREE_FAILURE_SHARE;
}

/* Adds the cost of repairing all of a subsystem's units up to each of n <= MO_NODES ages. */
mopt_status mo_subsystem_add_costs(const mo_subsystem *part, size_t n, const double *t,
                                   mo_estimate *costs);
/* The same until the end of time: per unit of time, and in all. */
mopt_status mo_subsystem_add_final_rate(const mo_subsystem *part, mo_estimate *rate);
mopt_status mo_subsystem_add_final_cost(const mo_subsystem *part, double *cost);

/* Lower bounds over some range of ages. Start from {INFINITY, 0, 0}. */
typedef struct {
    double hazard;                         /* of any one critical unit */
    double critical_cost, repairable_cost; /* of each subsystem's repairs, per unit of time */
} mo_least_rates;

static inline void mo_least_rates_add(mo_least_rates *least, const mo_system_unit *unit,
                                      double hazard) {
    const double cost = mo_weighted(unit->repair_cost, hazard);
    if (unit->critical_copies > 0) {
        least->hazard = mo_min(hazard, least->hazard);
        least->critical_cost += cost;
    } else {
        least->repairable_cost += cost;
    }
}

/* From t on. Found by sparse probes, which could step over the lull after a weak batch, so a unit
 * counts as 0 until t is well past its life. */
mopt_status mo_subsystem_least_rates(const mo_subsystem *part, double t, mo_least_rates *least);

/* Lowers the finite *to to the first break after `from`. */
mopt_status mo_subsystem_next_break(const mo_subsystem *part, double from, double *to);

/* Lowers *to, the end of a curve's piece, to the subsystem's next break. */
mopt_status mo_system_end_piece(mo_system *system, const mo_subsystem *part, double from,
                                double *to);

#endif
