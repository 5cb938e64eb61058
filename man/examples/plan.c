/* When to replace an asset, and what that saves.
 *
 *     plan                               plans three sample assets
 *     plan SHAPE SCALE PLANNED FAILURE   plans one with a Weibull life and these two costs
 *
 * cc plan.c $(pkg-config --cflags --libs maintopt) -lm */
#include <maintopt.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* Intervals that cost at most this share more than the best are reported as well. */
static const double BAND = 0.01;

typedef struct {
    const char *name;
    const char *time_unit;
    mopt_curve_fn hazard; /* NULL: the Weibull life below */
    double shape, scale;
    double planned_cost, failure_cost;
} Asset;

/* Failures per hour: faults of manufacture that fade, plus wear that grows. */
static int32_t bathtub(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = 0.5 / sqrt(40000 * t[i]) + 5 / 1200.0 * pow(t[i] / 1200, 4);
    return 0;
}

/* The first life is the one that the NIST/SEMATECH e-Handbook of Statistical Methods fits to its
 * test data. The other lives and all the costs are synthetic. */
static const Asset SAMPLES[] = {
    {"Test unit of the NIST/SEMATECH handbook", "hour", NULL, 1.7208, 606.53, 100, 1000},
    {"Pump", "hour", bathtub, 0, 0, 250, 3000},
    {"Control board", "hour", NULL, 0.9, 20000, 400, 900},
};

static void print_plan(const Asset *asset, const mopt_result *result) {
    const char *unit = asset->time_unit;
    const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
    const double rate = mopt_result_get(result, MOPT_KEY_COST_RATE);
    const double cycle = mopt_result_get(result, MOPT_KEY_CYCLE_LENGTH);

    printf("%s\n", asset->name);
    if (asset->hazard)
        printf("  Life     a bathtub hazard, given as a callback\n");
    else
        printf("  Life     Weibull, shape %g, scale %g %ss\n", asset->shape, asset->scale, unit);
    printf("  Costs    %g for a planned replacement, %g for a failure\n", asset->planned_cost,
           asset->failure_cost);

    if (isinf(interval)) {
        printf("  Plan     run to failure: replacing it earlier saves nothing\n");
        printf("  Cost     %.5g per %s\n", rate, unit);
        printf("  Expect   a failure every %.5g %ss\n", cycle, unit);
        return;
    }
    printf("  Plan     replace at the age of %.5g %ss\n", interval, unit);
    const double low = mopt_result_get(result, MOPT_KEY_INTERVAL_LOW);
    const double high = mopt_result_get(result, MOPT_KEY_INTERVAL_HIGH);
    if (isinf(high))
        printf("  Leeway   any age from %.5g on", low);
    else
        printf("  Leeway   any age from %.5g to %.5g", low, high);
    printf(" costs at most %g%% more\n", 100 * BAND);
    printf("  Cost     %.5g per %s, %.3g%% less than running to failure (%.5g)\n", rate, unit,
           100 * mopt_result_get(result, MOPT_KEY_SAVING),
           mopt_result_get(result, MOPT_KEY_BASELINE_COST_RATE));
    printf("  Expect   a replacement every %.5g %ss, %.3g%% of them after a failure\n", cycle, unit,
           100 * mopt_result_get(result, MOPT_KEY_FAILURES));
}

static bool plan(const Asset *asset) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;

    /* MOPT_OK is 0, so the chain stops at the first call that fails. */
    const bool failed =
        (asset->hazard ? mopt_life_from_hazard(asset->hazard, NULL, NULL, NULL, &life, &err)
                       : mopt_life_weibull(asset->shape, asset->scale, &life, &err)) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, asset->planned_cost, asset->failure_cost,
                     &model, &err) ||
        mopt_age_set_band(model, BAND, &err) || mopt_result_new(&result, &err) ||
        mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err);
    if (failed)
        fprintf(stderr, "plan: %s\n", err.message);
    else
        print_plan(asset, result);

    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(life);
    return !failed;
}

static bool plan_samples(void) {
    for (size_t i = 0; i < sizeof SAMPLES / sizeof *SAMPLES; i++) {
        if (i > 0)
            putchar('\n');
        if (!plan(&SAMPLES[i]))
            return false;
    }
    return true;
}

/* Whether the number is in range is for the library to say. */
static bool parse(const char *name, const char *text, double *out) {
    char *end = NULL;
    *out = strtod(text, &end);
    if (end != text && *end == '\0')
        return true;
    fprintf(stderr, "plan: %s must be a number, not \"%s\"\n", name, text);
    return false;
}

int main(int argc, char **argv) {
    if (argc == 1)
        return plan_samples() ? EXIT_SUCCESS : EXIT_FAILURE;

    Asset asset = {.name = "Your asset", .time_unit = "time unit"};
    if (argc == 5 && parse("SHAPE", argv[1], &asset.shape) &&
        parse("SCALE", argv[2], &asset.scale) && parse("PLANNED", argv[3], &asset.planned_cost) &&
        parse("FAILURE", argv[4], &asset.failure_cost))
        return plan(&asset) ? EXIT_SUCCESS : EXIT_FAILURE;

    fputs("usage: plan [SHAPE SCALE PLANNED FAILURE]\n"
          "  SHAPE, SCALE  of the asset's Weibull life; a shape above 1 means that it wears out\n"
          "  PLANNED       the cost of a planned replacement\n"
          "  FAILURE       the whole cost of a failure, its replacement included\n",
          stderr);
    return 2;
}
