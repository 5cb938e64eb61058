/* A machine runs jobs, and stopping one halfway costs extra. Should it be replaced at an age, after
 * a number of jobs, or at the first job end after an age? The numbers are synthetic.
 *
 * cc cycles.c $(pkg-config --cflags --libs maintopt) -lm */
#include <maintopt.h>

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>

/* A replacement in the middle of a job, after a counted job, after overtime; and a failure. */
static const double PLANNED_COST = 1000, COUNT_COST = 900, OVERTIME_COST = 950;
static const double FAILURE_COST = 5000;

typedef struct {
    const char *name;
    int32_t rule;
    bool has_break_even;
} Rule;

static const Rule RULES[] = {
    {"at time", MOPT_RULE_AT_TIME, false},
    {"at count", MOPT_RULE_AT_COUNT, true},
    {"overtime", MOPT_RULE_OVERTIME, true},
    {"time or count", MOPT_RULE_TIME_OR_COUNT, false},
    {"overtime or count", MOPT_RULE_OVERTIME_OR_COUNT, false},
};

/* A key that the rule does not have reads as NaN. */
static void print_cell(const mopt_result *result, int32_t key, int width, int decimals) {
    const double value = mopt_result_get(result, key);
    if (isfinite(value))
        printf("%*.*f", width, decimals, value);
    else
        printf("%*s", width, isnan(value) ? "-" : "never");
}

static mopt_status print_rule(const mopt_age *model, const Rule *rule, mopt_result *result,
                              mopt_error *err) {
    if (mopt_age_optimize(model, rule->rule, result, err))
        return err->status;
    printf("%-17s", rule->name);
    print_cell(result, MOPT_KEY_INTERVAL, 7, 0);
    print_cell(result, MOPT_KEY_COUNT, 6, 0);
    print_cell(result, MOPT_KEY_COST_RATE, 11, 4);

    if (rule->has_break_even && mopt_age_break_even(model, rule->rule, result, err))
        return err->status;
    print_cell(result, MOPT_KEY_BREAK_EVEN_COST, 12, 1);
    putchar('\n');
    return MOPT_OK;
}

int main(void) {
    mopt_error err;
    mopt_life *life = NULL;
    mopt_life *job = NULL;
    mopt_age *model = NULL;
    mopt_result *result = NULL;

    /* In hours: the machine wears out, and a job takes 80 on average. */
    bool failed =
        mopt_life_weibull(2.5, 1000, &life, &err) || mopt_life_gamma(2, 40, &job, &err) ||
        mopt_age_new(life, MOPT_ON_FAILURE_REPLACE, PLANNED_COST, FAILURE_COST, &model, &err) ||
        mopt_age_set_cycles(model, job, COUNT_COST, OVERTIME_COST, &err) ||
        mopt_result_new(&result, &err);
    if (!failed)
        printf("%-17s%7s%6s%11s%12s\n", "rule", "hours", "jobs", "cost/hour", "break-even");
    for (size_t i = 0; !failed && i < sizeof RULES / sizeof *RULES; i++)
        failed = print_rule(model, &RULES[i], result, &err) != MOPT_OK;
    if (failed)
        fprintf(stderr, "cycles: %s\n", err.message);

    mopt_result_free(result);
    mopt_age_free(model);
    mopt_life_free(job);
    mopt_life_free(life);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
