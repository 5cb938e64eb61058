/* Every rule, discounting, downtime and the forecast against an event simulation. */
#include "support/cycles.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/simulation.h"
#include "support/suite.h"

enum { ASSETS = 60000 };

static mopt_age *model_of(const simulated_policy *policy) {
    mopt_age *model = age_model(weibull(policy->life.shape, policy->life.scale), policy->on_failure,
                                policy->planned_cost, policy->failure_cost);
    discounted(model, policy->discount_rate);
    with_downtime(model, policy->planned_downtime, policy->failure_downtime);
    const weibull_law cycle = policy->cycle;
    if (isinf(cycle.shape))
        return with_fixed_cycles(model, cycle.scale, policy->count_cost, policy->overtime_cost);
    return with_cycles(
        model, cycle.shape == 1 ? exponential(cycle.scale) : weibull(cycle.shape, cycle.scale),
        policy->count_cost, policy->overtime_cost);
}

/* A length that never varies has no standard error, hence the allowance for rounding. */
static void assert_agrees(const simulated_policy *policy, const char *figure, double got,
                          sample_mean simulated) {
    ck_assert_msg(fabs(got - simulated.mean) <= 4 * simulated.standard_error + 1e-9 * got &&
                      simulated.standard_error <= 0.02 * got,
                  "rule %d, response %d, discount %g: %s is %g, but the simulation gives %g +- %g",
                  policy->rule, policy->on_failure, policy->discount_rate, figure, got,
                  simulated.mean, simulated.standard_error);
}

/* The planned costs are far apart, so that charging the wrong one shows. */
static void simulate_every_rule(weibull_law cycle, double interval, double count) {
    uint64_t seed = 3;
    simulated_policy policy = {.life = {2.5, 8},
                               .cycle = cycle,
                               .interval = interval,
                               .count = count,
                               .planned_cost = 2,
                               .count_cost = 0.5,
                               .overtime_cost = 1.2,
                               .failure_cost = 4};
    for (size_t variant = 0; variant < 4; variant++) {
        policy.on_failure = response_of(variant);
        policy.discount_rate = variant < 2 ? 0 : 0.15;
        mopt_age *model = model_of(&policy);
        for (policy.rule = AT_TIME; policy.rule <= OVERTIME_OR_COUNT; policy.rule++) {
            const plan got = rule_at(model, policy.rule, interval, count);
            const simulated_plan simulated = simulate_policy(&policy, ASSETS, &seed);
            assert_agrees(&policy, "the cost rate", got.cost_rate, simulated.cost_rate);
            assert_agrees(&policy, "failures", got.failures, simulated.failures);
            assert_agrees(&policy, "the length", got.cycle_length, simulated.cycle_length);
        }
        mopt_age_free(model);
    }
}

START_TEST(exponential_cycles_agree) {
    simulate_every_rule((weibull_law){1, 1.5}, 5, 4);
}
END_TEST

START_TEST(regular_weibull_cycles_agree) {
    simulate_every_rule((weibull_law){3, 2}, 5, 3);
}
END_TEST

START_TEST(erratic_weibull_cycles_agree) {
    simulate_every_rule((weibull_law){0.8, 1.2}, 4, 4);
}
END_TEST

START_TEST(fixed_cycles_agree_before_at_and_after_a_tie) {
    for (int count = 2; count <= 4; count++)
        simulate_every_rule((weibull_law){INFINITY, 1.5}, 4.5, count);
}
END_TEST

static simulated_policy timed_policy(int32_t on_failure, double interval) {
    return (simulated_policy){.life = {2.5, 8},
                              .cycle = {INFINITY, 1},
                              .on_failure = on_failure,
                              .rule = AT_TIME,
                              .interval = interval,
                              .planned_cost = 2,
                              .count_cost = 1,
                              .overtime_cost = 1,
                              .failure_cost = 7};
}

START_TEST(downtime_agrees_with_and_without_discounting) {
    uint64_t seed = 4;
    for (size_t trial = 0; trial < 8; trial++) {
        simulated_policy policy = timed_policy(response_of(trial), trial % 4 < 2 ? 4 : 11);
        policy.discount_rate = trial < 4 ? 0 : 0.15;
        policy.planned_downtime = 0.4;
        policy.failure_downtime = 3;
        mopt_age *model = model_of(&policy);
        const plan got = plan_at(model, policy.interval);
        const simulated_plan simulated = simulate_policy(&policy, ASSETS, &seed);
        assert_agrees(&policy, "the cost rate", got.cost_rate, simulated.cost_rate);
        assert_agrees(&policy, "availability", got.availability, simulated.availability);
        assert_agrees(&policy, "the length", got.cycle_length, simulated.cycle_length);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(deferral_agrees) {
    uint64_t seed = 6;
    for (size_t trial = 0; trial < 4; trial++) {
        simulated_policy policy = timed_policy(response_of(trial), 0);
        policy.planned_downtime = 0.2;
        policy.failure_downtime = 1;
        policy.discount_rate = trial < 2 ? 0 : 0.15;
        mopt_age *model = model_of(&policy);
        policy.interval = best_plan(model).interval;
        assert_agrees(&policy, "deferral", deferral_cost(model, 12, 4),
                      simulate_deferral(&policy, 12, 4, 50, ASSETS, &seed));
        mopt_age_free(model);
    }
}
END_TEST

static void simulate_forecast(double interval, double age) {
    uint64_t seed = 5;
    const double ends[] = {4.2, 10.5, 19};
    for (size_t response = 0; response < 2; response++) {
        const simulated_policy policy = timed_policy(response_of(response), interval);
        mopt_age *model = aged(model_of(&policy), age);
        const forecast got = forecast_of(model, interval, LENGTH(ends), ends);
        for (size_t i = 0; i < LENGTH(ends); i++) {
            const simulated_period simulated =
                simulate_period(&policy, age, i ? ends[i - 1] : 0, ends[i], ASSETS / 2, &seed);
            assert_agrees(&policy, "failures", got.failures[i], simulated.failures);
            assert_agrees(&policy, "replacements", got.replacements[i], simulated.replacements);
            assert_agrees(&policy, "the cost", got.costs[i], simulated.cost);
        }
        mopt_age_free(model);
    }
}

START_TEST(forecasts_agree_for_new_used_and_overdue_assets) {
    simulate_forecast(6, 0);
    simulate_forecast(6, 3.5);
    simulate_forecast(6, 9);
}
END_TEST

START_TEST(forecasts_agree_without_an_interval) {
    simulate_forecast(INFINITY, 0);
    simulate_forecast(INFINITY, 9);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        exponential_cycles_agree,
        regular_weibull_cycles_agree,
        erratic_weibull_cycles_agree,
        fixed_cycles_agree_before_at_and_after_a_tie,
        downtime_agrees_with_and_without_discounting,
        deferral_agrees,
        forecasts_agree_for_new_used_and_overdue_assets,
        forecasts_agree_without_an_interval,
        NULL,
    };
    return suite_of("age/simulation", tests);
}
