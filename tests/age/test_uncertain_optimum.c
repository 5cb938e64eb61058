/* Plans under an uncertain life, against plain calls under each of its lives. */
#include "support/brute_force.h"
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/suite.h"

enum { MOST_LIVES = 5, SETTINGS = 8, GRID = 1200 };

/* Frees the lives. */
static mopt_life *one_of(size_t n, mopt_life *const *lives, const double *weights) {
    mopt_life *life;
    ASSERT_OK(mopt_life_uncertain(n, (const mopt_life *const *)lives, weights, &life, &err));
    for (size_t i = 0; i < n; i++)
        mopt_life_free(lives[i]);
    return life;
}

static mopt_life *wears_or_not(void) {
    return one_of(2, (mopt_life *[]){weibull(3, 1000), weibull(1, 1000)}, (double[]){3, 1});
}

static double best_figure(const mopt_age *model, int32_t key) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_optimize(model, AT_TIME, result, &err));
    const double figure = mopt_result_get(result, key);
    mopt_result_free(result);
    return figure;
}

START_TEST(optima_match_the_reference) {
    mopt_age *model = age_model(wears_or_not(), REPLACE, 1, 8);
    plan best = best_plan(model);
    ASSERT_CLOSE(best.cost_rate, 0.00518220662091719, 1e-9);
    ASSERT_CLOSE(best.interval, 459.730275130914, 1e-6);
    ASSERT_CLOSE(best.baseline, 0.00871907913033312, 1e-9);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_LOSS_PROBABILITY), 0.25, 0);
    mopt_age_free(model);
    mopt_life *lives[] = {weibull(2, 800), weibull(3.5, 1100), gamma_life(3, 300)};
    model = discounted(age_model(one_of(3, lives, (double[]){1, 2, 1}), REPLACE, 1, 8), 0.0004);
    best = best_plan(model);
    ASSERT_CLOSE(best.cost_rate, 0.00432680711571447, 1e-9);
    ASSERT_CLOSE(best.interval, 408.93386103354, 1e-6);
    ASSERT_CLOSE(best.baseline, 0.00789962153140464, 1e-9);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_LOSS_PROBABILITY), 0, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(the_spread_is_that_of_plain_plans_and_not_of_a_mixture) {
    mopt_age *model = age_model(wears_or_not(), REPLACE, 1, 8);
    mopt_age *wears = age_model(weibull(3, 1000), REPLACE, 1, 8);
    mopt_age *does_not = age_model(weibull(1, 1000), REPLACE, 1, 8);
    const plan best = best_plan(model);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_SAVING_LOW), plan_at(does_not, best.interval).saving,
                 1e-8);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_SAVING_HIGH), plan_at(wears, best.interval).saving,
                 1e-8);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_BEST_INTERVAL_LOW), best_plan(wears).interval, 1e-9);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_BEST_INTERVAL_HIGH), INFINITY, 0);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_VALUE_OF_INFORMATION),
                 best.cost_rate - 0.75 * best_plan(wears).cost_rate - 0.25 * 0.008, 1e-8);
    mopt_life *mixed =
        mixture(2, (mopt_life *[]){weibull(3, 1000), weibull(1, 1000)}, (double[]){3, 1});
    ck_assert(!is_close(solve_age(mixed, REPLACE, 1, 8).cost_rate, best.cost_rate, 1e-3));
    const mopt_age *row = model;
    double interval;
    double cost;
    mopt_status status;
    mopt_result *result = new_result();
    ASSERT_OK(mopt_fleet_age(1, &row, AT_TIME, &interval, NULL, &cost, &status, result, &err));
    ck_assert(status == MOPT_OK && interval == best.interval && cost == best.cost_rate);
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_age_free(wears);
    mopt_age_free(does_not);
}
END_TEST

START_TEST(ranges_leave_out_a_twentieth_at_each_end) {
    enum { LIVES = 50 };
    mopt_life *lives[LIVES];
    double weights[LIVES];
    for (size_t i = 0; i < LIVES; i++) {
        lives[i] = weibull(3, (double)(100 + i * 17 % LIVES));
        weights[i] = 1;
    }
    mopt_age *model = age_model(one_of(LIVES, lives, weights), REPLACE, 1, 8);
    const double unit = solve_age(weibull(3, 1), REPLACE, 1, 8).interval;
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_BEST_INTERVAL_LOW), 102 * unit, 1e-9);
    ASSERT_CLOSE(best_figure(model, MOPT_KEY_BEST_INTERVAL_HIGH), 147 * unit, 1e-9);
    mopt_age_free(model);
}
END_TEST

/* The same seed gives the same life. */
static mopt_life *awkward_life(uint64_t seed) {
    const double kind = random_log_between(&seed, 1, 512);
    const double scale = random_log_between(&seed, 0.2, 10);
    const double shape = random_log_between(&seed, 0.6, 40);
    switch ((int)log2(kind)) {
    case 0:
        return gamma_life(shape, scale / shape);
    case 1:
        return lognormal(log(scale), 1 / shape);
    case 2:
        return loglogistic(shape + 1, scale);
    case 3:
        return gompertz(exp(-shape), scale / shape);
    case 4:
        return piecewise(3, (double[]){0, scale, 1.1 * scale}, (double[]){0.05, shape, 1});
    case 5:
        return hazard_only(random_age_problem(&seed, REPLACE).terms);
    default:
        return weibull(shape, scale);
    }
}

/* Each bit of `settings` sets one thing. */
static mopt_age *model_with(mopt_life *life, unsigned settings) {
    mopt_age *model = age_model(life, settings & 1 ? REPAIR : REPLACE, 1, 6);
    if (settings & 2)
        discounted(model, 0.2);
    if (settings & 4)
        with_downtime(model, 0.01, 0.08);
    if (settings & 8)
        with_limit(model, MAX_CHANCE, 0.1);
    if (settings & 16)
        with_list(model, 5, (double[]){0.05, 0.2, 0.5, 1, 3});
    if ((settings & 36) == 36)
        with_limit(model, MIN_AVAILABILITY, 0.97);
    if ((settings & 68) == 68)
        with_objective(model, MOPT_OBJECTIVE_AVAILABILITY);
    else
        ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    if (settings & 128)
        with_limit(aged(model, 0.03), MAX_INTERVAL, 2);
    return model;
}

static void assert_same_plan(plan got, plan want, unsigned trial) {
    const double pairs[][2] = {{got.interval, want.interval},
                               {got.low, want.low},
                               {got.high, want.high},
                               {got.cost_rate, want.cost_rate},
                               {got.baseline, want.baseline},
                               {got.failures, want.failures},
                               {got.cycle_length, want.cycle_length},
                               {got.availability, want.availability},
                               {got.failure_chance, want.failure_chance},
                               {got.binding_limit, want.binding_limit},
                               {got.time_until_due, want.time_until_due},
                               {got.failure_chance_until_due, want.failure_chance_until_due}};
    for (size_t i = 0; i < LENGTH(pairs); i++)
        if (!isnan(pairs[i][0]) || !isnan(pairs[i][1]))
            ASSERT_CLOSE_IN(pairs[i][0], pairs[i][1], 1e-4, "trial %u, figure %zu", trial, i);
}

START_TEST(one_possible_life_is_the_plain_life_under_every_setting) {
    mopt_result *result = new_result();
    for (unsigned trial = 0; trial < rival_cases(3 << SETTINGS); trial++) {
        mopt_age *plain = model_with(awkward_life(trial), trial);
        mopt_age *model =
            model_with(one_of(1, (mopt_life *[]){awkward_life(trial)}, (double[]){2}), trial);
        const mopt_status status = mopt_age_optimize(plain, AT_TIME, result, NULL);
        const plan want = read_plan(result);
        mopt_error error;
        ck_assert_msg(mopt_age_optimize(model, AT_TIME, result, &error) == status,
                      "trial %u: \"%s\", not %d", trial, error.message, status);
        assert_same_plan(read_plan(result), want, trial);
        if (status == MOPT_OK && !(trial & 64)) {
            const double regret = mopt_result_get(result, MOPT_KEY_VALUE_OF_INFORMATION);
            ASSERT_CLOSE_IN(read_plan(result).cost_rate, want.cost_rate, 2e-9, "trial %u", trial);
            ck_assert_msg(want.cost_rate == INFINITY || fabs(regret) <= 2e-9 * want.cost_rate,
                          "trial %u: %g", trial, regret);
        }
        mopt_age_free(plain);
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

typedef struct {
    size_t count;
    double weights[MOST_LIVES];
    mopt_age *plain[MOST_LIVES], *model;
} opinions;

static opinions awkward_opinions(uint64_t *seed, size_t count, unsigned settings) {
    opinions o = {.count = count};
    mopt_life *lives[MOST_LIVES];
    double total = 0;
    for (size_t i = 0; i < count; i++) {
        o.weights[i] = random_log_between(seed, 1e-3, 1);
        total += o.weights[i];
        const uint64_t own = (uint64_t)random_log_between(seed, 1e9, 1e12);
        lives[i] = awkward_life(own);
        o.plain[i] = model_with(awkward_life(own), settings);
    }
    o.model = model_with(one_of(count, lives, o.weights), settings);
    for (size_t i = 0; i < count; i++)
        o.weights[i] /= total;
    return o;
}

static void free_opinions(const opinions *o) {
    for (size_t i = 0; i < o->count; i++)
        mopt_age_free(o->plain[i]);
    mopt_age_free(o->model);
}

static plan mean_plan_at(const opinions *o, double interval) {
    plan mean = {0};
    for (size_t i = 0; i < o->count; i++) {
        const plan own = plan_at(o->plain[i], interval);
        mean.cost_rate += o->weights[i] * own.cost_rate;
        mean.availability += o->weights[i] * own.availability;
        mean.failure_chance += o->weights[i] * own.failure_chance;
    }
    return mean;
}

START_TEST(no_interval_on_a_fine_grid_beats_the_best) {
    uint64_t seed = 15;
    mopt_result *result = new_result();
    double grid[GRID];
    for (size_t j = 0; j < GRID; j++)
        grid[j] = 0.02 * pow(1.005, (double)j);
    size_t compared = 0;
    for (unsigned trial = 0; trial < rival_cases(240); trial++) {
        const opinions o = awkward_opinions(&seed, 2 + trial / 8 % (MOST_LIVES - 1), trial % 8);
        const mopt_status status = mopt_age_optimize(o.model, AT_TIME, result, NULL);
        const plan best = read_plan(result);
        ck_assert_msg(status == MOPT_OK, "trial %u: status %d", trial, status);
        ASSERT_CLOSE_IN(best.cost_rate, mean_plan_at(&o, best.interval).cost_rate, 2e-9, "trial %u",
                        trial);
        if (mopt_age_cost_curve(o.model, AT_TIME, GRID, grid, 1, result, NULL) == MOPT_OK) {
            size_t n;
            const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &n);
            for (size_t j = 0; j < n; j++) {
                const bool is_in_band = grid[j] >= best.low && grid[j] <= best.high;
                if (costs[j] < best.cost_rate * (1 - 2e-9) ||
                    (is_in_band && costs[j] > best.cost_rate * 1.050001))
                    ck_abort_msg("trial %u: %g costs %.12g, and the best %.12g", trial, grid[j],
                                 costs[j], best.cost_rate);
            }
            compared++;
        }
        free_opinions(&o);
    }
    ck_assert_uint_gt(compared, rival_cases(240) * 3 / 4);
    mopt_result_free(result);
}
END_TEST

START_TEST(limits_hold_the_mean_figures) {
    uint64_t seed = 16;
    mopt_result *result = new_result();
    for (unsigned trial = 0; trial < 24; trial++) {
        const bool limits_chance = trial & 4;
        const opinions o = awkward_opinions(&seed, 3, 4 + trial % 4 + (limits_chance ? 8 : 32));
        const mopt_status status = mopt_age_optimize(o.model, AT_TIME, result, NULL);
        ck_assert(status == MOPT_OK || status == MOPT_ERROR_NO_FEASIBLE_PLAN);
        const plan best = read_plan(result);
        if (status == MOPT_OK) {
            const plan mean = mean_plan_at(&o, best.interval);
            ASSERT_CLOSE(best.availability, mean.availability, 1e-9);
            ASSERT_CLOSE(best.failure_chance, mean.failure_chance, 1e-8);
            ck_assert(limits_chance ? mean.failure_chance < 0.1 + 1e-9
                                    : mean.availability > 0.97 - 1e-9);
        }
        for (int j = 0; j < 30; j++) {
            const plan mean = mean_plan_at(&o, 0.05 * pow(1.12, j));
            if (limits_chance ? mean.failure_chance <= 0.1 : mean.availability >= 0.97)
                ck_assert_msg(best.cost_rate <= mean.cost_rate * (1 + 2e-9), "trial %u", trial);
        }
        free_opinions(&o);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(closed_forms_agree_with_the_mesh) {
    uint64_t seed = 18;
    mopt_life *(*const families[])(double, double) = {weibull, weibull, gamma_life, loglogistic,
                                                      lognormal};
    for (size_t trial = 0; trial < rival_cases(400); trial++) {
        const double shape = random_log_between(&seed, 0.3, 60);
        const double scale = random_log_between(&seed, 0.05, 9);
        const double rate = trial % 5 == 0 ? random_log_between(&seed, 1e-3, 40) / scale : 0;
        mopt_age *plain =
            discounted(age_model(families[trial % 5](shape, scale), REPLACE, 1, 1e4), rate);
        mopt_life *life =
            one_of(1, (mopt_life *[]){families[trial % 5](shape, scale)}, (double[]){1});
        mopt_age *model = discounted(age_model(life, REPLACE, 1, 1e4), rate);
        for (int j = 0; j <= 12; j++) {
            const double t = j < 12 ? scale * random_log_between(&seed, 0.01, 100) : INFINITY;
            ASSERT_CLOSE_IN(plan_at(model, t).cost_rate, plan_at(plain, t).cost_rate, 1e-10,
                            "trial %zu at %g", trial, t);
        }
        mopt_age_free(model);
        mopt_age_free(plain);
    }
}
END_TEST

START_TEST(extreme_lives_of_tiny_weight_change_nothing) {
    for (unsigned settings = 0; settings < 8; settings += 2) {
        mopt_life *lives[] = {weibull(3, 1),    weibull(0.05, 1e30), weibull(0.004, 1e90),
                              weibull(2, 1e30), weibull(900, 0.5),   lognormal(0, 50)};
        const double weights[] = {1, 1e-13, 1e-13, 1e-13, 1e-13, 1e-13};
        mopt_age *model = model_with(one_of(6, lives, weights), settings);
        mopt_age *plain = model_with(weibull(3, 1), settings);
        assert_same_plan(best_plan(model), best_plan(plain), settings);
        ck_assert_double_lt(fabs(best_figure(model, MOPT_KEY_VALUE_OF_INFORMATION)), 1e-9);
        mopt_age_free(model);
        mopt_age_free(plain);
    }
}
END_TEST

/* A list of one interval, with a limit that rules out never replacing, makes it the best. */
static mopt_age *held_to(mopt_age *model, double interval) {
    return with_limit(with_list(model, 1, &interval), MAX_INTERVAL, interval);
}

START_TEST(dates_and_deferrals_are_means_at_the_common_interval) {
    uint64_t seed = 17;
    for (unsigned trial = 0; trial < 16; trial++) {
        const opinions o = awkward_opinions(&seed, 3, 128 + trial % 8);
        const double interval = best_plan(o.model).interval;
        double date = 0;
        double deferral = 0;
        for (size_t i = 0; i < o.count; i++) {
            date += o.weights[i] * date_price(held_to(o.plain[i], interval), 0.15, 0.7);
            deferral += o.weights[i] * deferral_cost(o.plain[i], 0.1, 0.05);
        }
        ASSERT_CLOSE_IN(date_price(o.model, 0.15, 0.7), date, 1e-7, "trial %u", trial);
        ASSERT_CLOSE_IN(deferral_cost(o.model, 0.1, 0.05), deferral, 1e-7, "trial %u", trial);
        free_opinions(&o);
    }
}
END_TEST

START_TEST(a_life_that_cannot_reach_an_age_is_left_out_there) {
    mopt_life *lives[] = {weibull(2, 10), weibull(2000, 5)};
    mopt_age *model = aged(age_model(one_of(2, lives, (double[]){1, 1}), REPLACE, 1, 8), 9);
    mopt_age *plain =
        held_to(aged(age_model(weibull(2, 10), REPLACE, 1, 8), 9), best_plan(model).interval);
    ASSERT_CLOSE(date_price(model, 1, 1), date_price(plain, 1, 1), 1e-8);
    ASSERT_CLOSE(deferral_cost(model, 9, 1), deferral_cost(plain, 9, 1), 1e-8);
    mopt_result *result = new_result();
    ASSERT_INVALID(mopt_fleet_deferral(model, 2, (double[]){9, 1e200}, 1, result, &err),
                   "ages[1] reach");
    ASSERT_INVALID(mopt_age_price_dates(aged(model, 1e200), 1, (double[]){1}, NULL, result, &err),
                   "current reach");
    mopt_result_free(result);
    mopt_age_free(model);
    mopt_age_free(plain);
}
END_TEST

START_TEST(other_rules_and_hopeless_settings_are_refused) {
    mopt_result *result = new_result();
    mopt_age *model = age_model(wears_or_not(), REPLACE, 1, 8);
    ASSERT_OK(mopt_age_set_fixed_cycles(model, 10, 1, 1, &err));
    ASSERT_INVALID(mopt_age_optimize(model, AT_COUNT, result, &err), "uncertain AT_TIME");
    ASSERT_INVALID(mopt_age_evaluate(model, OVERTIME, 1, 1, result, &err), "uncertain AT_TIME");
    ASSERT_INVALID(mopt_age_break_even(model, OVERTIME, result, &err), "uncertain AT_TIME");
    ASSERT_FAILS(mopt_age_optimize(with_downtime(model, 1e4, 1), AT_TIME, result, &err),
                 MOPT_ERROR_NO_OPTIMUM, "down");
    ASSERT_FAILS(
        mopt_age_optimize(with_limit(model, MIN_AVAILABILITY, 0.9999), AT_TIME, result, &err),
        MOPT_ERROR_NO_FEASIBLE_PLAN, "availability");
    mopt_age_free(model);
    mopt_result_free(result);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {optima_match_the_reference,
                                  the_spread_is_that_of_plain_plans_and_not_of_a_mixture,
                                  ranges_leave_out_a_twentieth_at_each_end,
                                  one_possible_life_is_the_plain_life_under_every_setting,
                                  no_interval_on_a_fine_grid_beats_the_best,
                                  limits_hold_the_mean_figures,
                                  closed_forms_agree_with_the_mesh,
                                  extreme_lives_of_tiny_weight_change_nothing,
                                  dates_and_deferrals_are_means_at_the_common_interval,
                                  a_life_that_cannot_reach_an_age_is_left_out_there,
                                  other_rules_and_hopeless_settings_are_refused,
                                  NULL};
    return suite_of("age/uncertain_optimum", tests);
}
