/* Times two ways of doing the same work, side by side, and prints the figures. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    void (*run)(void *work); /* one pass over the work */
    void *work;
    size_t solves;  /* in one pass */
    double seconds; /* for one solve; set by time_side_by_side */
} Side;

/* Alternates the sides and keeps each one's best round, since noise only ever adds time. */
void time_side_by_side(Side *ours, Side *baseline);

/* A time is noisy, so a missed aim is printed but fails nothing. */
void report_speed(const Side *ours, const Side *baseline, double aim);
void report(const char *what, double value);
/* For a figure that is the same on every run. Returns whether it is within the limit. */
bool report_at_most(const char *what, double value, double limit);

#endif
