/* From maintenance records to a replacement age, a due time, a budget and a stock of spares.
 *
 *     plan                               plans three sample assets, and a class of ten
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

static const double HOURS_A_YEAR = 2000;

typedef struct {
    const char *name;
    const char *time_unit;
    enum { FROM_RECORDS, FROM_CALLBACK, FROM_WEIBULL } source; /* of its life */
    double shape, scale;
    double planned_cost, failure_cost;
    double age;
} Asset;

typedef struct {
    double first_due, cost;
} Budget;

/* The life test in section 8.4.1.3 of the NIST/SEMATECH e-Handbook of Statistical Methods: of 20
 * units, 10 failed at these hours, and 10 were still running after 500. */
enum { ROWS = 11 };
static const double LOWER[ROWS] = {54, 187, 216, 240, 244, 335, 361, 373, 375, 386, 500};
static const double UPPER[ROWS] = {54, 187, 216, 240, 244, 335, 361, 373, 375, 386, INFINITY};
static const double COUNT[ROWS] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 10};

/* Failures per hour: faults of manufacture that fade, plus wear that grows. */
static int32_t bathtub(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = 0.5 / sqrt(40000 * t[i]) + 5 / 1200.0 * pow(t[i] / 1200, 4);
    return 0;
}

/* Apart from the handbook's records, all is synthetic. */
static const Asset SAMPLES[] = {
    {"Test unit of the NIST/SEMATECH handbook", "hour", FROM_RECORDS, 0, 0, 100, 1000, 150},
    {"Pump", "hour", FROM_CALLBACK, 0, 0, 250, 3000, 400},
    {"Control board", "hour", FROM_WEIBULL, 0.9, 20000, 400, 900, 5000},
};

static mopt_status make_life(const Asset *asset, mopt_life **life, mopt_result *result,
                             mopt_error *err) {
    if (asset->source == FROM_RECORDS)
        return mopt_life_fit(MOPT_FAMILY_WEIBULL, ROWS, LOWER, UPPER, NULL, COUNT, life, result,
                             err);
    if (asset->source == FROM_CALLBACK)
        return mopt_life_from_hazard(bathtub, NULL, NULL, NULL, life, err);
    return mopt_life_weibull(asset->shape, asset->scale, life, err);
}

static void print_asset(const Asset *asset, const mopt_result *fit) {
    const char *unit = asset->time_unit;
    printf("%s\n", asset->name);
    if (asset->source == FROM_RECORDS) {
        const double *parameters = mopt_result_array(fit, MOPT_KEY_PARAMETERS, NULL);
        const double *errors = mopt_result_array(fit, MOPT_KEY_STANDARD_ERRORS, NULL);
        printf("  Records  %d failures, and %g units still running at %g %ss\n", ROWS - 1,
               COUNT[ROWS - 1], LOWER[ROWS - 1], unit);
        printf("  Life     Weibull, shape %.5g, scale %.5g %ss (standard errors %.3g, %.3g)\n",
               parameters[0], parameters[1], unit, errors[0], errors[1]);
    } else if (asset->source == FROM_CALLBACK) {
        printf("  Life     a bathtub hazard, given as a callback\n");
    } else {
        printf("  Life     Weibull, shape %g, scale %g %ss\n", asset->shape, asset->scale, unit);
    }
    printf("  Costs    %g for a planned replacement, %g for a failure\n", asset->planned_cost,
           asset->failure_cost);
}

static void print_plan(const char *unit, const mopt_result *result) {
    const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
    const double rate = mopt_result_get(result, MOPT_KEY_COST_RATE);
    const double cycle = mopt_result_get(result, MOPT_KEY_CYCLE_LENGTH);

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

/* `result` comes in holding the plan. */
static mopt_status add_to_budget(const Asset *asset, const mopt_age *model, mopt_result *result,
                                 Budget *budget, mopt_error *err) {
    const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
    const double due = mopt_result_get(result, MOPT_KEY_TIME_UNTIL_DUE);
    const double risk = mopt_result_get(result, MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE);
    if (mopt_age_forecast(model, interval, 1, &HOURS_A_YEAR, result, err))
        return err->status;
    const double cost = *mopt_result_array(result, MOPT_KEY_PERIOD_COSTS, NULL);

    if (isfinite(due))
        printf("  Due      in %.0f hours, being %g old; %.1f%% chance of failing first\n", due,
               asset->age, 100 * risk);
    printf("  Budget   %.0f for the next year: %.2f planned replacements, %.2f failures\n", cost,
           *mopt_result_array(result, MOPT_KEY_PERIOD_REPLACEMENTS, NULL),
           *mopt_result_array(result, MOPT_KEY_PERIOD_FAILURES, NULL));
    budget->first_due = fmin(budget->first_due, due);
    budget->cost += cost;
    return MOPT_OK;
}

/* `budget` is NULL for an asset whose age and working year are not known. */
static bool plan(const Asset *asset, Budget *budget) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *fit = NULL;
    mopt_result *result = NULL;

    /* MOPT_OK is 0, so the chain stops at the first call that fails. */
    bool failed =
        mopt_result_new(&fit, &err) || make_life(asset, &life, fit, &err) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, asset->planned_cost, asset->failure_cost,
                     &model, &err) ||
        mopt_age_set_band(model, BAND, &err) || mopt_age_set_current_age(model, asset->age, &err) ||
        mopt_result_new(&result, &err) || mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err);
    if (!failed) {
        print_asset(asset, fit);
        print_plan(asset->time_unit, result);
        failed = budget && add_to_budget(asset, model, result, budget, &err);
    }
    if (failed)
        fprintf(stderr, "plan: %s\n", err.message);

    mopt_result_free(result);
    mopt_result_free(fit);
    mopt_age_free(model);
    mopt_life_free(life);
    return !failed;
}

static bool plan_samples(void) {
    Budget budget = {INFINITY, 0};
    for (size_t i = 0; i < sizeof SAMPLES / sizeof *SAMPLES; i++) {
        if (!plan(&SAMPLES[i], &budget))
            return false;
        putchar('\n');
    }
    printf("The first replacement is due in %.0f hours.\n", budget.first_due);
    printf("Budget %.0f for the next year, of %g running hours.\n", budget.cost, HOURS_A_YEAR);
    return true;
}

/* A class: assets that share one life and its costs, and differ in age. Synthetic, in years. */
enum { BREAKERS = 10 };
static const double BREAKER_AGES[BREAKERS] = {3, 12, 18.5, 26, 31, 39, 47, 55, 58, 66};
static const double INTEREST = 0.04;
static const double YEARS_AHEAD = 10;
static const double SERVICE_LEVEL = 0.95;
static const double YEARS_PUT_OFF = 1;

static mopt_status print_class(const mopt_age *model, mopt_result *result, mopt_error *err) {
    if (mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, err))
        return err->status;
    const double interval = mopt_result_get(result, MOPT_KEY_INTERVAL);
    printf("\nA class of %d circuit breakers, at %g%% interest\n", BREAKERS, 100 * INTEREST);
    printf("  Plan     replace each at the age of %.1f years\n", interval);

    if (mopt_fleet_forecast(model, interval, BREAKERS, BREAKER_AGES, 1, &YEARS_AHEAD, result, err))
        return err->status;
    printf("  Budget   %.0f for the next %g years, or %.0f in today's money\n",
           *mopt_result_array(result, MOPT_KEY_PERIOD_COSTS, NULL), YEARS_AHEAD,
           *mopt_result_array(result, MOPT_KEY_PERIOD_PRESENT_VALUES, NULL));

    if (mopt_fleet_spares(model, interval, BREAKERS, BREAKER_AGES, YEARS_AHEAD, SERVICE_LEVEL,
                          result, err))
        return err->status;
    printf("  Spares   %g are enough for that time, with a chance of %.1f%%\n",
           mopt_result_get(result, MOPT_KEY_STOCK),
           100 * mopt_result_get(result, MOPT_KEY_SERVICE_LEVEL));

    if (mopt_fleet_deferral(model, BREAKERS, BREAKER_AGES, YEARS_PUT_OFF, result, err))
        return err->status;
    const double *extra = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL);
    size_t first = 0;
    for (size_t i = 1; i < BREAKERS; i++)
        first = extra[i] > extra[first] ? i : first;
    printf("  Urgent   the one that is %g years old: putting it off for %g year costs %.0f\n",
           BREAKER_AGES[first], YEARS_PUT_OFF, extra[first]);
    return MOPT_OK;
}

static bool plan_class(void) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;

    const bool failed = mopt_life_weibull(3.7267, 81.147, &life, &err) ||
                        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, 2000, 9000, &model, &err) ||
                        mopt_age_set_discount_rate(model, INTEREST, &err) ||
                        mopt_result_new(&result, &err) || print_class(model, result, &err);
    if (failed)
        fprintf(stderr, "plan: %s\n", err.message);

    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(life);
    return !failed;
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
        return plan_samples() && plan_class() ? EXIT_SUCCESS : EXIT_FAILURE;

    Asset asset = {.name = "Your asset", .time_unit = "time unit", .source = FROM_WEIBULL};
    if (argc == 5 && parse("SHAPE", argv[1], &asset.shape) &&
        parse("SCALE", argv[2], &asset.scale) && parse("PLANNED", argv[3], &asset.planned_cost) &&
        parse("FAILURE", argv[4], &asset.failure_cost))
        return plan(&asset, NULL) ? EXIT_SUCCESS : EXIT_FAILURE;

    fputs("usage: plan [SHAPE SCALE PLANNED FAILURE]\n"
          "  SHAPE, SCALE  of the asset's Weibull life; a shape above 1 means that it wears out\n"
          "  PLANNED       the cost of a planned replacement\n"
          "  FAILURE       the whole cost of a failure, its replacement included\n",
          stderr);
    return 2;
}
