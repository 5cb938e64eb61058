#include "bench/scaling.h"

#include "bench/heap.h"
#include "bench/timing.h"

#include <math.h>
#include <stdio.h>

/* Shorter than for a comparison with a baseline, because a table has many rows. */
enum { ROUNDS = 2 };
static const double ROUND_SECONDS = 0.01;

double scaling_size(const Scaling *scaling, size_t i) {
    return scaling->smallest * pow(10, (double)i);
}

void print_scaling_heading(const Scaling *scaling, const char *size_name) {
    printf("  %-32s", size_name);
    for (size_t i = 0; i < scaling->n; i++)
        printf(" %8.0f", scaling_size(scaling, i));
    printf("   steepest step\n");
}

bool report_growth(const char *what, const char *unit, size_t n, const double *values, double limit,
                   const char *over_limit) {
    double steepest = 0;
    printf("  %-22s %-9s", what, unit);
    for (size_t i = 0; i < n; i++) {
        printf(values[i] >= 100 ? " %8.0f" : " %8.3g", values[i]);
        if (i > 0)
            steepest = fmax(steepest, values[i] / values[i - 1]);
    }
    const bool within = steepest <= limit;
    printf("   %5.2f, at most %g: %s\n", steepest, limit, within ? "met" : over_limit);
    return within;
}

typedef struct {
    void (*run)(void *work);
    void *work;
    size_t peak;
} Metered;

/* The heap is measured in the timed passes, which saves one pass of slow work. */
static void run_metered(void *user) {
    Metered *metered = user;
    metered->peak = peak_heap(metered->run, metered->work);
}

bool report_scaling(const Scaling *scaling, const char *what, void (*run)(void *work),
                    void *const *works) {
    const size_t n = scaling->n;
    Metered metered[MAX_SIZES];
    Side sides[MAX_SIZES];
    Side *turns[MAX_SIZES] = {0};
    for (size_t i = 0; i < n; i++) {
        metered[i] = (Metered){.run = run, .work = works[i]};
        sides[i] = (Side){.run = run_metered, .work = &metered[i], .solves = 1};
        turns[i] = &sides[i];
    }
    time_in_turn(n, turns, ROUNDS, ROUND_SECONDS);

    double milliseconds[MAX_SIZES] = {0};
    double kibibytes[MAX_SIZES] = {0};
    for (size_t i = 0; i < n; i++) {
        milliseconds[i] = 1e3 * sides[i].seconds;
        kibibytes[i] = (double)metered[i].peak / 1024;
    }
    report_growth(what, "ms", n, milliseconds, scaling->time_growth, "MISSED");
    bool ok = report_growth("", "peak KiB", n, kibibytes, scaling->heap_growth, "FAILED");
    if (scaling->most_mebibytes > 0)
        ok &= report_at_most("                       peak MiB, largest size",
                             kibibytes[n - 1] / 1024, scaling->most_mebibytes);
    return ok;
}
