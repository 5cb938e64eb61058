/* Optima computed from the models' formulas by a separate program. */
#include "support/lives.h"
#include "support/plans.h"
#include "support/suite.h"
#include "support/terms.h"

START_TEST(optima_match_the_reference) {
    const struct {
        const char *name;
        mopt_life *life;
        int32_t on_failure;
        double planned_cost, failure_cost, cost_rate, interval, baseline;
    } cases[] = {
        {"textbook weibull", weibull(2.5, 1000), REPLACE, 1, 5, 0.00346204273878927,
         493.046957596634, 0.00563530248993014},
        {"steep weibull", weibull(6, 10000), REPLACE, 30, 5000, 0.0110331933599592,
         3263.16262467341, 0.538956106523692},
        {"optimum far below one time unit", weibull(3, 0.0002), REPLACE, 1, 40, 32079.1930917849,
         4.68342727101956e-05, 223969.304344437},
        {"life in seconds", weibull(1.8, 320000000), REPLACE, 200, 9000, 1.01914014357984e-05,
         44379853.6203188, 3.1626469814123e-05},
        {"no wear-out", weibull(0.7, 500), REPLACE, 1, 10, 0.0157999909973981, INFINITY,
         0.0157999909973981},
        {"memoryless", exponential(800), REPLACE, 1, 10, 0.0125, INFINITY, 0.0125},
        {"failure no dearer than planned", weibull(3, 100), REPLACE, 5, 4, 0.0447938608688874,
         INFINITY, 0.0447938608688874},
        {"gamma", gamma_life(4, 250), REPLACE, 1, 8, 0.00395298536866904, 386.217442015191, 0.008},
        {"gamma, hazard too low to pay", gamma_life(2, 100), REPLACE, 1, 1.8, 0.009, INFINITY,
         0.009},
        {"lognormal, local minimum pays", lognormal(5, 0.4), REPLACE, 1, 10, 0.0181183169248631,
         66.2319582271382, 0.0621990901594257},
        {"lognormal, local minimum does not pay", lognormal(-0.5, 0.8), REPLACE, 1, 5.3,
         6.34525202454559, INFINITY, 6.34525202454559},
        {"loglogistic", loglogistic(5, 40), REPLACE, 1, 12, 0.0665592458036901, 18.8709893273461,
         0.280646785136592},
        {"gompertz", gompertz(0.00390781, 13.1934023489006), REPLACE, 10, 500, 0.829319023917189,
         22.9952992913474, 7.59331716342547},
        {"failure-free period, optimum at its end", shifted(weibull(0.5, 10), 1000), REPLACE, 1, 5,
         0.001, 1000, 0.00490196078431372},
        {"two out of three",
         k_of_n(2, 3, (mopt_life *[]){weibull(2, 900), weibull(1.5, 1400), exponential(2500)}),
         REPLACE, 3, 25, 0.0112514109300339, 428.919204441431, 0.0222680847042762},
        {"weibull through a callback", hazard_only(TERMS(POWER(2.5, 1000))), REPLACE, 1, 5,
         0.00346204273878927, 493.046957596634, 0.00563530248993014},
        {"bathtub callback, infinite at zero",
         hazard_only(TERMS(POWER(0.5, 40000), POWER(5, 1200))), REPLACE, 1, 12, 0.00464694764633563,
         633.24122649496, 0.0121818100015346},
        {"callback with a jump", hazard_only(TERMS(POWER(1, 5000), STEP(730, 0.02))), REPLACE, 1, 6,
         0.00247229548298826, 729.999999999996, 0.00831034635675304},
        {"two local minima, the first is lower",
         hazard_only(TERMS(BUMP(300, 30, 0.5), POWER(5, 1000))), REPLACE, 1, 15,
         0.00467314396766082, 226.128677481579, 0.0222806950024895},
        {"two local minima, the second is lower",
         hazard_only(TERMS(BUMP(200, 30, 0.1), POWER(5, 1000))), REPLACE, 1, 6, 0.00326916351361468,
         601.34562910115, 0.00706094947652175},
        {"periodic weibull", weibull(2.5, 1000), REPAIR, 1, 5, 0.00373141243911703,
         446.658388441524, INFINITY},
        {"periodic, optimum after 200 failures", weibull(1.5, 1500), REPAIR, 10000, 100,
         0.584803547642573, 51299.2784003009, INFINITY},
        {"periodic bathtub callback", hazard_only(TERMS(POWER(0.6, 300), POWER(3, 500))), REPAIR,
         20, 4, 0.0537464700334303, 707.628146619446, INFINITY},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const char *name = cases[i].name;
        const plan best = solve_age(cases[i].life, cases[i].on_failure, cases[i].planned_cost,
                                    cases[i].failure_cost);
        ASSERT_CLOSE_IN(best.cost_rate, cases[i].cost_rate, 1e-9, "%s", name);
        ASSERT_CLOSE_IN(best.interval, cases[i].interval, 1e-8, "%s", name);
        ASSERT_CLOSE_IN(best.baseline, cases[i].baseline, 1e-9, "%s", name);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        optima_match_the_reference,
        NULL,
    };
    return suite_of("age/reference", tests);
}
