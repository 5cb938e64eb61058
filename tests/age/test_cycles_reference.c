/* Working-cycle rules computed from the models' formulas by a separate program. */
#include "support/cycles.h"
#include "support/lives.h"
#include "support/suite.h"

START_TEST(the_rules_match_the_reference) {
    const struct {
        mopt_life *life, *cycle;
        int32_t on_failure;
        double failure_cost, tolerance;
        double at_age_5_or_count_4[CYCLE_RULE_COUNT], best[CYCLE_RULE_COUNT];
        double best_count, best_overtime, break_even[2];
    } cases[] = {
        {weibull(2, 10),
         exponential(1),
         REPLACE,
         5,
         1e-8,
         {0.443724845356531, 0.412787135369537, 0.441382597938356, 0.441336776720143},
         {0.430258019723041, 0.409202878594071, 0.408429923054672, 0.409202878593972},
         5,
         4.18321076989348,
         {0.824399320514651, 0.965809835715713}},
        {weibull(2, 10),
         exponential(1),
         REPAIR,
         1.25,
         1e-8,
         {0.3, 0.23875, 0.320525284541451, 0.306642874510823},
         {0.230555555555555, 0.221641602593015, 0.223321915832397, 0.221641596125251},
         9,
         7.86566417544828,
         {0.888854381999833, 0.9875}},
        {weibull(3, 10),
         disguised(gamma_life(2, 0.75)),
         REPLACE,
         8,
         1e-6,
         {0.464314748897372, 0.429248193925141, 0.372539380984478, 0.410377886294037},
         {0.416338639153939, 0.376649427502468, 0.363631349359034, 0.376649427502468},
         3,
         3.06982386766173,
         {0.73422029814522, 0.913033520327055}},
        {weibull(3, 10),
         disguised(gamma_life(2, 0.75)),
         REPAIR,
         2,
         1e-6,
         {0.259583333333333, 0.239821430597105, 0.258189219921045, 0.249453523789355},
         {0.259583333333333, 0.239737186252767, 0.237978119532581, 0.239737186252767},
         4,
         5.11774153400557,
         {0.821160946771381, 0.959860570224557}},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mopt_age *model =
            with_cycles(age_model(cases[i].life, cases[i].on_failure, 1, cases[i].failure_cost),
                        cases[i].cycle, 0.95, 0.97);
        const double tolerance = cases[i].tolerance;
        for (size_t j = 0; j < CYCLE_RULE_COUNT; j++) {
            const int32_t rule = CYCLE_RULES[j];
            ASSERT_CLOSE_IN(rule_at(model, rule, 5, 4).cost_rate, cases[i].at_age_5_or_count_4[j],
                            tolerance, "case %zu, rule %d", i, rule);
            ASSERT_CLOSE_IN(best_of(model, rule).cost_rate, cases[i].best[j], tolerance,
                            "case %zu, rule %d", i, rule);
        }
        ASSERT_CLOSE_IN(best_of(model, AT_COUNT).count, cases[i].best_count, 0, "case %zu", i);
        ASSERT_CLOSE_IN(best_of(model, OVERTIME).interval, cases[i].best_overtime, 1e-3, "case %zu",
                        i);
        for (size_t j = 0; j < LENGTH(cases[i].break_even); j++)
            ASSERT_CLOSE_IN(break_even_of(model, CYCLE_RULES[j]).break_even_cost,
                            cases[i].break_even[j], 10 * tolerance, "case %zu, rule %d", i,
                            CYCLE_RULES[j]);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_rules_match_the_reference,
        NULL,
    };
    return suite_of("age/cycles_reference", tests);
}
