/* A class's forecast against its assets' own, closed forms and identities, and what it refuses. */
#include "fleet/forecasts.h"
#include "support/countdown.h"
#include "support/random.h"

#include <stdio.h>

enum { LIVES = 8 };

/* Each has a scale near 10. */
static mopt_life *awkward_life(size_t which) {
    switch (which) {
    case 0:
        return weibull(3, 10);
    case 1:
        return weibull(0.6, 10);
    case 2:
        return weibull(25, 7);
    case 3:
        return shifted(lognormal(2, 0.6), 1);
    case 4: /* with a spike that could hide between nodes */
        return piecewise(4, (const double[]){0, 3, 3.01, 5}, (const double[]){0.02, 30, 0, 0.2});
    case 5:
        return disguised(gompertz(0.05, 4));
    case 6:
        return gamma_life(2, 0.7);
    default:
        return loglogistic(2, 30);
    }
}

static mopt_age *full_model(mopt_life *life, int32_t response, double rate) {
    return with_downtime(discounted(age_model(life, response, 2, 9), rate), 0.1, 0.5);
}

static void assert_budgets_agree(const budget *got, const budget *want, size_t trial) {
    char what[32];
    snprintf(what, sizeof what, "trial %zu", trial);
    for (column c = FAILURES; c < COLUMNS; c++)
        assert_within_promise(got, c, want->of[c], 1, what);
}

static void add_budget(budget *sum, const budget *part, double times) {
    for (size_t c = 0; c < COLUMNS; c++)
        for (size_t i = 0; i < part->periods; i++)
            sum->of[c][i] += times * part->of[c][i];
}

START_TEST(a_class_is_the_sum_of_its_assets) {
    const double ends[] = {0.05, 2.5, 9, 13};
    uint64_t seed = 1;
    mopt_result *result = new_result();
    for (size_t trial = 0; trial < 2 * (size_t)LIVES; trial++) {
        mopt_age *model = full_model(awkward_life(trial / 2), response_of(trial), 0.07);
        const double interval = trial % 3 == 0 ? INFINITY : 7;
        double ages[56];
        budget want = {0};
        for (size_t i = 0; i < LENGTH(ages); i++) {
            ages[i] = i < 12 ? (double)(i % 9) : random_between(&seed, 2.7, 3.4);
            ASSERT_OK(mopt_age_forecast(aged(model, ages[i]), interval, 4, ends, result, &err));
            const budget own = read_budget(result, 1);
            add_budget(&want, &own, 1);
        }
        const budget got = budget_of(model, interval, LENGTH(ages), ages, 4, ends);
        assert_budgets_agree(&got, &want, trial);
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

/* Parts of 30 ages are too small to be interpolated. */
START_TEST(a_large_class_is_the_sum_of_its_parts) {
    enum { PART = 30, DISTINCT = 16 * PART, COPIES = 70 };
    static double ages[DISTINCT * COPIES];
    const double ends[] = {0.05, 4, 16};
    uint64_t seed = 2;
    for (size_t i = 0; i < LENGTH(ages); i++)
        ages[i] = i < DISTINCT ? random_between(&seed, 0, 7.5) : ages[i - DISTINCT];
    for (size_t trial = 0; trial < 2 * (size_t)LIVES; trial++) {
        mopt_age *model = full_model(awkward_life(trial / 2), response_of(trial), 0.07);
        const double interval = trial % 3 == 1 ? INFINITY : 7;
        budget want = {0};
        for (size_t i = 0; i < DISTINCT; i += PART) {
            const budget part = budget_of(model, interval, PART, ages + i, 3, ends);
            add_budget(&want, &part, COPIES);
        }
        const budget got = budget_of(model, interval, LENGTH(ages), ages, 3, ends);
        assert_budgets_agree(&got, &want, trial);
        mopt_age_free(model);
    }
}
END_TEST

/* Failures are a Poisson process. Planned replacement j of an unbroken chain follows now, or a
 * failure j intervals earlier. */
static double exponential_cost_by(double mean, double age, double rate, int32_t response,
                                  double end) {
    const double broken = response == REPLACE ? 1 / mean : 0;
    const double failures = rate > 0 ? -expm1(-rate * end) / rate : end;
    double planned = 0;
    for (int j = 1; j - age <= end; j++) {
        const double rest = fmax(end - j, 0);
        planned +=
            exp(-(broken + rate) * (j - age)) +
            exp(-(broken + rate) * j) * broken * (rate > 0 ? -expm1(-rate * rest) / rate : rest);
    }
    return 9 * failures / mean + 2 * planned;
}

START_TEST(exponential_costs_have_a_closed_form) {
    const double ends[] = {1e-7, 0.5, 3.2, 41.9, 3000.4};
    const double means[] = {0.2, 5, 1e6};
    const double rates[] = {1e-12, 1e-3, 0.3, 500};
    const double age = 0.25;
    for (size_t trial = 0; trial < 24; trial++) {
        const double mean = means[trial / 8];
        const double rate = rates[trial / 2 % 4];
        mopt_age *model = full_model(exponential(mean), response_of(trial), rate);
        const budget got = budget_of(model, 1, 1, &age, LENGTH(ends), ends);
        for (column c = COSTS; c <= PRESENT_VALUES; c++) {
            double want[LENGTH(ends)];
            double before = 0;
            for (size_t i = 0; i < LENGTH(ends); i++) {
                want[i] = exponential_cost_by(mean, age, c == COSTS ? 0 : rate, response_of(trial),
                                              ends[i]) -
                          before;
                before += want[i];
            }
            assert_within_promise(&got, c, want, 1, "exponential");
        }
        mopt_age_free(model);
    }
}
END_TEST

/* From new, all costs to come are worth the discounted cost rate over the discount rate. That comes
 * from one cycle's integrals, with no renewal equation. */
START_TEST(present_values_add_up_to_the_discounted_cost_rate) {
    const double intervals[] = {0.11, 6, INFINITY};
    const double age = 0;
    const double end = 50;
    for (size_t trial = 0; trial < 6 * (size_t)LIVES; trial++) {
        const double interval = intervals[trial / 2 % 3];
        if (interval == INFINITY && response_of(trial) == REPAIR)
            continue;
        mopt_age *model =
            discounted(age_model(awkward_life(trial / 6), response_of(trial), 2, 9), 0.5);
        const budget got = budget_of(model, interval, 1, &age, 1, &end);
        const double want = plan_at(model, interval).cost_rate / 0.5;
        assert_within_promise(&got, PRESENT_VALUES, &want, 1, "for ever");
        mopt_age_free(model);
    }
}
END_TEST

/* Just after the offset, such a life's table holds nothing but rounding. */
START_TEST(a_steep_life_with_an_offset_can_be_discounted) {
    const double age = 0;
    const double end = 6000;
    const double rate = 0.005;
    for (int offset = 30; offset <= 45; offset += 3) {
        mopt_age *model =
            discounted(age_model(shifted(weibull(10.5, 100), offset), REPLACE, 2, 9), rate);
        const budget got = budget_of(model, INFINITY, 1, &age, 1, &end);
        const double want = plan_at(model, INFINITY).cost_rate / rate;
        assert_within_promise(&got, PRESENT_VALUES, &want, 1, "for ever");
        mopt_age_free(model);
    }
}
END_TEST

/* So early, a second failure is far too rare to count. */
START_TEST(tiny_early_values_keep_to_the_floor) {
    const double ends[] = {1e-6, 1e-3, 0.1, 0.4, 1};
    const double ages[] = {0, 0.01, 0.3};
    mopt_age *model = age_model(weibull(8, 10), REPLACE, 2, 9);
    const budget got = budget_of(model, 9, LENGTH(ages), ages, LENGTH(ends), ends);
    double want[LENGTH(ends)] = {0};
    for (size_t i = 0; i < LENGTH(ends); i++)
        for (size_t a = 0; a < LENGTH(ages); a++)
            want[i] +=
                pow((ages[a] + ends[i]) / 10, 8) - pow((ages[a] + (i ? ends[i - 1] : 0)) / 10, 8);
    assert_within_promise(&got, FAILURES, want, 1, "early");
    mopt_age_free(model);
}
END_TEST

START_TEST(each_asset_has_a_due_time_and_a_chance_of_failing) {
    const double ages[] = {5, 0, 9, 2};
    const double due[] = {1, 6, 0, 4};
    const double hazard_met[] = {0.36 - 0.25 + 0.04, 0.09, 0.09, 0.25 - 0.04};
    mopt_result *result = new_result();
    for (size_t response = 0; response < 2; response++) {
        mopt_age *model = aged(age_model(weibull(2, 10), response_of(response), 2, 9), 1);
        ASSERT_OK(mopt_fleet_forecast(model, 6, 4, ages, 2, (const double[]){3, 8}, result, &err));
        for (size_t i = 0; i < LENGTH(ages); i++) {
            ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_TIMES_UNTIL_DUE, NULL)[i], due[i], 0);
            ASSERT_CLOSE(mopt_result_array(result, MOPT_KEY_FAILURE_PROBABILITIES, NULL)[i],
                         -expm1(-hazard_met[i]), 1e-13);
        }
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(an_empty_class_has_zeros) {
    mopt_age *model = full_model(weibull(2, 10), REPLACE, 0.1);
    const budget got = budget_of(model, 6, 0, NULL, 2, (const double[]){3, 8});
    ck_assert_uint_eq(got.periods, 2);
    assert_budgets_agree(&got, &(budget){0}, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(inputs_may_lie_in_the_last_answer) {
    const double ages[] = {5, 4, 2};
    const double ends[] = {1, 2, 4}; /* the times until due */
    mopt_age *model = full_model(weibull(2, 10), REPLACE, 0.1);
    mopt_result *result = new_result();
    for (column c = FAILURES; c < COLUMNS; c++) {
        ASSERT_OK(mopt_fleet_forecast(model, 6, 3, ages, 3, ends, result, &err));
        const double *held = mopt_result_array(result, COLUMN_KEYS[c], NULL);
        const double *due = mopt_result_array(result, MOPT_KEY_TIMES_UNTIL_DUE, NULL);
        const budget want = budget_of(model, 6, 3, held, 3, ends);
        ASSERT_OK(mopt_fleet_forecast(model, 6, 3, held, 3, due, result, &err));
        const budget got = read_budget(result, 3);
        assert_budgets_agree(&got, &want, c);
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(bad_classes_are_refused_whole) {
    const double bad[] = {-1, NAN, INFINITY, 1e4}; /* H overflows at the last */
    const double end = 1;
    mopt_age *model = age_model(gompertz(0.05, 4), REPLACE, 2, 9);
    mopt_result *result = new_result();
    for (size_t i = 0; i < LENGTH(bad); i++) {
        const double ages[] = {1, 2, bad[i], 3};
        ASSERT_OK(mopt_fleet_forecast(model, INFINITY, 2, ages, 1, &end, result, &err));
        ASSERT_INVALID(mopt_fleet_forecast(model, INFINITY, 4, ages, 1, &end, result, &err),
                       "ages[2]");
        ck_assert(result_is_empty(result));
    }
    ASSERT_OK(mopt_fleet_forecast(model, 6, 1, &bad[3], 1, &end, result, &err)); /* overdue */
    ASSERT_INVALID(mopt_fleet_forecast(NULL, 6, 1, &end, 1, &end, result, &err), "model");
    ASSERT_INVALID(mopt_fleet_forecast(model, 0, 1, &end, 1, &end, result, &err), "interval");
    ASSERT_INVALID(mopt_fleet_forecast(model, 6, 1, NULL, 1, &end, result, &err), "ages");
    ASSERT_INVALID(mopt_fleet_forecast(model, 6, 1, &end, 0, &end, result, &err), "period");
    ASSERT_FAILS(mopt_fleet_forecast(model, 6, 100000001, &end, 1, &end, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "assets 100000000");
    ASSERT_FAILS(mopt_fleet_forecast(model, 6, 1, &end, 10001, &end, result, &err),
                 MOPT_ERROR_LIMIT_EXCEEDED, "10000");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

START_TEST(progress_rises_and_can_cancel) {
    static double ages[70000];
    for (size_t i = 0; i < LENGTH(ages); i++)
        ages[i] = (double)(i % 600) / 100;
    const double end = 8;
    mopt_age *model = age_model(weibull(2, 10), REPLACE, 2, 9);
    mopt_result *result = new_result();
    countdown state = {SIZE_MAX, 0};
    ASSERT_OK(mopt_result_set_progress(result, count_down, &state, &err));
    ASSERT_OK(mopt_fleet_forecast(model, 6, LENGTH(ages), ages, 1, &end, result, &err));
    ck_assert(state.done > 0.9);
    const size_t places[] = {1, SIZE_MAX - state.calls_left};
    for (size_t i = 0; i < LENGTH(places); i++) {
        state = (countdown){places[i], 0};
        ASSERT_FAILS(mopt_fleet_forecast(model, 6, LENGTH(ages), ages, 1, &end, result, &err),
                     MOPT_ERROR_CANCELLED, "cancelled");
        ck_assert(result_is_empty(result));
    }
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_class_is_the_sum_of_its_assets,
        a_large_class_is_the_sum_of_its_parts,
        exponential_costs_have_a_closed_form,
        present_values_add_up_to_the_discounted_cost_rate,
        a_steep_life_with_an_offset_can_be_discounted,
        tiny_early_values_keep_to_the_floor,
        each_asset_has_a_due_time_and_a_chance_of_failing,
        an_empty_class_has_zeros,
        inputs_may_lie_in_the_last_answer,
        bad_classes_are_refused_whole,
        progress_rises_and_can_cancel,
        NULL,
    };
    return suite_of("fleet/forecast_class", tests);
}
