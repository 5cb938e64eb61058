/* Inputs that a search misses if one of its steps is left out. */
#include "support/economics.h"
#include "support/lives.h"
#include "support/random.h"

enum { ROWS = 8, AGES = 1500, COUNTS = 400 };

static mopt_life *rough_table(uint64_t *seed) {
    double starts[ROWS];
    double hazards[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        starts[i] = i == 0 ? 0 : starts[i - 1] + random_log_between(seed, 0.02, 0.6);
        hazards[i] = random_log_between(seed, 0.02, i + 1 < ROWS ? 5 : 20);
    }
    return piecewise(ROWS, starts, hazards);
}

static mopt_life *weak_batch(uint64_t *seed) {
    const double shape = random_log_between(seed, 3, 40);
    mopt_life *weak = weibull(shape, random_log_between(seed, 0.1, 0.8));
    mopt_life *sound = weibull(random_log_between(seed, 2, 12), 1.5);
    const double share = random_between(seed, 0.03, 0.4);
    return mixture(2, (mopt_life *[]){weak, sound}, (double[]){share, 1 - share});
}

static mopt_age *awkward_model(uint64_t seed) {
    mopt_life *life = random_unit(&seed) < 0.5 ? rough_table(&seed) : weak_batch(&seed);
    const int32_t response = random_unit(&seed) < 0.5 ? REPLACE : REPAIR;
    mopt_age *model = age_model(life, response, 1, random_log_between(&seed, 1.5, 30));
    const double kind = random_unit(&seed);
    const bool is_steady = kind > 0.7;
    const double length = random_log_between(&seed, is_steady ? 0.04 : 0.004, 0.8);
    const double count_cost = random_log_between(&seed, 0.05, 1);
    const double overtime_cost = random_between(&seed, 0.6, 1);
    if (kind < 0.3)
        return with_fixed_cycles(model, length, count_cost, overtime_cost);
    const double shape = is_steady ? random_log_between(&seed, 100, 1e4) : 1;
    return with_cycles(model, gamma_life(shape, length / shape), count_cost, overtime_cost);
}

static double lowest_price(const mopt_age *model, int32_t rule, double count) {
    static double points[AGES];
    const size_t n = rule == AT_COUNT ? COUNTS : AGES;
    for (size_t i = 0; i < n; i++)
        points[i] = rule == AT_COUNT ? (double)i + 1 : 0.01 * pow(1.005, (double)i);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_age_cost_curve(model, rule, n, points, count, result, &err));
    size_t length;
    const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &length);
    double lowest = INFINITY;
    for (size_t i = 0; i < length; i++)
        lowest = fmin(lowest, costs[i]);
    mopt_result_free(result);
    return lowest;
}

/* A joint rule's rival has the given count. */
static const struct {
    const char *step;
    uint64_t seed;
    int32_t rule;
    double count;
} NEEDS[] = {
    {"refining a count", 8, AT_COUNT, 0},
    {"refining an interval", 230, OVERTIME, 0},
    {"points that resolve the life", 131, OVERTIME, 0},
    {"counts that only sometimes end in time", 117, TIME_OR_COUNT, 6},
    {"intervals well past the last minimum", 282, TIME_OR_COUNT, 1},
};

/* Frees `model`. */
static void assert_unbeaten(mopt_age *model, int32_t rule, double count, const char *step) {
    double lowest = lowest_price(model, rule, count);
    if (rule == TIME_OR_COUNT) /* the best age may be a corner, which a grid would miss */
        lowest = fmin(lowest, rule_at(model, rule, best_plan(model).interval, count).cost_rate);
    const double found = best_of(model, rule).cost_rate;
    ck_assert_msg(found <= lowest * (1 + 2e-8), "%s: %.12g, but %.12g is possible", step, found,
                  lowest);
    mopt_age_free(model);
}

START_TEST(each_step_of_a_cycle_search_is_needed) {
    for (size_t i = 0; i < LENGTH(NEEDS); i++)
        assert_unbeaten(awkward_model(NEEDS[i].seed), NEEDS[i].rule, NEEDS[i].count, NEEDS[i].step);
    assert_unbeaten(with_fixed_cycles(awkward_model(94), 0.1504, 0.615, 0.656), OVERTIME, 0,
                    "several counts in each doubling");
}
END_TEST

/* The cost falls from 128 jobs to 160 and 192, but is lowest at 145. */
START_TEST(a_count_is_tried_at_each_minimum_over_time) {
    mopt_life *life =
        piecewise(4, (double[]){0, 1.455, 1.6, 1.925}, (double[]){1e-6, 1.6, 0.5, 100});
    mopt_age *model = with_fixed_cycles(age_model(life, REPAIR, 1, 1), 0.01, 1, 1);
    ASSERT_CLOSE(best_of(model, AT_COUNT).count, 145, 0);
    mopt_age_free(model);
}
END_TEST

static mopt_age *two_minima(double failure_cost) {
    mopt_life *life = piecewise(4, (double[]){0, 1, 1.2, 3}, (double[]){0.01, 5, 0.01, 50});
    return with_cycles(age_model(life, REPAIR, 1, failure_cost), exponential(0.013), 1, 1);
}

/* Closes in on the failure cost at which the answer changes from one minimum to the other. */
START_TEST(both_of_two_close_minima_are_refined) {
    double cheap = 0.5;
    double dear = 8;
    for (int i = 0; i < 12; i++) {
        const double middle = (cheap + dear) / 2;
        mopt_age *model = two_minima(middle);
        *(best_of(model, AT_COUNT).count > 120 ? &cheap : &dear) = middle;
        mopt_age_free(model);
    }
    ck_assert(cheap > 0.5 && dear < 8);
    assert_unbeaten(two_minima(cheap), AT_COUNT, 0, "the later minimum");
    assert_unbeaten(two_minima(dear), AT_COUNT, 0, "the earlier minimum");
}
END_TEST

/* Under a smooth hazard, only the ends of the jobs show where the cost changes. */
START_TEST(every_step_of_a_staircase_is_seen) {
    for (int i = 0; i < 6; i++) {
        mopt_age *model = age_model(weibull(2, 1), REPAIR, 1, 1 + i);
        assert_unbeaten(with_cycles(model, gamma_life(1e5, 3e-7), 1, 1), OVERTIME, 0, "job ends");
    }
}
END_TEST

static int32_t steady_wear(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] / 5000;
    return 0;
}

static int32_t wear_and_shock(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] * t[i] / 1e4 + (t[i] >= 30 ? 5 : 0);
    return 0;
}

/* The hazard does not show the shock, so the cost is falling on both sides of it. */
START_TEST(a_rise_between_two_falling_nodes_is_a_minimum) {
    mopt_life *life;
    ASSERT_OK(mopt_life_from_hazard(steady_wear, wear_and_shock, NULL, NULL, &life, &err));
    ASSERT_CLOSE(solve_age(life, REPAIR, 1, 5).cost_rate, 1.45 / 30, 1e-9);
}
END_TEST

START_TEST(an_optimum_on_a_jump_is_the_round_number) {
    for (size_t trial = 0; trial < 2; trial++) {
        mopt_life *life = piecewise(2, (double[]){0, 730}, (double[]){0.0002, 0.02});
        ASSERT_CLOSE(solve_age(life, response_of(trial), 1, 6).interval, 730, 0);
    }
}
END_TEST

static int32_t hazard_with_wall(void *user, size_t n, const double *t, double *out) {
    (void)user;
    for (size_t i = 0; i < n; i++)
        out[i] = t[i] < 100 ? 0.001 : INFINITY;
    return 0;
}

START_TEST(the_last_age_before_certain_failure_may_be_best) {
    mopt_life *life;
    ASSERT_OK(mopt_life_from_hazard(hazard_with_wall, NULL, NULL, NULL, &life, &err));
    ASSERT_CLOSE(solve_age(life, REPAIR, 1, 5).cost_rate, 0.015, 1e-9);
}
END_TEST

/* Downtime over uptime is 1 / T + T / 2500, which is least, 0.04, at 50. */
START_TEST(a_range_of_availability_may_lie_between_two_nodes) {
    mopt_age *model = with_downtime(age_model(weibull(2, 100), REPAIR, 10, 1000), 1, 4);
    const double at_edge = 1 / 49.99 + 49.99 / 2500;
    ASSERT_CLOSE(best_plan(with_limit(model, MIN_AVAILABILITY, 1 / (1 + at_edge))).interval, 49.99,
                 1e-6);
    ASSERT_CLOSE(best_plan(with_limit(model, MIN_AVAILABILITY, 1 / 1.04)).interval, 50, 1e-6);
    mopt_age_free(model);
}
END_TEST

/* The first minimum, 2, is at age 1; the lull makes a lower one. */
START_TEST(a_lull_between_sparse_probes_is_found) {
    mopt_life *life =
        disguised(piecewise(4, (double[]){0, 1, 4.6, 7.4}, (double[]){1, 2.2, 1e-6, 2.2}));
    ASSERT_CLOSE(solve_age(life, REPAIR, 1, 1).interval, 7.4, 1e-9);
}
END_TEST

static int32_t counted_wear(void *asked, size_t n, const double *t, double *out) {
    *(size_t *)asked += n;
    return steady_wear(NULL, n, t, out);
}

/* A walk that went on until the mean hazard is sampled would ask about more than 4,000 ages. */
START_TEST(the_least_hazard_ends_a_smooth_search_early) {
    size_t asked = 0;
    mopt_life *life;
    ASSERT_OK(mopt_life_from_hazard(counted_wear, NULL, &asked, NULL, &life, &err));
    ASSERT_CLOSE(solve_age(life, REPAIR, 1, 1).interval, 100, 1e-9);
    ck_assert_uint_lt(asked, 2000);
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {each_step_of_a_cycle_search_is_needed,
                                  a_count_is_tried_at_each_minimum_over_time,
                                  both_of_two_close_minima_are_refined,
                                  every_step_of_a_staircase_is_seen,
                                  a_rise_between_two_falling_nodes_is_a_minimum,
                                  an_optimum_on_a_jump_is_the_round_number,
                                  the_last_age_before_certain_failure_may_be_best,
                                  a_range_of_availability_may_lie_between_two_nodes,
                                  a_lull_between_sparse_probes_is_found,
                                  the_least_hazard_ends_a_smooth_search_early,
                                  NULL};
    return suite_of("age/search_steps", tests);
}
