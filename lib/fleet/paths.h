/* The vector kernel for Weibull fleets, once for each set of instructions. */
#ifndef MO_FLEET_PATHS_H
#define MO_FLEET_PATHS_H

#include "core/arguments.h"

typedef struct {
    size_t n;
    const double *shape, *scale, *planned_cost, *failure_cost;
    double *interval, *cost_rate;
    mopt_status *status;
} mo_columns;

typedef struct {
    const char *name;
    bool (*is_supported)(void);
    void (*solve)(const mo_columns *columns);
} mo_fleet_path;

/* Fastest first. The last one runs on any processor. */
const mo_fleet_path *mo_fleet_paths(size_t *count);

/* Any row, valid or not, without vector instructions. */
void mo_solve_fleet_row(const mo_columns *columns, size_t row);

#endif
