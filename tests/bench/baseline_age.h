/* Age replacement as a C programmer would write it with GSL: QAGS at 1e-9 inside a bracketed Brent
 * minimiser at 1e-6, and QAGS inside QAGS when only the hazard is known. It is given two favours:
 * it keeps its workspaces between solves, and its search starts from the life's true scale. */
#ifndef BENCH_BASELINE_AGE_H
#define BENCH_BASELINE_AGE_H

#include "bench/assets.h"

#include <gsl/gsl_integration.h>
#include <gsl/gsl_min.h>
#include <maintopt.h>
#include <stdbool.h>

/* What an asset has besides a Weibull life and two costs. A lognormal life has the asset's scale as
 * its median, and 1 / shape as its log_sd. */
typedef struct {
    int32_t family;
    double discount;                           /* per scale */
    double planned_downtime, failure_downtime; /* in scales; not together with a discount */
} AgeSetting;

typedef struct {
    AgeSetting setting; /* a plain Weibull unless changed */
    bool hazard_only;
    size_t evaluations; /* so far: of the hazard if hazard_only, else of the survival function */
    const Asset *asset;
    gsl_integration_workspace *outer, *inner;
    gsl_min_fminimizer *minimizer;
} AgeBaseline;

AgeBaseline age_baseline_new(bool hazard_only);
Plan age_baseline_solve(AgeBaseline *baseline, const Asset *asset);
void age_baseline_free(AgeBaseline *baseline);

#endif
