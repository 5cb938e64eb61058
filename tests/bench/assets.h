/* The work of the age benchmarks: synthetic assets with Weibull lives. */
#ifndef BENCH_ASSETS_H
#define BENCH_ASSETS_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double shape, scale, planned_cost, failure_cost;
} Asset;

typedef struct {
    double interval, cost_rate; /* NaN if the solve failed */
} Plan;

/* The same on every run: shape 1.5 to 5, scale 10 to 1e5, cost ratio 3 to 50. */
void random_assets(size_t n, Asset *assets);

static inline double asset_hazard(const Asset *asset, double t) {
    return asset->shape / asset->scale * pow(t / asset->scale, asset->shape - 1);
}

/* The largest relative differences between two sets of plans; INFINITY if a solve failed. */
Plan largest_differences(size_t n, const Plan *a, const Plan *b);
/* Prints them. Returns whether the plans agree. */
bool report_differences(size_t n, const Plan *a, const Plan *b);

#endif
