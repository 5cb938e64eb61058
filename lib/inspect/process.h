/* The defect process over the horizon, as curves, and the exact price of a schedule. */
#ifndef MO_INSPECT_PROCESS_H
#define MO_INSPECT_PROCESS_H

#include "inspect/model.h"
#include "numeric/curve.h"

/* Room for the errors of the curves, and of the lives behind them. */
#define MO_CURVES_PER_TOLERANCE 100

typedef struct {
    const mopt_inspect *model;
    mo_work work;
    mo_view defects, delay;
    mo_curve arrived; /* defects by each time */
    mo_curve failed;  /* G: the chance that a defect has become a failure, by its age */
    mo_curve rate;    /* the slope of `arrived`, roughly; empty until mo_process_tabulate_rate */
    double error;     /* relative, of any count */
} mo_process;

/* Must not be moved once open. */
mopt_status mo_process_open(mo_process *process, const mopt_inspect *m, mo_work work);

mopt_status mo_process_tabulate_rate(mo_process *process);

typedef struct {
    size_t count;
    double *times; /* 0, then the `count` inspections, then the horizon */
    double wait;
} mo_schedule;

/* What becomes of the defects; the four sum to those that arrive. */
typedef struct {
    double undetected, deferred; /* failures */
    double repaired, open;
} mo_fates;

mopt_status mo_count_fates(const mo_process *process, const mo_schedule *schedule, mo_fates *out);

/* The cost of one planned repair after each of n waits, from the caller's callback if there is one.
 */
mopt_status mo_repair_costs(const mopt_inspect *m, size_t n, const double *waits, double *costs,
                            mo_work work);

#endif
