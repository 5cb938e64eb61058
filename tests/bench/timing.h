/* Times pieces of work side by side, and prints the figures. */
#ifndef BENCH_TIMING_H
#define BENCH_TIMING_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    void (*run)(void *work); /* one pass over the work */
    void *work;
    size_t solves;      /* in one pass */
    bool by_wall_clock; /* for work on several threads; otherwise by processor time */
    double seconds;     /* for one solve; set by the timing */
} Side;

/* For time_in_turn, when one side is a baseline. */
#define COMPARISON_ROUNDS 7
#define COMPARISON_ROUND_SECONDS 0.03

/* Alternates the sides and keeps each one's best round, since noise only ever adds time. A fast
 * side repeats its pass for round_seconds, so that it meets the same noise as a slow one. */
void time_in_turn(size_t n, Side *const *sides, int rounds, double round_seconds);
/* The same, for two ways of doing one piece of work. */
void time_side_by_side(Side *ours, Side *baseline);

/* A time is noisy, so a missed aim is printed but fails nothing. */
void report_aim(const char *what, double value, double aim);
void report_speed(const Side *ours, const Side *baseline, double aim);
void report(const char *what, double value);
/* For a figure that is the same on every run. Returns whether it is within the limit. */
bool report_at_most(const char *what, double value, double limit);

#endif
