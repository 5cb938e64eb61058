/* A Weibull fit as a C programmer would write it with GSL: vector_bfgs2 over the logarithms of
 * shape and scale, with an analytic gradient, from the exponential fit until the gradient of the
 * mean log-likelihood is below 1e-6 or no step gains. It takes the logarithm of each time once, so
 * a pass costs one exp a time. It checks no rows and gives no standard errors. */
#ifndef BENCH_BASELINE_FIT_H
#define BENCH_BASELINE_FIT_H

#include "bench/records.h"

/* `passes` gets the number of passes over the rows. */
WeibullFit fit_baseline_solve(const Records *records, size_t *passes);

#endif
