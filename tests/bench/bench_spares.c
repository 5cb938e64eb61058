/* Spares for a class of distinct ages, beside its forecast over 50 periods. */
#include "bench/timing.h"
#include "support/random.h"

#include <maintopt.h>
#include <stdio.h>
#include <stdlib.h>

enum { PERIODS = 50, USUAL_ASSETS = 100000, MOST_ASSETS = 10000000 };

typedef struct {
    const mopt_age *model;
    mopt_result *result;
    size_t assets;
    const double *ages;
    double lead_time;
} Work;

static void need(mopt_status status, const mopt_error *err) {
    if (status == MOPT_OK)
        return;
    fprintf(stderr, "%s\n", err->message);
    abort();
}

static void run_spares(void *user) {
    const Work *w = user;
    mopt_error err;
    need(mopt_fleet_spares(w->model, 40, w->assets, w->ages, w->lead_time, 0.95, w->result, &err),
         &err);
}

static void run_forecast(void *user) {
    const Work *w = user;
    mopt_error err;
    double ends[PERIODS];
    for (int i = 0; i < PERIODS; i++)
        ends[i] = i + 1;
    need(mopt_fleet_forecast(w->model, 40, w->assets, w->ages, PERIODS, ends, w->result, &err),
         &err);
}

static void compare(Work usual) {
    Work large = usual;
    large.assets = MOST_ASSETS;
    Side spares = {.run = run_spares, .work = &usual, .solves = 1};
    Side forecast = {.run = run_forecast, .work = &usual, .solves = 1};
    Side many = {.run = run_spares, .work = &large, .solves = 1};
    time_side_by_side(&spares, &forecast);
    time_in_turn(1, (Side *[]){&many}, 2, COMPARISON_ROUND_SECONDS);
    printf("Spares for %d assets, lead time %g\n", USUAL_ASSETS, usual.lead_time);
    report("milliseconds, spares", 1e3 * spares.seconds);
    report("milliseconds, forecast", 1e3 * forecast.seconds);
    report_aim("ten forecasts over the spares", 10 * forecast.seconds / spares.seconds, 1);
    report("nanoseconds an asset, ten million", 1e9 * many.seconds / MOST_ASSETS);
}

int main(void) {
    static double ages[MOST_ASSETS];
    uint64_t seed = 1;
    for (size_t i = 0; i < MOST_ASSETS; i++)
        ages[i] = random_between(&seed, 0, 40);
    mopt_error err;
    mopt_life *life;
    mopt_age *model;
    mopt_result *result;
    need(mopt_life_weibull(3.7267, 81.147, &life, &err), &err);
    need(mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 2, 9, &model, &err), &err);
    need(mopt_result_new(&result, &err), &err);
    const double lead_times[] = {1, 10, 50};
    for (size_t i = 0; i < 3; i++)
        compare((Work){model, result, USUAL_ASSETS, ages, lead_times[i]});
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(life);
    return EXIT_SUCCESS;
}
