/* Objectives, limits and lists of intervals, against brute force over evaluate. */
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"
#include "support/terms.h"

static void assert_held_at(const mopt_age *model, double interval, int32_t limit) {
    const plan best = best_plan(model);
    ASSERT_CLOSE(best.interval, interval, 1e-8);
    ASSERT_CLOSE(best.binding_limit, limit, 0);
    ASSERT_CLOSE(plan_at(model, best.interval).binding_limit, NO_LIMIT, 0);
}

START_TEST(the_tightest_limit_binds) {
    mopt_age *model = pump_model();
    const plan unlimited = best_plan(model);
    ck_assert_double_nan(unlimited.binding_limit);
    assert_held_at(with_limit(model, MAX_INTERVAL, 900), unlimited.interval, NO_LIMIT);
    assert_held_at(with_limit(model, MAX_INTERVAL, 700), 700, MAX_INTERVAL);
    assert_held_at(with_limit(model, MAX_CHANCE, -expm1(-0.027)), 600, MAX_CHANCE);
    assert_held_at(with_limit(model, MAX_INTERVAL, 500), 500, MAX_INTERVAL);
    with_limit(with_limit(model, MAX_INTERVAL, INFINITY), MAX_CHANCE, 1);
    ASSERT_CLOSE(best_plan(model).interval, unlimited.interval, 0);
    mopt_age_free(model);
}
END_TEST

/* Downtime over uptime is 1 / T + T / 2500, which is 0.05 at 25 and at 100. */
START_TEST(least_availability_binds_from_either_side) {
    for (int dear_repairs = 0; dear_repairs < 2; dear_repairs++) {
        mopt_age *model =
            with_downtime(age_model(weibull(2, 100), REPAIR, 10, dear_repairs ? 1000 : 1), 1, 4);
        assert_held_at(with_limit(model, MIN_AVAILABILITY, 1 / 1.05), dear_repairs ? 25 : 100,
                       MIN_AVAILABILITY);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(evaluate_names_the_first_broken_limit) {
    mopt_age *model = with_limit(with_limit(pump_model(), MAX_INTERVAL, 700), MAX_CHANCE, 0.1);
    with_limit(model, MIN_AVAILABILITY, 0.98);
    ASSERT_CLOSE(plan_at(model, 100).binding_limit, MIN_AVAILABILITY, 0);
    ASSERT_CLOSE(plan_at(model, 700).binding_limit, NO_LIMIT, 0);
    ASSERT_CLOSE(plan_at(model, 800).binding_limit, MAX_INTERVAL, 0);
    ASSERT_CLOSE(plan_at(model, 1000).binding_limit, MAX_CHANCE, 0);
    ASSERT_CLOSE(plan_at(model, INFINITY).binding_limit, MIN_AVAILABILITY, 0);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_band_is_clipped_to_the_limits) {
    mopt_age *model = pump_model();
    ASSERT_OK(mopt_age_set_band(model, 0.05, &err));
    const plan unlimited = best_plan(model);
    ck_assert_double_gt(unlimited.high, 850);
    const plan clipped = best_plan(with_limit(model, MAX_INTERVAL, 850));
    ASSERT_CLOSE(clipped.low, unlimited.low, 1e-9);
    ASSERT_CLOSE(clipped.high, 850, 0);
    mopt_age_free(model);
}
END_TEST

typedef struct {
    bool wants_availability;
    double min_availability, max_chance, max_interval;
} wishes;

/* INFINITY for a plan that breaks a limit. */
static double loss_of(const wishes *wanted, plan candidate) {
    if (candidate.availability < wanted->min_availability ||
        candidate.failure_chance > wanted->max_chance || candidate.interval > wanted->max_interval)
        return INFINITY;
    return wanted->wants_availability ? 1 - candidate.availability : candidate.cost_rate;
}

static void assert_no_rival_wins(mopt_age *model, const wishes *wanted, size_t n,
                                 const double *rivals, bool listed) {
    with_objective(model,
                   wanted->wants_availability ? MOPT_OBJECTIVE_AVAILABILITY : MOPT_OBJECTIVE_COST);
    with_limit(model, MIN_AVAILABILITY, wanted->min_availability);
    with_limit(model, MAX_CHANCE, wanted->max_chance);
    with_limit(model, MAX_INTERVAL, wanted->max_interval);
    with_list(model, listed ? n : 0, rivals);
    double least = loss_of(wanted, plan_at(model, INFINITY));
    for (size_t i = 0; i < n; i++)
        least = fmin(least, loss_of(wanted, plan_at(model, rivals[i])));
    mopt_result *result = new_result();
    const mopt_status status = mopt_age_optimize(model, AT_TIME, result, NULL);
    const plan best = take_plan(result);
    if (status == MOPT_ERROR_NO_FEASIBLE_PLAN && least == INFINITY)
        return;
    ck_assert_int_eq(status, MOPT_OK);
    const double loss = loss_of(wanted, best);
    ck_assert_msg(loss < INFINITY && loss <= least * (1 + 2e-9), "%g at %g, against %g", loss,
                  best.interval, least);
    ASSERT_CLOSE(plan_at(model, best.interval).cost_rate, best.cost_rate, 2e-9);
    if (listed)
        ASSERT_CLOSE(loss, least, 2e-9);
}

/* The bits of a trial choose the response, the objective and each of the limits. */
START_TEST(optima_beat_brute_force) {
    uint64_t seed = 7;
    double grid[40];
    for (size_t i = 0; i < LENGTH(grid); i++)
        grid[i] = 0.05 * pow(1.11, (double)i);
    const double list[] = {0.5, 0.1, 2, 0.25, 1, 0.5};
    for (size_t trial = 0; trial < 32; trial++) {
        mopt_life *life = hazard_and_cumulative(random_terms(&seed));
        mopt_age *model = age_model(life, response_of(trial), 1, random_log_between(&seed, 2, 20));
        const double planned_downtime = random_log_between(&seed, 0.003, 0.02);
        with_downtime(model, planned_downtime, random_log_between(&seed, 0.005, 0.05));
        wishes wanted = {(trial & 2) != 0, 0, 1, INFINITY};
        if (trial & 4)
            wanted.min_availability =
                plan_at(model, random_between(&seed, 0.3, 1)).availability * 0.9999;
        if (trial & 8)
            wanted.max_chance = random_between(&seed, 0.05, 0.6);
        if (trial & 16)
            wanted.max_interval = random_between(&seed, 0.2, 1.5);
        assert_no_rival_wins(model, &wanted, LENGTH(grid), grid, false);
        assert_no_rival_wins(model, &wanted, LENGTH(list), list, true);
        mopt_age_free(model);
    }
}
END_TEST

START_TEST(a_list_leaves_never_replacing_open_unless_a_limit_forbids_it) {
    const double list[] = {3, 12, 6};
    mopt_age *model = with_list(age_model(exponential(10), REPLACE, 1, 5), LENGTH(list), list);
    ASSERT_CLOSE(best_plan(model).interval, INFINITY, 0);
    assert_held_at(with_limit(model, MAX_INTERVAL, 10), 6, MAX_INTERVAL);
    assert_held_at(with_list(model, 0, NULL), 10, MAX_INTERVAL);
    mopt_age_free(model);
}
END_TEST

START_TEST(a_plan_exactly_on_a_limit_meets_it) {
    const double list[] = {10, 25};
    mopt_age *model = with_downtime(age_model(weibull(2, 100), REPAIR, 10, 1000), 1, 4);
    const plan today = plan_at(with_list(model, LENGTH(list), list), 25);
    assert_held_at(with_limit(model, MIN_AVAILABILITY, today.availability), 25, MIN_AVAILABILITY);
    assert_held_at(with_limit(model, MAX_CHANCE, today.failure_chance), 25, MIN_AVAILABILITY);
    mopt_age_free(model);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        the_tightest_limit_binds,
        least_availability_binds_from_either_side,
        evaluate_names_the_first_broken_limit,
        a_band_is_clipped_to_the_limits,
        optima_beat_brute_force,
        a_list_leaves_never_replacing_open_unless_a_limit_forbids_it,
        a_plan_exactly_on_a_limit_meets_it,
        NULL,
    };
    return suite_of("age/limits", tests);
}
