#ifndef MO_AGE_MODEL_H
#define MO_AGE_MODEL_H

#include "life/view.h"

struct mopt_age {
    mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    double planned_cost, failure_cost;
    double tolerance;
    double band; /* 0 if none is wanted */
};

/* One policy, priced. */
typedef struct {
    double interval;
    mo_estimate cost;
    double failures, length; /* per replacement */
} mo_age_plan;

/* A finite plan that saves less than the tolerance is reported as never replacing. */
static inline bool mo_age_pays(const mopt_age *m, const mo_age_plan *plan,
                               const mo_age_plan *never) {
    return plan->cost.value < never->cost.value * (1 - m->tolerance);
}

#endif
