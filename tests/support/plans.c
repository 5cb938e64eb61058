#include "support/plans.h"

#include "support/suite.h"

mopt_result *new_result(void) {
    mopt_result *result = NULL;
    ASSERT_OK(mopt_result_new(&result, &err));
    return result;
}

plan read_plan(const mopt_result *result) {
    return (plan){
        .cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE),
        .error = mopt_result_get(result, MOPT_KEY_COST_RATE_ERROR),
        .baseline = mopt_result_get(result, MOPT_KEY_BASELINE_COST_RATE),
        .saving = mopt_result_get(result, MOPT_KEY_SAVING),
        .interval = mopt_result_get(result, MOPT_KEY_INTERVAL),
        .low = mopt_result_get(result, MOPT_KEY_INTERVAL_LOW),
        .high = mopt_result_get(result, MOPT_KEY_INTERVAL_HIGH),
        .failures = mopt_result_get(result, MOPT_KEY_FAILURES),
        .cycle_length = mopt_result_get(result, MOPT_KEY_CYCLE_LENGTH),
        .count = mopt_result_get(result, MOPT_KEY_COUNT),
        .break_even_cost = mopt_result_get(result, MOPT_KEY_BREAK_EVEN_COST),
        .threshold = mopt_result_get(result, MOPT_KEY_THRESHOLD),
        .failure_chance = mopt_result_get(result, MOPT_KEY_FAILURE_PROBABILITY),
        .planned_rate = mopt_result_get(result, MOPT_KEY_PLANNED_COST_RATE),
        .failure_rate = mopt_result_get(result, MOPT_KEY_FAILURE_COST_RATE),
        .repair_rate = mopt_result_get(result, MOPT_KEY_REPAIR_COST_RATE),
        .availability = mopt_result_get(result, MOPT_KEY_AVAILABILITY),
        .binding_limit = mopt_result_get(result, MOPT_KEY_BINDING_LIMIT),
        .time_until_due = mopt_result_get(result, MOPT_KEY_TIME_UNTIL_DUE),
        .failure_chance_until_due = mopt_result_get(result, MOPT_KEY_FAILURE_PROBABILITY_UNTIL_DUE),
    };
}

bool result_is_empty(const mopt_result *result) {
    for (int32_t key = MOPT_KEY_COST_RATE; key < MOPT_KEY_COST_RATES; key++)
        if (!isnan(mopt_result_get(result, key)))
            return false;
    for (int32_t key = MOPT_KEY_COST_RATES; key <= MOPT_KEY_PERIOD_COSTS; key++) {
        size_t n = 1;
        if (mopt_result_array(result, key, &n) || n != 0)
            return false;
    }
    return true;
}

mopt_age *age_model(mopt_life *life, int32_t on_failure, double planned_cost, double failure_cost) {
    mopt_age *model = NULL;
    ASSERT_OK(mopt_age_new(life, on_failure, planned_cost, failure_cost, &model, &err));
    mopt_life_free(life);
    return model;
}

plan take_plan(mopt_result *result) {
    const plan answer = read_plan(result);
    mopt_result_free(result);
    return answer;
}

plan plan_at(const mopt_age *model, double interval) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_evaluate(model, MOPT_RULE_AT_TIME, interval, 0, result, &err));
    return take_plan(result);
}

plan best_plan(const mopt_age *model) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_optimize(model, MOPT_RULE_AT_TIME, result, &err));
    return take_plan(result);
}

plan solve_age(mopt_life *life, int32_t on_failure, double planned_cost, double failure_cost) {
    mopt_age *model = age_model(life, on_failure, planned_cost, failure_cost);
    const plan best = best_plan(model);
    mopt_age_free(model);
    return best;
}
