#define _POSIX_C_SOURCE 200809L
#include "bench/timing.h"

#include <math.h>
#include <stdio.h>
#include <time.h>

static double read_clock(const Side *side) {
    struct timespec now;
    clock_gettime(side->by_wall_clock ? CLOCK_MONOTONIC : CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

static void time_round(Side *side, double round_seconds) {
    const double start = read_clock(side);
    double elapsed = 0;
    size_t solves = 0;
    while (elapsed < round_seconds) {
        side->run(side->work);
        solves += side->solves;
        elapsed = read_clock(side) - start;
    }
    side->seconds = fmin(side->seconds, elapsed / (double)solves);
}

void time_in_turn(size_t n, Side *const *sides, int rounds, double round_seconds) {
    for (size_t i = 0; i < n; i++)
        sides[i]->seconds = INFINITY;
    for (int round = 0; round < rounds; round++)
        for (size_t i = 0; i < n; i++)
            time_round(sides[i], round_seconds);
}

void time_side_by_side(Side *ours, Side *baseline) {
    time_in_turn(2, (Side *const[]){ours, baseline}, COMPARISON_ROUNDS, COMPARISON_ROUND_SECONDS);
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

void report_aim(const char *what, double value, double aim) {
    print_figure(what, value);
    printf("   at least %g: %s\n", aim, value >= aim ? "met" : "MISSED");
}

void report_speed(const Side *ours, const Side *baseline, double aim) {
    report("microseconds a solve, baseline", 1e6 * baseline->seconds);
    report("microseconds a solve, maintopt", 1e6 * ours->seconds);
    report_aim("times faster", baseline->seconds / ours->seconds, aim);
}
