#define _POSIX_C_SOURCE 200809L
#include "bench/timing.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

enum { ROUNDS = 7 };

/* A fast side repeats its pass for this long, so that it meets the same noise as a slow one. */
static const double MIN_ROUND_SECONDS = 0.03;

static double processor_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void time_round(Side *side) {
    const double start = processor_seconds();
    double elapsed = 0;
    size_t solves = 0;
    while (elapsed < MIN_ROUND_SECONDS) {
        side->run(side->work);
        solves += side->solves;
        elapsed = processor_seconds() - start;
    }
    side->seconds = fmin(side->seconds, elapsed / (double)solves);
}

void time_side_by_side(Side *ours, Side *baseline) {
    ours->seconds = baseline->seconds = INFINITY;
    for (int i = 0; i < ROUNDS; i++) {
        time_round(ours);
        time_round(baseline);
    }
}

static void print_figure(const char *what, double value) {
    printf(value >= 100 ? "  %-46s %9.0f" : "  %-46s %9.3g", what, value);
}

void report(const char *what, double value) {
    print_figure(what, value);
    putchar('\n');
}

bool report_at_most(const char *what, double value, double limit) {
    const bool within = value <= limit;
    print_figure(what, value);
    printf("   at most %g: %s\n", limit, within ? "met" : "FAILED");
    return within;
}

void report_speed(const Side *ours, const Side *baseline, double aim) {
    const double ratio = baseline->seconds / ours->seconds;
    report("microseconds a solve, baseline", 1e6 * baseline->seconds);
    report("microseconds a solve, maintopt", 1e6 * ours->seconds);
    print_figure("times faster", ratio);
    printf("   at least %g: %s\n", aim, ratio >= aim ? "met" : "MISSED");
}
