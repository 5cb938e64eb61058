/* What the searches for a schedule share. search.c describes the method. */
#ifndef MO_INSPECT_PLANNER_H
#define MO_INSPECT_PLANNER_H

#include "inspect/process.h"

/* The share of the defects by which rounding blurs the failures, counted as what is left over. */
#define MO_FAILURES_BLUR 1e-14

/* More would make estimates finer, and every solve slower to start. */
enum { MO_SOUND_STEPS = 2048 };

typedef struct {
    double value, slope; /* the slope is by the square of the step's index */
} mo_sound_step;

/* Waits over which the repair cost is smooth, with one minimum. */
typedef struct {
    double low, high;
} mo_wait_range;

typedef struct {
    mo_process *process;
    bool periodic;
    mo_work scratch;       /* rewound by each step of the search */
    mo_curve repair_cost;  /* by wait, over the waits allowed */
    mo_wait_range *ranges; /* ascending; no wait outside them can be best */
    size_t range_count;
    mo_sound_step *sound_time; /* the table behind mo_sound_time */
    double squares_per_time;   /* its step i starts at the age i * i / this */
    double *drops;             /* ascending times at which the defect rate jumps down */
    size_t drop_count;
    double most_failures;
} mo_planner;

mopt_status mo_planner_open(mo_planner *planner, mo_process *process, bool periodic,
                            mo_arena *scratch);

/* An estimate of the integral of 1 - G: how long a defect is expected to stay sound, up to this
 * age. The table is even in the root of the age, so it is finest where defects are young. */
static inline double mo_sound_time(const mo_planner *planner, double age) {
    const double steps = MO_SOUND_STEPS;
    const double square = mo_max(age, 0) * planner->squares_per_time;
    const int i = (int)mo_min(sqrt(square), steps - 1);
    return planner->sound_time[i].value + planner->sound_time[i].slope * (square - i * i);
}

typedef struct {
    mo_schedule schedule;
    double cost; /* over the whole horizon, the renewal aside */
    double failures;
    double multiplier; /* what the risk limit adds to the cost of a failure, at the margin */
} mo_candidate;

/* How many inspections fit, with the least gap and this wait. */
size_t mo_most_that_fit(const mo_planner *planner, double wait);

/* The best wait for `count` evenly spaced inspections, with estimates of the cost and failures.
 * The cost is INFINITY if the risk is clearly over its limit. The times are not set. */
mopt_status mo_estimate_periodic(const mo_planner *planner, mo_wait_range waits, size_t count,
                                 mo_candidate *estimate);

/* A plain grid holds the times given. A zoomed one is finer round them, and leaves them out. */
typedef enum { MO_PLAIN_GRID, MO_ZOOMED_GRID } mo_grid_layout;

/* Moves the times, which must be in order, to the best on a grid for the candidate's count, wait
 * and multiplier. */
mopt_status mo_place_on_grid(const mo_planner *planner, mo_grid_layout layout,
                             mo_candidate *candidate);

/* Moves the schedule, which need only be in order, to a local minimum for its count, with the wait
 * in the range. If the risk limit cannot be met, it ends near the lowest risk. */
mopt_status mo_descend(const mo_planner *planner, mo_wait_range waits, mo_candidate *candidate);

/* The cheapest schedule that meets the risk limit. */
mopt_status mo_plan_inspections(mo_process *process, bool periodic, mo_arena *scratch,
                                mo_schedule *best);

#endif
