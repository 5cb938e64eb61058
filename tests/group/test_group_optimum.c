/* Every method against brute force on seeded random plants. A plan must cost what the formulas
 * say it does, and no more than any that brute force finds. */
#include "support/brute_group.h"
#include "support/lives.h"
#include "support/random.h"

static double accuracy_of(const group_problem *problem) {
    return problem->grouping == BY_BLOCK ? 1e-7 : 1e-9;
}

#define ASSERT_NO_DEARER(got, rival)                                                               \
    do {                                                                                           \
        const double cost_ = (got);                                                                \
        const double rival_ = (rival);                                                             \
        ck_assert_msg(cost_ <= rival_ * (1 + 2 * accuracy_of(&problem)),                           \
                      "trial %zu: %s is %.12g, above %.12g", trial, #got, cost_, rival_);          \
    } while (0)

/* Gamma lives have a short cut to their renewal function, which the disguise closes. */
static life_family family_of(size_t trial) {
    return trial % 3 ? gamma_life : disguised_gamma;
}

static group_plan checked_plan(const group_problem *problem, size_t trial, int32_t method) {
    const group_plan got = solve_plant(problem, family_of(trial), method);
    const double cost = brute_plan_cost(problem, got.times);
    ASSERT_CLOSE_IN(got.total.cost_rate, cost, accuracy_of(problem), "trial %zu", trial);
    ck_assert_double_le(fabs(got.total.cost_rate - cost), got.total.error + 1e-14 * cost);
    return got;
}

START_TEST(separate_gives_each_component_its_own_best) {
    uint64_t seed = 1;
    size_t left_to_fail = 0;
    for (size_t trial = 0; trial < 32; trial++) {
        const group_problem problem = random_plant(&seed, 5, trial);
        const group_plan got = checked_plan(&problem, trial, SEPARATE);
        ck_assert(got.total.saving == 0);
        for (size_t i = 0; i < problem.count; i++) {
            ASSERT_NO_DEARER(brute_part_cost(&problem, i, got.times[i], 1),
                             brute_cost_alone(&problem, i));
            left_to_fail += got.times[i] == INFINITY;
        }
    }
    ck_assert_uint_gt(left_to_fail, 10);
}
END_TEST

/* The nearest interval in use on that side (-1 or 1), or NaN. */
static double neighbour_of(size_t n, const double *times, double from, double side) {
    double nearest = NAN;
    for (size_t i = 0; i < n; i++)
        if (side * times[i] > side * from && !(side * nearest <= side * times[i]))
            nearest = times[i];
    return nearest;
}

static bool make_the_papers_move(const group_problem *problem, double *times) {
    double most = 0;
    size_t mover = 0;
    double target = times[0];
    for (size_t i = 0; i < problem->count; i++) {
        const double now =
            brute_part_cost(problem, i, times[i], (double)sharers_of(problem, times, times[i]));
        for (int side = -1; side <= 1; side += 2) {
            const double to = neighbour_of(problem->count, times, times[i], side);
            if (!(to <= cap_of(&problem->parts[i])))
                continue;
            const double gain =
                now - brute_part_cost(problem, i, to, (double)sharers_of(problem, times, to) + 1);
            if (gain > most && gain > 1e-13 * now) {
                most = gain;
                mover = i;
                target = to;
            }
        }
    }
    times[mover] = target;
    return most > 0;
}

START_TEST(greedy_is_the_papers_procedure) {
    uint64_t seed = 2;
    for (size_t trial = 0; trial < 80; trial++) {
        const group_problem problem = random_plant(&seed, 2 + trial % 23, trial);
        group_plan want = solve_plant(&problem, family_of(trial), SEPARATE);
        for (size_t moves = 0; make_the_papers_move(&problem, want.times); moves++)
            ck_assert_msg(moves < 1000, "trial %zu goes round in a circle", trial);
        const group_plan got = checked_plan(&problem, trial, GREEDY);
        ASSERT_CLOSE_IN(got.total.cost_rate, brute_plan_cost(&problem, want.times),
                        accuracy_of(&problem), "trial %zu", trial);
        ASSERT_CLOSE(got.total.baseline, want.total.cost_rate, accuracy_of(&problem));
    }
}
END_TEST

START_TEST(best_is_the_cheapest_partition) {
    uint64_t seed = 3;
    for (size_t trial = 0; trial < 56; trial++) {
        const group_problem problem = random_plant(&seed, 1 + trial % 7, trial);
        const group_plan got = checked_plan(&problem, trial, BEST);
        ASSERT_NO_DEARER(got.total.cost_rate, brute_best_partition(&problem, problem.count));
        ck_assert(got.lower_bound == got.total.cost_rate);
    }
}
END_TEST

static group_problem repeated_plant(uint64_t *seed, size_t kinds, size_t copies, size_t variant) {
    group_problem problem = random_plant(seed, kinds, variant);
    for (; problem.count < kinds * copies; problem.count++)
        problem.parts[problem.count] = problem.parts[problem.count - kinds];
    return problem;
}

START_TEST(best_is_still_exact_for_fourteen_to_sixteen) {
    static const size_t kinds[] = {2, 3, 4};
    uint64_t seed = 4;
    for (size_t trial = 0; trial < PLANT_VARIANTS; trial++) {
        const size_t k = kinds[trial % 3];
        const group_problem problem = repeated_plant(&seed, k, (14 + trial % 3) / k, trial);
        const group_plan got = checked_plan(&problem, trial, BEST);
        ASSERT_NO_DEARER(got.total.cost_rate, brute_best_partition(&problem, k));
        ck_assert(got.lower_bound == got.total.cost_rate);
    }
}
END_TEST

static mopt_group *model_of_copies(const group_problem *kinds, const size_t copies[3]) {
    group_problem empty = *kinds;
    empty.count = 0;
    mopt_group *model = group_model(&empty, gamma_life);
    for (size_t k = 0, i = 0; k < 3; k++) {
        const component *part = &kinds->parts[k];
        mopt_life *life = gamma_life(part->shape, part->scale);
        for (size_t copy = 0; copy < copies[k]; copy++) {
            ASSERT_OK(mopt_group_add(model, life, part->part_cost, part->failure_cost, &err));
            ASSERT_OK(mopt_group_set_max_interval(model, i++, cap_of(part), &err));
        }
        mopt_life_free(life);
    }
    return model;
}

/* Returns whether the best plan splits a class. All sizes are beyond the guarantee of an optimum.
 */
static bool check_large_classes(size_t trial) {
    static const size_t sizes[][3] = {{300, 250, 0}, {2, 300, 200}, {500, 200, 0}, {200, 400, 5},
                                      {260, 260, 0}, {20, 300, 30}, {200, 400, 0}, {200, 220, 240}};
    const size_t *copies = sizes[trial % LENGTH(sizes)];
    uint64_t seed = trial;
    const bool has_list = trial % 4 != 0;
    group_problem problem = random_plant(&seed, 3, (has_list ? 4U : 0) + (trial % 3 ? 0 : 2U));
    problem.setup_cost *= random_log_between(&seed, 10, 300);
    /* Splits pay between parts that wear out and one that seldom lives to share their set-up. */
    for (size_t k = 0; k < 3; k++)
        problem.parts[k].failure_cost *= 10;
    problem.parts[1] = (component){.shape = 1, .failure_cost = 1};
    problem.parts[1].scale = random_log_between(&seed, 0.1, 2);
    problem.parts[1].part_cost = problem.setup_cost * random_log_between(&seed, 1e-3, 0.1);
    mopt_group *model = model_of_copies(&problem, copies);
    mopt_result *result = new_result();
    ASSERT_OK(mopt_group_optimize(model, BEST, result, &err));
    size_t n;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    const double optimum = brute_best_split(&problem, copies, n, times);
    ASSERT_NO_DEARER(mopt_result_get(result, MOPT_KEY_COST_RATE), optimum);
    ASSERT_NO_DEARER(optimum, mopt_result_get(result, MOPT_KEY_COST_RATE));
    bool splits = false;
    for (size_t i = 1; i < n; i++)
        splits |= times[i] != times[i - 1] && i != copies[0] && i != copies[0] + copies[1];
    mopt_result_free(result);
    mopt_group_free(model);
    return splits;
}

START_TEST(classes_of_hundreds_are_split_as_brute_force_does) {
    size_t splits = 0;
    for (size_t trial = 0; trial < 39; trial++)
        splits += check_large_classes(trial);
    ck_assert_uint_gt(splits, 5);
}
END_TEST

static void check_large_plant(group_problem problem, size_t trial, double optimum) {
    const group_plan got = checked_plan(&problem, trial, BEST);
    ASSERT_NO_DEARER(got.lower_bound, optimum);
    ASSERT_NO_DEARER(got.total.cost_rate, got.total.baseline);
    ASSERT_NO_DEARER(got.total.cost_rate,
                     solve_plant(&problem, family_of(trial), GREEDY).total.cost_rate);
    ASSERT_NO_DEARER(got.total.cost_rate, optimum * 1.005);
    if (problem.grouping == BY_BLOCK)
        ASSERT_NO_DEARER(got.total.cost_rate, got.lower_bound * 1.005);
}

START_TEST(the_bound_holds_for_repeated_components) {
    uint64_t seed = 5;
    for (size_t trial = 0; trial < 32; trial++) {
        const group_problem problem = repeated_plant(&seed, 3, 6, trial);
        check_large_plant(problem, trial, brute_best_partition(&problem, 3));
    }
}
END_TEST

START_TEST(the_bound_holds_for_a_list) {
    uint64_t seed = 6;
    for (size_t trial = 0; trial < 24; trial++) {
        const group_problem problem = random_plant(&seed, 17 + trial, trial % 2 ? 5 : 7);
        check_large_plant(problem, trial, brute_best_of_list(&problem));
    }
}
END_TEST

START_TEST(components_that_pay_only_together_are_grouped) {
    group_problem problem = {BY_AGE, 70, .count = 17};
    double together[17];
    for (size_t i = 0; i < problem.count; i++) {
        problem.parts[i] = (component){3.8, 45, 0, 8.4, 0};
        together[i] = 50;
    }
    mopt_group *model = group_model(&problem, loglogistic);
    const double rival = groups_at(model, problem.count, together).total.cost_rate;
    ck_assert_double_lt(rival, groups_by(model, SEPARATE).total.cost_rate);
    ck_assert_double_le(groups_by(model, BEST).total.cost_rate, rival);
    mopt_group_free(model);
}
END_TEST

static void check_calendar(const group_problem *problem, const group_plan *got) {
    const double base = got->total.interval;
    const size_t planned = problem->count - sharers_of(problem, got->times, INFINITY);
    ck_assert((base == INFINITY) == (planned == 0));
    for (size_t i = 0; i < problem->count; i++) {
        double cost = brute_part_cost(problem, i, got->times[i], INFINITY);
        if (got->times[i] < INFINITY) {
            ASSERT_CLOSE(got->times[i], round(got->times[i] / base) * base, 1e-12);
            cost += problem->setup_cost / base / (double)planned;
        }
        ASSERT_CLOSE(got->cost_rates[i], cost, 1e-7);
    }
}

START_TEST(multiples_is_the_cheapest_calendar) {
    uint64_t seed = 7;
    for (size_t trial = 0; trial < 40; trial++) {
        const group_problem problem = random_plant(&seed, 1 + trial % 7, 2 * trial + 1);
        const group_plan got = solve_plant(&problem, family_of(trial), MULTIPLES);
        check_calendar(&problem, &got);
        ASSERT_NO_DEARER(got.total.cost_rate, brute_best_multiples(&problem));
    }
}
END_TEST

Suite *test_suite(void) {
    const TTest *const tests[] = {
        separate_gives_each_component_its_own_best,
        greedy_is_the_papers_procedure,
        best_is_the_cheapest_partition,
        best_is_still_exact_for_fourteen_to_sixteen,
        classes_of_hundreds_are_split_as_brute_force_does,
        the_bound_holds_for_repeated_components,
        the_bound_holds_for_a_list,
        components_that_pay_only_together_are_grouped,
        multiples_is_the_cheapest_calendar,
        NULL,
    };
    return suite_of("group/group_optimum", tests);
}
