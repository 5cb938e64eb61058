/* The steps of MOPT_METHOD_BEST, which best.c outlines. Each may rewind the scratch memory. */
#ifndef MO_GROUP_BEST_H
#define MO_GROUP_BEST_H

#include "group/plan.h"

/* The intervals that a search tries first: the allowed ones, or points that resolve every class. */
typedef struct {
    size_t count;
    const double *intervals;
    double step; /* the widest, in logarithms; 0 for a list, which has nothing between its points */
} mo_grid;

/* Geometric, with at most `most_details` more points where classes need them. */
mopt_status mo_grid_lay(mo_grid *grid, const mo_plant *plant, size_t most_details);

typedef struct {
    double *points;
    size_t count, capacity;
} mo_details;

/* Adds what a geometric grid misses of a class: its cap, kinks and steep stretches. */
mopt_status mo_add_details(mo_details *details, const mo_plant *plant, const mo_class *kind,
                           double step);

/* What a team's costs on a grid say of its least cost. */
typedef struct {
    mo_xy lowest;
    double lower_bound;
} mo_grid_minimum;

mo_grid_minimum mo_grid_find_minimum(const mo_grid *grid, const double *costs);

/* Lowers `best` to the team's least cost over the grid's range, given its costs on the grid. The
 * tolerance is of the interval, relative. */
mopt_status mo_team_minimize(mo_team team, const mo_grid *grid, const double *costs,
                             double tolerance, mo_xy *best);

/* 2^16 subsets take a few tenths of a second, and each further class triples that. */
enum { MO_MOST_CLASSES_PARTITIONED = 16 };

/* The cheapest partition, with classes cut as finely as might pay and as time allows. */
mopt_status mo_plan_by_partitions(const mo_plant *plant, const mo_grid *grid, double *intervals);

/* Whether time allows all the cuts that might pay, so that this partition is the optimum. */
bool mo_partitions_are_exact(const mo_plant *plant);

/* Runs take time as the square of the places at which they may end. */
enum { MO_MOST_RUN_ENDS = 320 };

/* The cheapest division into runs of the components, in the order in which `sorted` has them. */
mopt_status mo_plan_by_runs(const mo_plant *plant, const mo_grid *grid, const mo_groups *sorted,
                            bool may_leave, double *intervals);

/* Gives each group its best interval and moves components between groups, while that saves. */
mopt_status mo_plan_improve(const mo_plant *plant, const mo_grid *grid, mo_groups *groups,
                            double *intervals);

/* A cost rate that no plan can beat, and the plan that the relaxed problem suggests. */
mopt_status mo_plan_by_relaxation(const mo_plant *plant, double *intervals, double *lower_bound);

#endif
