/* The stock of spares against reference numbers and closed forms, and its refusals. */
#include "fleet/spares.h"
#include "support/countdown.h"

#include <stdlib.h>

static const double LEVELS[] = {0.001, 0.4, 0.95, 0.999999, 1 - 1e-9};

static void assert_stock(spares_case c, double level, stocking want, double error) {
    const stocking got = stock_for(c, level);
    ck_assert_msg(got.stock == want.stock && fabs(got.level - want.level) <= error,
                  "%zu assets, lead time %g, level %.10g: %.0f at %.15g, not %.0f at %.15g",
                  c.assets, c.lead_time, level, got.stock, got.level, want.stock, want.level);
}

/* The demand is `certain` plus a binomial count, or a Poisson one if the trials are INFINITY. */
static void assert_closed_form(spares_case c, double certain, double trials, double mean) {
    const double least = fmax(floor(mean - 9 * sqrt(mean)), 0);
    const size_t n = (size_t)(fmin(mean + 9 * sqrt(mean) + 40, trials) - least) + 1;
    double *at_most = calloc(n, sizeof *at_most);
    double chance = at_most[0] = 1;
    for (size_t i = 1; i < n; i++) {
        const double k = least + (double)i;
        chance *= mean / k * (trials < INFINITY ? (trials - k + 1) / (trials - mean) : 1);
        at_most[i] = at_most[i - 1] + chance;
    }
    for (size_t l = 0, i = 0; l<LENGTH(LEVELS); l += c.assets> 1000000 ? 3 : 1) {
        while (i + 1 < n && at_most[i] < LEVELS[l] * at_most[n - 1])
            i++;
        const stocking want = {certain + least + (double)i, at_most[i] / at_most[n - 1]};
        assert_stock(c, LEVELS[l], want, LEVELS[l] > 0.99 ? 1e-11 : 1e-8);
    }
    free(at_most);
}

static double *random_ages(size_t n, double low, double high) {
    uint64_t seed = n;
    double *ages = malloc(n * sizeof *ages);
    for (size_t i = 0; i < n; i++)
        ages[i] = random_between(&seed, low, high);
    return ages;
}

START_TEST(reference_cases) {
    mopt_age *models[] = {age_model(weibull(2.5, 100), REPLACE, 2, 9),
                          discounted(age_model(weibull(3.7267, 81.147), REPLACE, 2, 9), 0.04),
                          with_downtime(age_model(lognormal(5, 0.5), REPLACE, 2, 9), 1, 30),
                          aged(age_model(exponential(10000), REPLACE, 2, 9), 5)};
    const spares_case cases[] = {
        {models[0], 60, 50, 4, (double[]){0, 35, 35, 80}},
        {models[1], 40, 10, 8, (double[]){3, 12, 18.5, 26, 31, 39, 40, 55}},
        {models[2], INFINITY, 200, 3, (double[]){0, 90, 400}},
        {models[3], INFINITY, 2160, 30, (double[30]){0}}};
    const stocking want[] = {{5, 0.996195430583369},
                             {5, 0.999005614148756},
                             {5, 0.971914616781751},
                             {11, 0.966775071624929}};
    for (size_t i = 0; i < LENGTH(cases); i++) {
        assert_stock(cases[i], 0.95, want[i], 1e-7);
        mopt_age_free(models[i]);
    }
}
END_TEST

START_TEST(without_wear_the_demand_is_poisson) {
    const struct {
        size_t assets;
        double lead_time, oldest;
    } cases[] = {{1, 0.5, 9},     {1, 3000, 9},     {40, 25, 1e7},
                 {5000, 1e-3, 9}, {30000, 200, 50}, {2000000, 12, 50}};
    for (size_t trial = 0; trial < 2 * LENGTH(cases); trial++) {
        const size_t n = cases[trial / 2].assets;
        const double lead_time = cases[trial / 2].lead_time;
        double *ages = random_ages(n, 0, cases[trial / 2].oldest);
        mopt_age *model = age_model(exponential(10), response_of(trial), 2, 9);
        assert_closed_form((spares_case){model, INFINITY, lead_time, n, ages}, 0, INFINITY,
                           (double)n * lead_time / 10);
        mopt_age_free(model);
        free(ages);
    }
}
END_TEST

/* No successor can fail. A chance of one half puts a zero in the generating function. */
START_TEST(one_chance_each_is_binomial) {
    const size_t sizes[] = {1, 7, 41, 1000, 200000};
    mopt_age *model = age_model(shifted(exponential(1), 5), REPLACE, 2, 9);
    for (size_t i = 0; i < LENGTH(sizes); i++) {
        const double n = (double)sizes[i];
        double *ages = random_ages(sizes[i], 5, 20);
        assert_closed_form((spares_case){model, 30, log(2), sizes[i], ages}, 0, n, n / 2);
        assert_closed_form((spares_case){model, 30, 0.01, sizes[i], ages}, 0, n, -n * expm1(-0.01));
        free(ages);
    }
    mopt_age_free(model);
}
END_TEST

/* Only assets within the lead time of a brief danger can fail, and a successor cannot. */
START_TEST(a_narrow_band_of_ages_is_not_missed) {
    enum { ASSETS = 4000 };
    static double ages[ASSETS];
    for (size_t i = 0; i < ASSETS; i++)
        ages[i] = 0.01 * (double)i;
    mopt_life *life = piecewise(3, (double[]){0, 13.004, 13.006}, (double[]){0, 100, 0});
    mopt_age *model = age_model(life, REPLACE, 2, 9);
    assert_closed_form((spares_case){model, INFINITY, 0.2, ASSETS, ages}, 0, 20, -20 * expm1(-0.2));
    mopt_age_free(model);
}
END_TEST

/* The same danger at an age where H is large, and with no break to mark it. */
START_TEST(a_brief_danger_in_old_age_is_not_missed) {
    mopt_life *early = piecewise(3, (double[]){0, 2, 3}, (double[]){0, 100, 0});
    mopt_life *brief =
        mixture(2, (mopt_life *[]){weibull(1e5, 13.37), weibull(30, 1e4)}, (double[]){0.25, 0.75});
    mopt_age *model = age_model(k_of_n(2, 2, (mopt_life *[]){early, brief}), REPLACE, 2, 9);
    assert_stock((spares_case){model, INFINITY, 1, 1, (double[]){13}}, 0.5, (stocking){0, 0.75},
                 1e-9);
    mopt_age_free(model);
}
END_TEST

START_TEST(repairs_add_to_the_planned_replacements) {
    mopt_age *model = age_model(weibull(2, 1), REPAIR, 2, 9);
    const double repairs = (9 + 9 + 1) + (5 + 9 + 9) + (9 + 9 + 1);
    assert_closed_form((spares_case){model, 3, 7, 3, (double[]){0, 2, 8}}, 2 + 3 + 3, INFINITY,
                       repairs);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_due_time_at_the_lead_time_counts) {
    const double ages[] = {0, 0.05, 0.1, 7};
    const double lead_times[] = {0, 0.049, 0.05, 0.1, 0.3, 0.7, 0.6999999};
    const double want[] = {2, 2, 3, 6, 14, 30, 27};
    for (size_t trial = 0; trial < 2 * LENGTH(want); trial++) {
        mopt_age *model = age_model(shifted(exponential(1), 5), response_of(trial), 2, 9);
        const spares_case c = {model, 0.1, lead_times[trial / 2], LENGTH(ages), ages};
        assert_stock(c, 0.999999, (stocking){want[trial / 2], 1}, 1e-14);
        assert_stock(c, 0.001, (stocking){want[trial / 2], 1}, 1e-14);
        assert_stock(c, 0, (stocking){0, 0}, 1e-14);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(a_worn_out_asset_is_as_good_as_overdue) {
    mopt_age *model = age_model(weibull(3, 1), REPLACE, 2, 9);
    const stocking fresh = stock_for((spares_case){model, INFINITY, 4, 1, (double[]){0}}, 0.9);
    assert_stock((spares_case){model, INFINITY, 4, 1, (double[]){1e9}}, 0.9,
                 (stocking){fresh.stock + 1, fresh.level}, 1e-9);
    mopt_age_free(model);
}
END_TEST

START_TEST(the_least_demands) {
    mopt_age *model = age_model(weibull(2, 10), REPLACE, 2, 9);
    assert_stock((spares_case){model, 8, 5, 0, NULL}, 0.99, (stocking){0, 1}, 0);
    assert_stock((spares_case){model, 8, 5, 1, (double[]){0}}, 0, (stocking){0, exp(-0.25)}, 1e-9);
    mopt_age_free(model);
}
END_TEST

START_TEST(bad_arguments_are_named) {
    mopt_age *m = age_model(gompertz(1, 1), REPLACE, 2, 9);
    mopt_result *r = new_result();
    const double ages[] = {1, 9000, 2000, 3000, -1};
    const mopt_status limit = MOPT_ERROR_LIMIT_EXCEEDED;
    ASSERT_OK(mopt_fleet_spares(m, 3, 4, ages, 1, 0.9, r, &err));
    ASSERT_INVALID(mopt_fleet_spares(m, 5000, 4, ages, 1, 0.9, r, &err), "ages[2] reach");
    ck_assert(result_is_empty(r));
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 5, ages, 1, 0.9, r, &err), "ages[4]");
    ASSERT_INVALID(mopt_fleet_spares(NULL, 3, 1, ages, 1, 0.9, r, &err), "model");
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 1, NULL, 1, 0.9, r, &err), "ages");
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 1, ages, 1, 0.9, NULL, &err), "result");
    ASSERT_INVALID(mopt_fleet_spares(m, 0, 1, ages, 1, 0.9, r, &err), "interval");
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 1, ages, INFINITY, 0.9, r, &err), "lead_time");
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 1, ages, 1, 1, r, &err), "service_level");
    ASSERT_INVALID(mopt_fleet_spares(m, 3, 1, ages, 1, NAN, r, &err), "service_level");
    ASSERT_FAILS(mopt_fleet_spares(m, 3, 1, ages, 1, 1 - 1e-12, r, &err), limit, "service_level");
    ASSERT_FAILS(mopt_fleet_spares(m, 3, 100000001, ages, 1, 0.9, r, &err), limit, "assets");
    ASSERT_FAILS(mopt_fleet_spares(m, 1e-5, 1, ages, 1, 0.9, r, &err), limit, "lead_time 10000");
    ASSERT_FAILS(mopt_fleet_spares(m, INFINITY, 1, ages, 1e6, 0.9, r, &err), limit, "lead_time");
    mopt_result_free(r);
    mopt_age_free(m);
}
END_TEST

START_TEST(it_reports_progress_and_cancels) {
    enum { ASSETS = 20000 };
    double *ages = random_ages(ASSETS, 0, 9);
    for (size_t trial = 0; trial < 2; trial++) {
        mopt_age *m = age_model(weibull(2.5, 10), response_of(trial), 2, 9);
        mopt_result *r = new_result();
        countdown state = {SIZE_MAX, 0};
        ASSERT_OK(mopt_result_set_progress(r, count_down, &state, &err));
        ASSERT_OK(mopt_fleet_spares(m, 8, ASSETS, ages, 3, 0.9, r, &err));
        ck_assert(state.done > 0.8);
        const size_t calls = SIZE_MAX - state.calls_left;
        for (size_t call = calls; call > 0; call /= 2) {
            state = (countdown){call, 0};
            ASSERT_FAILS(mopt_fleet_spares(m, 8, ASSETS, ages, 3, 0.9, r, &err),
                         MOPT_ERROR_CANCELLED, "cancelled");
            ck_assert(result_is_empty(r));
        }
        mopt_result_free(r);
        mopt_age_free(m);
    }
    free(ages);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        reference_cases,
        without_wear_the_demand_is_poisson,
        one_chance_each_is_binomial,
        a_narrow_band_of_ages_is_not_missed,
        a_brief_danger_in_old_age_is_not_missed,
        repairs_add_to_the_planned_replacements,
        a_due_time_at_the_lead_time_counts,
        a_worn_out_asset_is_as_good_as_overdue,
        the_least_demands,
        bad_arguments_are_named,
        it_reports_progress_and_cancels,
        NULL,
    };
    return suite_of("fleet/spares", tests);
}
