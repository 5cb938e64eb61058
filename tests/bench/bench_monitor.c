/* The best checks of a bearing: beside nested quadrature on GSL, and as inspections multiply. */
#include "bench/baseline_monitor.h"
#include "bench/scaling.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 3 };

static const Bearing BEARING = {.onset_shape = 2.5,
                                .onset_scale = 400,
                                .delay_shape = 2,
                                .delay_scale = 60,
                                .detection = 0.7,
                                .inspection = 1,
                                .repair = 20,
                                .failure = 200,
                                .planned = 15};

typedef struct {
    Bearing bearing;
    Rounds given; /* to price; an interval of 0 asks for the best */
    Rounds found;
    double inspections;
} Work;

/* Every handle is made anew. */
static void solve_bearing(void *user) {
    Work *work = user;
    const Bearing *b = &work->bearing;
    mopt_error err;
    mopt_life *onset = NULL;
    mopt_life *delay = NULL;
    mopt_monitor *m = NULL;
    mopt_result *result = NULL;
    if (mopt_life_weibull(b->onset_shape, b->onset_scale, &onset, &err) ||
        mopt_life_weibull(b->delay_shape, b->delay_scale, &delay, &err) ||
        mopt_monitor_new(onset, delay, b->detection, &m, &err) ||
        mopt_monitor_set_costs(m, b->inspection, b->repair, b->failure, b->planned, 0, &err) ||
        mopt_result_new(&result, &err) ||
        (work->given.interval > 0
             ? mopt_monitor_evaluate(m, work->given.interval, work->given.count, result, &err)
             : mopt_monitor_optimize(m, result, &err)))
        fprintf(stderr, "%s\n", err.message);
    work->found = (Rounds){mopt_result_get(result, MOPT_KEY_INTERVAL),
                           mopt_result_get(result, MOPT_KEY_COUNT),
                           mopt_result_get(result, MOPT_KEY_COST_RATE)};
    work->inspections = mopt_result_get(result, MOPT_KEY_INSPECTIONS);
    mopt_result_free(result);
    mopt_monitor_free(m);
    mopt_life_free(delay);
    mopt_life_free(onset);
}

static void solve_with_gsl(void *user) {
    Work *work = user;
    work->found = monitor_baseline_solve(&work->bearing);
}

static bool compare_with_gsl(void) {
    Work work = {.bearing = BEARING};
    Work gsl = work;
    Side ours = {.run = solve_bearing, .work = &work, .solves = 1};
    Side baseline = {.run = solve_with_gsl, .work = &gsl, .solves = 1};
    printf("Monitoring, a bearing with a free count\n");
    time_side_by_side(&ours, &baseline);
    report_speed(&ours, &baseline, 50);
    report("count, baseline", gsl.found.count);
    report("count, maintopt", work.found.count);
    return report_at_most("relative difference in cost rate",
                          fabs(work.found.cost_rate / gsl.found.cost_rate - 1), 2e-9);
}

static bool measure_growth(const Scaling *scaling, const char *name, Work *works) {
    bool ok = report_scaling(scaling, name, solve_bearing,
                             (void *const[]){&works[0], &works[1], &works[2]});
    printf("  %-22s %-9s", "", "a cycle");
    for (size_t i = 0; i < SIZES; i++) {
        printf(" %8.0f", works[i].inspections);
        ok &= works[i].inspections > 0;
    }
    printf("\n");
    return ok;
}

static bool measure_scaling(void) {
    const Scaling scaling = {.n = SIZES, .smallest = 20, .time_growth = 15, .heap_growth = 15};
    Work alone[SIZES];
    Work replaced[SIZES];
    Work best[SIZES];
    for (size_t i = 0; i < SIZES; i++) {
        const double size = scaling_size(&scaling, i);
        const double interval = BEARING.onset_scale / size;
        alone[i] = (Work){.bearing = BEARING, .given = {interval, INFINITY, 0}};
        replaced[i] = (Work){.bearing = BEARING, .given = {interval, size, 0}};
        /* A shorter warning and cheaper checks shorten the best interval in proportion. */
        best[i] = (Work){.bearing = BEARING};
        best[i].bearing.delay_scale *= scaling.smallest / size;
        best[i].bearing.inspection *= scaling.smallest / size;
    }
    printf("Monitoring, ten times the inspections in a life\n");
    print_scaling_heading(&scaling, "inspections");
    bool ok = measure_growth(&scaling, "price, never replaced", alone);
    ok &= measure_growth(&scaling, "price, replaced", replaced);
    return measure_growth(&scaling, "best, free count", best) && ok;
}

int main(void) {
    const bool ok = compare_with_gsl();
    return measure_scaling() && ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
