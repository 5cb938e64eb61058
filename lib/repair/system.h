/* The units of a repair model, as one solve sees them. */
#ifndef MO_REPAIR_SYSTEM_H
#define MO_REPAIR_SYSTEM_H

#include "numeric/curve.h"
#include "repair/model.h"

typedef struct {
    const mo_units *list;
    mo_view *views;
} mo_subsystem;

typedef struct {
    const mopt_repair *model;
    mo_work work;
    double piece_tolerance;
    mo_subsystem critical, repairable;
    double scale;         /* an age by which a critical unit has probably failed */
    double horizon;       /* past which every one is taken to go on as it has been going */
    mo_curve repairs;     /* what the repairable units have cost by each age */
    double repairs_error; /* inherited from their lives, relative to it plus a replacement */
    double *counts;       /* scratch for a tally */
} mo_system;

/* Must not be moved once open. */
mopt_status mo_system_open(mo_system *system, const mopt_repair *m, mo_work work);

mopt_status mo_system_tabulate_repairs(mo_system *system, double to);

/* The least that a cycle can end up costing, repairs aside, for setting tolerances. */
static inline double mo_system_least_cost(const mo_system *system) {
    const mopt_repair *m = system->model;
    return m->failure_cost > 0 ? mo_min(m->planned_cost, m->failure_cost) : m->planned_cost / 1e6;
}

/* Adds the cost of repairing all of a subsystem's units up to each of n <= MO_NODES ages. */
mopt_status mo_subsystem_add_costs(const mo_subsystem *part, size_t n, const double *t,
                                   mo_estimate *costs);
/* The same until the end of time: per unit of time, and in all. */
mopt_status mo_subsystem_add_final_rate(const mo_subsystem *part, mo_estimate *rate);
mopt_status mo_subsystem_add_final_cost(const mo_subsystem *part, double *cost);
/* A cost of repairs per unit of time that, as far as probes can tell, no age after t undercuts.
 * Stops adding once it has reached `enough`. */
mopt_status mo_subsystem_add_least_rate(const mo_subsystem *part, double t, double enough,
                                        double *rate);
mopt_status mo_subsystem_failures(const mo_subsystem *part, double t, double *failures);
mopt_status mo_subsystem_next_break(const mo_subsystem *part, double from, double *to);

/* What repairing every unit up to an age, and replacing there, costs per unit of time. */
mopt_status mo_system_periodic_cost(const mo_system *system, double age, double *cost);

/* Counts critical units, in n <= MO_NODES cases at once, to find the chance that enough work. Only
 * positive terms are added, so both that chance and its complement stay accurate when tiny. */
typedef struct {
    size_t n, enough;
    bool counts_dead;
    double *chances; /* [count][case]; the last count is `enough` or more */
} mo_tally;

mo_tally mo_tally_start(const mo_system *system, size_t n);
void mo_tally_add(const mo_tally *tally, size_t copies, const double *alive, const double *dead);
void mo_tally_read(const mo_tally *tally, double *working, double *failed);

#endif
