/* The procedure of Zhao and Jia's section 3.3, on GSL. For m = 1, 2, ... it spaces m inspections
 * evenly with a wait of half a gap, solves for one time after another until none moves by 1e-4 of
 * that gap, and then solves for the wait. It stops when the cost rises. */
#ifndef BENCH_BASELINE_INSPECT_H
#define BENCH_BASELINE_INSPECT_H

#include "bench/tracks.h"

#include <stddef.h>

enum { MAX_BASELINE_INSPECTIONS = 200 };

typedef struct {
    size_t count;
    double times[MAX_BASELINE_INSPECTIONS + 2]; /* 0, the inspections, the horizon */
    double wait, cost_rate;
} Schedule;

Schedule inspect_baseline_solve(const Track *track);

#endif
