#include "support/cycles.h"

#include "support/lives.h"
#include "support/suite.h"

const int32_t CYCLE_RULES[CYCLE_RULE_COUNT] = {AT_COUNT, OVERTIME, TIME_OR_COUNT,
                                               OVERTIME_OR_COUNT};

int32_t response_of(size_t trial) {
    return trial % 2 ? REPAIR : REPLACE;
}

mopt_age *with_cycles(mopt_age *model, mopt_life *cycle, double count_cost, double overtime_cost) {
    ASSERT_OK(mopt_age_set_cycles(model, cycle, count_cost, overtime_cost, &err));
    mopt_life_free(cycle);
    return model;
}

mopt_age *with_fixed_cycles(mopt_age *model, double length, double count_cost,
                            double overtime_cost) {
    ASSERT_OK(mopt_age_set_fixed_cycles(model, length, count_cost, overtime_cost, &err));
    return model;
}

mopt_age *with_jobs(mopt_age *model, job_kind kind, double length, double count_cost,
                    double overtime_cost) {
    switch (kind) {
    case JOBS_EXPONENTIAL:
        return with_cycles(model, exponential(length), count_cost, overtime_cost);
    case JOBS_GAMMA:
        return with_cycles(model, gamma_life(3.5, length / 3.5), count_cost, overtime_cost);
    case JOBS_WEIBULL:
        return with_cycles(model, weibull(2.5, 1.1 * length), count_cost, overtime_cost);
    case JOBS_LOGNORMAL:
        return with_cycles(model, lognormal(log(0.9 * length), 0.5), count_cost, overtime_cost);
    default:
        return with_fixed_cycles(model, length, count_cost, overtime_cost);
    }
}

double tolerance_of(job_kind kind) {
    return kind <= JOBS_GAMMA ? 1e-8 : 1e-6;
}

plan rule_at(const mopt_age *model, int32_t rule, double interval, double count) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_evaluate(model, rule, interval, count, result, &err));
    return take_plan(result);
}

plan best_of(const mopt_age *model, int32_t rule) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_optimize(model, rule, result, &err));
    return take_plan(result);
}

plan break_even_of(const mopt_age *model, int32_t rule) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_break_even(model, rule, result, &err));
    return take_plan(result);
}
