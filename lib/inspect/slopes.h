/* The two counts on which a schedule's cost depends, with their derivatives. The failures are the
 * defects that are neither repaired nor open at the horizon.
 *
 * Variable i is the time of inspection i + 1, and variable `count` is the wait. */
#ifndef MO_INSPECT_SLOPES_H
#define MO_INSPECT_SLOPES_H

#include "inspect/process.h"

/* Inspections further apart than this are taken to have no mixed second derivative. A wider band
 * takes fewer Newton steps at low detection, and dearer ones. */
enum { MO_WIDEST_BAND = 48 };

typedef struct {
    double value, slope;
} mo_defect_rate;

typedef struct {
    double repaired, open;
    double *repaired_slope, *open_slope; /* exact */
    /* Second derivatives, close enough for Newton's method. */
    double *repaired_second; /* between times: [i][d] is for i and i - d, with `band` + 1 a row */
    double *wait_second;     /* between the wait and each variable */
    double *open_second;     /* of each time with itself; there are no others */
    size_t band;
    double negligible;     /* a chance of being missed that need not be followed */
    mo_defect_rate *rates; /* scratch: at each time */
    double *arrived;       /* scratch: by gap */
} mo_slopes;

/* Makes room for schedules of `count` inspections. The process must have its rate. */
mopt_status mo_slopes_open(mo_slopes *slopes, const mo_process *process, size_t count,
                           mo_work work);

mopt_status mo_slopes_measure(mo_slopes *slopes, const mo_process *process,
                              const mo_schedule *schedule);

#endif
