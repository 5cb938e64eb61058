/* Reports on aims of the form "ten times the size costs at most X times", as rows of a table. */
#ifndef BENCH_SCALING_H
#define BENCH_SCALING_H

#include <stdbool.h>
#include <stddef.h>

enum { MAX_SIZES = 4 };

typedef struct {
    size_t n;        /* of sizes, from 2 to MAX_SIZES */
    double smallest; /* each size is ten times the one before */
    /* The most that one step in size may multiply these by. */
    double time_growth, heap_growth;
    double most_mebibytes; /* of heap at the largest size; 0 for no limit */
} Scaling;

double scaling_size(const Scaling *scaling, size_t i);

void print_scaling_heading(const Scaling *scaling, const char *size_name);

/* Prints one row, a value for each size. Returns whether its steepest step is within the limit. */
bool report_growth(const char *what, const char *unit, size_t n, const double *values, double limit,
                   const char *over_limit);

/* Prints the time and the peak heap of run(works[i]), the work of size i, and the steepest step of
 * each. Returns whether the heap kept to its limits; a missed time is printed but fails nothing. */
bool report_scaling(const Scaling *scaling, const char *what, void (*run)(void *work),
                    void *const *works);

#endif
