#include "support/systems.h"

#include "support/lives.h"
#include "support/random.h"

mopt_repair *empty_system(int32_t accounting, double planned_cost, double failure_cost) {
    mopt_repair *model = NULL;
    ASSERT_OK(mopt_repair_new(accounting, planned_cost, failure_cost, &model, &err));
    return model;
}

void add_units(mopt_repair *model, size_t copies, int32_t subsystem, mopt_life *life,
               double repair_cost) {
    for (size_t i = 0; i < copies; i++)
        ASSERT_OK(mopt_repair_add_unit(model, subsystem, life, repair_cost, &err));
    mopt_life_free(life);
}

static plan take_system_plan(mopt_result *result) {
    const plan answer = take_plan(result);
    ASSERT_CLOSE(answer.planned_rate + answer.failure_rate + answer.repair_rate, answer.cost_rate,
                 1e-14);
    return answer;
}

plan system_plan_at(const mopt_repair *model, double interval, double threshold) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_repair_evaluate(model, interval, threshold, result, &err));
    return take_system_plan(result);
}

plan best_system_plan(const mopt_repair *model, int32_t policy) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_repair_optimize(model, policy, result, &err));
    return take_system_plan(result);
}

repair_problem paper_system(int32_t accounting) {
    const repair_unit a = WEIBULL_UNIT(CRITICAL, 3, 5, 7);
    const repair_unit b = WEIBULL_UNIT(REPAIRABLE, 3.5, 10.6944880005339, 5);
    return (repair_problem){accounting, 50, 75, 1, 6, {a, a, a, b, b, b}};
}

repair_problem random_system(uint64_t *seed, int32_t accounting) {
    repair_problem problem = {.accounting = accounting, .planned_cost = 1};
    problem.failure_cost = random_log_between(seed, 0.8, 50);
    const size_t critical = (size_t)random_between(seed, 1, 5);
    problem.needed = (size_t)random_between(seed, 1, (double)critical + 1);
    problem.count = critical + (size_t)random_between(seed, 0, 3);
    for (size_t i = 0; i < problem.count; i++) {
        problem.units[i].subsystem = i < critical ? CRITICAL : REPAIRABLE;
        problem.units[i].terms = random_terms(seed);
        problem.units[i].repair_cost = random_log_between(seed, 0.03, i < critical ? 3 : 0.5);
    }
    return problem;
}

mopt_life *first_term_weibull(hazard_terms terms) {
    return weibull(terms.term[0].size, terms.term[0].age);
}

mopt_repair *system_model(const repair_problem *problem, life_maker make) {
    mopt_repair *model =
        empty_system(problem->accounting, problem->planned_cost, problem->failure_cost);
    for (size_t i = 0; i < problem->count; i++) {
        const repair_unit *unit = &problem->units[i];
        add_units(model, 1, unit->subsystem, make(unit->terms), unit->repair_cost);
    }
    ASSERT_OK(mopt_repair_set_needed(model, problem->needed, &err));
    return model;
}
