/* Discounting with downtime, and with the limits, the objective, lists and bands. */
#include "support/brute_force.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"

START_TEST(optima_match_the_reference) {
    const double failure_costs[] = {70, 3};
    const double cost_rates[] = {0.357848461545471, 0.0787839783710615};
    const double intervals[] = {42.2417227805775, 180.096264723751};
    for (size_t i = 0; i < 2; i++) {
        mopt_age *model = age_model(weibull(2.5, 100), response_of(i), 10, failure_costs[i]);
        const plan best = best_plan(with_downtime(discounted(model, 0.004), 2, 9));
        ASSERT_CLOSE(best.cost_rate, cost_rates[i], 1e-9);
        ASSERT_CLOSE(best.interval, intervals[i], 1e-6);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(awkward_lives_agree_with_quadrature_and_beat_a_grid) {
    uint64_t seed = 21;
    for (size_t trial = 0; trial < 24; trial++) {
        const age_problem problem = random_age_problem(&seed, response_of(trial));
        brute_settings settings;
        settings.discount_rate = random_log_between(&seed, 0.01, 2);
        settings.planned_downtime = random_log_between(&seed, 1e-4, 3e-3);
        settings.failure_downtime = random_log_between(&seed, 1e-3, 0.5);
        mopt_age *model =
            age_model(hazard_only(problem.terms), problem.on_failure, 1, problem.failure_cost);
        with_downtime(discounted(model, settings.discount_rate), settings.planned_downtime,
                      settings.failure_downtime);
        const plan best = best_plan(model);
        const brute_run run = brute_run_from(&problem, settings, 0, best.interval, 1);
        ASSERT_CLOSE_IN(best.cost_rate, run.spent / run.time, 2e-9, "trial %zu", trial);
        for (int i = 0; i < 30; i++)
            ck_assert_double_le(best.cost_rate,
                                plan_at(model, 0.02 * pow(1.2, i)).cost_rate * (1 + 2e-9));
        mopt_age_free(model);
    }
}
END_TEST

/* Downtime over uptime is 1 / T + T / 2500: least at 50, and 0.05 at 25 and at 100. */
static mopt_age *overhauled(double repair_cost) {
    return discounted(with_downtime(age_model(weibull(2, 100), REPAIR, 10, repair_cost), 1, 4),
                      0.01);
}

START_TEST(availability_and_its_limit_are_not_discounted) {
    for (int dear = 0; dear < 2; dear++) {
        mopt_age *model = with_limit(overhauled(dear ? 1000 : 1), MIN_AVAILABILITY, 1 / 1.05);
        const plan best = best_plan(model);
        ASSERT_CLOSE(best.interval, dear ? 25 : 100, 1e-8);
        ASSERT_CLOSE(best.availability, 1 / 1.05, 1e-9);
        ASSERT_CLOSE(best.binding_limit, MIN_AVAILABILITY, 0);
        ASSERT_CLOSE(plan_at(model, 99).binding_limit, NO_LIMIT, 0);
        ASSERT_CLOSE(plan_at(model, 101).binding_limit, MIN_AVAILABILITY, 0);
        with_list(model, 4, (const double[]){24.9, 25.1, 99, 101});
        ASSERT_CLOSE(best_plan(model).interval, dear ? 25.1 : 99, 0);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_availability_objective_is_not_discounted) {
    mopt_age *model = with_objective(overhauled(1), MOPT_OBJECTIVE_AVAILABILITY);
    const plan best = best_plan(model);
    ASSERT_CLOSE(best.interval, 50, 1e-8);
    ASSERT_CLOSE(best.cycle_length, 52, 1e-8);
    ASSERT_CLOSE(best.cost_rate, plan_at(model, 50).cost_rate, 1e-8);
    ASSERT_CLOSE(best_plan(with_list(model, 3, (const double[]){45, 50, 54})).interval, 50, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_band_ends_at_its_cost_or_on_the_list) {
    mopt_age *model = discounted(pump_model(), 1e-4);
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    const plan any = best_plan(model);
    ASSERT_CLOSE(plan_at(model, any.low).cost_rate, 1.05 * any.cost_rate, 1e-8);
    ASSERT_CLOSE(plan_at(model, any.high).cost_rate, 1.05 * any.cost_rate, 1e-8);
    const double list[] = {any.low - 5, any.low + 5, any.interval, any.high - 5, any.high + 5};
    const plan listed = best_plan(with_list(model, LENGTH(list), list));
    ck_assert(listed.low == list[1] && listed.high == list[3]);
    const plan limited = best_plan(with_limit(model, MAX_CHANCE, any.failure_chance * 1.01));
    ck_assert(limited.low == list[1] && limited.high == list[2]);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_listed_band_may_hold_never_replacing) {
    mopt_age *model = age_model(exponential(1), REPLACE, 1, 5);
    ASSERT_OK(mopt_age_set_band(with_list(model, 3, (const double[]){1, 3, 9}), 0.05, &err));
    const plan best = best_plan(model);
    ck_assert(best.interval == INFINITY && best.low == 3 && best.high == INFINITY);
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        optima_match_the_reference,
        awkward_lives_agree_with_quadrature_and_beat_a_grid,
        availability_and_its_limit_are_not_discounted,
        the_availability_objective_is_not_discounted,
        a_band_ends_at_its_cost_or_on_the_list,
        a_listed_band_may_hold_never_replacing,
        NULL,
    };
    return suite_of("age/combined_settings", tests);
}
