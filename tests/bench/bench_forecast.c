/* Forecasts: a class beside ReLife, how a class scales, and single assets that are hard. All data
 * is synthetic. Run from the top of the tree, with RELIFE_PYTHON naming a Python that has ReLife.
 */
#define _POSIX_C_SOURCE 200809L
#include "bench/heap.h"
#include "bench/scaling.h"
#include "bench/timing.h"

#include <maintopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { YEARS = 50, MONTHS = 120, TABLE_ROWS = 60, TABLE_INTERVAL = 45, MOST_ASSETS = 1000000 };

typedef struct {
    mopt_age *model;
    double interval, period;
    size_t periods;
    size_t assets; /* 0 for the model's own asset */
    double *ages;
    double failures[MONTHS], planned[MONTHS];
} Forecast;

static void need(bool holds, const char *complaint) {
    if (holds)
        return;
    fprintf(stderr, "bench_forecast: %s\n", complaint);
    exit(EXIT_FAILURE); /* NOLINT(concurrency-mt-unsafe): there is one thread */
}

/* Frees `life`. */
static mopt_age *model_of(mopt_life *life) {
    mopt_age *model;
    mopt_error err;
    need(!mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 2, 9, &model, &err), err.message);
    mopt_life_free(life);
    return model;
}

static mopt_age *weibull_model(double shape, double scale) {
    mopt_life *life;
    mopt_error err;
    need(!mopt_life_weibull(shape, scale, &life, &err), err.message);
    return model_of(life);
}

static mopt_age *table_model(void) {
    double starts[TABLE_ROWS];
    double hazards[TABLE_ROWS];
    for (int i = 0; i < TABLE_ROWS; i++) {
        starts[i] = i;
        hazards[i] = 0.002 * exp(i / 15.0);
    }
    mopt_life *life;
    mopt_error err;
    need(!mopt_life_piecewise(TABLE_ROWS, starts, hazards, &life, &err), err.message);
    return model_of(life);
}

static void run_forecast(void *work) {
    Forecast *f = work;
    double ends[MONTHS];
    for (size_t i = 0; i < f->periods; i++)
        ends[i] = f->period * (double)(i + 1);
    mopt_result *result;
    mopt_error err;
    need(!mopt_result_new(&result, &err), err.message);
    need(!(f->assets > 0
               ? mopt_fleet_forecast(f->model, f->interval, f->assets, f->ages, f->periods, ends,
                                     result, &err)
               : mopt_age_forecast(f->model, f->interval, f->periods, ends, result, &err)),
         err.message);
    for (size_t i = 0; i < f->periods; i++) {
        f->failures[i] = mopt_result_array(result, MOPT_KEY_PERIOD_FAILURES, NULL)[i];
        f->planned[i] = mopt_result_array(result, MOPT_KEY_PERIOD_REPLACEMENTS, NULL)[i];
    }
    mopt_result_free(result);
}

static double seconds_of(Forecast *f) {
    Side side = {.run = run_forecast, .work = f, .solves = 1};
    time_in_turn(1, (Side *const[]){&side}, COMPARISON_ROUNDS, COMPARISON_ROUND_SECONDS);
    return side.seconds;
}

/* The ages of relife_forecast.py, out of order as in a register. */
static Forecast breakers(size_t assets) {
    Forecast f = {.model = weibull_model(3.7267, 81.147),
                  .interval = 40,
                  .period = 1,
                  .periods = YEARS,
                  .assets = assets,
                  .ages = malloc(assets * sizeof(double))};
    need(f.ages, "no memory");
    const uint64_t prime = 611953;
    for (size_t i = 0; i < assets; i++)
        f.ages[i] = f.interval * ((double)(i * prime % assets) + 0.5) / (double)assets;
    return f;
}

static void free_forecast(Forecast *f) {
    mopt_age_free(f->model);
    free(f->ages);
}

static double read_number(FILE *from) {
    char word[64];
    need(fscanf(from, "%63s", word) == 1, "ReLife gave no answer; run `make bench`");
    return strtod(word, NULL);
}

static bool compare_with_relife(size_t assets, double aim) {
    printf("A class of %zu assets over %d years, beside ReLife 3.0.0\n", assets, YEARS);
    Forecast f = breakers(assets);
    const double ours = seconds_of(&f);
    char command[128];
    snprintf(command, sizeof command,
             "OMP_NUM_THREADS=1 \"$RELIFE_PYTHON\" tests/bench/relife_forecast.py %zu", assets);
    FILE *relife = popen(command, "r"); /* NOLINT(cert-env33-c): a fixed command */
    need(relife, "cannot start Python");
    const double theirs = read_number(relife);
    double worst = 0;
    for (size_t i = 0; i < YEARS; i++) {
        worst = fmax(worst, fabs(read_number(relife) / f.failures[i] - 1));
        worst = fmax(worst, fabs(read_number(relife) / (f.failures[i] + f.planned[i]) - 1));
    }
    need(pclose(relife) == 0, "ReLife failed");
    report("milliseconds, ReLife", 1e3 * theirs);
    report("milliseconds, maintopt", 1e3 * ours);
    report_aim("times faster", theirs / ours, aim);
    free_forecast(&f);
    /* ReLife solves on a grid of whole years, which limits its accuracy. */
    return report_at_most("largest relative difference in a year", worst, 1e-2);
}

static bool report_class_scaling(void) {
    const Scaling scaling = {
        .n = 3, .smallest = MOST_ASSETS / 100.0, .time_growth = 11, .heap_growth = 11};
    Forecast classes[3];
    for (size_t i = 0; i < scaling.n; i++)
        classes[i] = breakers((size_t)scaling_size(&scaling, i));
    print_scaling_heading(&scaling, "assets");
    bool ok = report_scaling(&scaling, "class forecast", run_forecast,
                             (void *const[]){&classes[0], &classes[1], &classes[2]});
    const size_t answer = 2 * sizeof(double) * MOST_ASSETS;
    ok &= report_at_most("peak KiB beyond the answer's, largest size",
                         (double)(peak_heap(run_forecast, &classes[2]) - answer) / 1024, 2048);
    for (size_t i = 0; i < scaling.n; i++)
        free_forecast(&classes[i]);
    return ok;
}

static void report_single(const char *what, mopt_age *model, double interval, size_t periods,
                          double period) {
    Forecast f = {.model = model, .interval = interval, .periods = periods, .period = period};
    mopt_error err;
    need(!mopt_age_set_current_age(model, 0.3 * fmin(interval, TABLE_INTERVAL), &err), err.message);
    report(what, 1e3 * seconds_of(&f));
    free_forecast(&f);
}

int main(void) {
    const double month = 365.25 / 12;
    puts("One asset's forecast, in milliseconds");
    report_single("Weibull(2.5, 1000) every 10 days, 120 months", weibull_model(2.5, 1000), 10,
                  MONTHS, month);
    report_single("Weibull(0.8, 2000) every 30 days, 120 months", weibull_model(0.8, 2000), 30,
                  MONTHS, month);
    report_single("60-row table, replaced at 45, 100 years", table_model(), TABLE_INTERVAL, 100, 1);
    report_single("60-row table, left to fail, 100 years", table_model(), INFINITY, 100, 1);
    bool ok = compare_with_relife(2000, 5);
    ok &= compare_with_relife(100000, 30);
    ok &= report_class_scaling();
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
