/* Class forecasts against the answers of a separate program. */
#include "fleet/forecasts.h"

START_TEST(new_worn_and_overdue_assets_match_the_reference) {
    const double ages[] = {0, 35, 35, 80};
    const double ends[] = {25, 50, 75, 100, 125, 150};
    mopt_age *model = age_model(weibull(2.5, 100), REPLACE, 2, 9);
    const budget got = budget_of(model, 60, LENGTH(ages), ages, LENGTH(ends), ends);
    const double failures[] = {0.437432880706, 0.34569189921,  0.48124608496,
                               0.391832794111, 0.493789107043, 0.41760906135};
    assert_within_promise(&got, FAILURES, failures, 1, "new worn and overdue assets");
    const double costs[] = {9.19098225202, 3.11122709289, 7.68453384912,
                            6.56404364428, 7.56829322045, 6.73124698055};
    assert_within_promise(&got, COSTS, costs, 1, "new worn and overdue assets");
    const double replacements[] = {2.62704316283, 0.0,           1.67665954224,
                                   1.51877424864, 1.56209562853, 1.4863827142};
    assert_within_promise(&got, REPLACEMENTS, replacements, 1, "new worn and overdue assets");
    mopt_age_free(model);
}
END_TEST

START_TEST(discounted_breakers_match_the_reference) {
    const double ages[] = {3, 12, 18.5, 26, 31, 39, 40, 55};
    const double ends[] = {5, 10, 15, 20, 25, 30, 35, 40, 45, 50};
    mopt_age *model = discounted(age_model(weibull(3.7267, 81.147), REPLACE, 2, 9), 0.04);
    const budget got = budget_of(model, 40, LENGTH(ages), ages, LENGTH(ends), ends);
    const double failures[] = {0.0483136255143, 0.0596524065552, 0.053997969099,  0.0545641665136,
                               0.0627910462369, 0.0737532323534, 0.0909007857855, 0.11541331101,
                               0.0488593055247, 0.0596540672056};
    assert_within_promise(&got, FAILURES, failures, 1, "discounted breakers");
    const double costs[] = {6.42196488321, 2.45091965377, 2.37470108462,  0.491077498622,
                            2.43441379896, 2.52702633379, 0.818107072069, 6.62396487492,
                            2.37945800263, 2.42967932854};
    assert_within_promise(&got, COSTS, costs, 1, "discounted breakers");
    const double replacements[] = {
        2.99357112679, 0.957023997388, 0.944359681363, 0.0, 0.934647191412, 0.931623621307, 0.0,
        2.79262253791, 0.969862126454, 0.946396361846};
    assert_within_promise(&got, REPLACEMENTS, replacements, 1, "discounted breakers");
    const double present_values[] = {6.30483301452, 1.73404808719, 1.37437433117,  0.242231229627,
                                     1.02175826395, 0.82973276923, 0.221721411506, 1.40775190655,
                                     0.45608012206, 0.348109067698};
    assert_within_promise(&got, PRESENT_VALUES, present_values, 1, "discounted breakers");
    mopt_age_free(model);
}
END_TEST

START_TEST(assets_left_to_fail_match_the_reference) {
    const double ages[] = {0, 90, 400};
    const double ends[] = {100, 200, 300, 400};
    mopt_age *model = age_model(lognormal(5, 0.5), REPLACE, 2, 9);
    const budget got = budget_of(model, INFINITY, LENGTH(ages), ages, LENGTH(ends), ends);
    const double failures[] = {1.60865284206, 1.78211340595, 1.77954913681, 1.78231580027};
    assert_within_promise(&got, FAILURES, failures, 1, "assets left to fail");
    const double costs[] = {14.4778755786, 16.0390206536, 16.0159422312, 16.0408422024};
    assert_within_promise(&got, COSTS, costs, 1, "assets left to fail");
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {new_worn_and_overdue_assets_match_the_reference,
                                  discounted_breakers_match_the_reference,
                                  assets_left_to_fail_match_the_reference, NULL};
    return suite_of("fleet/forecast_reference", tests);
}
