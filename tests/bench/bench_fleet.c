/* A Weibull fleet in one call: each path beside GSL, and the public call on one core and two. */
#define _POSIX_C_SOURCE 200809L
#include "bench/baseline_age.h"
#include "bench/heap.h"
#include "bench/scaling.h"
#include "bench/timing.h"
#include "fleet/paths.h"

#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

/* The comparison is on the assets of bench_age.c, which are the first rows of every fleet here. */
enum { COMPARED = 2000, LARGEST = 10000000, SIZES = 4 };

static const Scaling SCALING = {.n = SIZES, .smallest = 1e4, .time_growth = 1.25};

static void *allocate(size_t n, size_t size) {
    void *block = calloc(n, size);
    if (!block) {
        fputs("bench_fleet: out of memory\n", stderr);
        abort();
    }
    return block;
}

/* `numbers` has room for six columns. */
static mo_columns make_columns(size_t n, double *numbers, mopt_status *status) {
    Asset *assets = allocate(n, sizeof *assets);
    random_assets(n, assets);
    for (size_t i = 0; i < n; i++) {
        numbers[i] = assets[i].shape;
        numbers[n + i] = assets[i].scale;
        numbers[2 * n + i] = assets[i].planned_cost;
        numbers[3 * n + i] = assets[i].failure_cost;
    }
    free(assets);
    return (mo_columns){n,
                        numbers,
                        numbers + n,
                        numbers + 2 * n,
                        numbers + 3 * n,
                        numbers + 4 * n,
                        numbers + 5 * n,
                        status};
}

static mo_columns rows_of(const mo_columns *c, size_t first, size_t n) {
    return (mo_columns){n,
                        c->shape + first,
                        c->scale + first,
                        c->planned_cost + first,
                        c->failure_cost + first,
                        c->interval + first,
                        c->cost_rate + first,
                        c->status + first};
}

static void solve_publicly(const mo_columns *c) {
    if (mopt_fleet_age_weibull(c->n, c->shape, c->scale, c->planned_cost, c->failure_cost,
                               c->interval, c->cost_rate, c->status, NULL))
        abort();
}

static void *solve_on_thread(void *columns) {
    solve_publicly(columns);
    return NULL;
}

/* Starting and joining the second thread are part of the work. */
static void solve_on_two_cores(const mo_columns *c) {
    const mo_columns own = rows_of(c, 0, c->n / 2);
    mo_columns other = rows_of(c, own.n, c->n - own.n);
    pthread_t thread;
    if (pthread_create(&thread, NULL, solve_on_thread, &other) != 0)
        abort();
    solve_publicly(&own);
    pthread_join(thread, NULL);
}

static void solve_row_by_row(const mo_columns *c) {
    for (size_t i = 0; i < c->n; i++)
        mo_solve_fleet_row(c, i);
}

typedef struct {
    void (*solve)(const mo_columns *columns);
    mo_columns columns;
} Work;

static void run_ours(void *user) {
    const Work *work = user;
    work->solve(&work->columns);
}

typedef struct {
    AgeBaseline gsl;
    Asset assets[COMPARED];
    Plan plans[COMPARED];
} Baseline;

static void run_baseline(void *user) {
    Baseline *baseline = user;
    for (size_t i = 0; i < COMPARED; i++)
        baseline->plans[i] = age_baseline_solve(&baseline->gsl, &baseline->assets[i]);
}

/* An aim of 0 is none. */
static bool compare(const char *name, Work work, Baseline *baseline, double aim) {
    static Plan plans[COMPARED];
    for (size_t i = 0; i < COMPARED; i++)
        work.columns.interval[i] = work.columns.cost_rate[i] = NAN;
    printf("Fleet, %s, %d assets\n", name, COMPARED);
    Side ours = {.run = run_ours, .work = &work, .solves = COMPARED};
    Side theirs = {.run = run_baseline, .work = baseline, .solves = COMPARED};
    time_side_by_side(&ours, &theirs);
    report("nanoseconds an asset, baseline", 1e9 * theirs.seconds);
    report("nanoseconds an asset, maintopt", 1e9 * ours.seconds);
    if (aim > 0)
        report_aim("times faster", theirs.seconds / ours.seconds, aim);
    else
        report("times faster", theirs.seconds / ours.seconds);

    for (size_t i = 0; i < COMPARED; i++)
        plans[i] = (Plan){work.columns.interval[i], work.columns.cost_rate[i]};
    const bool agree = report_differences(COMPARED, plans, baseline->plans);
    return report_at_most("peak heap in bytes", (double)peak_heap(run_ours, &work), 0) && agree;
}

static bool compare_paths(const mo_columns *fleet) {
    static Baseline baseline;
    baseline.gsl = age_baseline_new(false);
    random_assets(COMPARED, baseline.assets);
    const mo_columns columns = rows_of(fleet, 0, COMPARED);
    bool ok = compare("the public call", (Work){solve_publicly, columns}, &baseline, 1000);
    size_t count;
    const mo_fleet_path *paths = mo_fleet_paths(&count);
    for (size_t i = 0; i < count; i++)
        if (paths[i].is_supported())
            ok &= compare(paths[i].name, (Work){paths[i].solve, columns}, &baseline, 400);
        else
            printf("Fleet, %s: this processor cannot run it\n", paths[i].name);
    ok &= compare("the scalar solver alone", (Work){solve_row_by_row, columns}, &baseline, 0);
    age_baseline_free(&baseline.gsl);
    return ok;
}

static void report_sizes(const char *name, void (*solve)(const mo_columns *columns),
                         const mo_columns *fleet) {
    Work works[SIZES];
    Side sides[SIZES];
    Side *turns[SIZES];
    for (size_t i = 0; i < SIZES; i++) {
        const size_t n = (size_t)scaling_size(&SCALING, i);
        works[i] = (Work){solve, rows_of(fleet, 0, n)};
        sides[i] = (Side){.run = run_ours, .work = &works[i], .solves = n, .by_wall_clock = true};
        turns[i] = &sides[i];
    }
    time_in_turn(SIZES, turns, COMPARISON_ROUNDS, COMPARISON_ROUND_SECONDS);
    double nanoseconds[SIZES];
    for (size_t i = 0; i < SIZES; i++)
        nanoseconds[i] = 1e9 * sides[i].seconds;
    report_growth(name, "ns a row", SIZES, nanoseconds, SCALING.time_growth, "MISSED");
}

/* Marks every row unsolved first, so that a row that the threads skip is counted. */
static bool check_every_row_is_solved(const mo_columns *fleet) {
    for (size_t i = 0; i < fleet->n; i++)
        fleet->status[i] = MOPT_ERROR_CANCELLED;
    solve_on_two_cores(fleet);
    double unsolved = 0;
    for (size_t i = 0; i < fleet->n; i++)
        unsolved += fleet->status[i] != MOPT_OK || !isfinite(fleet->interval[i]);
    return report_at_most("rows without a plan, largest size", unsolved, 0);
}

int main(void) {
    double *numbers = allocate(LARGEST, 6 * sizeof *numbers);
    mopt_status *status = allocate(LARGEST, sizeof *status);
    const mo_columns fleet = make_columns(LARGEST, numbers, status);
    bool ok = compare_paths(&fleet);

    puts("Fleet, by size, in wall-clock time");
    print_scaling_heading(&SCALING, "rows");
    size_t count;
    const mo_fleet_path *paths = mo_fleet_paths(&count);
    for (size_t i = 0; i < count; i++)
        if (paths[i].is_supported())
            report_sizes(paths[i].name, paths[i].solve, &fleet);
    report_sizes("public call, one core", solve_publicly, &fleet);
    report_sizes("public call, two cores", solve_on_two_cores, &fleet);
    ok &= check_every_row_is_solved(&fleet);
    free(status);
    free(numbers);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
