/* Lives as expressions, and single-age queries. A refusal by the library fails the test. */
#ifndef TESTS_LIVES_H
#define TESTS_LIVES_H

#include <maintopt.h>

mopt_life *exponential(double mean);
mopt_life *weibull(double shape, double scale);
mopt_life *gamma_life(double shape, double scale);
mopt_life *lognormal(double log_mean, double log_sd);
mopt_life *loglogistic(double shape, double scale);
mopt_life *gompertz(double shape, double scale);
mopt_life *piecewise(size_t n, const double *starts, const double *hazards);

/* These free the lives they are given, so that calls nest. */
mopt_life *shifted(mopt_life *base, double offset);
mopt_life *with_breaks(mopt_life *base, size_t n, const double *ages);
mopt_life *k_of_n(size_t k, size_t n, mopt_life *const *parts);
mopt_life *mixture(size_t n, mopt_life *const *parts, const double *weights);

/* The hazard of `base` behind a callback, so the library cannot know its family. Frees `base`. */
mopt_life *disguised(mopt_life *base);

double hazard_at(const mopt_life *life, double t);
double cumulative_at(const mopt_life *life, double t);
double survival_at(const mopt_life *life, double t);
double quantile_at(const mopt_life *life, double p);
double mean_of(const mopt_life *life);

#endif
