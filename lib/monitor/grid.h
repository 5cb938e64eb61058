/* Estimates of the cost over a grid of intervals and counts that resolves both lives.
 *
 * An inspection at j T meets a feature of a life at one value of log T, and stays on it over the
 * feature's relative width, whatever j is. So even steps in log T, finer than the steeper life,
 * resolve every inspection and the replacement at once; and the same steps in the logarithm of the
 * count resolve the age of replacement. Kinks, at a break or a fixed delay over a whole number, are
 * points of the grid. */
#ifndef MO_MONITOR_GRID_H
#define MO_MONITOR_GRID_H

#include "monitor/plan.h"

/* The relative error of an estimate is well below this. Less would cost nodes at every point, and
 * rule out few more local minima. */
#define MO_GRID_TOLERANCE 1e-4

/* The ends of the grid, as factors of the shorter median and of the late age. Past them a plan
 * differs from its limit by less than any tolerance. */
#define MO_SHORTEST_INTERVAL_SHARE 1e-13
#define MO_LONGEST_INTERVAL_FACTOR 1e12

/* The share of a search that the grid takes, for the progress function. */
#define MO_GRID_PROGRESS 0.6

typedef struct {
    double cost; /* INFINITY if it cannot be the best */
    double excess;
} mo_grid_cell;

typedef struct {
    double interval;
    mo_grid_cell *cells; /* for each count */
} mo_grid_row;

typedef struct {
    mo_item *item;
    mo_fineness rough;
    double step;        /* in log T, where the lives need it finest */
    double steep;       /* the interval up to which they do */
    double early, late; /* outside these intervals, long steps will do */
    double shortest;    /* the least interval that is looked at */
    double *counts;     /* ascending */
    size_t width;       /* the number of counts */
    mo_grid_row *rows;  /* from the longest interval down */
    size_t height, capacity;
    double ceiling;       /* some plan within the limits costs no more */
    double shortest_cost; /* the least within the limits at the shortest interval, if reached */
    /* Scratch for one row. */
    bool *is_ruled_out;
    double *priced;
    mo_item_cycle *cycles;
} mo_monitor_grid;

/* Chooses the counts. `ceiling` is the cost of a plan within the limits, or INFINITY. */
mopt_status mo_monitor_grid_open(mo_monitor_grid *grid, mo_item *item, double ceiling);

/* Adds rows until no shorter interval can beat the ceiling. */
mopt_status mo_monitor_grid_fill(mo_monitor_grid *grid);

/* Makes this interval the only row. */
mopt_status mo_monitor_grid_fill_one(mo_monitor_grid *grid, double interval);

/* The least that an interval which runs to its end costs, on average. */
double mo_least_interval_cost(const mopt_monitor *m, double count);

#endif
