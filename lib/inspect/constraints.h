/* The linear limits on a schedule, and the barrier that keeps Newton's method inside them. */
#ifndef MO_INSPECT_CONSTRAINTS_H
#define MO_INSPECT_CONSTRAINTS_H

#include "inspect/planner.h"

/* times[later] - times[later - 1] + wait_sign * wait >= least */
typedef struct {
    size_t later;
    double wait_sign, least;
    double multiplier;
} mo_constraint;

static inline double mo_constraint_change(const mo_constraint *constraint, const double *times,
                                          double wait) {
    return times[constraint->later] - times[constraint->later - 1] + constraint->wait_sign * wait;
}

static inline double mo_constraint_slack(const mo_constraint *constraint,
                                         const mo_schedule *schedule) {
    return mo_constraint_change(constraint, schedule->times, schedule->wait) - constraint->least;
}

typedef struct {
    mo_constraint *all;
    size_t count;
    mo_wait_range waits; /* needs no barrier: a step that would leave it stops at its end */
} mo_constraints;

/* Lists the constraints, and moves the schedule strictly inside them. */
mopt_status mo_constraints_open(mo_constraints *constraints, const mo_planner *planner,
                                mo_wait_range waits, mo_schedule *schedule);

#endif
