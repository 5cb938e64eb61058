/* The forecast against closed forms and the long-run rate. */
#include "support/economics.h"
#include "support/lives.h"

START_TEST(exponential_failures_come_at_a_steady_rate) {
    const double ends[] = {1, 2.5, 9, 40, 500};
    const double intervals[] = {0.3, 4, INFINITY};
    for (size_t trial = 0; trial < 2 * LENGTH(intervals); trial++) {
        mopt_age *model = aged(age_model(exponential(10), response_of(trial), 2, 7), 1);
        const forecast got = forecast_of(model, intervals[trial / 2], LENGTH(ends), ends);
        double failures = 0;
        for (size_t i = 0; i < LENGTH(ends); i++) {
            failures += got.failures[i];
            ASSERT_CLOSE_IN(failures, ends[i] / 10, 1e-7, "trial %zu, period %zu", trial, i);
            ASSERT_CLOSE(got.costs[i], 7 * got.failures[i] + 2 * got.replacements[i], 1e-15);
        }
        mopt_age_free(model);
    }
}
END_TEST

/* Replacement number j of an unbroken chain follows now, or a failure at least j intervals ago. */
START_TEST(exponential_replacements_have_a_closed_form) {
    mopt_age *model = aged(age_model(exponential(10), REPLACE, 2, 7), 1);
    for (int step = 1; step < 12; step++) {
        const double end = 2.6 * step;
        double want = 0;
        for (int j = 1; 4 * j - 1 <= end; j++)
            want += exp(-0.1 * (4 * j - 1)) + exp(-0.4 * j) * fmax(end - 4 * j, 0) / 10;
        ASSERT_CLOSE(forecast_of(model, 4, 1, &end).replacements[0], want, 1e-7);
    }
    mopt_age_free(model);
}
END_TEST

/* A gamma life of shape 2 has two stages, and at age a it is in the second with chance a / (1 + a).
 */
START_TEST(renewals_from_an_age_have_a_closed_form) {
    const double ages[] = {0, 0.5, 30};
    const double end = 1.3;
    for (size_t i = 0; i < LENGTH(ages); i++) {
        mopt_age *model = aged(age_model(gamma_life(2, 1), REPLACE, 2, 7), ages[i]);
        const forecast got = forecast_of(model, INFINITY, 1, &end);
        const double excess = ages[i] / (1 + ages[i]) - 0.5;
        ASSERT_CLOSE(got.failures[0], end / 2 - excess * expm1(-2 * end) / 2, 1e-7);
        ASSERT_CLOSE(got.replacements[0], 0, 0);
        ASSERT_CLOSE(got.time_until_due, INFINITY, 0);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(a_due_time_on_an_end_is_in_that_period) {
    const double ends[] = {0.1, 0.2, 0.3, 0.6, 0.7};
    const double want[] = {1, 1, 1, 3, 1};
    for (size_t response = 0; response < 2; response++) {
        mopt_age *model = age_model(shifted(exponential(1), 5), response_of(response), 2, 7);
        const forecast got = forecast_of(model, 0.1, LENGTH(ends), ends);
        for (size_t i = 0; i < LENGTH(ends); i++) {
            ASSERT_CLOSE(got.replacements[i], want[i], 1e-12);
            ASSERT_CLOSE(got.failures[i], 0, 0);
        }
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(an_overdue_asset_is_replaced_at_once) {
    const double ends[] = {1, 7, 20};
    for (size_t trial = 0; trial < 4; trial++) {
        mopt_age *model = age_model(weibull(2.5, 8), response_of(trial), 2, 7);
        const forecast fresh = forecast_of(model, 6, LENGTH(ends), ends);
        const forecast overdue =
            forecast_of(aged(model, trial < 2 ? 6 : 1e4), 6, LENGTH(ends), ends);
        ASSERT_CLOSE(fresh.time_until_due, 6, 0);
        ASSERT_CLOSE(overdue.time_until_due, 0, 0);
        for (size_t i = 0; i < LENGTH(ends); i++) {
            ASSERT_CLOSE(overdue.failures[i], fresh.failures[i], 1e-6);
            ASSERT_CLOSE(overdue.replacements[i], fresh.replacements[i] + (i == 0), 1e-6);
        }
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(costs_tend_to_the_long_run_rate_in_any_units) {
    const struct {
        int32_t on_failure;
        double interval;
    } cases[] = {{REPLACE, 6}, {REPLACE, INFINITY}, {REPAIR, 6}};
    const double units[] = {1, 1e-6, 3e9};
    for (size_t trial = 0; trial < LENGTH(cases) * LENGTH(units); trial++) {
        const double unit = units[trial / LENGTH(cases)];
        const double interval = cases[trial % LENGTH(cases)].interval * unit;
        const double ends[] = {600 * unit, 1200 * unit};
        mopt_age *model =
            age_model(weibull(2.5, 8 * unit), cases[trial % LENGTH(cases)].on_failure, 2, 7);
        const forecast got = forecast_of(aged(model, 2.5 * unit), interval, LENGTH(ends), ends);
        ASSERT_CLOSE_IN(got.costs[1] / ends[0], plan_at(model, interval).cost_rate, 3e-7,
                        "trial %zu", trial);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        exponential_failures_come_at_a_steady_rate,
        exponential_replacements_have_a_closed_form,
        renewals_from_an_age_have_a_closed_form,
        a_due_time_on_an_end_is_in_that_period,
        an_overdue_asset_is_replaced_at_once,
        costs_tend_to_the_long_run_rate_in_any_units,
        NULL,
    };
    return suite_of("age/forecast", tests);
}
