/* The global minimum of a function of one variable: scan, take the local minima, bracket, Brent.
 *
 * It cannot miss if the points resolve the function: if each local minimum lies next to a point
 * that is no higher than its neighbours, and the function is convex over those three. So the
 * caller's job is to choose the points, and to put one on every kink. */
#ifndef MO_SCAN_H
#define MO_SCAN_H

#include "numeric/basics.h"

typedef struct {
    size_t count;
    const double *x;    /* finite and ascending */
    const double *y;    /* f at each x; INFINITY where x is ruled out */
    double y_error;     /* relative, if y holds mere estimates of f; 0 if it holds f itself */
    double x_tolerance; /* of the minimum's place, relative to the size of x */
    double least_gain;  /* a relative gain below this is not worth refining for */
} mo_scan;

/* Lowers `best` to the minimum of f over the scan's range, if that is lower. Start with a y of
 * INFINITY, or with a point to beat, which saves work. */
mopt_status mo_minimize_scan(mo_function f, const mo_scan *scan, mo_xy *best);

/* Whether point i is finite, below the one before it and no higher than the next. */
static inline bool mo_is_local_minimum(size_t count, const double *y, size_t i) {
    return y[i] < INFINITY && (i == 0 || y[i] < y[i - 1]) && (i + 1 == count || y[i] <= y[i + 1]);
}

/* A lower bound on f between the neighbours of the local minimum i. */
double mo_scan_lower_bound(const mo_scan *scan, size_t i);

#endif
