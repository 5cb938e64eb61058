/* The best interval and threshold of a system: beside GSL, and as units are added. */
#include "bench/baseline_repair.h"
#include "bench/heap.h"
#include "bench/scaling.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 3 };

typedef struct {
    System system;
    bool exact, hazard_only;
    bool shares_lives; /* each subsystem's units, which must be alike, get one life handle */
    Plan plan;
    size_t hazard_points;
} Work;

typedef struct {
    const Asset *unit;
    size_t *points;
} CountedUnit;

static int32_t counted_hazard(void *user, size_t n, const double *t, double *out) {
    const CountedUnit *counted = user;
    *counted->points += n;
    for (size_t i = 0; i < n; i++)
        out[i] = asset_hazard(counted->unit, t[i]);
    return 0;
}

static mopt_status add_units(mopt_repair *model, int32_t subsystem, CountedUnit *counted,
                             size_t copies, bool hazard_only, mopt_error *err) {
    const Asset *unit = counted->unit;
    mopt_life *life = NULL;
    mopt_status status =
        hazard_only ? mopt_life_from_hazard(counted_hazard, NULL, counted, NULL, &life, err)
                    : mopt_life_weibull(unit->shape, unit->scale, &life, err);
    for (size_t i = 0; i < copies && !status; i++)
        status = mopt_repair_add_unit(model, subsystem, life, unit->failure_cost, err);
    mopt_life_free(life);
    return status;
}

/* Every handle is made anew. */
static void solve_system(void *user) {
    Work *work = user;
    const System *system = &work->system;
    const size_t copies = work->shares_lives ? system->n / 2 : 1;
    CountedUnit counted[MAX_UNITS];
    mopt_error err;
    mopt_repair *model = NULL;
    mopt_result *result = NULL;
    work->hazard_points = 0;
    mopt_repair_new(work->exact ? MOPT_ACCOUNTING_EXACT : MOPT_ACCOUNTING_PUBLISHED,
                    system->planned_cost, system->failure_cost, &model, &err);
    for (size_t i = 0; i < system->n && !err.status; i += copies) {
        counted[i] = (CountedUnit){&system->units[i], &work->hazard_points};
        add_units(model, i < system->n / 2 ? MOPT_SUBSYSTEM_CRITICAL : MOPT_SUBSYSTEM_REPAIRABLE,
                  &counted[i], copies, work->hazard_only, &err);
    }
    if (err.status || mopt_result_new(&result, &err) ||
        mopt_repair_optimize(model, MOPT_POLICY_REPAIR_UNTIL_THRESHOLD, result, &err))
        fprintf(stderr, "%zu units: %s\n", system->n, err.message);
    work->plan = (Plan){mopt_result_get(result, MOPT_KEY_INTERVAL),
                        mopt_result_get(result, MOPT_KEY_COST_RATE)};
    mopt_result_free(result);
    mopt_repair_free(model);
}

typedef struct {
    RepairBaseline baseline;
    double simplex_size;
    Plan plan;
} BaselineWork;

static void solve_with_gsl(void *user) {
    BaselineWork *work = user;
    work->plan = repair_baseline_solve(&work->baseline, work->simplex_size);
}

static bool compare_with_gsl(const char *accounting, bool exact) {
    Work work = {.exact = exact, .hazard_only = true};
    published_system(&work.system);
    Work sharing = work;
    sharing.shares_lives = true;
    BaselineWork gsl = {.baseline = repair_baseline_new(&work.system, exact)};
    gsl.simplex_size = repair_baseline_loosest_size(&gsl.baseline);

    printf("Repair until a threshold, six hazard-only callbacks, %s accounting\n", accounting);
    Side ours = {.run = solve_system, .work = &work, .solves = 1};
    Side baseline = {.run = solve_with_gsl, .work = &gsl, .solves = 1};
    Side shared = {.run = solve_system, .work = &sharing, .solves = 1};
    time_in_turn(3, (Side *const[]){&ours, &baseline, &shared}, COMPARISON_ROUNDS,
                 COMPARISON_ROUND_SECONDS);
    if (exact) {
        report_speed(&ours, &baseline, 20);
    } else { /* no aim: this baseline is little slower than sampling the six hazards */
        report("microseconds a solve, baseline", 1e6 * baseline.seconds);
        report("microseconds a solve, maintopt", 1e6 * ours.seconds);
        report("times faster", baseline.seconds / ours.seconds);
    }
    report("simplex size at which the baseline stops", gsl.simplex_size);
    report("hazard points a solve, baseline", (double)gsl.baseline.evaluations);
    report("hazard points a solve, maintopt", (double)work.hazard_points);
    report("peak heap in KiB, maintopt", (double)peak_heap(solve_system, &work) / 1024);
    report("times faster if like units share a life handle", baseline.seconds / shared.seconds);
    repair_baseline_free(&gsl.baseline);

    /* The cost is so flat in the threshold that 1e-9 leaves the plan itself this loose. */
    const Plan apart = largest_differences(1, &work.plan, &gsl.plan);
    bool ok = report_at_most("relative difference in cost rate", apart.cost_rate, 2e-9);
    ok &= report_at_most("the same if like units share a life handle",
                         largest_differences(1, &sharing.plan, &gsl.plan).cost_rate, 2e-9);
    return report_at_most("relative difference in interval", apart.interval, 1e-3) && ok;
}

static bool measure_growth(const Scaling *scaling, const char *name, bool exact, bool hazard_only,
                           Plan *plans) {
    static Work works[SIZES];
    void *pointers[SIZES];
    for (size_t i = 0; i < SIZES; i++) {
        works[i] = (Work){.exact = exact, .hazard_only = hazard_only};
        unlike_system((size_t)scaling_size(scaling, i), &works[i].system);
        pointers[i] = &works[i];
    }
    const bool ok = report_scaling(scaling, name, solve_system, pointers);
    for (size_t i = 0; i < SIZES; i++)
        plans[i] = works[i].plan;
    return ok;
}

static bool measure_scaling(const char *accounting, bool exact) {
    const Scaling scaling = {.n = SIZES, .smallest = 6, .time_growth = 15, .heap_growth = 15};
    Plan built_in[SIZES];
    Plan from_hazard[SIZES];
    printf("Repair until a threshold, unlike units, %s accounting\n", accounting);
    print_scaling_heading(&scaling, "units");
    bool ok = measure_growth(&scaling, "built-in Weibull", exact, false, built_in);
    ok &= measure_growth(&scaling, "hazard-only callback", exact, true, from_hazard);
    ok &= report_at_most("largest difference between their cost rates",
                         largest_differences(SIZES, built_in, from_hazard).cost_rate, 2e-9);
    return ok;
}

int main(void) {
    bool ok = compare_with_gsl("exact", true);
    ok &= compare_with_gsl("published", false);
    ok &= measure_scaling("exact", true);
    ok &= measure_scaling("published", false);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
