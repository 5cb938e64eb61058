/* Fitting a life to records: a Weibull beside GSL's BFGS, and as the rows multiply. */
#include "bench/baseline_fit.h"
#include "bench/scaling.h"
#include "bench/timing.h"
#include "support/random.h"

#include <maintopt.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { SIZES = 2 };

static const Scaling ROWS = {.n = SIZES, .smallest = 1e5, .time_growth = 12, .heap_growth = 12};

typedef struct {
    Records records;
    int32_t family;
    WeibullFit ours, theirs;
    size_t baseline_passes;
    bool failed;
} Work;

/* The result, and so the scratch memory, is made anew for every fit. */
static void fit_records(void *user) {
    Work *work = user;
    const Records *r = &work->records;
    mopt_error err;
    mopt_life *life = NULL;
    mopt_result *result = NULL;
    if (mopt_result_new(&result, &err) || mopt_life_fit(work->family, r->n, r->lower, r->upper,
                                                        r->entry, NULL, &life, result, &err)) {
        fprintf(stderr, "%s\n", err.message);
        work->failed = true;
    }
    size_t n = 0;
    const double *parameters = mopt_result_array(result, MOPT_KEY_PARAMETERS, &n);
    work->ours = n == 2 ? (WeibullFit){parameters[0], parameters[1],
                                       mopt_result_get(result, MOPT_KEY_LOG_LIKELIHOOD)}
                        : (WeibullFit){NAN, NAN, NAN};
    mopt_result_free(result);
    mopt_life_free(life);
}

static void fit_with_bfgs(void *user) {
    Work *work = user;
    work->theirs = fit_baseline_solve(&work->records, &work->baseline_passes);
}

static bool compare_with_bfgs(const char *name, Work *work) {
    printf("Weibull fit, %zu rows, %s\n", work->records.n, name);
    work->family = MOPT_FAMILY_WEIBULL;
    Side ours = {.run = fit_records, .work = work, .solves = 1};
    Side baseline = {.run = fit_with_bfgs, .work = work, .solves = 1};
    time_side_by_side(&ours, &baseline);
    report_speed(&ours, &baseline, 5);
    report("passes over the rows, baseline", (double)work->baseline_passes);

    /* The baseline stops at a gradient of 1e-6, which costs the likelihood about its square. The
     * rest of that allowance is for rounding in a sum of a million terms. */
    const WeibullFit a = work->ours;
    const WeibullFit b = work->theirs;
    bool ok = report_at_most("relative difference in shape", fabs(a.shape / b.shape - 1), 2e-6);
    ok &= report_at_most("relative difference in scale", fabs(a.scale / b.scale - 1), 2e-6);
    return report_at_most("relative difference in log-likelihood",
                          fabs(a.log_likelihood / b.log_likelihood - 1), 1e-11) &&
           ok;
}

static bool measure_family(const char *name, int32_t family, Work *works) {
    works[0].family = works[1].family = family;
    return report_scaling(&ROWS, name, fit_records, (void *const[]){&works[0], &works[1]});
}

static bool measure_records(const char *name, bool mixed) {
    Work works[SIZES];
    bool ok = true;
    for (size_t i = 0; i < SIZES; i++) {
        works[i] = (Work){.records = random_records((size_t)scaling_size(&ROWS, i), mixed)};
        ok &= compare_with_bfgs(name, &works[i]);
    }
    printf("Fitting, %s\n", name);
    print_scaling_heading(&ROWS, "rows");
    ok &= measure_family("Weibull", MOPT_FAMILY_WEIBULL, works);
    ok &= measure_family("best of six families", MOPT_FAMILY_BEST, works);
    for (size_t i = 0; i < SIZES; i++) {
        ok &= !works[i].failed;
        records_free(&works[i].records);
    }
    return ok;
}

enum { COLUMNS = 5 };

typedef struct {
    Records records;
    int32_t family;
    double *covariates; /* or NULL */
    bool failed;
} ModelWork;

static void fit_model(void *user) {
    ModelWork *work = user;
    const Records *r = &work->records;
    mopt_error err;
    mopt_fit *fit = NULL;
    mopt_life *life = NULL;
    mopt_result *result = NULL;
    if (mopt_result_new(&result, &err) ||
        mopt_fit_new(work->family, r->n, r->lower, r->upper, NULL, NULL, &fit, &err) ||
        mopt_fit_set_covariates(fit, work->covariates ? COLUMNS : 0, work->covariates, &err) ||
        mopt_fit_solve(fit, &life, result, &err)) {
        fprintf(stderr, "%s\n", err.message);
        work->failed = true;
    }
    mopt_life_free(life);
    mopt_fit_free(fit);
    mopt_result_free(result);
}

/* Weibull records whose ages are shrunk by covariates, or else for three units in ten. */
static ModelWork model_work(size_t n, int32_t family) {
    ModelWork work = {random_records(n, false), family, NULL, false};
    if (family == MOPT_FAMILY_WEIBULL && !(work.covariates = malloc(n * COLUMNS * sizeof(double))))
        abort();
    uint64_t seed = 9;
    for (size_t i = 0; i < n; i++) {
        double factor = !work.covariates && random_unit(&seed) < 0.3 ? 0.1 : 1;
        for (size_t j = 0; work.covariates && j < COLUMNS; j++) {
            work.covariates[i * COLUMNS + j] = random_unit(&seed);
            factor *= exp(-0.2 * work.covariates[i * COLUMNS + j]);
        }
        work.records.lower[i] *= factor;
        work.records.upper[i] *= factor;
    }
    return work;
}

static bool measure_model(const char *name, int32_t family) {
    ModelWork works[SIZES];
    for (size_t i = 0; i < SIZES; i++)
        works[i] = model_work((size_t)scaling_size(&ROWS, i), family);
    bool ok = report_scaling(&ROWS, name, fit_model, (void *const[]){&works[0], &works[1]});
    for (size_t i = 0; i < SIZES; i++) {
        ok &= !works[i].failed;
        records_free(&works[i].records);
        free(works[i].covariates);
    }
    return ok;
}

int main(void) {
    bool ok = measure_records("failures and survivors", false);
    ok &= measure_records("all four kinds of row", true);
    printf("Fitting, wider models\n");
    print_scaling_heading(&ROWS, "rows");
    ok &= measure_model("Weibull mixture", MOPT_FAMILY_WEIBULL_MIXTURE);
    ok &= measure_model("five covariates", MOPT_FAMILY_WEIBULL);
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
