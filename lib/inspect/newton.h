/* One step of Newton's method for a schedule. Steps are laid out as schedules are, with no change
 * at either end of the horizon. */
#ifndef MO_INSPECT_NEWTON_H
#define MO_INSPECT_NEWTON_H

#include "inspect/constraints.h"
#include "inspect/slopes.h"

typedef struct {
    const mo_planner *planner;
    mo_constraints constraints;
    mo_slopes slopes; /* at the schedule measured last */
    bool *pinned;     /* by inspection: held still */
    double barrier;
    /* The risk limit, as an augmented Lagrangian: an excess e costs (multiplier + penalty e)^2 / 2
     * penalty, where that sum is positive. */
    double limit, multiplier, penalty;
    double damping; /* what the last step needed to make the Hessian positive */
    double *gradient, *matrix, *factor, *border, *risk_slope;
    double *by_gradient, *by_border, *by_risk; /* those three, solved with the factor */
} mo_newton;

mopt_status mo_newton_open(mo_newton *newton, const mo_planner *planner, mo_wait_range waits,
                           mo_schedule *schedule);

/* Measures the candidate's schedule, fills in the rest of it, and gives its merit: the cost with
 * the barrier and the penalty. */
mopt_status mo_newton_measure(mo_newton *newton, mo_candidate *candidate, double *merit);
/* The same without measuring again, for when only the barrier or the penalty has changed. */
double mo_newton_merit(const mo_newton *newton, mo_candidate *candidate);

/* Sets `gradient` at the schedule measured last, for pinned variables too. */
void mo_newton_assemble(mo_newton *newton, const mo_candidate *candidate);

/* The step from the schedule measured last. Returns the fall in merit that its slope promises. */
double mo_newton_step(mo_newton *newton, const mo_candidate *candidate, mo_schedule *step);

#endif
