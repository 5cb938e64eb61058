/* How the working-cycle rules scale as jobs get shorter, and the best count larger. */
#include "bench/scaling.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 3 };

/* The best age for SHORT_LIVED, were it replaced at a time for its count cost. */
static const double BEST_AGE = 493.047;
static const double SHAPE = 2.5;

typedef struct {
    double scale, planned_cost, failure_cost, count_cost, overtime_cost;
} Asset;

static const Asset SHORT_LIVED = {1000, 1.02, 5, 1, 1.01};
static const Asset LONG_LIVED = {20000, 1000, 5000, 900, 950};

typedef mopt_status (*JobLength)(double mean, mopt_life **out, mopt_error *err);

static mopt_status weibull_jobs(double mean, mopt_life **out, mopt_error *err) {
    const double shape = 1.5;
    return mopt_life_weibull(shape, mean / tgamma(1 + 1 / shape), out, err);
}

static mopt_status lognormal_jobs(double mean, mopt_life **out, mopt_error *err) {
    const double log_sd = 0.5;
    return mopt_life_lognormal(log(mean) - log_sd * log_sd / 2, log_sd, out, err);
}

/* So nearly constant that over a thousand of them end in distinct steps. */
static mopt_status steady_jobs(double median, mopt_life **out, mopt_error *err) {
    return mopt_life_lognormal(log(median), 0.02, out, err);
}

static const struct {
    const char *name;
    int32_t rule;
} RULES[] = {{"AT_COUNT", MOPT_RULE_AT_COUNT},
             {"OVERTIME", MOPT_RULE_OVERTIME},
             {"TIME_OR_COUNT", MOPT_RULE_TIME_OR_COUNT},
             {"OVERTIME_OR_COUNT", MOPT_RULE_OVERTIME_OR_COUNT}};

typedef struct {
    JobLength job_length;
    const Asset *asset;
    double mean_job;
    int32_t rule;
    double planned_age; /* of the answer, roughly; NaN if the solve failed */
    mopt_error err;
} Work;

/* Every handle is made anew, so nothing carries over from one solve to the next. */
static void solve(void *user) {
    Work *work = user;
    const Asset *asset = work->asset;
    mopt_error *err = &work->err;
    mopt_life *life = NULL;
    mopt_life *job = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;
    const bool failed =
        mopt_life_weibull(SHAPE, asset->scale, &life, err) ||
        work->job_length(work->mean_job, &job, err) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, asset->planned_cost, asset->failure_cost,
                     &model, err) ||
        mopt_age_set_cycles(model, job, asset->count_cost, asset->overtime_cost, err) ||
        mopt_result_new(&result, err) || mopt_age_optimize(model, work->rule, result, err);
    /* fmin passes over the key that a rule lacks. */
    work->planned_age = failed ? NAN
                               : fmin(mopt_result_get(result, MOPT_KEY_INTERVAL),
                                      mopt_result_get(result, MOPT_KEY_COUNT) * work->mean_job);
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(job);
    mopt_life_free(life);
}

static double distance_from_best_age(const Work *work) {
    if (work->err.status)
        fprintf(stderr, "mean job %g: %s\n", work->mean_job, work->err.message);
    return isnan(work->planned_age) ? INFINITY : fabs(work->planned_age / BEST_AGE - 1);
}

static bool measure(const char *name, JobLength job_length, double growth) {
    const Scaling scaling = {
        .n = SIZES, .smallest = 100, .time_growth = growth, .heap_growth = growth};
    printf("Working cycles, %s jobs\n", name);
    print_scaling_heading(&scaling, "best count near");

    bool ok = true;
    double farthest = 0;
    for (size_t r = 0; r < sizeof RULES / sizeof *RULES; r++) {
        Work works[SIZES];
        void *pointers[SIZES];
        for (size_t i = 0; i < SIZES; i++) {
            works[i] = (Work){.job_length = job_length,
                              .asset = &SHORT_LIVED,
                              .mean_job = BEST_AGE / scaling_size(&scaling, i),
                              .rule = RULES[r].rule};
            pointers[i] = &works[i];
        }
        ok &= report_scaling(&scaling, RULES[r].name, solve, pointers);
        for (size_t i = 0; i < SIZES; i++)
            farthest = fmax(farthest, distance_from_best_age(&works[i]));
    }
    /* Short jobs make every rule nearly AT_TIME, so this shows that the sizes are as labelled. */
    ok &= report_at_most("largest relative distance from the best age", farthest, 0.05);
    return ok;
}

static bool measure_steady_jobs(void) {
    Work work = {.job_length = steady_jobs,
                 .asset = &LONG_LIVED,
                 .mean_job = 8,
                 .rule = MOPT_RULE_OVERTIME_OR_COUNT};
    Side side = {.run = solve, .work = &work, .solves = 1};
    time_in_turn(1, (Side *const[]){&side}, 3, COMPARISON_ROUND_SECONDS);
    printf("Working cycles, nearly constant jobs\n");
    report("OVERTIME_OR_COUNT, milliseconds", 1000 * side.seconds);
    report("best count", work.planned_age / work.mean_job);
    return !isnan(work.planned_age);
}

int main(void) {
    bool ok = measure("exponential", mopt_life_exponential, 3);
    ok &= measure("Weibull", weibull_jobs, 15);
    ok &= measure("lognormal", lognormal_jobs, 15);
    ok &= measure_steady_jobs();
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
