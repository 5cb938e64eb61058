/* Figures from independent nested quadrature, and from RePyability's guide. */
#include "monitor/monitors.h"

START_TEST(the_bearing_has_its_reference_figures) {
    const monitor_figures alone = priced_once(bearing_monitor(), 25, INFINITY);
    ASSERT_CLOSE(alone.cost, 0.176097167668743, 1e-9);
    ASSERT_CLOSE(alone.length, 374.54375191173, 1e-9);
    ASSERT_CLOSE(alone.failures, 0.172655334265486, 1e-9);
    ASSERT_CLOSE(alone.availability, 0.947567607762076, 1e-9);
    const monitor_figures ninth = priced_once(bearing_monitor(), 30, 9);
    ASSERT_CLOSE(ninth.cost, 0.134095921148666, 1e-9);
    ASSERT_CLOSE(ninth.length, 250.241346161652, 1e-9);
    ASSERT_CLOSE(ninth.failures, 0.0546045138047705, 1e-9);
    ASSERT_CLOSE(ninth.availability, 0.97512603627706, 1e-9);
}
END_TEST

START_TEST(the_bearing_is_best_replaced_at_the_seventh) {
    const monitor_figures best = solved_once(bearing_monitor());
    ASSERT_CLOSE(best.cost, 0.131494965693651, 1e-9);
    ASSERT_CLOSE(best.interval, 31.642830149108, 1e-4);
    ck_assert(best.count == 7);
}
END_TEST

START_TEST(inspection_alone_has_its_reference_optima) {
    const struct {
        mopt_monitor *model;
        double cost, interval;
    } cases[] = {
        {bearing_monitor(), 0.159584514302272, 15.5472010233903},
        {monitor_of(exponential(1500), lognormal(4, 0.4), 0.9,
                    (event_costs){50, 1000, 20000, 1000, 0}),
         2.89939554882289, 30.2557813900362},
        {monitor_of(weibull(20, 1), weibull(30, 1), 1, (event_costs){100, 400, 1000, 400, 0}),
         286.3801147, 1.79193},
        {monitor_of(exponential(1e4), NULL, 1, (event_costs){2000, 0, 0, 0, 500}), 14.075310624847,
         285.544472269837},
        {monitor_of(weibull(4, 2000), exponential(1000), 0.95,
                    (event_costs){100, 300, 10000, 300, 0}),
         1.1689335008427, 214.645157925424},
        {with_limit(monitor_of(exponential(10), NULL, 1, (event_costs){1, 5, 0, 5, 0}),
                    MOPT_LIMIT_MIN_AVAILABILITY, 0.99),
         5.46161081282481, 0.201344546147605}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const monitor_figures best = solved_once(with_counts(cases[i].model, INFINITY, INFINITY));
        ASSERT_CLOSE_IN(best.cost, cases[i].cost, 1e-8, "case %zu", i);
        ASSERT_CLOSE_IN(best.interval, cases[i].interval, 1e-4, "case %zu", i);
        ck_assert(best.count == INFINITY);
    }
}
END_TEST

static monitor_figures tested_yearly(mopt_life *life, double count) {
    return priced_once(monitor_of(life, NULL, 1, (event_costs){0, 0, 0, 500, 1}), 8760, count);
}

START_TEST(failure_on_demand_agrees_with_repyability) {
    ASSERT_CLOSE(tested_yearly(exponential(5e5), INFINITY).unavailability, 0.008709, 1e-4);
    const monitor_figures pair =
        tested_yearly(k_of_n(1, 2, (mopt_life *[]){exponential(5e5), exponential(5e5)}), 1);
    ASSERT_CLOSE(pair.unavailability, 1.0098e-4, 1e-4);
    ASSERT_CLOSE(pair.cost, 0.0571786088517628, 1e-9);
    ASSERT_CLOSE(tested_yearly(weibull(2.5, 150000), INFINITY).unavailability, 0.03186, 2e-4);
}
END_TEST

Suite *test_suite(void) {
    return suite_of("monitor reference",
                    (const TTest *const[]){the_bearing_has_its_reference_figures,
                                           the_bearing_is_best_replaced_at_the_seventh,
                                           inspection_alone_has_its_reference_optima,
                                           failure_on_demand_agrees_with_repyability, NULL});
}
