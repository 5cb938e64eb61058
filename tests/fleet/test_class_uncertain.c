/* Forecasts and spares under an uncertain life, and the solves that refuse one. */
#include "fleet/forecasts.h"
#include "fleet/spares.h"
#include "fleet/uncertain_lives.h"
#include "support/inspections.h"
#include "support/systems.h"

enum { ASSETS = 300 };
static const double ENDS[] = {0.5, 3, 9};
static const possibility TWO[] = {{3, 5, 0.3}, {2, 14, 0.7}};

static const double *class_ages(void) {
    static double ages[ASSETS];
    uint64_t seed = 1;
    for (size_t i = 0; i < ASSETS; i++)
        ages[i] = random_between(&seed, 0, 8);
    return ages;
}

typedef struct {
    budget totals;
    double chances[ASSETS];
} class_forecast;

static class_forecast forecast_under(mopt_life *life, int32_t response) {
    mopt_age *model = with_downtime(discounted(age_model(life, response, 2, 9), 0.07), 0.1, 0.5);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_forecast(model, 7, ASSETS, class_ages(), 3, ENDS, result, &err));
    class_forecast got = {.totals = read_budget(result, ASSETS)};
    memcpy(got.chances, mopt_result_array(result, MOPT_KEY_FAILURE_PROBABILITIES, NULL),
           sizeof got.chances);
    mopt_result_free(result);
    mopt_age_free(model);
    return got;
}

static void assert_is_mean(mopt_life *life, size_t n, const possibility *each, int32_t response) {
    class_forecast want = {0};
    for (const possibility *p = each; p < each + n; p++) {
        const class_forecast own = forecast_under(weibull(p->shape, p->scale), response);
        for (column c = FAILURES; c < COLUMNS; c++)
            for (size_t i = 0; i < LENGTH(ENDS); i++)
                want.totals.of[c][i] += p->weight * own.totals.of[c][i];
        for (size_t i = 0; i < ASSETS; i++)
            want.chances[i] += p->weight * own.chances[i];
    }
    const class_forecast got = forecast_under(life, response);
    for (column c = FAILURES; c < COLUMNS; c++)
        assert_within_promise(&got.totals, c, want.totals.of[c], n > 1 ? 0.5 : 0, "mean");
    for (size_t i = 0; i < ASSETS; i++)
        ck_assert_double_eq_tol(got.chances[i], want.chances[i], 1e-9);
}

/* Of the light lives, one has ordinary counts, one far more, and one is left out. */
START_TEST(a_forecast_is_the_weighted_mean) {
    const possibility one[] = {{2.5, 9, 1}};
    const possibility wide[] = {{0.4, 20, 1e-5},     {3, 10, 0.6}, {1.2, 1e-4, 1e-5},
                                {0.05, 1e30, 1e-14}, {25, 7, 0.1}, {0.8, 12, 0.29998}};
    for (size_t trial = 0; trial < 2; trial++) {
        assert_is_mean(uncertain_weibull(1, one), 1, one, response_of(trial));
        assert_is_mean(uncertain_weibull(LENGTH(wide), wide), LENGTH(wide), wide,
                       response_of(trial));
    }
}
END_TEST

/* Under each exponential life failures are a Poisson process. A mixture's successors draw anew. */
START_TEST(one_asset_is_not_a_mixture) {
    const possibility each[] = {{1, 1, 0.5}, {1, 10, 0.5}};
    mopt_age *model = aged(age_model(uncertain_weibull(2, each), REPLACE, 2, 9), 4);
    mopt_life *both =
        mixture(2, (mopt_life *[]){exponential(1), exponential(10)}, (double[]){1, 1});
    mopt_age *mixed = aged(age_model(both, REPLACE, 2, 9), 4);
    const double end = 20;
    ASSERT_CLOSE(forecast_of(model, INFINITY, 1, &end).failures[0], 11, 1e-7);
    ck_assert(forecast_of(mixed, INFINITY, 1, &end).failures[0] < 5);
    mopt_age_free(mixed);
    mopt_age_free(model);
}
END_TEST

static stocking stock_under(mopt_life *life, int32_t response, size_t assets, double level) {
    mopt_age *model = age_model(life, response, 2, 9);
    const stocking got = stock_for((spares_case){model, 7, 3, assets, class_ages()}, level);
    mopt_age_free(model);
    return got;
}

/* The chance that a stock lasts under one life, by asking for ever higher levels. */
static double chance_under(possibility p, int32_t response, size_t assets, double stock) {
    double chance = 0;
    while (chance < 1 - 1e-9) {
        const stocking next =
            stock_under(weibull(p.shape, p.scale), response, assets, chance + 1e-11);
        if (next.stock > stock)
            break;
        chance = next.level;
    }
    return chance;
}

/* The last life needs more spares than a call can count, so with it no stock lasts. */
START_TEST(the_demand_is_the_weighted_mean) {
    const possibility each[] = {{3, 5, 0.3}, {0.5, 9, 1e-5}, {2, 14, 0.69989}, {2, 1e-7, 1e-4}};
    for (size_t trial = 0; trial < 4; trial++) {
        const int32_t response = response_of(trial);
        const double level = trial < 2 ? 0.6 : 0.999;
        const stocking got = stock_under(uncertain_weibull(4, each), response, 5, level);
        double want = 0;
        double with_one_less = 0;
        for (size_t i = 0; i < 3; i++) {
            want += each[i].weight * chance_under(each[i], response, 5, got.stock);
            with_one_less += each[i].weight * chance_under(each[i], response, 5, got.stock - 1);
        }
        ASSERT_CLOSE(got.level, want, 1e-8);
        ck_assert(with_one_less < level && level <= got.level);
        const stocking one = stock_under(uncertain_weibull(1, each), response, ASSETS, level);
        const stocking plain = stock_under(weibull(3, 5), response, ASSETS, level);
        ck_assert(one.stock == plain.stock && one.level == plain.level);
    }
}
END_TEST

static double simulated_demand(possibility p, size_t assets, const double *ages, uint64_t *seed) {
    double demand = 0;
    for (size_t i = 0; i < assets; i++) {
        double age = fmin(ages[i], 7);
        double t = 0;
        while (t <= 3) {
            const double hazard = pow(age / p.scale, p.shape) - log(random_unit(seed));
            t += fmin(p.scale * pow(hazard, 1 / p.shape), 7) - age;
            demand += t <= 3;
            age = 0;
        }
    }
    return demand;
}

START_TEST(spares_agree_with_a_simulation_of_one_life_for_all) {
    enum { RUNS = 10000, SIMULATED = 40 };
    const stocking got = stock_under(uncertain_weibull(2, TWO), REPLACE, SIMULATED, 0.85);
    const double *ages = class_ages();
    uint64_t seed = 2;
    double lasted = 0;
    for (size_t run = 0; run < RUNS; run++) {
        const possibility drawn = TWO[random_unit(&seed) > TWO[0].weight];
        lasted += simulated_demand(drawn, SIMULATED, ages, &seed) <= got.stock;
    }
    ck_assert_double_eq_tol(lasted / RUNS, got.level, 4 * sqrt(got.level * (1 - got.level) / RUNS));
    mopt_life *both = mixture(2, (mopt_life *[]){weibull(3, 5), weibull(2, 14)}, (double[]){3, 7});
    ck_assert(stock_under(both, REPLACE, SIMULATED, 0.85).stock < got.stock);
}
END_TEST

START_TEST(a_life_that_cannot_reach_an_age_is_ruled_out) {
    const possibility each[] = {{3, 5, 0.15}, {1000, 1, 0.5}, {2, 14, 0.35}};
    assert_is_mean(uncertain_weibull(3, each), 2, TWO, REPLACE);
    ASSERT_CLOSE(stock_under(uncertain_weibull(3, each), REPLACE, 20, 0.9).level,
                 stock_under(uncertain_weibull(2, TWO), REPLACE, 20, 0.9).level, 1e-12);
    const possibility steep[] = {{1000, 1, 0.5}, {1000, 2, 0.5}};
    const double ages[] = {3, 6, 9};
    mopt_age *model = aged(age_model(uncertain_weibull(2, steep), REPLACE, 2, 9), 6);
    mopt_result *result = new_result();
    ASSERT_INVALID(mopt_fleet_forecast(model, 7, 3, ages, 3, ENDS, result, &err),
                   "ages[1] possible");
    ASSERT_INVALID(mopt_fleet_spares(model, 7, 3, ages, 1, 0.9, result, &err), "ages[1] possible");
    ASSERT_INVALID(mopt_age_forecast(model, 7, 3, ENDS, result, &err), "current possible");
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

static int32_t cancel_halfway(void *user, double done) {
    *(double *)user = done;
    return done > 0;
}

START_TEST(progress_runs_over_the_lives) {
    mopt_age *model = age_model(uncertain_weibull(2, TWO), REPLACE, 2, 9);
    mopt_result *result = new_result();
    double done;
    ASSERT_OK(mopt_result_set_progress(result, cancel_halfway, &done, &err));
    ASSERT_FAILS(mopt_fleet_forecast(model, 7, ASSETS, class_ages(), 3, ENDS, result, &err),
                 MOPT_ERROR_CANCELLED, "cancelled");
    ck_assert(done == 0.5);
    ASSERT_FAILS(mopt_fleet_spares(model, 7, ASSETS, class_ages(), 3, 0.9, result, &err),
                 MOPT_ERROR_CANCELLED, "cancelled");
    ck_assert(done == 0.5);
    mopt_result_free(result);
    mopt_age_free(model);
}
END_TEST

/* Either the call that takes the life or the solve may refuse. */
static mopt_status solve_repairs(const mopt_life *life, mopt_result *result, mopt_error *error) {
    mopt_repair *model = empty_system(EXACT, 2, 9);
    mopt_status status = mopt_repair_add_unit(model, CRITICAL, life, 1, error);
    status = status ? status : mopt_repair_optimize(model, POLICY_1, result, error);
    mopt_repair_free(model);
    return status;
}

static mopt_status solve_inspections(const mopt_life *defects, const mopt_life *delay,
                                     mopt_result *result, mopt_error *error) {
    mopt_inspect *model;
    mopt_status status = mopt_inspect_new(defects, delay, 10, 0.9, &model, error);
    status = status ? status : mopt_inspect_set_costs(model, 50, 1, 20, 2, error);
    status = status ? status : mopt_inspect_optimize(model, PERIODIC, result, error);
    mopt_inspect_free(model);
    return status;
}

static mopt_status solve_jobs(mopt_life *life, const mopt_life *cycle, int32_t rule,
                              mopt_result *result, mopt_error *error) {
    mopt_age *model = age_model(life, REPAIR, 2, 9);
    mopt_status status = mopt_age_set_cycles(model, cycle, 2, 2, error);
    status = status ? status : mopt_age_optimize(model, rule, result, error);
    mopt_age_free(model);
    return status;
}

START_TEST(other_solves_refuse_an_uncertain_life) {
    mopt_life *life = uncertain_weibull(2, TWO);
    mopt_life *plain = exponential(1);
    const mopt_life *parts[] = {plain, life};
    mopt_life *made;
    mopt_result *result = new_result();
    ASSERT_INVALID(solve_repairs(life, result, &err), "uncertain");
    ASSERT_INVALID(solve_inspections(life, plain, result, &err), "uncertain");
    ASSERT_INVALID(solve_inspections(plain, life, result, &err), "uncertain");
    for (size_t i = 0; i < CYCLE_RULE_COUNT; i++) {
        const int32_t rule = CYCLE_RULES[i];
        ASSERT_INVALID(solve_jobs(uncertain_weibull(2, TWO), plain, rule, result, &err),
                       "uncertain");
        ASSERT_INVALID(solve_jobs(weibull(3, 5), life, rule, result, &err), "uncertain");
    }
    ASSERT_INVALID(mopt_life_k_of_n(1, 2, parts, &made, &err), "uncertain");
    ASSERT_INVALID(mopt_life_mixture(2, parts, (double[]){1, 1}, &made, &err), "uncertain");
    mopt_result_free(result);
    mopt_life_free(plain);
    mopt_life_free(life);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_forecast_is_the_weighted_mean,
        one_asset_is_not_a_mixture,
        the_demand_is_the_weighted_mean,
        spares_agree_with_a_simulation_of_one_life_for_all,
        a_life_that_cannot_reach_an_age_is_ruled_out,
        progress_runs_over_the_lives,
        other_solves_refuse_an_uncertain_life,
        NULL,
    };
    return suite_of("fleet/class_uncertain", tests);
}
