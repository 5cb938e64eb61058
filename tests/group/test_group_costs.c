/* What given intervals cost, and what units, caps and lists may change. */
#include "support/brute_group.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/simulation.h"

#include <float.h>

START_TEST(any_intervals_cost_what_the_formulas_say) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 48; trial++) {
        const group_problem problem = random_plant(&seed, 8, trial);
        const double choices[] = {random_log_between(&seed, 1e-6, 1),
                                  random_log_between(&seed, 1, 10),
                                  random_log_between(&seed, 10, 1e4), INFINITY};
        double times[8];
        for (size_t i = 0; i < 8; i++)
            times[i] = choices[(size_t)random_between(&seed, 0, 4)];
        mopt_group *model = group_model(&problem, trial % 3 ? gamma_life : disguised_gamma);
        const group_plan got = groups_at(model, 8, times);
        for (size_t i = 0; i < 8; i++) {
            const double size = (double)sharers_of(&problem, times, times[i]);
            ASSERT_CLOSE_IN(got.cost_rates[i], brute_part_cost(&problem, i, times[i], size),
                            problem.grouping == BY_BLOCK ? 1e-7 : 1e-9, "trial %zu", trial);
        }
        mopt_group_free(model);
    }
}
END_TEST

START_TEST(block_agrees_with_a_simulation) {
    const group_problem problem = {
        BY_BLOCK, 4, 4,
        .parts = {{0.5, 3, 1, 6, 0}, {3.3, 5, 0, 30, 0}, {20, 2, 2, 9, 0}, {1.5, 1, 0.5, 2, 0}}};
    static const double plans[][4] = {{2, 2, 2, 2}, {12, 3, 4, 12}, {1, 6, 6, 4}};
    mopt_group *model = group_model(&problem, weibull);
    uint64_t seed = 2;
    for (size_t p = 0; p < LENGTH(plans); p++) {
        const sample_mean seen = simulate_blocks(&problem, plans[p], 12, 30000, &seed);
        ck_assert_double_lt(seen.standard_error, 0.002 * seen.mean);
        ck_assert_double_eq_tol(groups_at(model, 4, plans[p]).total.cost_rate, seen.mean,
                                4 * seen.standard_error);
    }
    mopt_group_free(model);
}
END_TEST

static group_problem in_other_units(group_problem problem, double time, double money) {
    problem.setup_cost *= money;
    for (component *part = problem.parts; part < problem.parts + problem.count; part++)
        *part = (component){part->shape, part->scale * time, part->part_cost * money,
                            part->failure_cost * money, part->cap * time};
    for (size_t j = 0; j < problem.allowed_count; j++)
        problem.allowed[j] *= time;
    return problem;
}

START_TEST(units_scale_the_answer_and_nothing_else) {
    static const double units[][2] = {{1e9, 1e-9}, {1e-9, 1e9}};
    uint64_t seed = 3;
    for (size_t trial = 0; trial < PLANT_VARIANTS; trial++) {
        const group_problem problem = random_plant(&seed, trial % 3 ? 5 : 18, trial);
        for (int32_t method = SEPARATE; method <= last_method(problem.grouping); method++) {
            const group_plan want = solve_plant(&problem, weibull, method);
            for (size_t u = 0; u < LENGTH(units); u++) {
                const group_problem scaled = in_other_units(problem, units[u][0], units[u][1]);
                const group_plan got = solve_plant(&scaled, weibull, method);
                ASSERT_CLOSE_IN(got.total.cost_rate * units[u][0] / units[u][1],
                                want.total.cost_rate, 1e-7, "trial %zu, method %d", trial, method);
                /* With a constant hazard and a free part, every interval costs the same. */
                for (size_t i = 0; i < problem.count; i++)
                    if (problem.parts[i].shape > 1 || problem.parts[i].part_cost > 0)
                        ASSERT_CLOSE_IN(got.times[i] / units[u][0], want.times[i], 1e-4,
                                        "trial %zu, method %d", trial, method);
            }
        }
    }
}
END_TEST

START_TEST(what_does_not_wear_is_left_to_fail_unless_capped) {
    for (int32_t grouping = BY_AGE; grouping <= BY_BLOCK; grouping++) {
        for (int32_t method = SEPARATE; method <= last_method(grouping); method++) {
            group_problem problem = {grouping, 1, 2, .parts = {{1, 4, 1, 7, 0}, {0.5, 3, 2, 1, 0}}};
            const group_plan idle = solve_plant(&problem, weibull, method);
            ck_assert(idle.times[0] == INFINITY && idle.times[1] == INFINITY);
            ASSERT_CLOSE(idle.total.cost_rate, 8.0 / 4 + 3.0 / 6, 1e-9);
            problem.parts[0].cap = 5;
            ASSERT_CLOSE(solve_plant(&problem, weibull, method).times[0], 5, 0);
        }
    }
}
END_TEST

START_TEST(a_cap_and_a_list_can_be_lifted) {
    group_problem problem = paper_plant(BY_BLOCK);
    const double free_cost = solve_plant(&problem, weibull, BEST).total.cost_rate;
    mopt_group *model = group_model(&problem, weibull);
    ASSERT_OK(mopt_group_set_allowed_intervals(model, 5, (double[]){52, 4, 26, 13, 26}, &err));
    ASSERT_CLOSE(groups_by(model, BEST).times[0], 26, 0);
    ASSERT_OK(mopt_group_set_max_interval(model, 0, 20, &err));
    ASSERT_CLOSE(groups_by(model, BEST).times[0], 13, 0);
    ASSERT_OK(mopt_group_set_allowed_intervals(model, 0, NULL, &err));
    ASSERT_CLOSE(groups_by(model, BEST).times[0], 20, 0);
    ASSERT_OK(mopt_group_set_max_interval(model, 0, INFINITY, &err));
    ASSERT_CLOSE(groups_by(model, BEST).total.cost_rate, free_cost, 0);
    mopt_group_free(model);
}
END_TEST

START_TEST(a_cap_far_away_changes_nothing) {
    static const double caps[] = {1e9, 1e30, 1e308, DBL_MAX};
    for (int32_t grouping = BY_AGE; grouping <= BY_BLOCK; grouping++) {
        for (int32_t method = SEPARATE; method <= last_method(grouping); method++) {
            group_problem problem = {grouping, 1, 2, .parts = {{3, 1, 1, 9, 0}, {2, 7, 1, 9, 0}}};
            const double want = solve_plant(&problem, weibull, method).total.cost_rate;
            for (size_t c = 0; c < LENGTH(caps); c++) {
                problem.parts[0].cap = caps[c];
                ASSERT_CLOSE_IN(solve_plant(&problem, weibull, method).total.cost_rate, want, 1e-7,
                                "method %d, cap %g", method, caps[c]);
            }
        }
    }
}
END_TEST

START_TEST(a_tighter_tolerance_is_met) {
    uint64_t seed = 4;
    for (size_t trial = 0; trial < 4; trial++) {
        const group_problem problem = random_plant(&seed, 4, trial);
        mopt_group *model = group_model(&problem, disguised_gamma);
        ASSERT_OK(mopt_group_set_tolerance(model, 1e-11, &err));
        const group_plan got = groups_by(model, BEST);
        ASSERT_CLOSE(got.total.cost_rate, brute_plan_cost(&problem, got.times), 1e-11);
        ck_assert_double_le(got.total.error, 1e-11 * got.total.cost_rate);
        mopt_group_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        any_intervals_cost_what_the_formulas_say,
        block_agrees_with_a_simulation,
        units_scale_the_answer_and_nothing_else,
        what_does_not_wear_is_left_to_fail_unless_capped,
        a_cap_and_a_list_can_be_lifted,
        a_cap_far_away_changes_nothing,
        a_tighter_tolerance_is_met,
        NULL,
    };
    return suite_of("group/group_costs", tests);
}
