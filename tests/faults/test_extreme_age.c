/* Extreme and invalid arguments for the age model and the fleet calls. */
#include "support/economics.h"
#include "support/extremes.h"
#include "support/lives.h"

/* A model, and the settings that it accepted. */
typedef struct {
    mopt_age *model;
    double tolerance, limits[3], allowed[ROOM];
    size_t allowed_count;
    bool seeks_availability;
} asset;

static asset any_asset(double default_tolerance) {
    asset a = {.tolerance = default_tolerance, .limits = {0, 1, INFINITY}};
    mopt_life *life = any_life();
    for (int attempt = 0; attempt < 3 && !a.model; attempt++) {
        const int32_t on_failure = any_constant(REPLACE, REPAIR);
        const double planned = any_number(0.5, 2);
        const double failure = any_number(1, 50);
        MAKE(a.model,
             mopt_age_new(NEEDED(1, life), on_failure, planned, failure, NEEDED(2, &a.model), ERR));
    }
    mopt_life_free(life);
    if (one_in(4)) {
        const double tolerance = any_number(1e-12, 0.01);
        if (CALL(mopt_age_set_tolerance(NEEDED(1, a.model), tolerance, ERR)))
            a.tolerance = tolerance;
    }
    return a;
}

static void set_any_discount(mopt_age *m) {
    const double rate = any_rate(0.01, 1);
    CALL(mopt_age_set_discount_rate(NEEDED(1, m), rate, ERR));
}

static void set_any_current_age(mopt_age *m) {
    const double age = any_time(0.1, 3);
    CALL(mopt_age_set_current_age(NEEDED(1, m), age, ERR));
}

static void set_any_limit(asset *a) {
    const int32_t limit = any_constant(MIN_AVAILABILITY, MAX_INTERVAL);
    const double value = limit == MAX_INTERVAL ? any_time(0.2, 5) : any_number(0.05, 0.99);
    if (CALL(mopt_age_set_limit(NEEDED(1, a->model), limit, value, ERR)))
        a->limits[limit - MIN_AVAILABILITY] = value;
}

static void set_any_economics(asset *a) {
    mopt_age *m = a->model;
    if (one_in(3)) {
        const double planned = any_time(0.001, 0.05);
        const double failure = any_time(0.01, 0.5);
        CALL(mopt_age_set_downtime(NEEDED(1, m), planned, failure, ERR));
        const int32_t objective = any_constant(MOPT_OBJECTIVE_COST, MOPT_OBJECTIVE_AVAILABILITY);
        a->seeks_availability = CALL(mopt_age_set_objective(NEEDED(1, m), objective, ERR)) &&
                                objective == MOPT_OBJECTIVE_AVAILABILITY;
    } else if (one_in(3)) {
        set_any_discount(m);
    }
    while (one_in(3))
        set_any_limit(a);
    if (one_in(5)) {
        const size_t n = any_size(1, 4);
        any_ascending_times(n, 1, a->allowed);
        if (CALL(mopt_age_set_allowed_intervals(NEEDED(1, m), n, a->allowed, ERR)))
            a->allowed_count = n;
    } else if (one_in(4)) {
        const double share = any_number(0.001, 0.5);
        CALL(mopt_age_set_band(NEEDED(1, m), share, ERR));
    }
    if (one_in(4))
        set_any_current_age(m);
}

static void expect_within_limits(const asset *a, plan best) {
    const double slack = 10 * a->tolerance;
    EXPECT(!(best.availability < a->limits[0] - slack));
    EXPECT(!(best.failure_chance > a->limits[1] * (1 + slack) + 1e-12));
    EXPECT(!(best.interval > a->limits[2]));
    EXPECT(!(best.low > best.interval) && !(best.high < best.interval));
    EXPECT(is_on_list(best.interval, a->allowed_count, a->allowed));
}

/* Returns the cost rate that no other plan may beat, or 0. */
static double optimize(const asset *a, int32_t rule, mopt_result *result) {
    if (!SOLVE(mopt_age_optimize(NEEDED(1, a->model), rule, NEEDED(2, result), ERR)))
        return 0;
    const plan best = read_plan(result);
    expect_cost(result, a->tolerance);
    EXPECT(rule == AT_COUNT ? best.count >= 1 : best.interval >= 0);
    expect_within_limits(a, best);
    expect_repriced(mopt_age_evaluate(a->model, rule, best.interval, best.count, result, NULL),
                    result, best.cost_rate, a->tolerance);
    const bool is_free = isnan(best.binding_limit) && !a->allowed_count && !a->seeks_availability;
    return is_free ? best.cost_rate * (1 - 4 * a->tolerance) : 0;
}

static void solve_every_way(const asset *a, int32_t rule, mopt_result *result) {
    const double lowest = optimize(a, rule, result);
    const double interval = any_time(0.1, 10);
    const double count = ceil(any_number(1, 20));
    excuse(); /* a rule may ignore either */
    if (SOLVE(mopt_age_evaluate(NEEDED(1, a->model), rule, interval, count, NEEDED(2, result),
                                ERR))) {
        expect_cost(result, a->tolerance);
        EXPECT(read_plan(result).cost_rate >= lowest);
    }
    double points[ROOM] = {1, 2, count};
    if (rule != AT_COUNT)
        any_ascending_times(3, 2, points);
    if (SOLVE(mopt_age_cost_curve(NEEDED(1, a->model), rule, 3, NEEDED(2, points), count,
                                  NEEDED(3, result), ERR))) {
        size_t n;
        const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &n);
        EXPECT(n == 3 && costs[0] >= lowest && costs[1] >= lowest && costs[2] >= lowest);
    }
}

static void at_time_case(mopt_result *result) {
    asset a = any_asset(1e-9);
    set_any_economics(&a);
    solve_every_way(&a, any_constant(AT_TIME, AT_TIME), result);
    mopt_age_free(a.model);
}

static void every_setting_case(mopt_result *result) {
    asset a = any_asset(1e-9);
    const double planned = any_time(0.001, 0.05);
    const double failure = any_time(0.01, 0.5);
    CALL(mopt_age_set_downtime(NEEDED(1, a.model), planned, failure, ERR));
    set_any_discount(a.model);
    set_any_economics(&a);
    if (a.allowed_count > 0)
        CALL(mopt_age_set_band(NEEDED(1, a.model), 0.1, ERR));
    solve_every_way(&a, AT_TIME, result);
    mopt_age_free(a.model);
}

static void cycles_case(mopt_result *result) {
    const asset a = any_asset(1e-6);
    const bool is_fixed = one_in(3);
    mopt_life *cycle = is_fixed ? NULL : any_life();
    const double length = is_fixed ? any_time(0.05, 2) : 0;
    const double count_cost = any_number(0.5, 2);
    const double overtime_cost = any_number(0.5, 2);
    if (is_fixed)
        CALL(mopt_age_set_fixed_cycles(NEEDED(1, a.model), length, count_cost, overtime_cost, ERR));
    else
        CALL(mopt_age_set_cycles(NEEDED(1, a.model), NEEDED(2, cycle), count_cost, overtime_cost,
                                 ERR));
    mopt_life_free(cycle);
    if (one_in(4))
        set_any_discount(a.model);
    solve_every_way(&a, any_constant(AT_COUNT, OVERTIME_OR_COUNT), result);
    const int32_t rule = any_constant(AT_COUNT, OVERTIME);
    if (SOLVE(mopt_age_break_even(NEEDED(1, a.model), rule, NEEDED(2, result), ERR))) {
        expect_cost(result, a.tolerance);
        EXPECT(!isnan(read_plan(result).break_even_cost));
    }
    mopt_age_free(a.model);
}

static void forecast_case(mopt_result *result) {
    const asset a = any_asset(1e-9);
    if (one_in(2))
        set_any_current_age(a.model);
    double ends[ROOM] = {0};
    const double interval = one_in(4) ? INFINITY : any_time(0.2, 5);
    const size_t n = any_size(1, 4);
    any_ascending_times(n, 3, ends);
    if (SOLVE(mopt_age_forecast(NEEDED(1, a.model), interval, n, NEEDED(2, ends), NEEDED(3, result),
                                ERR))) {
        size_t periods;
        EXPECT(mopt_result_array(result, MOPT_KEY_PERIOD_COSTS, &periods) && periods == n);
        EXPECT(read_plan(result).time_until_due <= interval);
    }
    mopt_age_free(a.model);
}

static void expect_row(mopt_status status, double interval, double cost) {
    EXPECT(status == MOPT_OK ? interval > 0 && cost >= 0 : isnan(interval) && isnan(cost));
}

static void fleet_case(mopt_result *result) {
    enum { ROWS = 9 }; /* more than the widest vector */
    double in[4][ROWS];
    mopt_age *models[ROWS] = {NULL};
    for (size_t i = 0; i < ROWS; i++) {
        in[0][i] = any_number(0.5, 8);
        in[1][i] = any_time(0.5, 5);
        in[2][i] = any_number(0.5, 2);
        in[3][i] = any_number(1, 50);
        mopt_life *life = NULL;
        if (mopt_life_weibull(in[0][i], in[1][i], &life, NULL) == MOPT_OK)
            mopt_age_new(life, REPLACE, in[2][i], in[3][i], &models[i], NULL);
        mopt_life_free(life);
    }
    excuse();
    double intervals[2][ROWS];
    double costs[2][ROWS];
    mopt_status status[2][ROWS];
    const bool by_columns = CALL(mopt_fleet_age_weibull(
        ROWS, NEEDED(1, in[0]), NEEDED(2, in[1]), NEEDED(3, in[2]), NEEDED(4, in[3]),
        NEEDED(5, intervals[0]), NEEDED(6, costs[0]), NEEDED(7, status[0]), ERR));
    const int32_t rule = any_constant(AT_TIME, AT_TIME);
    const bool by_models = SOLVE(mopt_fleet_age(
        ROWS, NEEDED(1, (const mopt_age *const *)models), rule, NEEDED(2, intervals[1]), NULL,
        NEEDED(3, costs[1]), NEEDED(4, status[1]), NEEDED(5, result), ERR));
    for (size_t i = 0; i < ROWS && by_columns && by_models && rule == AT_TIME; i++) {
        expect_row(status[0][i], intervals[0][i], costs[0][i]);
        expect_row(status[1][i], intervals[1][i], costs[1][i]);
        EXPECT(models[i] || status[0][i] != MOPT_OK);
        if (status[0][i] == MOPT_OK && status[1][i] == MOPT_OK)
            EXPECT(is_close(costs[0][i], costs[1][i], 2e-9));
    }
    for (size_t i = 0; i < ROWS; i++)
        mopt_age_free(models[i]);
}

START_TEST(plans_by_time_are_sound_or_refused) {
    try_seeds(at_time_case, 2000);
    try_seeds(every_setting_case, 600);
}
END_TEST

START_TEST(a_plan_that_costs_nothing_keeps_to_the_limits) {
    assert_seed_is_sound(at_time_case, 23160);
    assert_seed_is_sound(at_time_case, 38733);
}
END_TEST

START_TEST(a_cost_rate_that_rises_from_zero_has_no_optimum) {
    assert_seed_is_sound(every_setting_case, 5449);
    mopt_result *result = new_result();
    for (int power = 0; power <= 40; power += 2) {
        mopt_age *model = with_downtime(
            age_model(exponential(pow(10, power)), REPLACE, 0.794, 1e50), 0.00978, 0.023);
        ASSERT_OK(mopt_age_set_tolerance(model, 1.8e-7, &err));
        ASSERT_FAILS(mopt_age_optimize(model, AT_TIME, result, &err), MOPT_ERROR_NO_OPTIMUM,
                     "down");
        mopt_age_free(model);
    }
    mopt_result_free(result);
}
END_TEST

START_TEST(plans_by_cycles_are_sound_or_refused) {
    try_seeds(cycles_case, 60);
}
END_TEST

START_TEST(forecasts_are_sound_or_refused) {
    try_seeds(forecast_case, 200);
}
END_TEST

START_TEST(fleet_rows_are_sound_or_refused) {
    try_seeds(fleet_case, 500);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        plans_by_time_are_sound_or_refused,
        a_plan_that_costs_nothing_keeps_to_the_limits,
        plans_by_cycles_are_sound_or_refused,
        forecasts_are_sound_or_refused,
        a_cost_rate_that_rises_from_zero_has_no_optimum,
        fleet_rows_are_sound_or_refused,
        NULL,
    };
    return suite_of("faults/extreme_age", tests);
}
