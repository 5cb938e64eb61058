/* Running costs and resale values in forecasts. */
#include "fleet/forecasts.h"
#include "fleet/owned.h"
#include "fleet/uncertain_lives.h"
#include "support/random.h"

enum { PERIODS = 5 };
static const double ENDS[PERIODS] = {0.3, 2, 7.3, 21, 89.4};
static const double AGES[] = {0, 2.25, 2.5, 5.125, 8};
static const double RATE = 0.04;

static budget budget_of_ages(const mopt_age *model, double interval) {
    return budget_of(model, interval, LENGTH(AGES), AGES, PERIODS, ENDS);
}

static void assert_same_money(const budget *got, const budget *want, const char *what) {
    assert_within_promise(got, COSTS, want->of[COSTS], 1, what);
    assert_within_promise(got, PRESENT_VALUES, want->of[PRESENT_VALUES], 1, what);
}

START_TEST(a_textbook_machine_has_its_yearly_costs) {
    const double yearly[] = {200, 500, 800, 1200, 1800, 2500, 3200, 4000};
    const double values[] = {12200, 11000, 9000, 200};
    const double ends[] = {1, 2.5, 6, 12};
    mopt_age *model = age_model(exponential(1), REPAIR, 12200, 0);
    ASSERT_OK(mopt_age_set_running_cost_table(model, 1, LENGTH(yearly), yearly, &err));
    ASSERT_OK(mopt_age_set_resale_table(model, 1, LENGTH(values), values, &err));
    const forecast kept = forecast_of(model, 6, LENGTH(ends), ends);
    const double want[] = {200, 900, 17900, 19000};
    for (size_t i = 0; i < LENGTH(want); i++)
        ASSERT_CLOSE(kept.costs[i], want[i], 1e-12);
    /* An overdue machine sells at its own age, and its successor at the interval. */
    ASSERT_CLOSE(forecast_of(aged(model, 1.5), 1, 1, ends).costs[0], 2200 + 200 + 1200, 1e-12);
    ASSERT_OK(mopt_age_set_resale_table(model, 1, 1, &(double){13000}, &err));
    ASSERT_CLOSE(forecast_of(model, 1, 1, ends).costs[0], -800 + 200 - 800, 1e-12);
    mopt_age_free(model);
}
END_TEST

/* Under a constant hazard, the age is the time since the last renewing failure, less whole
 * intervals. */
typedef struct {
    owned_form form;
    double renewal_rate, interval, age, discount, end;
} memoryless_asset;

static double memoryless_spending(const void *context, double t) {
    const memoryless_asset *a = context;
    const double age = fmod(fmin(a->age, a->interval) + t, a->interval);
    const double time_left =
        a->discount > 0 ? -expm1(-a->discount * (a->end - t)) / a->discount : a->end - t;
    return exp(-(a->renewal_rate + a->discount) * t) *
           (running_cost_of(a->form, age) +
            a->renewal_rate * time_left * running_cost_of(a->form, fmod(t, a->interval)));
}

static double memoryless_sales(const memoryless_asset *a) {
    double sales = 0;
    for (int k = 0; k * a->interval <= a->end; k++) {
        const double due = fmax(a->interval - a->age, 0) + k * a->interval;
        const double run = k * a->interval;
        const double value = resale_of(a->form, due == 0 ? a->age : a->interval);
        const double time_left =
            a->discount > 0 ? -expm1(-a->discount * (a->end - run)) / a->discount : a->end - run;
        const double decay = a->renewal_rate + a->discount;
        sales += due <= a->end ? value * exp(-decay * due) : 0;
        sales += k > 0 ? resale_of(a->form, a->interval) * a->renewal_rate * time_left *
                             exp(-decay * run)
                       : 0;
    }
    return sales;
}

static void add_memoryless_asset(memoryless_asset asset, double *periods) {
    double before = 0;
    for (size_t i = 0; i < PERIODS; i++) {
        asset.end = ENDS[i];
        const double total =
            plain_integral(memoryless_spending, &asset, 0, asset.end) - memoryless_sales(&asset);
        periods[i] += total - before;
        before = total;
    }
}

START_TEST(a_constant_hazard_agrees_with_quadrature) {
    const double intervals[] = {3.5, 6, 40, INFINITY};
    for (size_t trial = 0; trial < 48; trial++) {
        const double interval = intervals[trial % 4];
        const double mean = trial & 4 ? 2 : 50;
        const owned_form form = (owned_form)(trial / 16);
        mopt_age *model =
            discounted(age_model(exponential(mean), trial & 8 ? REPLACE : REPAIR, 2, 9), RATE);
        budget want = budget_of_ages(model, interval);
        for (size_t a = 0; a < LENGTH(AGES); a++) {
            memoryless_asset asset = {form, trial & 8 ? 1 / mean : 0, interval, AGES[a], 0, 0};
            add_memoryless_asset(asset, want.of[COSTS]);
            asset.discount = RATE;
            add_memoryless_asset(asset, want.of[PRESENT_VALUES]);
        }
        const budget got = budget_of_ages(owned(model, form), interval);
        assert_same_money(&got, &want, "constant hazard");
        mopt_age_free(model);
    }
}
END_TEST

static mopt_life *wearing_life(size_t i) {
    const double starts[] = {0, 1.7, 4};
    const double hazards[] = {0, 0.6, 0.1};
    return i == 0   ? weibull(2.5, 5)
           : i == 1 ? weibull(0.6, 5)
           : i == 2 ? lognormal(1, 0.3)
           : i == 3 ? weibull(6, 2.5)
                    : piecewise(3, starts, hazards);
}

START_TEST(a_running_cost_like_the_hazard_is_a_dearer_failure) {
    const double intervals[] = {3, 7, INFINITY};
    const double ends[] = {0.01, 2, 7.3, 40};
    for (size_t trial = 0; trial < 30; trial++) {
        const int32_t response = trial % 2 ? REPLACE : REPAIR;
        const double interval = intervals[trial % 3];
        mopt_life *life = wearing_life(trial / 6);
        mopt_age *dearer = discounted(age_model(wearing_life(trial / 6), response, 2, 9), RATE);
        mopt_age *model = discounted(age_model(wearing_life(trial / 6), response, 2, 6), RATE);
        ASSERT_OK(mopt_age_set_running_cost(model, thrice_the_hazard, life, NULL, &err));
        const budget want = budget_of(dearer, interval, LENGTH(AGES), AGES, LENGTH(ends), ends);
        const budget got = budget_of(model, interval, LENGTH(AGES), AGES, LENGTH(ends), ends);
        assert_same_money(&got, &want, "like the hazard");
        mopt_age_free(model);
        mopt_age_free(dearer);
        mopt_life_free(life);
    }
}
END_TEST

/* A narrow life's failures come in waves for hundreds of lives. Any error in counting them leaves
 * some time with no unit in service, or with two. */
START_TEST(a_level_running_cost_is_paid_all_the_time) {
    const double shapes[] = {0.6, 8, 25, 40, 70};
    const double ends[] = {3, 300, 1e4};
    for (size_t i = 0; i < LENGTH(shapes); i++) {
        mopt_age *model = aged(age_model(weibull(shapes[i], 1), REPLACE, 2, 9), 0.4);
        ASSERT_OK(mopt_age_set_running_cost_table(model, 1, 1, &(double){100}, &err));
        const forecast got = forecast_of(model, INFINITY, LENGTH(ends), ends);
        double running = 0;
        for (size_t j = 0; j < LENGTH(ends); j++) {
            running += got.costs[j] - 9 * got.failures[j];
            ASSERT_CLOSE_IN(running, 100 * ends[j], 1e-7, "shape %g", shapes[i]);
        }
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(costs_tend_to_the_cost_rate) {
    const double ends[] = {3e3, 6e3, 6e9};
    for (size_t trial = 0; trial < 6; trial++) {
        mopt_age *model = owned(age_model(weibull(2.5, 5), trial % 2 ? REPLACE : REPAIR, 2, 9),
                                (owned_form)(trial / 2));
        const double rate = plan_at(model, 3).cost_rate;
        const forecast got = forecast_of(aged(model, 1), 3, LENGTH(ends), ends);
        ASSERT_CLOSE(got.costs[1], rate * (ends[1] - ends[0]), 1e-7);
        ASSERT_CLOSE(got.costs[2], rate * (ends[2] - ends[1]), 1e-7);
        mopt_age_free(model);
    }
}
END_TEST

/* A Weibull (2.5, 7) unit that is replaced at 6, with the smooth curves. Its running cost is drawn
 * at one random moment of each run. */
static void simulate_owned_asset(int32_t response, double age, double end, double *money,
                                 uint64_t *seed) {
    for (double t = 0; t < end;) {
        const double fails_at = 7 * pow(pow(age / 7, 2.5) - log(random_unit(seed)), 0.4);
        const double run = fmax(fmin(fails_at, 6) - age, 0);
        const double counted = fmin(run, end - t);
        const double moment = counted * random_unit(seed);
        const double spent = counted * running_cost_of(SMOOTH_CURVES, age + moment);
        const double event = run > counted  ? 0
                             : fails_at < 6 ? 9
                                            : 2 - resale_of(SMOOTH_CURVES, age + run);
        money[0] += spent + event;
        money[1] += exp(-RATE * t) * (spent * exp(-RATE * moment) + event * exp(-RATE * run));
        t += run;
        age = fails_at < 6 && response == REPAIR ? fails_at : 0;
    }
}

START_TEST(money_agrees_with_simulated_events) {
    const double end = 14.5;
    uint64_t seed = 16;
    for (int32_t response = REPLACE; response <= REPAIR; response++) {
        mopt_age *model = owned(age_model(weibull(2.5, 7), response, 2, 9), SMOOTH_CURVES);
        with_downtime(discounted(model, RATE), 0.1, 0.5);
        const budget got = budget_of(model, 6, LENGTH(AGES), AGES, 1, &end);
        double errors[2] = {0};
        double squares[2] = {0};
        for (int run = 0; run < 40000; run++) {
            double money[] = {-got.of[COSTS][0], -got.of[PRESENT_VALUES][0]};
            for (size_t a = 0; a < LENGTH(AGES); a++)
                simulate_owned_asset(response, AGES[a], end, money, &seed);
            for (size_t c = 0; c < 2; c++) {
                errors[c] += money[c];
                squares[c] += money[c] * money[c];
            }
        }
        for (size_t c = 0; c < 2; c++)
            ck_assert_double_le(fabs(errors[c]), 4.5 * sqrt(squares[c]));
        mopt_age_free(model);
    }
}
END_TEST

static void add_weighted_money(budget *sum, double weight, budget part) {
    for (size_t i = 0; i < part.periods; i++) {
        sum->of[COSTS][i] += weight * part.of[COSTS][i];
        sum->of[PRESENT_VALUES][i] += weight * part.of[PRESENT_VALUES][i];
    }
}

/* Groups of fewer than 34 ages are counted one by one. */
START_TEST(a_class_is_the_sum_of_its_assets) {
    enum { ASSETS = 900, GROUP = 30 };
    double ages[ASSETS];
    uint64_t seed = 5;
    for (size_t i = 0; i < ASSETS; i++)
        ages[i] = random_between(&seed, 0, 4.5);
    for (size_t trial = 0; trial < 6; trial++) {
        mopt_age *model = owned(age_model(weibull(3, 7), trial % 2 ? REPLACE : REPAIR, 2, 9),
                                (owned_form)(trial / 2));
        const budget got = budget_of(discounted(model, RATE), 4, ASSETS, ages, 3, ENDS);
        budget want = {0};
        for (size_t i = 0; i < ASSETS; i += GROUP)
            add_weighted_money(&want, 1, budget_of(model, 4, GROUP, ages + i, 3, ENDS));
        assert_same_money(&got, &want, "class");
        mopt_age_free(model);
    }
}
END_TEST

/* The lightest life lasts long, so its running costs count though its events do not. */
START_TEST(an_uncertain_life_has_the_mean_costs) {
    const possibility lives[] = {
        {2, 1, 0.7}, {3, 1.5, 0.3 - 1e-4}, {1.5, 4, 1e-4}, {2, 1e3, 1e-12}};
    const double yearly[] = {1, 1e12};
    budget want = {0};
    budget got = {0};
    for (size_t i = 0; i <= LENGTH(lives); i++) {
        const bool is_mean = i == LENGTH(lives);
        mopt_life *life =
            is_mean ? uncertain_weibull(i, lives) : weibull(lives[i].shape, lives[i].scale);
        mopt_age *model = discounted(age_model(life, REPLACE, 2, 9), RATE);
        ASSERT_OK(mopt_age_set_running_cost_table(model, 40, 2, yearly, &err));
        got = budget_of_ages(model, 60);
        add_weighted_money(&want, is_mean ? 0 : lives[i].weight, got);
        mopt_age_free(model);
    }
    assert_same_money(&got, &want, "uncertain");
}
END_TEST

START_TEST(a_failing_callback_fails_the_forecast) {
    mopt_result *result = new_result();
    for (int32_t response = REPLACE; response <= REPAIR; response++) {
        long calls_left = 0;
        mopt_age *model = discounted(age_model(weibull(2, 7), response, 2, 9), RATE);
        ASSERT_OK(mopt_age_set_running_cost(model, failing_amount, &calls_left, NULL, &err));
        ASSERT_OK(mopt_age_set_resale(model, failing_amount, &calls_left, NULL, &err));
        budget_of(model, 6, LENGTH(AGES), AGES, 2, ENDS);
        const long calls = -calls_left;
        ck_assert_int_gt(calls, 3);
        for (long call = 1; call <= calls; call++) {
            calls_left = call;
            ASSERT_FAILS(mopt_fleet_forecast(model, 6, LENGTH(AGES), AGES, 2, ENDS, result, &err),
                         MOPT_ERROR_CALLBACK_FAILED, "");
            ck_assert(result_is_empty(result));
        }
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

static int32_t inverse_age(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] > 0 ? 1 / t[i] : INFINITY;
    return 0;
}

START_TEST(a_running_cost_without_an_integral_is_refused) {
    mopt_result *result = new_result();
    mopt_age *model = age_model(weibull(2, 7), REPLACE, 2, 9);
    ASSERT_OK(mopt_age_set_running_cost(model, inverse_age, NULL, NULL, &err));
    ASSERT_FAILS(mopt_age_forecast(model, 6, 2, ENDS, result, &err),
                 MOPT_ERROR_ACCURACY_NOT_REACHED, "running integral");
    mopt_age_free(model);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {a_textbook_machine_has_its_yearly_costs,
                                  a_constant_hazard_agrees_with_quadrature,
                                  a_running_cost_like_the_hazard_is_a_dearer_failure,
                                  a_level_running_cost_is_paid_all_the_time,
                                  costs_tend_to_the_cost_rate,
                                  money_agrees_with_simulated_events,
                                  a_class_is_the_sum_of_its_assets,
                                  an_uncertain_life_has_the_mean_costs,
                                  a_failing_callback_fails_the_forecast,
                                  a_running_cost_without_an_integral_is_refused,
                                  NULL};
    return suite_of("fleet/forecast_ownership", tests);
}
