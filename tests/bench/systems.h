/* The work of the repair benchmark: systems of units with Weibull lives. */
#ifndef BENCH_SYSTEMS_H
#define BENCH_SYSTEMS_H

#include "bench/assets.h"

enum { MAX_UNITS = 600 };

/* The first half of the units is critical, and the second repairable. A unit's failure_cost is
 * that of one repair. */
typedef struct {
    double planned_cost, failure_cost;
    size_t n;
    Asset units[MAX_UNITS];
} System;

/* The six units of Waziri and Yusuf's example. */
void published_system(System *system);
/* That example grown to n synthetic units, no two alike, and the same on every run. Repairs get
 * cheaper as units are added, so that they keep their share of the cost. */
void unlike_system(size_t n, System *system);

#endif
