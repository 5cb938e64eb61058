/* From 20 synthetic records to a plan under their Weibull posterior, beside 100 baseline solves. */
#include "bench/baseline_age.h"
#include "bench/timing.h"
#include "support/random.h"

#include <stdio.h>
#include <stdlib.h>

enum { RECORDS = 20, BASELINE_SOLVES = 100 };

typedef struct {
    double lower[RECORDS], upper[RECORDS];
    bool has_scale_prior, plans;
    mopt_result *result;
} Work;

typedef struct {
    AgeBaseline baseline;
    Asset assets[BASELINE_SOLVES];
} BaselineWork;

static void run_ours(void *user) {
    const Work *w = user;
    mopt_error err;
    mopt_fit *fit = NULL;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    if (mopt_fit_new(MOPT_FAMILY_WEIBULL, RECORDS, w->lower, w->upper, NULL, NULL, &fit, &err) ||
        mopt_fit_set_prior(fit, 0, 1.5, 4, &err) ||
        (w->has_scale_prior && mopt_fit_set_prior(fit, 1, 600, 6000, &err)) ||
        mopt_fit_posterior(fit, &life, w->result, &err) ||
        (w->plans && (mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 1, 10, &model, &err) ||
                      mopt_age_optimize(model, MOPT_RULE_AT_TIME, w->result, &err)))) {
        fprintf(stderr, "%s\n", err.message);
        abort();
    }
    mopt_age_free(model);
    mopt_life_free(life);
    mopt_fit_free(fit);
}

static void run_baseline(void *user) {
    BaselineWork *w = user;
    for (size_t i = 0; i < BASELINE_SOLVES; i++)
        if (!(age_baseline_solve(&w->baseline, &w->assets[i]).cost_rate > 0))
            abort();
}

static void compare(int failures, BaselineWork *rival, mopt_result *result) {
    uint64_t seed = 1;
    Work fit = {.has_scale_prior = failures == 0, .result = result};
    for (int i = 0; i < RECORDS; i++) {
        fit.lower[i] = random_between(&seed, 200, 1000);
        fit.upper[i] = i < failures ? fit.lower[i] : INFINITY;
    }
    Work whole = fit;
    whole.plans = true;
    Side posterior = {.run = run_ours, .work = &fit, .solves = 1};
    Side plan = {.run = run_ours, .work = &whole, .solves = 1};
    Side baseline = {.run = run_baseline, .work = rival, .solves = 1};
    time_in_turn(3, (Side *[]){&posterior, &plan, &baseline}, COMPARISON_ROUNDS,
                 COMPARISON_ROUND_SECONDS);
    printf("An uncertain plan from %d records with %d failures\n", RECORDS, failures);
    report("milliseconds, posterior alone", 1e3 * posterior.seconds);
    report("milliseconds, records to plan", 1e3 * plan.seconds);
    report("milliseconds, 100 baseline solves", 1e3 * baseline.seconds);
    report_aim("100 baseline solves over the plan", baseline.seconds / plan.seconds, 1);
}

int main(void) {
    BaselineWork rival = {.baseline = age_baseline_new(false)};
    random_assets(BASELINE_SOLVES, rival.assets);
    mopt_result *result;
    if (mopt_result_new(&result, NULL))
        return EXIT_FAILURE;
    const int failures[] = {0, 1, 3, 10, RECORDS};
    for (size_t i = 0; i < sizeof failures / sizeof *failures; i++)
        compare(failures[i], &rival, result);
    mopt_result_free(result);
    age_baseline_free(&rival.baseline);
    return EXIT_SUCCESS;
}
