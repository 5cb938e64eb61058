/* Running costs and resale values in dates and deferral. */
#include "fleet/owned.h"
#include "fleet/uncertain_lives.h"
#include "support/random.h"

static void assert_money(double got, double want, size_t trial) {
    ck_assert_msg(got == want || fabs(got - want) <= 1e-8 * (fabs(want) + 1),
                  "trial %zu: %.15g, not %.15g", trial, got, want);
}

START_TEST(a_textbook_machine_costs_its_year_less_the_mean) {
    const double yearly[] = {200, 500, 800, 1200, 1800, 2500, 3200, 4000};
    const double mean = 19000.0 / 6;
    mopt_age *model = age_model(exponential(1), REPAIR, 12200, 0);
    ASSERT_OK(mopt_age_set_running_cost_table(model, 1, LENGTH(yearly), yearly, &err));
    ASSERT_OK(mopt_age_set_resale_table(model, 1, 1, &(double){200}, &err));
    for (size_t i = 0; i < LENGTH(yearly); i++)
        ASSERT_CLOSE(deferral_cost(model, (double)i, 1), yearly[i] - mean, 1e-7);
    ASSERT_CLOSE(date_price(aged(model, 4.5), 3, 12000), 5200 - 1.5 * mean - 200, 1e-7);
    ck_assert(date_price(model, INFINITY, 0) == INFINITY);
    /* If the last year's cost is below a limited plan's mean, keeping it gains without end. */
    ck_assert(date_price(with_limit(model, MAX_INTERVAL, 2), INFINITY, 0) == -INFINITY);
    mopt_age_free(model);
}
END_TEST

/* A Weibull unit in service, with costs of 2 by plan and 9 on failure. */
typedef struct {
    owned_form form;
    int32_t response;
    double shape, scale, discount, planned_downtime, failure_downtime;
    double age, cost_rate;
} owned_unit;

static mopt_age *model_of(const owned_unit *u, mopt_life *life) {
    mopt_age *model = owned(age_model(life, u->response, 2, 9), u->form);
    return with_downtime(discounted(model, u->discount), u->planned_downtime, u->failure_downtime);
}

static double counted_time(const owned_unit *u, double downtime) {
    return u->discount > 0 ? -expm1(-u->discount * downtime) / u->discount : downtime;
}

static double weight_at(const owned_unit *u, double age) {
    const double met = pow(age / u->scale, u->shape) - pow(u->age / u->scale, u->shape);
    const double lost =
        u->response == REPLACE ? 1 : u->discount * counted_time(u, u->failure_downtime);
    return exp(-u->discount * (age - u->age) - lost * met);
}

static double excess_rate(const void *unit, double age) {
    const owned_unit *u = unit;
    const double hazard = u->shape / u->scale * pow(age / u->scale, u->shape - 1);
    const double failure = 9 - u->cost_rate * counted_time(u, u->failure_downtime);
    return (failure * hazard + running_cost_of(u->form, age) - u->cost_rate) * weight_at(u, age);
}

/* V, for a replacement at the age `end`. */
static double value_until(const owned_unit *u, double end, double price) {
    const double net =
        price - resale_of(u->form, end) - u->cost_rate * counted_time(u, u->planned_downtime);
    return plain_integral(excess_rate, u, u->age, end) + net * weight_at(u, end);
}

static owned_unit unit_of_trial(size_t trial) {
    return (owned_unit){.form = (owned_form)(trial / 8 % OWNED_FORMS),
                        .response = trial & 1 ? REPLACE : REPAIR,
                        .shape = 3,
                        .scale = 7,
                        .discount = trial & 2 ? 0.08 : 0,
                        .planned_downtime = trial & 4 ? 0.05 : 0,
                        .failure_downtime = trial & 4 ? 0.4 : 0};
}

START_TEST(dates_and_deferral_agree_with_quadrature) {
    uint64_t seed = 16;
    for (size_t trial = 0; trial < 24; trial++) {
        owned_unit u = unit_of_trial(trial);
        mopt_age *model = model_of(&u, weibull(u.shape, u.scale));
        const plan best = best_plan(model);
        u.cost_rate = best.cost_rate;
        for (int i = 0; i < 4; i++) {
            u.age = i == 0 ? 0 : random_log_between(&seed, 0.2, 12);
            const double delay = random_log_between(&seed, 0.01, 12);
            const double due = value_until(&u, fmax(best.interval, u.age), 2);
            assert_money(deferral_cost(model, u.age, delay),
                         value_until(&u, u.age + delay, 2) - value_until(&u, u.age, 2), trial);
            assert_money(date_price(aged(model, u.age), delay, 0.7),
                         value_until(&u, u.age + delay, 0.7) - due, trial);
            if (u.response == REPLACE)
                assert_money(date_price(model, INFINITY, 0), value_until(&u, 40, 0) - due, trial);
        }
        mopt_age_free(model);
    }
}
END_TEST

/* The short delay leaves a narrow range of ages before each drop in value. */
START_TEST(a_class_agrees_with_quadrature_at_every_age) {
    enum { ASSETS = 4000 };
    static double ages[ASSETS];
    const double delay = 0.01;
    mopt_result *result = new_result();
    for (size_t i = 0; i < ASSETS; i++)
        ages[i] = 0.00301 * (double)i;
    for (size_t trial = 6; trial < 24; trial += trial % 2 ? 7 : 1) {
        owned_unit u = unit_of_trial(trial);
        mopt_age *model = model_of(&u, weibull(u.shape, u.scale));
        ASSERT_OK(mopt_fleet_deferral(model, ASSETS, ages, delay, result, &err));
        const double *extra = mopt_result_array(result, MOPT_KEY_EXTRA_COSTS, NULL);
        u.cost_rate = mopt_result_get(result, MOPT_KEY_COST_RATE);
        double worst = 0;
        for (size_t i = 0; i < ASSETS; i++) {
            u.age = ages[i];
            const double want = value_until(&u, u.age + delay, 2) - value_until(&u, u.age, 2);
            worst = fabs(extra[i] - want) <= worst ? worst : fabs(extra[i] - want);
        }
        assert_money(worst, 0, trial);
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

/* Also where the best plan is never to replace, and where the running cost has a pole. */
START_TEST(amounts_that_amount_to_other_costs_give_the_same_prices) {
    const double shapes[] = {0.7, 1, 2.5};
    const double delays[] = {0.4, 6, INFINITY};
    for (size_t trial = 0; trial < 12; trial++) {
        const int32_t response = trial & 1 ? REPLACE : REPAIR;
        const double rate = trial & 2 ? 0.1 : 0;
        const double shape = shapes[trial / 4];
        mopt_life *life = weibull(shape, 5);
        mopt_age *plain = discounted(age_model(weibull(shape, 5), response, 1.5, 9), rate);
        mopt_age *model = discounted(age_model(weibull(shape, 5), response, 2, 6), rate);
        ASSERT_OK(mopt_age_set_running_cost(model, thrice_the_hazard, life, NULL, &err));
        ASSERT_OK(mopt_age_set_resale_table(model, 1, 1, &(double){0.5}, &err));
        /* Unlimited, this plan's cost rate would be 0, which no callback can be shown to reach. */
        if (trial == 0) {
            with_limit(plain, MAX_INTERVAL, 4);
            with_limit(model, MAX_INTERVAL, 4);
        }
        for (size_t i = 0; i < 2 * LENGTH(delays); i++) {
            const double age = i % 2 ? 3 : 0;
            assert_money(deferral_cost(model, age, delays[i / 2]),
                         deferral_cost(plain, age, delays[i / 2]), trial);
        }
        mopt_age_free(model);
        mopt_age_free(plain);
        mopt_life_free(life);
    }
}
END_TEST

START_TEST(an_uncertain_life_has_the_mean_price) {
    const possibility lives[] = {{3, 7, 0.6}, {2, 4, 0.4}};
    for (size_t trial = 6; trial < 16; trial += 3) {
        owned_unit u = unit_of_trial(trial);
        mopt_age *model = model_of(&u, uncertain_weibull(LENGTH(lives), lives));
        const double interval = best_plan(model).interval;
        double want = 0;
        u.age = 2;
        for (size_t i = 0; i < LENGTH(lives); i++) {
            u.shape = lives[i].shape;
            u.scale = lives[i].scale;
            mopt_age *known = model_of(&u, weibull(u.shape, u.scale));
            u.cost_rate = plan_at(known, interval).cost_rate;
            want += lives[i].weight * (value_until(&u, 5, 2) - value_until(&u, 2, 2));
            mopt_age_free(known);
        }
        assert_money(deferral_cost(model, 2, 3), want, trial);
        mopt_age_free(model);
    }
}
END_TEST

/* The last calls are those that come after the search for the best plan. */
START_TEST(a_failing_callback_fails_the_call) {
    const double times[] = {1, 3};
    mopt_result *result = new_result();
    long calls_left = 0;
    mopt_age *model = aged(age_model(weibull(3, 7), REPLACE, 2, 9), 2);
    ASSERT_OK(mopt_age_set_running_cost(model, failing_amount, &calls_left, NULL, &err));
    ASSERT_OK(mopt_age_set_resale(model, failing_amount, &calls_left, NULL, &err));
    date_price(model, 3, 2);
    const long date_calls = -calls_left;
    calls_left = 0;
    ASSERT_OK(mopt_fleet_deferral(model, 2, times, 1, result, &err));
    const long deferral_calls = -calls_left;
    ck_assert(date_calls > 3 && deferral_calls > 3);
    for (long back = 0; back < 60 && back < date_calls && back < deferral_calls; back++) {
        calls_left = date_calls - back;
        ASSERT_FAILS(mopt_age_price_dates(model, 1, &times[1], NULL, result, &err),
                     MOPT_ERROR_CALLBACK_FAILED, "");
        calls_left = deferral_calls - back;
        ASSERT_FAILS(mopt_fleet_deferral(model, 2, times, 1, result, &err),
                     MOPT_ERROR_CALLBACK_FAILED, "");
        ck_assert(result_is_empty(result));
    }
    mopt_age_free(model);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {a_textbook_machine_costs_its_year_less_the_mean,
                                  dates_and_deferral_agree_with_quadrature,
                                  a_class_agrees_with_quadrature_at_every_age,
                                  amounts_that_amount_to_other_costs_give_the_same_prices,
                                  an_uncertain_life_has_the_mean_price,
                                  a_failing_callback_fails_the_call,
                                  NULL};
    return suite_of("age/ownership_in_service", tests);
}
