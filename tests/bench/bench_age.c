/* The best replacement age, beside GSL: for a built-in Weibull, and from its hazard alone. */
#include "bench/baseline_age.h"
#include "bench/heap.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { WEIBULL_ASSETS = 2000, HAZARD_ASSETS = 200 };

typedef struct {
    bool hazard_only;
    size_t n;
    Asset assets[WEIBULL_ASSETS];
    Plan ours[WEIBULL_ASSETS], theirs[WEIBULL_ASSETS];
    AgeBaseline baseline;
    const Asset *current;
    size_t hazard_points;
} Work;

static int32_t hazard(void *user, size_t n, const double *t, double *out) {
    Work *work = user;
    work->hazard_points += n;
    for (size_t i = 0; i < n; i++)
        out[i] = asset_hazard(work->current, t[i]);
    return 0;
}

/* All three handles are made and freed for every asset. */
static Plan solve(Work *work, const Asset *asset) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;
    work->current = asset;
    if ((work->hazard_only ? mopt_life_from_hazard(hazard, NULL, work, NULL, &life, &err)
                           : mopt_life_weibull(asset->shape, asset->scale, &life, &err)) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, asset->planned_cost, asset->failure_cost,
                     &model, &err) ||
        mopt_result_new(&result, &err) || mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err))
        fprintf(stderr, "shape %.17g, scale %.17g: %s\n", asset->shape, asset->scale, err.message);
    const Plan plan = {mopt_result_get(result, MOPT_KEY_INTERVAL),
                       mopt_result_get(result, MOPT_KEY_COST_RATE)};
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(life);
    return plan;
}

static void run_ours(void *user) {
    Work *work = user;
    work->hazard_points = 0;
    for (size_t i = 0; i < work->n; i++)
        work->ours[i] = solve(work, &work->assets[i]);
}

static void run_baseline(void *user) {
    Work *work = user;
    work->baseline.evaluations = 0;
    for (size_t i = 0; i < work->n; i++)
        work->theirs[i] = age_baseline_solve(&work->baseline, &work->assets[i]);
}

static bool compare(const char *title, bool hazard_only, size_t n, double aim) {
    static Work work;
    work.hazard_only = hazard_only;
    work.n = n;
    work.baseline = age_baseline_new(hazard_only);
    random_assets(n, work.assets);

    printf("%s, %zu assets\n", title, n);
    Side ours = {.run = run_ours, .work = &work, .solves = n};
    Side baseline = {.run = run_baseline, .work = &work, .solves = n};
    time_side_by_side(&ours, &baseline);
    report_speed(&ours, &baseline, aim);

    bool ok = true;
    report(hazard_only ? "hazard points a solve, baseline" : "survival points a solve, baseline",
           (double)work.baseline.evaluations / (double)n);
    if (hazard_only)
        ok &= report_at_most("hazard points a solve, maintopt",
                             (double)work.hazard_points / (double)n, 1000);
    ok &= report_at_most("peak heap in KiB, maintopt", (double)peak_heap(run_ours, &work) / 1024,
                         256);

    ok &= report_differences(n, work.ours, work.theirs);
    age_baseline_free(&work.baseline);
    return ok;
}

int main(void) {
    bool ok = compare("Age replacement, built-in Weibull", false, WEIBULL_ASSETS, 60);
    ok &= compare("Age replacement, hazard-only callback", true, HAZARD_ASSETS, 50);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
