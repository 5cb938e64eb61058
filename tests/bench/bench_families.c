/* The best replacement age for each built-in family, and with discounting or downtime, beside GSL
 * for the same life: one solve at a time, and in mopt_fleet_age. */
#include "bench/baseline_age.h"
#include "bench/timing.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { ASSETS = 256 };

typedef struct {
    const char *title;
    AgeSetting setting;
    mopt_status (*new_life)(double shape, double scale, mopt_life **out, mopt_error *err);
} Kind;

typedef struct {
    const Kind *kind;
    Asset assets[ASSETS];
    mopt_age *models[ASSETS];
    mopt_result *result;
    Plan single[ASSETS], fleet[ASSETS], theirs[ASSETS];
    AgeBaseline baseline;
} Work;

static void need(mopt_status status) {
    if (status == MOPT_OK)
        return;
    fprintf(stderr, "%s\n", mopt_status_text(status));
    abort();
}

static mopt_status new_lognormal(double shape, double scale, mopt_life **out, mopt_error *err) {
    return mopt_life_lognormal(log(scale), 1 / shape, out, err);
}

static mopt_age *new_model(const Kind *kind, const Asset *asset) {
    const AgeSetting *setting = &kind->setting;
    mopt_life *life;
    mopt_age *model;
    need(kind->new_life(asset->shape, asset->scale, &life, NULL));
    need(mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, asset->planned_cost, asset->failure_cost,
                      &model, NULL));
    mopt_life_free(life);
    if (setting->discount > 0)
        need(mopt_age_set_discount_rate(model, setting->discount / asset->scale, NULL));
    if (setting->failure_downtime > 0)
        need(mopt_age_set_downtime(model, setting->planned_downtime * asset->scale,
                                   setting->failure_downtime * asset->scale, NULL));
    return model;
}

/* The life and the model are made and freed for every asset. */
static void run_single(void *user) {
    Work *work = user;
    for (size_t i = 0; i < ASSETS; i++) {
        mopt_age *model = new_model(work->kind, &work->assets[i]);
        need(mopt_age_optimize(model, MOPT_RULE_AT_TIME, work->result, NULL));
        work->single[i] = (Plan){mopt_result_get(work->result, MOPT_KEY_INTERVAL),
                                 mopt_result_get(work->result, MOPT_KEY_COST_RATE)};
        mopt_age_free(model);
    }
}

static void run_fleet(void *user) {
    Work *work = user;
    double interval[ASSETS];
    double cost_rate[ASSETS];
    mopt_status status[ASSETS];
    need(mopt_fleet_age(ASSETS, (const mopt_age *const *)work->models, MOPT_RULE_AT_TIME, interval,
                        NULL, cost_rate, status, work->result, NULL));
    for (size_t i = 0; i < ASSETS; i++)
        work->fleet[i] = (Plan){interval[i], cost_rate[i]};
}

static void run_baseline(void *user) {
    Work *work = user;
    for (size_t i = 0; i < ASSETS; i++)
        work->theirs[i] = age_baseline_solve(&work->baseline, &work->assets[i]);
}

/* Shapes 2 to 5 and cost ratios 6 to 50. The baseline's search cannot answer "never replace", so
 * the few assets with that answer are drawn again. */
static void draw_assets(Work *work) {
    uint64_t state = 1;
    for (size_t i = 0; i < ASSETS;) {
        Asset *asset = &work->assets[i];
        asset->shape = random_between(&state, 2, 5);
        asset->scale = random_log_between(&state, 10, 1e5);
        asset->planned_cost = 1;
        asset->failure_cost = random_between(&state, 6, 50);
        work->models[i] = new_model(work->kind, asset);
        need(mopt_age_optimize(work->models[i], MOPT_RULE_AT_TIME, work->result, NULL));
        if (mopt_result_get(work->result, MOPT_KEY_INTERVAL) < INFINITY)
            i++;
        else
            mopt_age_free(work->models[i]);
    }
}

static bool compare(const Kind *kind) {
    static Work work;
    work.kind = kind;
    work.baseline = age_baseline_new(false);
    work.baseline.setting = kind->setting;
    need(mopt_result_new(&work.result, NULL));
    draw_assets(&work);

    printf("Age replacement, %s, %d assets\n", kind->title, ASSETS);
    Side single = {.run = run_single, .work = &work, .solves = ASSETS};
    Side fleet = {.run = run_fleet, .work = &work, .solves = ASSETS};
    Side baseline = {.run = run_baseline, .work = &work, .solves = ASSETS};
    time_in_turn(3, (Side *[]){&single, &fleet, &baseline}, COMPARISON_ROUNDS,
                 COMPARISON_ROUND_SECONDS);
    report_speed(&single, &baseline, 10);
    report("microseconds a row, mopt_fleet_age", 1e6 * fleet.seconds);
    report_aim("times faster in a fleet", baseline.seconds / fleet.seconds, 30);
    bool ok = report_differences(ASSETS, work.single, work.theirs);
    const Plan apart = largest_differences(ASSETS, work.fleet, work.single);
    ok &= report_at_most("fleet's difference from one solve", apart.interval + apart.cost_rate, 0);

    for (size_t i = 0; i < ASSETS; i++)
        mopt_age_free(work.models[i]);
    mopt_result_free(work.result);
    age_baseline_free(&work.baseline);
    return ok;
}

int main(void) {
    static const Kind kinds[] = {
        {"plain Weibull", {MOPT_FAMILY_WEIBULL, 0, 0, 0}, mopt_life_weibull},
        {"Weibull with discounting", {MOPT_FAMILY_WEIBULL, 0.5, 0, 0}, mopt_life_weibull},
        {"Weibull with downtime", {MOPT_FAMILY_WEIBULL, 0, 0.005, 0.03}, mopt_life_weibull},
        {"lognormal", {MOPT_FAMILY_LOGNORMAL, 0, 0, 0}, new_lognormal},
        {"gamma", {MOPT_FAMILY_GAMMA, 0, 0, 0}, mopt_life_gamma},
        {"log-logistic", {MOPT_FAMILY_LOGLOGISTIC, 0, 0, 0}, mopt_life_loglogistic},
        {"Gompertz", {MOPT_FAMILY_GOMPERTZ, 0, 0, 0}, mopt_life_gompertz}};
    bool ok = true;
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        ok &= compare(&kinds[i]);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
