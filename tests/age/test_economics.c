/* Discounting, downtime and the due time, against references and closed forms. */
#include "support/economics.h"
#include "support/lives.h"

START_TEST(optima_match_the_reference) {
    const struct {
        mopt_age *model;
        double cost_rate, interval, baseline;
    } cases[] = {
        {discounted(age_model(gompertz(0.00390781, 13.1934023489006), REPLACE, 10, 500), 0.04),
         0.60645931751334, 25.5493957185181, 2.0414191639906},
        {discounted(age_model(weibull(3.7, 81), REPLACE, 10, 60), 0.05), 0.119451666509401,
         49.957857241119, 0.147096400340944},
        /* This baseline is the Laplace transform of a power. */
        {discounted(age_model(weibull(2.2, 12), REPAIR, 30, 8), 0.07), 1.55395475075314,
         25.6768079026197, 8 * 0.07 * tgamma(3.2) / pow(0.07 * 12, 2.2)},
        {pump_model(), 1.48780150111836, 804.008570806232, 3.81687917324387},
    };
    for (size_t i = 0; i < LENGTH(cases); i++) {
        const plan best = best_plan(cases[i].model);
        ASSERT_CLOSE_IN(best.cost_rate, cases[i].cost_rate, 1e-8, "case %zu", i);
        ASSERT_CLOSE_IN(best.interval, cases[i].interval, 1e-5, "case %zu", i);
        ASSERT_CLOSE_IN(best.baseline, cases[i].baseline, 1e-8, "case %zu", i);
        mopt_age_free(cases[i].model);
    }
}
END_TEST

/* With k the rate at which money, and under REPLACE survival too, decays, and D = E[exp(-k Z)], the
 * cost rate is c_F h + c k D / (1 - D). */
START_TEST(discounted_exponential_life_has_closed_forms) {
    const double rates[] = {1e-9, 0.03, 2};
    for (size_t trial = 0; trial < 2 * LENGTH(rates); trial++) {
        const double rate = rates[trial / 2];
        const double k = rate + (response_of(trial) == REPLACE ? 0.1 : 0);
        mopt_age *model = discounted(age_model(exponential(10), response_of(trial), 2, 7), rate);
        with_cycles(model, exponential(1.5), 0.5, 1.2);
        const double job = log1p(1.5 * k);
        ASSERT_CLOSE(plan_at(model, 4).cost_rate, 0.7 + 2 * k / expm1(4 * k), 1e-9);
        ASSERT_CLOSE(rule_at(model, AT_COUNT, 0, 3).cost_rate, 0.7 + 0.5 * k / expm1(3 * job),
                     1e-8);
        ASSERT_CLOSE(rule_at(model, OVERTIME, 4, 0).cost_rate, 0.7 + 1.2 * k / expm1(4 * k + job),
                     1e-8);
        const plan best = best_plan(model);
        ASSERT_CLOSE(best.interval, INFINITY, 0);
        ASSERT_CLOSE(best.cost_rate, 0.7, 1e-9);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(discounted_optima_beat_a_grid_under_every_rule) {
    for (size_t trial = 0; trial < 4; trial++) {
        mopt_age *model = discounted(age_model(weibull(2.5, 8), response_of(trial), 1, 6), 0.15);
        with_jobs(model, trial < 2 ? JOBS_FIXED : JOBS_GAMMA, 0.9, 0.95, 0.9);
        for (int32_t rule = AT_TIME; rule <= OVERTIME_OR_COUNT; rule++) {
            const plan best = best_of(model, rule);
            ASSERT_CLOSE(rule_at(model, rule, best.interval, best.count).cost_rate, best.cost_rate,
                         2e-8);
            for (int count = 3; count <= 7; count++)
                for (int interval = 3; interval <= 7; interval++)
                    ck_assert_double_le(best.cost_rate,
                                        rule_at(model, rule, interval, count).cost_rate *
                                            (1 + 2e-8));
        }
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(exponential_life_with_downtime_has_closed_forms) {
    for (size_t response = 0; response < 2; response++) {
        mopt_age *model = age_model(exponential(10), response_of(response), 2, 7);
        ck_assert_double_nan(plan_at(model, 4).availability);
        const plan got = plan_at(with_downtime(model, 0.2, 1.5), 4);
        const double failures = response ? 0.4 : -expm1(-0.4);
        const double planned = response ? 1 : 1 - failures;
        const double length = 10 * failures + 0.2 * planned + 1.5 * failures;
        ASSERT_CLOSE(got.cycle_length, length, 1e-9);
        ASSERT_CLOSE(got.availability, 10 * failures / length, 1e-9);
        ASSERT_CLOSE(got.cost_rate, (2 * planned + 7 * failures) / length, 1e-9);
        ASSERT_CLOSE(got.failure_chance, -expm1(-0.4), 1e-9);
        ASSERT_CLOSE(got.baseline, 7 / 11.5, 1e-9);
        ASSERT_CLOSE(plan_at(model, INFINITY).availability, 10 / 11.5, 1e-9);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(greatest_availability_under_repair_has_a_closed_form) {
    mopt_age *model = with_downtime(age_model(weibull(2, 100), REPAIR, 5, 1), 1, 4);
    const plan best = best_plan(with_objective(model, MOPT_OBJECTIVE_AVAILABILITY));
    ASSERT_CLOSE(best.interval, 50, 1e-8);
    ASSERT_CLOSE(best.availability, 50.0 / 52, 1e-9);
    ASSERT_CLOSE(best.cost_rate, 5.25 / 52, 1e-8);
    mopt_age_free(model);
}
END_TEST

START_TEST(due_time_counts_from_the_current_age) {
    const double ages[] = {0, 30, 50, 80};
    for (size_t trial = 0; trial < 2 * LENGTH(ages); trial++) {
        const double age = ages[trial / 2];
        mopt_age *model = age_model(weibull(2, 100), response_of(trial), 1, 4);
        ck_assert_double_nan(best_plan(model).time_until_due);
        const plan plans[] = {plan_at(aged(model, age), 50), best_plan(model),
                              plan_at(model, INFINITY)};
        for (size_t i = 0; i < LENGTH(plans); i++) {
            const double end = fmax(plans[i].interval, age);
            ASSERT_CLOSE(plans[i].time_until_due, end - age, 1e-15);
            ASSERT_CLOSE(plans[i].failure_chance_until_due, -expm1((age * age - end * end) / 1e4),
                         1e-9);
        }
        mopt_age_free(model);
    }
}
END_TEST

static plan best_in_units(size_t trial, double time, double money) {
    mopt_age *model =
        aged(age_model(weibull(3, 20 * time), response_of(trial), money, 9 * money), 2 * time);
    if (trial < 2)
        discounted(model, 0.05 / time);
    else
        with_downtime(model, 0.1 * time, 0.3 * time);
    if (trial >= 4)
        with_limit(model, MIN_AVAILABILITY, 0.985);
    const plan best = best_plan(model);
    mopt_age_free(model);
    return best;
}

START_TEST(units_do_not_matter) {
    const double times[] = {1e-6, 3e9};
    for (size_t trial = 0; trial < 6; trial++) {
        const plan plain = best_in_units(trial, 1, 1);
        for (size_t i = 0; i < LENGTH(times); i++) {
            const plan scaled = best_in_units(trial, times[i], 1e5);
            ASSERT_CLOSE(scaled.cost_rate * times[i] / 1e5, plain.cost_rate, 2e-9);
            ASSERT_CLOSE(scaled.time_until_due / times[i], plain.time_until_due, 1e-7);
            ASSERT_CLOSE(scaled.failure_chance_until_due, plain.failure_chance_until_due, 1e-6);
        }
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        optima_match_the_reference,
        discounted_exponential_life_has_closed_forms,
        discounted_optima_beat_a_grid_under_every_rule,
        exponential_life_with_downtime_has_closed_forms,
        greatest_availability_under_repair_has_a_closed_form,
        due_time_counts_from_the_current_age,
        units_do_not_matter,
        NULL,
    };
    return suite_of("age/economics", tests);
}
