#ifndef MO_INSPECT_MODEL_H
#define MO_INSPECT_MODEL_H

#include "life/view.h"

enum { MO_MOST_INSPECTIONS = 2000 };

typedef struct {
    mopt_curve_fn at; /* NULL if the cost is constant */
    void *user;
    mopt_release_fn release;
} mo_cost_curve;

struct mopt_inspect {
    mopt_life *defects, *delay;
    double horizon, detection;
    bool has_costs;
    double renewal_cost, inspection_cost, failure_cost, repair_cost;
    mo_cost_curve repair_curve;
    double loss, max_risk; /* loss is 0 until set */
    size_t fewest, most;   /* inspections; `most` is SIZE_MAX unless the caller set it */
    double least_wait, most_wait;
    double least_gap;
    double tolerance;
};

static inline double mo_most_failures(const mopt_inspect *m) {
    return m->loss > 0 ? m->max_risk / m->loss : INFINITY;
}

#endif
