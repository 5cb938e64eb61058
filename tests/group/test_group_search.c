/* Plants that need one particular step of the search for the best groups. */
#include "support/awkward_groups.h"
#include "support/brute_group.h"
#include "support/lives.h"
#include "support/random.h"

/* Like Weibull components, each with a life handle of its own. */
typedef struct {
    size_t copies;
    component part;
} batch;

static void add_part(mopt_group *model, mopt_life *life, double part_cost, double failure_cost) {
    ASSERT_OK(mopt_group_add(model, life, part_cost, failure_cost, &err));
    mopt_life_free(life);
}

static mopt_group *empty_model(int32_t grouping, double setup_cost) {
    mopt_group *model = NULL;
    ASSERT_OK(mopt_group_new(grouping, setup_cost, &model, &err));
    return model;
}

/* This and the next free the model. */
static void assert_beats(mopt_group *model, size_t n, const double *known) {
    const double cost = groups_at(model, n, known).total.cost_rate;
    ck_assert_double_le(groups_by(model, BEST).total.cost_rate, cost * (1 + 2e-7));
    mopt_group_free(model);
}

static group_plan best_of(mopt_group *model) {
    const group_plan best = groups_by(model, BEST);
    mopt_group_free(model);
    return best;
}

START_TEST(few_classes_with_a_dear_setup_are_solved_exactly) {
    static const struct {
        int32_t grouping;
        double setup_cost, cost_rate;
        batch batches[4];
    } cases[] = {{BY_AGE,
                  20000,
                  61.114697769552826,
                  {{3, {4, 700, 200, 10000, 0}},
                   {15, {8, 1000, 50, 250, 0}},
                   {1, {8, 100, 500, 1000, 0}},
                   {5, {2.5, 1000, 20, 100, 0}}}},
                 {BY_AGE,
                  3000,
                  22.211352740861177,
                  {{8, {2, 3000, 50, 1000, 0}},
                   {2, {8, 1000, 1000, 20000, 0}},
                   {3, {4, 500, 200, 4000, 0}},
                   {4, {6, 200, 20, 40, 0}}}},
                 {BY_BLOCK,
                  4000,
                  70.1002729719383,
                  {{6, {4, 400, 20, 100, 0}},
                   {1, {4, 400, 20, 100, 91}},
                   {4, {6, 700, 1000, 2000, 0}},
                   {6, {12, 1500, 500, 50000, 0}}}}};
    for (size_t c = 0; c < LENGTH(cases); c++) {
        group_problem problem = {cases[c].grouping, cases[c].setup_cost, .count = 0};
        for (const batch *b = cases[c].batches; b < cases[c].batches + 4; b++)
            for (size_t i = 0; i < b->copies; i++)
                problem.parts[problem.count++] = b->part;
        const group_plan got = solve_plant(&problem, weibull, BEST);
        ck_assert_double_le(got.total.cost_rate, cases[c].cost_rate * (1 + 1e-6));
        ck_assert(got.lower_bound == got.total.cost_rate);
    }
}
END_TEST

/* The short-lived parts never live to pay, and halve the set-up of each group that one joins. */
START_TEST(a_class_is_split_where_that_pays_by_age) {
    static const size_t copies[] = {8, 30, 2000};
    for (size_t c = 0; c < LENGTH(copies); c++) {
        mopt_group *model = empty_model(BY_AGE, 100);
        add_part(model, weibull(8, 100), 200, 1e5);
        add_part(model, weibull(8, 1000), 200, 1e5);
        for (size_t i = 0; i < copies[c]; i++)
            add_part(model, exponential(1), 0, 1e-3);
        mopt_result *result = new_result();
        ASSERT_OK(mopt_group_optimize(model, BEST, result, &err));
        size_t n;
        const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
        size_t with_first = 0;
        for (size_t i = 2; i < n; i++)
            with_first += times[i] == times[0];
        /* A group's share of the set-up is w / T over its size, so sizes go as 1 / sqrt(T). */
        const double ratio = sqrt(times[1] / times[0]);
        const double size = (double)n * ratio / (1 + ratio);
        ck_assert(with_first > 0 && with_first < copies[c]);
        ck_assert_double_eq_tol((double)with_first + 1, size, 1 + 0.01 * size);
        mopt_result_free(result);
        mopt_group_free(model);
    }
}
END_TEST

enum { LIFE_FORMS = 7 };

static mopt_life *life_of_form(size_t form, double x) {
    switch (form) {
    case 0:
        return gamma_life(4, x);
    case 1:
        return lognormal(1, 1 / x);
    case 2:
        return shifted(weibull(2, 5), x);
    case 3:
        return piecewise(2, (double[]){0, x}, (double[]){0.01, 1});
    case 4:
        return piecewise(2, (double[]){0, 3}, (double[]){0.01, x});
    case 5:
        return mixture(2, (mopt_life *[]){weibull(3, x), weibull(3, 9)}, (double[]){1, 2});
    default:
        return k_of_n((size_t)x - 1, 2, (mopt_life *[]){weibull(3, 5), weibull(3, 9)});
    }
}

/* Only a plant of few classes is proved optimal, and unlike lives must keep their own costs. */
START_TEST(lives_are_compared_by_value) {
    for (size_t form = 0; form < LIFE_FORMS; form++) {
        mopt_group *model = empty_model(BY_AGE, 1);
        double never[20];
        for (size_t i = 0; i < LENGTH(never); i++) {
            add_part(model, life_of_form(form, i % 2 ? 3 : 2), 1, 20);
            never[i] = INFINITY;
        }
        const group_plan failing = groups_at(model, LENGTH(never), never);
        for (size_t i = 0; i < 2; i++) {
            mopt_life *life = life_of_form(form, i % 2 ? 3 : 2);
            ASSERT_CLOSE(failing.cost_rates[i], 21 / mean_of(life), 1e-8);
            mopt_life_free(life);
        }
        const group_plan best = best_of(model);
        ck_assert(best.lower_bound == best.total.cost_rate);
    }
}
END_TEST

START_TEST(a_small_strong_batch_is_within_range) {
    mopt_group *model = empty_model(BY_AGE, 1);
    add_part(model,
             mixture(2, (mopt_life *[]){weibull(2, 1), weibull(300, 1000)}, (double[]){0.96, 0.04}),
             0, 1000);
    assert_beats(model, 1, (double[]){960});
}
END_TEST

/* Just before a wall is best, and two walls lie within one step of the geometric grid. */
START_TEST(close_walls_are_told_apart) {
    uint64_t seed = 1;
    for (size_t trial = 0; trial < 60; trial++) {
        mopt_group *model = empty_model(BY_AGE, 100);
        const double wall = random_between(&seed, 100, 110);
        const double mild = random_between(&seed, 50, 52);
        for (size_t i = 0; i < 2; i++) {
            const double at = wall * (1 + 0.012 * (double)i);
            mopt_life *life = trial % 2 ? weibull(5000, at) : shifted(exponential(0.01), at);
            add_part(model, life, 1, i == 0 ? mild : 1000);
        }
        const double first = trial % 2 ? wall * 0.9990 : wall;
        const double second = trial % 2 ? wall * 1.0098 : wall * 1.012;
        const double cost = fmin(groups_at(model, 2, (double[]){first, first}).total.cost_rate,
                                 groups_at(model, 2, (double[]){second, second}).total.cost_rate);
        ck_assert_double_le(best_of(model).total.cost_rate, cost * (1 + 1e-8));
    }
}
END_TEST

/* A weak batch fails just before the rest. A part alone would wait for the second drop, so only the
 * grid can show a group that the first is better. */
START_TEST(a_narrow_minimum_on_a_steep_stretch_is_found) {
    const double age = 100;
    for (int trial = 0; trial < 12; trial++) {
        mopt_group *model = empty_model(BY_AGE, 100);
        const double cap = 2000 + 7 * trial; /* the grid starts here, and so shifts */
        double known[20];
        for (size_t i = 0; i < LENGTH(known); i++) {
            mopt_life *batches[] = {weibull(5000, age), weibull(5000, 1.012 * age)};
            add_part(model, mixture(2, batches, (double[]){0.0008, 0.9992}), 1, 100);
            ASSERT_OK(mopt_group_set_max_interval(model, i, cap, &err));
            known[i] = 0.999 * age;
        }
        assert_beats(model, LENGTH(known), known);
    }
}
END_TEST

/* One class's cost jumps at its best age. A table of no weight crowds that age out of the bound's
 * grid, where the cost then looks smooth. */
START_TEST(the_bound_holds_where_its_grid_misses_a_jump) {
    enum { ROWS = 1600, COPIES = 20, SLIGHT_PARTS = 15 };
    const double slight = 1e-9;
    double starts[ROWS];
    double hazards[ROWS];
    for (size_t i = 0; i < ROWS; i++) {
        starts[i] = i == 0 ? 0 : 60 + (double)i / 50;
        hazards[i] = i % 2 ? 0.002 : 0.001;
    }
    for (int trial = 0; trial < 8; trial++) {
        const double age = 100 + 0.3 * trial;
        mopt_group *model = empty_model(BY_AGE, 0.005);
        const double ages[] = {0, age, age + 1e-5};
        for (int i = 0; i < COPIES; i++)
            add_part(model, piecewise(3, ages, (double[]){1e-4, 1e4, 1e-3}), 1, 100);
        add_part(model, piecewise(ROWS, starts, hazards), slight, slight);
        for (int i = 0; i < SLIGHT_PARTS; i++)
            add_part(model, exponential(100 + i), slight, slight);
        const group_plan best = best_of(model);
        ASSERT_CLOSE(best.times[0], age, 1e-6);
        ck_assert_double_lt(best.lower_bound, best.total.cost_rate);
    }
}
END_TEST

/* Nearly like parts are best as one group, so the bound is as tight as it gets. It is reported as
 * no more than the cost, and so must stay strictly below. */
START_TEST(the_bound_allows_for_intervals_between_grid_points) {
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 24; trial++) {
        mopt_group *model = empty_model(trial % 2 ? BY_BLOCK : BY_AGE, trial % 2 ? 10 : 1e-3);
        const double shape = random_log_between(&seed, 3, 30);
        for (size_t i = 0; i < 17; i++)
            add_part(model, gamma_life(shape, 1 + 1e-6 * (double)i), 1, 100);
        const group_plan best = best_of(model);
        ck_assert_double_lt(best.lower_bound, best.total.cost_rate);
        ck_assert_double_gt(best.lower_bound, best.total.cost_rate * 0.999);
    }
}
END_TEST

static group_plan two_pairs_at(double setup_cost, double scale) {
    const group_problem problem = {
        BY_BLOCK, setup_cost,
        4,        {{9, 1, 1, 50, 0}, {9, 1, 1, 50, 0}, {9, scale, 1, 50, 0}, {9, scale, 1, 50, 0}},
        0,        {0}};
    return solve_plant(&problem, gamma_life, BEST);
}

/* The least cost is continuous in the set-up cost, even where the best partition changes. */
START_TEST(near_ties_between_partitions_are_settled) {
    for (int scale = 3; scale <= 6; scale++) {
        double apart = 1e-3;
        double together = 30;
        for (int halvings = 0; halvings < 36; halvings++) {
            const double middle = (apart + together) / 2;
            const group_plan got = two_pairs_at(middle, scale);
            *(got.times[0] == got.times[2] ? &together : &apart) = middle;
        }
        ck_assert(apart > 1e-3 && together < 30);
        ASSERT_CLOSE(two_pairs_at(apart, scale).total.cost_rate,
                     two_pairs_at(together, scale).total.cost_rate, 3e-7);
    }
}
END_TEST

/* Runs cannot end at every one of so many classes, so the cheapest plan is improved afterwards. */
START_TEST(a_large_plant_gains_neither_by_moving_nor_by_retiming) {
    enum { PARTS = 700 };
    static group_problem singles[PARTS];
    uint64_t seed = 4;
    const double setup_cost = 3;
    mopt_group *model = empty_model(BY_BLOCK, setup_cost);
    for (size_t i = 0; i < PARTS; i++) {
        singles[i] = random_plant(&seed, 1, 1);
        const component *part = singles[i].parts;
        add_part(model, gamma_life(part->shape, part->scale), part->part_cost, part->failure_cost);
    }
    mopt_result *result = new_result();
    ASSERT_OK(mopt_group_optimize(model, BEST, result, &err));
    size_t n;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    double gain = 0;
    double stretched[2] = {0}; /* what the second group's own costs gain at a nearby interval */
    double change_of_setup[2] = {0};
    for (size_t i = 0; i < n; i++) {
        const double now = brute_part_cost(&singles[i], 0, times[i], INFINITY);
        double least = now;
        for (size_t other = 0; other < n; other += 7)
            least = fmin(brute_part_cost(&singles[i], 0, times[other], INFINITY), least);
        gain += now - least;
        const double group = mopt_result_array(result, MOPT_KEY_GROUPS, &n)[i];
        for (int side = 0; side < 2 && group == 1; side++) {
            const double moved = times[i] * (side ? 1.0001 : 0.9999);
            stretched[side] += brute_part_cost(&singles[i], 0, moved, INFINITY) - now;
            change_of_setup[side] = setup_cost / moved - setup_cost / times[i];
        }
    }
    for (int side = 0; side < 2; side++)
        ck_assert_double_gt(stretched[side] + change_of_setup[side], 0);
    ck_assert_double_le(gain, 1e-7 * mopt_result_get(result, MOPT_KEY_COST_RATE));
    mopt_result_free(result);
    mopt_group_free(model);
}
END_TEST

/* Caps make the bound on the base weak, so that its trials run out. */
START_TEST(the_base_of_multiples_is_a_local_minimum) {
    uint64_t seed = 5;
    for (size_t trial = 0; trial < 12; trial++) {
        const group_problem problem = random_plant(&seed, MAX_COMPONENTS, 3);
        const group_plan got = solve_plant(&problem, gamma_life, MULTIPLES);
        for (int side = -1; side <= 1; side += 2) {
            const double stretch = 1 + side * 1e-6;
            double change = problem.setup_cost / got.total.interval * (1 / stretch - 1);
            for (size_t i = 0; i < problem.count; i++) {
                const double moved = got.times[i] * stretch;
                change += moved > cap_of(&problem.parts[i])
                              ? INFINITY
                              : brute_part_cost(&problem, i, moved, INFINITY) -
                                    brute_part_cost(&problem, i, got.times[i], INFINITY);
            }
            ck_assert_double_ge(change, -1e-11 * got.total.cost_rate);
        }
    }
}
END_TEST

/* Awkward plants for which the search finds a dearer plan if the named step is left out. */
START_TEST(each_step_finds_a_plan_that_the_others_miss) {
    static const struct {
        const char *step;
        size_t index;
        double cost_rate;
    } cases[] = {
        {"the relaxation's plan", 55, 34.4260626911},
        {"runs by interval alone, in which all stay", 166, 253.61883858},
        {"runs by unshared interval, which members may leave", 366, 151.218768976},
        {"runs of the best plan", 430, 102.597665471},
        {"runs that end within a class", 246, 155.533130504},
        {"refining runs", 206, 461.045595323},
        {"moving components", 134, 207.411616092},
        {"retiming groups", 6, 251.666800694},
    };
    for (size_t c = 0; c < LENGTH(cases); c++) {
        awkward_plant plant = draw_awkward_plant(cases[c].index);
        mopt_result *result = new_result();
        ASSERT_OK(mopt_group_optimize(plant.model, BEST, result, &err));
        const double cost = take_plan(result).cost_rate;
        ck_assert_msg(cost <= cases[c].cost_rate * (1 + 2e-7), "%s: %.12g", cases[c].step, cost);
        free_awkward_plant(&plant);
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        few_classes_with_a_dear_setup_are_solved_exactly,
        a_class_is_split_where_that_pays_by_age,
        lives_are_compared_by_value,
        a_small_strong_batch_is_within_range,
        close_walls_are_told_apart,
        a_narrow_minimum_on_a_steep_stretch_is_found,
        the_bound_holds_where_its_grid_misses_a_jump,
        the_bound_allows_for_intervals_between_grid_points,
        near_ties_between_partitions_are_settled,
        a_large_plant_gains_neither_by_moving_nor_by_retiming,
        the_base_of_multiples_is_a_local_minimum,
        each_step_finds_a_plan_that_the_others_miss,
        NULL,
    };
    return suite_of("group/group_search", tests);
}
