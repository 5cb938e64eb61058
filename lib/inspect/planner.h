/* What the searches for a schedule share. */
#ifndef MO_INSPECT_PLANNER_H
#define MO_INSPECT_PLANNER_H

#include "inspect/process.h"

typedef struct {
    mo_process *process;
    bool periodic;
    mo_work scratch; /* rewound for each descent */
    mo_progress *progress;
    mo_curve repair_cost; /* by wait, over the waits allowed */
    mo_curve sound;       /* the integral of 1 - G */
    double *drops;        /* ascending times at which the defect rate jumps down */
    size_t drop_count;
    double most_failures;
    bool is_uneven;          /* the cost then has many basins, and is saw-toothed in the count */
    double *scores, *places; /* scratch, by gap */
} mo_planner;

mopt_status mo_planner_open(mo_planner *planner, mo_process *process, bool periodic,
                            mopt_result *result);

/* A range of waits over which the repair cost is smooth. */
typedef struct {
    double low, high;
} mo_wait_range;

typedef struct {
    mo_schedule schedule;
    double cost; /* over the whole horizon, the renewal aside */
    double failures;
    double price; /* what the risk limit adds to the cost of a failure, at the margin */
} mo_candidate;

/* How many inspections fit, with the least gap and this wait. */
size_t mo_most_that_fit(const mo_planner *planner, double wait);

/* Moves the schedule, which need only be in order, to a local optimum for its count, with the wait
 * in the range. If the risk limit cannot be met, it ends near the lowest risk. */
mopt_status mo_descend(const mo_planner *planner, mo_wait_range waits, mo_candidate *candidate);

enum { MO_MOVE_RANKS = 3 };

/* Rank 0 is the best place, and later ranks are the best of other stretches. False if there is
 * none. */
bool mo_remove_idle(const mo_planner *planner, size_t rank, mo_schedule *schedule);
bool mo_insert_useful(const mo_planner *planner, size_t rank, mo_schedule *schedule);

enum { MO_SKETCH_CELLS = 128 };

/* A rough plan: how densely to inspect at each time. */
typedef struct {
    mo_wait_range waits;
    double wait, price, score;
    size_t cells;
    double times[MO_SKETCH_CELLS + 1];
    double inspections[MO_SKETCH_CELLS + 1]; /* by each of those times, with fractions */
} mo_sketch;

enum { MO_MOST_SKETCHES = 4 };

/* One sketch for each promising range of waits, best first; at least one. */
mopt_status mo_sketch_plans(const mo_planner *planner, mo_sketch *sketches, size_t *count);

/* Spreads the schedule's `count` inspections as the sketch says. */
void mo_sketch_place(const mo_sketch *sketch, mo_schedule *schedule);

/* The share of defects that fail if inspections are `gap` apart for ever. */
double mo_steady_failure_share(const mo_planner *planner, double gap, double wait);

/* The cheapest schedule that meets the risk limit. */
mopt_status mo_plan_inspections(mo_process *process, bool periodic, mopt_result *result,
                                mo_schedule *best);

#endif
