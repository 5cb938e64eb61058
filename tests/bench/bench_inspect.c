/* The best inspections and wait: beside the paper's procedure, and as inspections multiply. */
#include "bench/baseline_inspect.h"
#include "bench/heap.h"
#include "bench/scaling.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 2 };

typedef struct {
    Track track;
    bool lognormal_delay; /* with a median of its scale, and a log deviation of 1 / its shape */
    double most_failures; /* 0: no risk limit */
    bool periodic;
    double count, cost_rate;
} Work;

static int32_t repair_costs(void *cost, size_t n, const double *waits, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = repair_cost_after(cost, waits[i]);
    return 0;
}

static mopt_status make_delay(const Work *work, mopt_life **out, mopt_error *err) {
    const Weibull delay = work->track.delay;
    if (work->lognormal_delay)
        return mopt_life_lognormal(log(delay.scale), 1 / delay.shape, out, err);
    return delay.shape == 1 ? mopt_life_exponential(delay.scale, out, err)
                            : mopt_life_weibull(delay.shape, delay.scale, out, err);
}

/* Finds the best plan, or prices `given` if there is one. Every handle is made anew. */
static void solve_track(Work *work, const Schedule *given) {
    Track *track = &work->track;
    mopt_error err;
    mopt_life *defects = NULL;
    mopt_life *delay = NULL;
    mopt_inspect *m = NULL;
    mopt_result *result = NULL;
    if (mopt_life_weibull(track->defects.shape, track->defects.scale, &defects, &err) ||
        make_delay(work, &delay, &err) ||
        mopt_inspect_new(defects, delay, track->horizon, track->detection, &m, &err) ||
        mopt_inspect_set_costs(m, track->renewal_cost, track->inspection_cost, track->failure_cost,
                               0, &err) ||
        mopt_inspect_set_repair_cost_curve(m, repair_costs, &track->repair, NULL, &err) ||
        (work->most_failures > 0 && mopt_inspect_set_risk_limit(m, 1, work->most_failures, &err)) ||
        mopt_result_new(&result, &err) ||
        (given ? mopt_inspect_evaluate(m, given->count, given->times + 1, given->wait, result, &err)
               : mopt_inspect_optimize(m,
                                       work->periodic ? MOPT_SCHEDULE_PERIODIC : MOPT_SCHEDULE_FREE,
                                       result, &err)))
        fprintf(stderr, "%s\n", err.message);
    work->count = mopt_result_get(result, MOPT_KEY_COUNT);
    work->cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE);
    mopt_result_free(result);
    mopt_inspect_free(m);
    mopt_life_free(delay);
    mopt_life_free(defects);
}

static void optimize_track(void *work) {
    solve_track(work, NULL);
}

typedef struct {
    const Track *track;
    Schedule schedule;
} BaselineWork;

static void solve_with_gsl(void *user) {
    BaselineWork *work = user;
    work->schedule = inspect_baseline_solve(work->track);
}

static bool compare_with_paper(const char *name, Track track) {
    Work work = {.track = track};
    BaselineWork gsl = {.track = &track};
    Side ours = {.run = optimize_track, .work = &work, .solves = 1};
    Side baseline = {.run = solve_with_gsl, .work = &gsl, .solves = 1};
    printf("Inspection, %s\n", name);
    /* The baseline takes seconds, so it runs once, and each side gets a single round. */
    time_in_turn(2, (Side *const[]){&ours, &baseline}, 1,
                 COMPARISON_ROUNDS * COMPARISON_ROUND_SECONDS);
    report_speed(&ours, &baseline, 100);
    report("inspections, baseline", (double)gsl.schedule.count);
    report("inspections, maintopt", work.count);
    report("peak heap in KiB, maintopt", (double)peak_heap(optimize_track, &work) / 1024);
    const bool ok = report_at_most("relative excess of cost rate over the baseline",
                                   work.cost_rate / gsl.schedule.cost_rate - 1, 0);
    solve_track(&work, &gsl.schedule);
    return report_at_most("difference in pricing the baseline's plan",
                          fabs(work.cost_rate / gsl.schedule.cost_rate - 1), 2e-9) &&
           ok;
}

/* The same defect rates and risk a unit of time, over ten times the horizon. */
static Work lengthened(Work work) {
    work.track.horizon *= 10;
    work.track.defects.scale *= pow(10, 1 - 1 / work.track.defects.shape);
    work.most_failures *= 10;
    return work;
}

static bool measure_growth(const Scaling *scaling, const char *name, Work few, Work many) {
    bool ok = report_scaling(scaling, name, optimize_track, (void *const[]){&few, &many});
    const double counts[SIZES] = {few.count, many.count};
    printf("  %-22s %-9s", "", "chosen");
    bool is_near = true;
    for (size_t i = 0; i < SIZES; i++) {
        printf(" %8.0f", counts[i]);
        is_near &= fabs(counts[i] / scaling_size(scaling, i) - 1) <= 0.15;
    }
    printf("   within 15%% of the heading: %s\n", is_near ? "met" : "FAILED");
    return ok && is_near;
}

static bool measure_scaling(void) {
    const Scaling scaling = {
        .n = SIZES, .smallest = 40, .time_growth = 100, .heap_growth = 100, .most_mebibytes = 64};
    const Work rail = {.track = rail_track()};
    Work weibull = {.track = weibull_delay_track()};
    weibull.track.inspection_cost = 15;
    Work lognormal = weibull;
    lognormal.lognormal_delay = true;
    lognormal.track.inspection_cost = 10;
    Work limited = {.track = weibull_delay_track(), .most_failures = 0.6};

    printf("Inspection, ten times the horizon\n");
    print_scaling_heading(&scaling, "inspections");
    bool ok = measure_growth(&scaling, "exponential delay", rail, lengthened(rail));
    ok &= measure_growth(&scaling, "Weibull delay", weibull, lengthened(weibull));
    ok &= measure_growth(&scaling, "lognormal delay", lognormal, lengthened(lognormal));
    ok &= measure_growth(&scaling, "Weibull, risk limit", limited, lengthened(limited));

    /* A wait must fit in a gap, so inspections get this dense only if waiting saves nothing. */
    Work dear = rail;
    dear.track.repair.urgent = 0;
    dear.track.inspection_cost = 50;
    Work cheap = dear;
    cheap.track.inspection_cost = 0.9;
    printf("Inspection, ten times as dense\n");
    print_scaling_heading(&scaling, "inspections");
    return measure_growth(&scaling, "exponential delay", dear, cheap) && ok;
}

static void time_long_schedule(const char *name, bool periodic) {
    Work work = {.track = long_track(), .periodic = periodic};
    Side ours = {.run = optimize_track, .work = &work, .solves = 1};
    printf("Inspection, a long %s schedule\n", name);
    time_in_turn(1, (Side *const[]){&ours}, 2, COMPARISON_ROUND_SECONDS);
    report("milliseconds a solve", 1e3 * ours.seconds);
    report("inspections", work.count);
    report("cost rate", work.cost_rate);
}

int main(void) {
    bool ok = compare_with_paper("rail example", rail_track());
    ok &= compare_with_paper("Weibull delay", weibull_delay_track());
    ok &= measure_scaling();
    time_long_schedule("periodic", true);
    time_long_schedule("free", false);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
