/* The demand for spares against direct convolution, the forecast, and an event simulation. */
#include "age/model.h"
#include "fleet/demand_asset.h"
#include "fleet/spares.h"

enum { MOST_DEMAND = 4096 };

static mo_demand_question question_of(spares_case c) {
    return (mo_demand_question){c.model->life, c.model->renews, c.interval, c.lead_time,
                                c.assets,      c.ages,          1};
}

static mo_count_law demand_of(spares_case c, mopt_result *result) {
    const mo_demand_question question = question_of(c);
    mo_count_law law;
    mo_effort effort = {{&result->arena, NULL, &result->host}, INFINITY};
    ASSERT_OK(mo_demand_distribution(&question, &effort, &law));
    return law;
}

static double chance_at_most(const mo_count_law *law, double k) {
    return k < law->least ? 0 : law->at_most[(size_t)fmin(k - law->least, (double)law->count - 1)];
}

/* Asset by asset, with no interpolation and no transform. */
static void convolve_assets(spares_case c, mopt_result *result, double *chances) {
    const mo_demand_question question = question_of(c);
    mo_effort effort = {{&result->arena, NULL, &result->host}, INFINITY};
    mo_view view;
    mo_successors successors;
    ASSERT_OK(mo_view_open(&view, question.life, MO_FOR_HAZARD, 1e-12, effort.work));
    ASSERT_OK(mo_successors_tabulate(&successors, &question, &view, &effort));
    ck_assert(successors.count < MOST_DEMAND);
    chances[0] = 1;
    for (size_t i = 0; i < c.assets; i++) {
        double at_least[MOST_DEMAND + 1] = {1};
        ASSERT_OK(mo_demand_of_asset(&successors, c.ages[i], at_least + 1, &(double){0}));
        for (size_t total = MOST_DEMAND; total-- > 0;) {
            double sum = 0;
            for (size_t k = 0; k <= mo_min_size(total, successors.count); k++)
                sum += chances[total - k] * (at_least[k] - at_least[k + 1]);
            chances[total] = fabs(sum) > 1e-100 ? sum : 0;
        }
    }
}

START_TEST(a_class_is_the_convolution_of_its_assets) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < (size_t)2 * AWKWARD_LIVES; trial++) {
        double ages[500];
        const bool is_large = trial < AWKWARD_LIVES;
        const size_t n = is_large ? LENGTH(ages) : 45;
        for (size_t i = 0; i < n; i++)
            ages[i] = is_large ? random_between(&seed, 0, 9) : random_between(&seed, 5, 5.3);
        mopt_age *model = age_model(awkward_life(trial), REPLACE, 2, 9);
        const double lead_time = is_large ? random_log_between(&seed, 1, 12) : 2.75;
        const spares_case c = {model, trial % 3 ? 8.5 : INFINITY, lead_time, n, ages};
        mopt_result *result = new_result();
        double chances[MOST_DEMAND] = {0};
        convolve_assets(c, result, chances);
        const mo_count_law law = demand_of(c, result);
        double want = 0;
        double worst = 0;
        for (size_t k = 0; k < MOST_DEMAND; k++) {
            want += chances[k];
            worst = fmax(worst, fabs(chance_at_most(&law, (double)k) - want));
        }
        ck_assert_msg(worst <= 1e-9, "trial %zu is off by %g", trial, worst);
        mopt_result_free(result);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(the_mean_demand_is_the_forecast) {
    const double ages[] = {0, 2.5, 7};
    for (size_t trial = 0; trial < (size_t)4 * AWKWARD_LIVES; trial++) {
        mopt_age *model = age_model(awkward_life(trial / 4), response_of(trial), 2, 9);
        const bool is_planned = trial % 4 < 2;
        const spares_case c = {model, is_planned ? 6 : INFINITY, is_planned ? 15.5 : 9, 3, ages};
        double want = 0;
        for (size_t i = 0; i < c.assets; i++) {
            const forecast one = forecast_of(aged(model, ages[i]), c.interval, 1, &c.lead_time);
            want += one.failures[0] + one.replacements[0];
        }
        mopt_result *result = new_result();
        const mo_count_law law = demand_of(c, result);
        double mean = law.least;
        for (size_t i = 0; i < law.count; i++)
            mean += 1 - law.at_most[i];
        ASSERT_CLOSE_IN(mean, want, 1e-7, "trial %zu", trial);
        mopt_result_free(result);
        mopt_age_free(model);
    }
}
END_TEST

/* For a Weibull life of scale 10. */
static double simulate_demand(spares_case c, double shape, uint64_t *seed) {
    double demand = 0;
    for (size_t i = 0; i < c.assets; i++) {
        double age = fmin(c.ages[i], c.interval);
        double left = c.lead_time;
        for (;;) {
            const double fails = 10 * pow(pow(age / 10, shape) - log(random_unit(seed)), 1 / shape);
            left -= fmin(fails, c.interval) - age;
            if (left < -1e-12) /* some due times are at the very end */
                break;
            demand++;
            age = fails < c.interval && !c.model->renews ? fails : 0;
        }
    }
    return demand;
}

START_TEST(simulated_stocks_last_as_often_as_promised) {
    enum { RUNS = 20000 };
    const double ages[] = {0, 1, 4, 4, 7.5, 11};
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 8; trial++) {
        const double shape = trial < 4 ? 3 : 0.7;
        mopt_age *model = age_model(weibull(shape, 10), response_of(trial), 2, 9);
        const spares_case c = {model, trial % 4 < 2 ? 8 : INFINITY, 16, LENGTH(ages), ages};
        const stocking got[] = {stock_for(c, 0.3), stock_for(c, 0.95)};
        double lasted[] = {0, 0};
        for (size_t run = 0; run < RUNS; run++) {
            const double demand = simulate_demand(c, shape, &seed);
            for (size_t i = 0; i < 2; i++)
                lasted[i] += demand <= got[i].stock;
        }
        for (size_t i = 0; i < 2; i++)
            ASSERT_CLOSE_IN(lasted[i] / RUNS, got[i].level,
                            4 * sqrt((1 - got[i].level) / (got[i].level * RUNS)), "trial %zu",
                            trial);
        mopt_age_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_class_is_the_convolution_of_its_assets,
        the_mean_demand_is_the_forecast,
        simulated_stocks_last_as_often_as_promised,
        NULL,
    };
    return suite_of("fleet/spares_simulation", tests);
}
