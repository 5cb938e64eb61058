/* Plans a synthetic fleet of a million assets. The library starts no threads, so this program gives
 * a slice of the columns to each of its own: one for each processor, or as many as its argument.
 *
 * cc -pthread fleet.c $(pkg-config --cflags --libs maintopt) */
#define _POSIX_C_SOURCE 200809L
#include <maintopt.h>

#include <math.h>
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { ASSETS = 1000000, MOST_THREADS = 64 };

typedef struct {
    double shape[ASSETS], scale[ASSETS], planned_cost[ASSETS], failure_cost[ASSETS];
    double interval[ASSETS], cost_rate[ASSETS];
    mopt_status status[ASSETS];
} fleet;

typedef struct {
    fleet *columns;
    size_t first, n;
    pthread_t thread;
    bool has_thread;
    mopt_error err;
} slice;

/* Stands in for a query of the asset register, with a gap in one record as real ones have. */
static void load(fleet *f) {
    for (int i = 0; i < ASSETS; i++) {
        f->shape[i] = 1 + 0.5 * (i % 7);
        f->scale[i] = 2000 + 100 * (i % 101);
        f->planned_cost[i] = 100;
        f->failure_cost[i] = 300 + 100 * (i % 13);
    }
    f->scale[4711] = NAN;
}

static void *solve_slice(void *user) {
    slice *s = user;
    fleet *f = s->columns;
    const size_t i = s->first;
    mopt_fleet_age_weibull(s->n, &f->shape[i], &f->scale[i], &f->planned_cost[i],
                           &f->failure_cost[i], &f->interval[i], &f->cost_rate[i], &f->status[i],
                           &s->err);
    return NULL;
}

static bool solve(fleet *f, size_t threads) {
    slice slices[MOST_THREADS];
    for (size_t t = 0; t < threads; t++) {
        slice *s = &slices[t];
        s->columns = f;
        s->first = ASSETS * t / threads;
        s->n = ASSETS * (t + 1) / threads - s->first;
        s->has_thread = pthread_create(&s->thread, NULL, solve_slice, s) == 0;
        if (!s->has_thread)
            solve_slice(s);
    }
    bool solved = true;
    for (size_t t = 0; t < threads; t++) {
        if (slices[t].has_thread)
            pthread_join(slices[t].thread, NULL);
        if (slices[t].err.status) {
            fprintf(stderr, "fleet: %s\n", slices[t].err.message);
            solved = false;
        }
    }
    return solved;
}

static void print_summary(const fleet *f) {
    int replaced = 0;
    int left_to_fail = 0;
    double intervals = 0;
    double cost_rate = 0;
    for (int i = 0; i < ASSETS; i++) {
        if (f->status[i]) {
            printf("asset %d has no plan: status %d\n", i, (int)f->status[i]);
            continue;
        }
        cost_rate += f->cost_rate[i];
        if (isinf(f->interval[i])) {
            left_to_fail++;
        } else {
            replaced++;
            intervals += f->interval[i];
        }
    }
    printf("replace %d by plan, at %.1f hours on average\n", replaced, intervals / replaced);
    printf("leave %d to fail\n", left_to_fail);
    printf("the fleet costs %.2f an hour\n", cost_rate);
}

/* 0 if the arguments are wrong. */
static size_t count_threads(int argc, char **argv) {
    if (argc == 1) {
        const long processors = sysconf(_SC_NPROCESSORS_ONLN);
        if (processors > MOST_THREADS)
            return MOST_THREADS;
        return processors > 1 ? (size_t)processors : 1;
    }
    char *end;
    const long asked = strtol(argv[1], &end, 10);
    return argc == 2 && *end == '\0' && asked > 0 && asked <= MOST_THREADS ? (size_t)asked : 0;
}

int main(int argc, char **argv) {
    static fleet assets;
    const size_t threads = count_threads(argc, argv);
    if (threads == 0) {
        fprintf(stderr, "usage: fleet [THREADS], from 1 to %d\n", MOST_THREADS);
        return 2;
    }
    load(&assets);
    if (!solve(&assets, threads))
        return EXIT_FAILURE;
    print_summary(&assets);
    return EXIT_SUCCESS;
}
