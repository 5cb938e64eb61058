/* Results as plain values, and age models as expressions. A refusal fails the test. */
#ifndef TESTS_PLANS_H
#define TESTS_PLANS_H

#include <maintopt.h>
#include <stdbool.h>

typedef struct {
    double cost_rate, error, baseline, saving, interval, low, high, failures, cycle_length;
    double count, break_even_cost;
    double threshold, failure_chance, planned_rate, failure_rate, repair_rate;
    double availability, binding_limit, time_until_due, failure_chance_until_due;
} plan;

mopt_result *new_result(void);
plan read_plan(const mopt_result *result);
/* Frees `result`. */
plan take_plan(mopt_result *result);
bool result_is_empty(const mopt_result *result);

enum { REPLACE = MOPT_ON_FAILURE_REPLACE, REPAIR = MOPT_ON_FAILURE_MINIMAL_REPAIR };

/* Frees `life`. */
mopt_age *age_model(mopt_life *life, int32_t on_failure, double planned_cost, double failure_cost);

/* These use the rule AT_TIME. */
plan plan_at(const mopt_age *model, double interval);
plan best_plan(const mopt_age *model);
/* The best plan of a model that is needed for nothing else. Frees `life`. */
plan solve_age(mopt_life *life, int32_t on_failure, double planned_cost, double failure_cost);

#endif
