/* Groups of components whose lives are uncertain. */
#include "fleet/uncertain_lives.h"
#include "support/groups.h"

enum { PARTS = 3, LIVES = 5 };

/* Each has a cheap interval under either of its first two lives. The last three are light. */
static const possibility LIVES_OF[PARTS][LIVES] = {
    {{8, 4, 0.1}, {5, 12, 0.8989}, {0.7, 9, 1e-3}, {2, 0.01, 1e-4}, {0.05, 1e30, 1e-15}},
    {{3, 6, 0.5}, {4, 9, 0.49}, {1, 30, 0.00999999}, {0.3, 5, 1e-8}, {2, 1e30, 1e-15}},
    {{2.5, 20, 0.6}, {30, 14, 0.3}, {3, 40, 0.09}, {2, 25, 0.01}, {0.1, 10, 1e-15}}};

static mopt_group *plant_of(int32_t grouping, size_t first, size_t count) {
    mopt_group *model;
    ASSERT_OK(mopt_group_new(grouping, 3, &model, &err));
    for (size_t i = 0; i < PARTS; i++) {
        mopt_life *life = uncertain_weibull(count, LIVES_OF[i] + first);
        ASSERT_OK(mopt_group_add(model, life, 1 + (double)i, 25, &err));
        mopt_life_free(life);
    }
    return model;
}

START_TEST(a_cost_rate_is_the_weighted_mean) {
    const double plans[][PARTS] = {{3, 3, 11}, {0.01, INFINITY, 14.2}, {19, 19, 19}};
    for (int32_t grouping = BY_AGE; grouping <= BY_BLOCK; grouping++) {
        double want[LENGTH(plans)][PARTS] = {{0}};
        for (size_t life = 0; life + 1 < LIVES; life++) { /* the last adds nothing */
            mopt_group *one = plant_of(grouping, life, 1);
            for (size_t p = 0; p < LENGTH(plans); p++) {
                const group_plan own = groups_at(one, PARTS, plans[p]);
                for (size_t i = 0; i < PARTS; i++)
                    want[p][i] += LIVES_OF[i][life].weight * own.cost_rates[i];
            }
            mopt_group_free(one);
        }
        mopt_group *model = plant_of(grouping, 0, LIVES);
        for (size_t p = 0; p < LENGTH(plans); p++) {
            const group_plan got = groups_at(model, PARTS, plans[p]);
            for (size_t i = 0; i < PARTS; i++)
                ASSERT_CLOSE(got.cost_rates[i], want[p][i], grouping == BY_AGE ? 1e-9 : 1e-7);
        }
        mopt_group_free(model);
    }
}
END_TEST

static double cost_alone(mopt_life *life, int32_t grouping) {
    mopt_group *model;
    ASSERT_OK(mopt_group_new(grouping, 3, &model, &err));
    ASSERT_OK(mopt_group_add(model, life, 1, 25, &err));
    const double cost = groups_by(model, BEST).total.cost_rate;
    mopt_group_free(model);
    mopt_life_free(life);
    return cost;
}

START_TEST(one_life_is_plain_and_two_are_no_mixture) {
    const possibility each[] = {{1, 1, 0.5}, {1, 10, 0.5}};
    for (int32_t grouping = BY_AGE; grouping <= BY_BLOCK; grouping++) {
        ASSERT_CLOSE(cost_alone(uncertain_weibull(1, LIVES_OF[0]), grouping),
                     cost_alone(weibull(8, 4), grouping), 0);
        ASSERT_CLOSE(cost_alone(uncertain_weibull(2, each), grouping), 26 * 0.55, 1e-12);
        mopt_life *parts[] = {exponential(1), exponential(10)};
        ASSERT_CLOSE(cost_alone(mixture(2, parts, (double[]){1, 1}), grouping), 26 / 5.5, 1e-8);
    }
}
END_TEST

/* The first life needs very short pieces near 0, where the second's uptime must not be noise. No
 * interval beats leaving either to fail. */
START_TEST(a_falling_hazard_goes_with_a_constant_one) {
    const possibility each[] = {{0.5, 1, 0.5}, {1, 0.05, 0.5}};
    ASSERT_CLOSE(cost_alone(uncertain_weibull(2, each), BY_AGE), 26 * (0.25 + 10), 1e-12);
}
END_TEST

/* The least cost, on a grid, of the components whose bits are set, as one group. */
static double least_cost_of_set(const mopt_group *model, size_t set, double cap) {
    enum { STEPS = 24 };
    double least = INFINITY;
    for (int step = 0; step <= STEPS; step++) {
        const double interval = fmin(2 * pow(8, (double)step / STEPS), set & 1 ? cap : INFINITY);
        double intervals[PARTS];
        for (size_t i = 0; i < PARTS; i++)
            intervals[i] = set >> i & 1 ? interval : INFINITY;
        const group_plan got = groups_at(model, PARTS, intervals);
        double cost = 0;
        for (size_t i = 0; i < PARTS; i++)
            cost += set >> i & 1 ? got.cost_rates[i] : 0;
        least = fmin(cost, least);
    }
    return least;
}

/* Over every partition. The cap is the first component's. */
static double brute_force_cost(const mopt_group *model, double cap) {
    enum { SETS = 1 << PARTS };
    double least[SETS];
    for (size_t set = 1; set < SETS; set++) {
        least[set] = least_cost_of_set(model, set, cap);
        for (size_t part = 1; part < set; part++)
            if ((part & set) == part)
                least[set] = fmin(least[part] + least[set - part], least[set]);
    }
    return least[SETS - 1];
}

START_TEST(the_best_groups_beat_brute_force) {
    for (size_t trial = 0; trial < 4; trial++) {
        const int32_t grouping = trial % 2 ? BY_BLOCK : BY_AGE;
        const double cap = trial < 2 ? INFINITY : 2.5;
        mopt_group *model = plant_of(grouping, 0, 2);
        ASSERT_OK(mopt_group_set_max_interval(model, 0, cap, &err));
        const double brute = brute_force_cost(model, cap);
        const group_plan best = groups_by(model, BEST);
        ck_assert(best.total.cost_rate <= brute * (1 + 1e-7) && best.lower_bound <= brute);
        ASSERT_CLOSE(best.total.cost_rate, brute, 5e-3);
        mopt_group_free(model);
    }
}
END_TEST

START_TEST(every_method_copes_with_extreme_lives) {
    for (int32_t grouping = BY_AGE; grouping <= BY_BLOCK; grouping++) {
        mopt_group *model = plant_of(grouping, 0, LIVES);
        const double bound = groups_by(model, BEST).lower_bound;
        for (int32_t method = SEPARATE; method <= last_method(grouping); method++) {
            const group_plan got = groups_by(model, method);
            if (method == MULTIPLES) { /* whose groups share one set-up */
                ck_assert(got.total.cost_rate <= groups_by(model, BEST).total.cost_rate * 1.000001);
                continue;
            }
            ASSERT_CLOSE(groups_at(model, PARTS, got.times).total.cost_rate, got.total.cost_rate,
                         1e-7);
            ck_assert(bound <= got.total.cost_rate * (1 + 1e-7));
        }
        mopt_group_free(model);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        a_cost_rate_is_the_weighted_mean,          one_life_is_plain_and_two_are_no_mixture,
        a_falling_hazard_goes_with_a_constant_one, the_best_groups_beat_brute_force,
        every_method_copes_with_extreme_lives,     NULL};
    return suite_of("group/uncertain", tests);
}
