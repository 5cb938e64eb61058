/* The best interval and threshold as a C programmer would find them with GSL, knowing only the
 * hazards: QAGS inside QAGS at 1e-9, inside Nelder-Mead. It keeps its workspaces between solves,
 * starts from the first unit's true scale, and looks only for a local minimum. */
#ifndef BENCH_BASELINE_REPAIR_H
#define BENCH_BASELINE_REPAIR_H

#include "bench/systems.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_multimin.h>
#include <stdbool.h>

typedef struct {
    const System *system;
    bool exact;         /* the accounting */
    size_t evaluations; /* of a hazard, in the latest solve */
    double threshold;   /* of the plan being priced */
    const Asset *unit;  /* whose hazard is being integrated */
    gsl_integration_workspace *outer, *inner;
    gsl_multimin_fminimizer *minimizer;
} RepairBaseline;

RepairBaseline repair_baseline_new(const System *system, bool exact);
/* Stops when the simplex is smaller than simplex_size. */
Plan repair_baseline_solve(RepairBaseline *baseline, double simplex_size);
/* The largest of 1, 1/2, 1/4... at which a solve costs within 1e-9 of a fully converged one. */
double repair_baseline_loosest_size(RepairBaseline *baseline);
void repair_baseline_free(RepairBaseline *baseline);

#endif
