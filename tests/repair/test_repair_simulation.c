/* The exact accounting against systems followed failure by failure. */
#include "support/simulation.h"

static void assert_agrees(double computed, sample_mean simulated, size_t k, size_t plan_index) {
    ck_assert_msg(fabs(computed - simulated.mean) <= 4 * simulated.standard_error + 1e-9,
                  "k %zu, plan %zu: computed %g, simulated %g +- %g", k, plan_index, computed,
                  simulated.mean, simulated.standard_error);
    ck_assert_double_le(simulated.standard_error, 0.02 * computed + 1e-9);
}

START_TEST(unlike_units_agree_for_every_k) {
    static const struct {
        double interval, threshold;
    } plans[] = {{7, 0}, {6.5, 3}, {INFINITY, 4}, {6, 6}};
    repair_problem problem = {EXACT,
                              20,
                              90,
                              1,
                              6,
                              {WEIBULL_UNIT(CRITICAL, 3, 5, 7), WEIBULL_UNIT(CRITICAL, 0.7, 4, 2),
                               WEIBULL_UNIT(REPAIRABLE, 2.5, 4, 5),
                               WEIBULL_UNIT(CRITICAL, 1.8, 7, 11), WEIBULL_UNIT(CRITICAL, 6, 6, 4),
                               WEIBULL_UNIT(REPAIRABLE, 0.6, 3, 3)}};
    uint64_t seed = 41;
    for (size_t k = 1; k <= 4; k++) {
        problem.needed = k;
        mopt_repair *model = system_model(&problem, first_term_weibull);
        for (size_t i = 0; i < LENGTH(plans); i++) {
            const plan got = system_plan_at(model, plans[i].interval, plans[i].threshold);
            const simulated_plan want =
                simulate_system(&problem, plans[i].interval, plans[i].threshold, 30000, &seed);
            assert_agrees(got.cost_rate, want.cost_rate, k, i);
            assert_agrees(got.failure_chance, want.failures, k, i);
            assert_agrees(got.cycle_length, want.cycle_length, k, i);
            assert_agrees(got.failure_rate * got.cycle_length / problem.failure_cost, want.failures,
                          k, i);
        }
        mopt_repair_free(model);
    }
}
END_TEST

START_TEST(the_published_optimum_costs_what_the_exact_accounting_says) {
    const repair_problem exact = paper_system(EXACT);
    const repair_problem published = paper_system(PUBLISHED);
    mopt_repair *exact_model = system_model(&exact, first_term_weibull);
    mopt_repair *published_model = system_model(&published, first_term_weibull);
    const plan promised = best_system_plan(published_model, POLICY_2);
    uint64_t seed = 42;
    const sample_mean paid =
        simulate_system(&exact, promised.interval, promised.threshold, 30000, &seed).cost_rate;
    assert_agrees(system_plan_at(exact_model, promised.interval, promised.threshold).cost_rate,
                  paid, 1, 0);
    ck_assert_double_gt(paid.mean, 1.4 * promised.cost_rate);
    mopt_repair_free(exact_model);
    mopt_repair_free(published_model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        unlike_units_agree_for_every_k,
        the_published_optimum_costs_what_the_exact_accounting_says,
        NULL,
    };
    return suite_of("repair/repair_simulation", tests);
}
