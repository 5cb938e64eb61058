/* Economic life: known answers, an event simulation, errors and releases. */
#include "support/plans.h"
#include "support/random.h"
#include "support/suite.h"
#include "support/terms.h"

/* constant + slope t + size exp(-decay t) */
typedef struct {
    double constant, slope, size, decay;
    int releases;
} terms;

static double terms_at(const terms *c, double t) {
    return c->constant + c->slope * t + c->size * exp(-c->decay * t);
}

static int32_t curve(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = terms_at(user, t[i]);
    return 0;
}

static void count_release(void *user) {
    ((terms *)user)->releases++;
}

static mopt_life *weibull_life(double shape, double scale) {
    mopt_life *life;
    ASSERT_OK(mopt_life_weibull(shape, scale, &life, &err));
    return life;
}

static mopt_age *owned(mopt_age *m, terms *running, terms *resale) {
    ASSERT_OK(mopt_age_set_running_cost(m, running ? curve : NULL, running, NULL, &err));
    ASSERT_OK(mopt_age_set_resale(m, resale ? curve : NULL, resale, NULL, &err));
    return m;
}

static mopt_age *without_failures(double price) {
    return age_model(weibull_life(1, 1), REPAIR, price, 0);
}

START_TEST(reference_answers_are_met) {
    struct {
        double shape, scale;
        int32_t on_failure;
        double planned, failure, discount, planned_down, failure_down;
        terms running, resale;
        double cost, interval;
    } cases[] = {
        {2.2,
         18,
         REPLACE,
         120000,
         150000,
         0,
         0,
         0,
         {9000, 2500, 0, 0, 0},
         {5000, 0, 90000, 0.25, 0},
         33184.9785926396,
         7.44410254552225},
        {2.2,
         18,
         REPLACE,
         120000,
         150000,
         0.08,
         0,
         0,
         {9000, 2500, 0, 0, 0},
         {5000, 0, 90000, 0.25, 0},
         28355.5869292059,
         9.28864591264092},
        {1.6,
         2,
         REPAIR,
         240000,
         4000,
         0.07,
         0,
         0,
         {30000, 6000, 0, 0, 0},
         {60000, 0, 0, 0, 0},
         72852.8280082133,
         8.0154415250265},
        {1,
         3,
         REPAIR,
         12000,
         100,
         0,
         0,
         0,
         {100, 500, 0, 0, 0},
         {0, 0, 0, 0, 0},
         3597.43494847109,
         6.92820312685318},
        {2.5,
         100,
         REPLACE,
         10,
         30,
         0.004,
         2,
         9,
         {0.02, 0.001, 0, 0, 0},
         {0, 0, 6, 0.02, 0},
         0.24926742929153,
         46.5391437923194},
    };
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(cases); i++) {
        mopt_age *m = age_model(weibull_life(cases[i].shape, cases[i].scale), cases[i].on_failure,
                                cases[i].planned, cases[i].failure);
        owned(m, &cases[i].running, &cases[i].resale);
        ASSERT_OK(mopt_age_set_discount_rate(m, cases[i].discount, &err));
        ASSERT_OK(mopt_age_set_downtime(m, cases[i].planned_down, cases[i].failure_down, &err));
        const plan best = best_plan(m);
        ASSERT_CLOSE(best.cost_rate, cases[i].cost, 1e-9);
        ASSERT_CLOSE(best.interval, cases[i].interval, 1e-5);
        double interval;
        double cost;
        mopt_status status;
        ASSERT_OK(mopt_fleet_age(1, (const mopt_age *[]){m}, MOPT_RULE_AT_TIME, &interval, NULL,
                                 &cost, &status, result, &err));
        ck_assert(status == MOPT_OK && interval == best.interval && cost == best.cost_rate);
        mopt_age_free(m);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(the_textbook_machine_is_kept_six_years_in_any_unit) {
    const double costs[] = {200, 500, 800, 1200, 1800, 2500, 3200, 4000};
    const double years[] = {1, 365.25, 0.1, 3.15e7};
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(years); i++) {
        const double year = years[i];
        mopt_age *m = without_failures(12200);
        ASSERT_OK(mopt_age_set_running_cost_table(m, year, LENGTH(costs), costs, &err));
        ASSERT_OK(mopt_age_set_resale_table(m, year, 1, (const double[]){200}, &err));
        ASSERT_OK(mopt_age_set_current_age(m, 4 * year, &err));
        const plan best = best_plan(m);
        ck_assert_double_eq(best.interval, 6 * year);
        ASSERT_CLOSE(best.cost_rate * year, 19000.0 / 6, 1e-11);
        ASSERT_CLOSE(best.baseline * year, 4000, 1e-12);
        ASSERT_CLOSE(best.time_until_due, 2 * year, 1e-12);
        const double ages[] = {2.5 * year, 20 * year, INFINITY};
        ASSERT_OK(mopt_age_cost_curve(m, MOPT_RULE_AT_TIME, 3, ages, 1, result, &err));
        size_t n;
        const double *rates = mopt_result_array(result, MOPT_KEY_COST_RATES, &n);
        ASSERT_CLOSE(rates[0] * year, 13100 / 2.5, 1e-11);
        ASSERT_CLOSE(rates[1] * year, (26200.0 + 12 * 4000) / 20, 1e-11);
        ASSERT_CLOSE(rates[2] * year, 4000, 1e-11);
        mopt_age_free(m);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(the_life_need_not_share_the_time_scale_of_the_costs) {
    terms running = {.slope = 500};
    for (int power = -30; power <= 30; power += 10) {
        mopt_age *m = age_model(weibull_life(1, pow(10, power)), REPAIR, 12000, 0);
        const plan best = best_plan(owned(m, &running, NULL));
        ASSERT_CLOSE(best.interval, sqrt(48), 1e-6);
        ASSERT_CLOSE(best.cost_rate, 500 * sqrt(48), 1e-10);
        mopt_age_free(m);
    }
}
END_TEST

static double baseline_with(mopt_life *life, int32_t on_failure, double discount, terms running) {
    mopt_age *m = owned(age_model(life, on_failure, 10, 6), &running, NULL);
    ASSERT_OK(mopt_age_set_discount_rate(m, discount, &err));
    const double baseline = plan_at(m, 1).baseline;
    mopt_age_free(m);
    return baseline;
}

static mopt_life *heavy_tail(double shape) {
    mopt_life *life;
    ASSERT_OK(mopt_life_loglogistic(shape, 1, &life, &err));
    return life;
}

/* Nothing fails before the jump, so the cost rate there is plain. */
START_TEST(the_best_age_may_be_an_unnamed_jump_of_a_callback) {
    terms running = {.constant = 0.001};
    for (int i = 0; i < 8; i++) {
        const double jump = 100 + 37.3 * i;
        mopt_age *model = age_model(hazard_only(TERMS(STEP(jump, 0.02))), REPLACE, 1, 30);
        ASSERT_OK(mopt_age_set_running_cost(model, curve, &running, NULL, &err));
        const plan best = best_plan(model);
        ASSERT_CLOSE(best.interval, jump, 1e-12);
        ASSERT_CLOSE(best.cost_rate, 1 / jump + running.constant, 1e-9);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_baseline_includes_the_running_cost) {
    const terms rising = {.constant = 1, .slope = 4};
    const terms settling = {.constant = 5, .size = 9, .decay = 1};
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPLACE, 0, rising), 3 + 1 + 8, 1e-9);
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPAIR, 0, rising), INFINITY, 0);
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPAIR, 0, settling), 3 + 5, 1e-9);
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPAIR, 0.1, rising), 3 + 1 + 40, 1e-9);
    /* Growth that discounting barely holds down, and growth that outruns it. */
    const terms slower = {.size = 1, .decay = -0.08};
    const terms faster = {.size = 1, .decay = -0.12};
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPAIR, 0.1, slower), 3 + 5, 1e-9);
    ASSERT_CLOSE(baseline_with(weibull_life(1, 2), REPAIR, 0.1, faster), INFINITY, 0);
    /* Lives with no variance, and with no mean. */
    ASSERT_CLOSE(baseline_with(heavy_tail(1.5), REPLACE, 0, rising), INFINITY, 0);
    ASSERT_CLOSE(baseline_with(heavy_tail(0.8), REPLACE, 0, settling), 5, 1e-9);
    const double angle = acos(-1) / 1.1;
    ASSERT_CLOSE(baseline_with(heavy_tail(1.1), REPLACE, 0, (terms){.constant = 5}),
                 5 + 6 * sin(angle) / angle, 1e-9);
}
END_TEST

static int32_t seasonal_cost(void *user, size_t n, const double *t, double *out) {
    for (size_t i = 0; i < n; i++)
        out[i] = *(const double *)user * t[i] + 30 * (1 + cos(6 * t[i]));
    return 0;
}

START_TEST(a_seasonal_cost_needs_a_trend_or_a_longest_interval) {
    double trend = 2;
    mopt_age *m = without_failures(100);
    ASSERT_OK(mopt_age_set_running_cost(m, seasonal_cost, &trend, NULL, &err));
    double lowest = INFINITY;
    for (int i = 1; i < 200000; i++) {
        const double t = i * 1e-4;
        lowest = fmin(lowest, (100 + t * t + 30 * t + 5 * sin(6 * t)) / t);
    }
    ASSERT_CLOSE(best_plan(m).cost_rate, lowest, 1e-8);
    trend = 0;
    mopt_result *result = new_result();
    ASSERT_FAILS(mopt_age_optimize(m, MOPT_RULE_AT_TIME, result, &err),
                 MOPT_ERROR_ACCURACY_NOT_REACHED, "");
    ASSERT_OK(mopt_age_set_limit(m, MOPT_LIMIT_MAX_INTERVAL, 20, &err));
    ck_assert_double_gt(best_plan(m).interval, 19);
    mopt_result_free(result);
    mopt_age_free(m);
}
END_TEST

START_TEST(ever_shorter_ownership_is_no_optimum) {
    terms running = {.slope = 50};
    terms resale = {.size = 101, .decay = 0.1};
    mopt_age *m = owned(without_failures(100), &running, &resale);
    mopt_result *result = new_result();
    for (int at_cost = 0; at_cost < 2; at_cost++) {
        resale.size = at_cost ? 100 : 101;
        ASSERT_FAILS(mopt_age_optimize(m, MOPT_RULE_AT_TIME, result, &err), MOPT_ERROR_NO_OPTIMUM,
                     "resale shorter cheaper");
    }
    ASSERT_OK(mopt_age_set_allowed_intervals(m, 2, (const double[]){1, 2}, &err));
    ck_assert_double_eq(best_plan(m).interval, 1);
    ASSERT_OK(mopt_age_set_allowed_intervals(m, 0, NULL, &err));
    /* At cost, but losing value fastest when new. */
    running.slope = 2;
    resale.decay = 1;
    ASSERT_CLOSE(best_plan(m).interval, 9.9975, 1e-4);
    /* Level throughout the first year, whose end is as good as any. */
    ASSERT_OK(mopt_age_set_running_cost_table(m, 1, 2, (const double[]){5, 60}, &err));
    ASSERT_OK(mopt_age_set_resale_table(m, 1, 3, (const double[]){100, 90, 50}, &err));
    ck_assert_double_eq(best_plan(m).interval, 1);
    ASSERT_CLOSE(best_plan(m).cost_rate, 15, 1e-12);
    mopt_result_free(result);
    mopt_age_free(m);
}
END_TEST

START_TEST(an_asset_that_gains_value_has_a_negative_cost_rate) {
    mopt_age *m = without_failures(100);
    ASSERT_OK(mopt_age_set_running_cost_table(m, 1, 1, (const double[]){5}, &err));
    ASSERT_OK(mopt_age_set_resale_table(m, 2, 3, (const double[]){50, 150, 150}, &err));
    ASSERT_OK(mopt_age_set_band(m, 0.25, &err));
    const plan best = best_plan(m);
    ck_assert_double_eq(best.interval, 2);
    ASSERT_CLOSE(best.cost_rate, -20, 1e-12);
    ASSERT_CLOSE(best.saving, 5, 1e-12);
    ASSERT_CLOSE(best.low, 50.0 / 30, 1e-10);
    ASSERT_CLOSE(best.high, 2.5, 1e-10);
    mopt_age_free(m);
}
END_TEST

START_TEST(an_uncertain_life_reports_what_knowing_it_is_worth) {
    terms running = {.constant = 9, .slope = 2.5};
    terms resale = {.size = 90, .decay = 0.25};
    mopt_life *lives[] = {weibull_life(2, 9), weibull_life(4, 20)};
    mopt_life *either;
    ASSERT_OK(mopt_life_uncertain(2, (const mopt_life *const *)lives, (const double[]){1, 1},
                                  &either, &err));
    mopt_age *m = owned(age_model(either, REPLACE, 120, 200), &running, &resale);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_optimize(m, MOPT_RULE_AT_TIME, result, &err));
    const plan mean = read_plan(result);
    double cost = 0;
    double if_known = 0;
    for (size_t i = 0; i < 2; i++) {
        mopt_age *alone = owned(age_model(lives[i], REPLACE, 120, 200), &running, &resale);
        cost += plan_at(alone, mean.interval).cost_rate / 2;
        if_known += best_plan(alone).cost_rate / 2;
        mopt_age_free(alone);
    }
    ASSERT_CLOSE(mean.cost_rate, cost, 1e-10);
    ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_VALUE_OF_INFORMATION), cost - if_known, 1e-6);
    mopt_result_free(result);
    mopt_age_free(m);
}
END_TEST

/* One long history of a Weibull(2, 8) asset, event by event, and its present value. */
static double simulate_ownership(bool renews, const terms *running, const terms *resale,
                                 double interval, double discount, uint64_t *seed) {
    double value = 0;
    double age = 0;
    for (double now = 0; discount * now < 14;) {
        const double fails = 8 * sqrt(age * age / 64 - log(random_unit(seed)));
        const double run = fmin(fails, interval) - age;
        const double moment = run * random_unit(seed);
        value += run * terms_at(running, age + moment) * exp(-discount * (now + moment));
        now += run;
        const bool is_planned = fails >= interval;
        value += (is_planned ? 100 - terms_at(resale, interval) : 60) * exp(-discount * now);
        now += is_planned ? 0.2 : 0.7;
        age = is_planned || renews ? 0 : fails;
    }
    return value;
}

START_TEST(an_event_simulation_agrees) {
    enum { RUNS = 20000 };
    terms running = {.constant = 5, .slope = 4};
    terms resale = {.size = 80, .decay = 0.15};
    uint64_t seed = 16;
    for (int renews = 0; renews < 2; renews++) {
        mopt_age *m = age_model(weibull_life(2, 8), renews ? REPLACE : REPAIR, 100, 60);
        ASSERT_OK(mopt_age_set_discount_rate(owned(m, &running, &resale), 0.1, &err));
        ASSERT_OK(mopt_age_set_downtime(m, 0.2, 0.7, &err));
        double sum = 0;
        double squares = 0;
        for (int i = 0; i < RUNS; i++) {
            const double rate = 0.1 * simulate_ownership(renews, &running, &resale, 6, 0.1, &seed);
            sum += rate;
            squares += rate * rate;
        }
        const double mean = sum / RUNS;
        ck_assert_double_eq_tol(plan_at(m, 6).cost_rate, mean,
                                4 * sqrt((squares / RUNS - mean * mean) / RUNS));
        mopt_age_free(m);
    }
}
END_TEST

START_TEST(bad_amounts_and_other_rules_are_refused) {
    mopt_age *m = age_model(weibull_life(2, 8), REPLACE, 100, 300);
    mopt_result *result = new_result();
    const plan before = best_plan(m);
    const double values[] = {1, -1};
    ASSERT_INVALID(mopt_age_set_resale(NULL, curve, NULL, NULL, &err), "model NULL");
    ASSERT_INVALID(mopt_age_set_resale(m, NULL, NULL, count_release, &err), "value release");
    ASSERT_INVALID(mopt_age_set_resale_table(m, 0, 1, values, &err), "year");
    ASSERT_INVALID(mopt_age_set_resale_table(m, 1, 1, NULL, &err), "values NULL");
    ASSERT_INVALID(mopt_age_set_running_cost_table(m, 1, 2, values, &err), "costs[1]");
    ASSERT_FAILS(mopt_age_set_running_cost_table(m, 1, 5001, values, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "5000");
    terms negative = {.constant = 1, .slope = -1};
    ASSERT_FAILS(mopt_age_optimize(owned(m, &negative, NULL), MOPT_RULE_AT_TIME, result, &err),
                 MOPT_ERROR_CALLBACK_FAILED, "running negative");
    ASSERT_FAILS(mopt_age_optimize(owned(m, NULL, &negative), MOPT_RULE_AT_TIME, result, &err),
                 MOPT_ERROR_CALLBACK_FAILED, "resale negative");
    ASSERT_OK(mopt_age_set_fixed_cycles(m, 1, 90, 90, &err));
    ASSERT_INVALID(mopt_age_optimize(m, MOPT_RULE_AT_COUNT, result, &err), "resale AT_TIME");
    ASSERT_INVALID(mopt_age_break_even(m, MOPT_RULE_OVERTIME, result, &err), "resale AT_TIME");
    ASSERT_OK(mopt_age_set_resale_table(m, NAN, 0, NULL, &err));
    ck_assert_double_eq(best_plan(m).cost_rate, before.cost_rate);
    mopt_result_free(result);
    mopt_age_free(m);
}
END_TEST

START_TEST(each_callback_is_released_once) {
    terms first = {0};
    terms second = {0};
    mopt_age *m = without_failures(1);
    ASSERT_INVALID(mopt_age_set_running_cost(NULL, curve, &first, count_release, &err), "model");
    ASSERT_OK(mopt_age_set_running_cost(m, curve, &first, count_release, &err));
    ASSERT_OK(mopt_age_set_resale(m, curve, &second, count_release, &err));
    ASSERT_INVALID(mopt_age_set_running_cost_table(m, 1, 1, NULL, &err), "costs");
    ck_assert_int_eq(first.releases, 0);
    ASSERT_OK(mopt_age_set_running_cost_table(m, 1, 1, (const double[]){1}, &err));
    ck_assert(first.releases == 1 && second.releases == 0);
    mopt_age_free(m);
    ck_assert(first.releases == 1 && second.releases == 1);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {reference_answers_are_met,
                                  the_textbook_machine_is_kept_six_years_in_any_unit,
                                  the_life_need_not_share_the_time_scale_of_the_costs,
                                  the_best_age_may_be_an_unnamed_jump_of_a_callback,
                                  the_baseline_includes_the_running_cost,
                                  a_seasonal_cost_needs_a_trend_or_a_longest_interval,
                                  ever_shorter_ownership_is_no_optimum,
                                  an_asset_that_gains_value_has_a_negative_cost_rate,
                                  an_uncertain_life_reports_what_knowing_it_is_worth,
                                  an_event_simulation_agrees,
                                  bad_amounts_and_other_rules_are_refused,
                                  each_callback_is_released_once,
                                  NULL};
    return suite_of("age/ownership", tests);
}
