/* Answers computed by a separate program, for the paper's example and for a synthetic system. */
#include "support/systems.h"

static repair_problem unlike_system(int32_t accounting) {
    return (repair_problem){accounting,
                            32.5,
                            184,
                            1,
                            3,
                            {WEIBULL_UNIT(CRITICAL, 2.44, 1490, 2.4),
                             WEIBULL_UNIT(CRITICAL, 2.94, 1250, 7.47),
                             WEIBULL_UNIT(REPAIRABLE, 3.05, 1320, 2.68)}};
}

static const life_maker MAKERS[] = {first_term_weibull, hazard_only, hazard_and_cumulative};

START_TEST(cost_rates_match) {
    static const struct {
        repair_problem (*system)(int32_t accounting);
        int32_t accounting;
        double interval, threshold, cost_rate;
    } cases[] = {
        {paper_system, EXACT, 5, 0, 11.8708259472548},
        {paper_system, EXACT, 9, 4.5, 13.8959125078833},
        {paper_system, EXACT, 6, 6, 14.7120144486091},
        {paper_system, PUBLISHED, 5, 0, 11.8910412579358},
        {paper_system, PUBLISHED, 9, 4.5, 8.62949518385696},
        {paper_system, PUBLISHED, 6, 6, 14.7120144486091},
        {unlike_system, EXACT, 1490, 0, 0.0859776159499299},
        {unlike_system, EXACT, 2682, 1341, 0.104975810217834},
        {unlike_system, EXACT, 1788, 1788, 0.0360205629409609},
        {unlike_system, PUBLISHED, 1490, 0, 0.0867106105950667},
        {unlike_system, PUBLISHED, 2682, 1341, 0.0483536846881273},
        {unlike_system, PUBLISHED, 1788, 1788, 0.0360205629409609},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const repair_problem problem = cases[i].system(cases[i].accounting);
        for (size_t maker = 0; maker < LENGTH(MAKERS); maker++) {
            mopt_repair *model = system_model(&problem, MAKERS[maker]);
            const plan got = system_plan_at(model, cases[i].interval, cases[i].threshold);
            ASSERT_CLOSE_IN(got.cost_rate, cases[i].cost_rate, 1e-9, "case %zu, maker %zu", i,
                            maker);
            ck_assert(got.interval == cases[i].interval && got.threshold == cases[i].threshold);
            ck_assert(isnan(got.baseline) && isnan(got.saving));
            mopt_repair_free(model);
        }
    }
}
END_TEST

START_TEST(optima_match) {
    static const struct {
        repair_problem (*system)(int32_t accounting);
        int32_t accounting, policy;
        double cost_rate, interval, threshold;
    } cases[] = {
        {paper_system, EXACT, POLICY_1, 11.8247947442113, 5.27021039, 0},
        {paper_system, EXACT, POLICY_2, 11.8247947442113, 5.27021044, 0},
        {paper_system, PUBLISHED, POLICY_1, 11.8554892526364, 5.22958735, 0},
        {paper_system, PUBLISHED, POLICY_2, 8.34495787880404, 7.96969744, 3.44788687},
        {unlike_system, EXACT, POLICY_1, 0.0504788529190508, 821.288657, 0},
        {unlike_system, EXACT, POLICY_2, 0.0342148415266129, 1440.44705, 1420.64193},
        {unlike_system, PUBLISHED, POLICY_1, 0.0504945141695751, 820.761093, 0},
        {unlike_system, PUBLISHED, POLICY_2, 0.0272255582493911, 1726.25483, 1108.78649},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const repair_problem problem = cases[i].system(cases[i].accounting);
        for (size_t maker = 0; maker < LENGTH(MAKERS); maker++) {
            mopt_repair *model = system_model(&problem, MAKERS[maker]);
            const plan got = best_system_plan(model, cases[i].policy);
            ASSERT_CLOSE_IN(got.cost_rate, cases[i].cost_rate, 1e-9, "case %zu, maker %zu", i,
                            maker);
            ASSERT_CLOSE_IN(got.interval, cases[i].interval, 1e-4, "case %zu, maker %zu", i, maker);
            ASSERT_CLOSE_IN(got.threshold, cases[i].threshold, 1e-3, "case %zu, maker %zu", i,
                            maker);
            mopt_repair_free(model);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        cost_rates_match,
        optima_match,
        NULL,
    };
    return suite_of("repair/repair_reference", tests);
}
