/* Small pieces of arithmetic that every method uses. */
#ifndef MO_BASICS_H
#define MO_BASICS_H

#include "core/result.h"

#include <float.h>

#define MO_LN2 0.693147180559945309417
#define MO_PI 3.14159265358979323846
#define MO_LOG_SQRT_2PI 0.918938533204672741780

/* A function of one variable that may fail, since a caller's callback may lie behind it. */
typedef struct {
    mopt_status (*at)(void *context, double x, double *y);
    void *context;
} mo_function;

/* A point on a function's graph. */
typedef struct {
    double x, y;
} mo_xy;

/* Unlike fmin and fmax these compile to one instruction; a NaN in `a` gives `b`. */
static inline double mo_min(double a, double b) {
    return a < b ? a : b;
}

static inline double mo_max(double a, double b) {
    return a > b ? a : b;
}

static inline double mo_clamp(double x, double low, double high) {
    return mo_min(mo_max(x, low), high);
}

static inline size_t mo_min_size(size_t a, size_t b) {
    return a < b ? a : b;
}

/* A product in which a zero weight beats an infinite value. */
static inline double mo_weighted(double weight, double value) {
    return weight == 0 ? 0 : weight * value;
}

/* How many of the ascending values are at most x. */
static inline size_t mo_count_at_most(size_t n, const double *ascending, double x) {
    size_t low = 0;
    while (low < n) {
        const size_t middle = low + (n - low) / 2;
        if (ascending[middle] <= x)
            low = middle + 1;
        else
            n = middle;
    }
    return low;
}

/* Sorts ascending, drops repeats and returns how many are left. Unlike qsort it never allocates. */
size_t mo_sort_unique(size_t n, double *values);

/* Sorts points for a scan and ends them with `last`, for which there must be room. Drops any that
 * are not between 0 and `last`, or so near the next that rounding could pass for a local minimum.
 */
size_t mo_sort_apart(size_t n, double *values, double last);

enum { MO_MOST_LISTED_INTERVALS = 1000 };

/* Replaces a model's list, on the heap, with a checked and sorted copy; NULL if n is 0. */
mopt_status mo_set_interval_list(size_t n, const double *intervals, double **list, size_t *count,
                                 mopt_error *err);

#endif
