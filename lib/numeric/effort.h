/* A bound on the work of one call, for methods whose cost the arguments do not foretell. */
#ifndef MO_EFFORT_H
#define MO_EFFORT_H

#include "core/result.h"

typedef struct {
    mo_work work;
    double left; /* in steps of some tens of nanoseconds */
} mo_effort;

/* Also lets the caller cancel. */
static inline mopt_status mo_spend(mo_effort *effort, double steps) {
    effort->left -= steps;
    if (effort->left < 0)
        return MO_OVER_LIMIT(effort->work.err, "the answer needs more work than one call may do");
    return mo_poll(effort->work);
}

#endif
