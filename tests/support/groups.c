#include "support/groups.h"

#include "support/lives.h"
#include "support/random.h"

group_problem paper_plant(int32_t grouping) {
    group_problem problem = {.grouping = grouping, .setup_cost = 1, .count = 5};
    for (size_t i = 0; i < problem.count; i++)
        problem.parts[i] = (component){3.3, 100 * (double)(i + 1), 0, 30, 0};
    return problem;
}

static component random_component(uint64_t *seed, bool may_be_capped) {
    component part = {.shape = floor(random_log_between(seed, 1.5, 13))};
    const double mean = random_log_between(seed, 1, 20);
    part.scale = mean / part.shape;
    part.part_cost = random_unit(seed) < 0.2 ? 0 : random_log_between(seed, 0.1, 3);
    part.failure_cost = random_log_between(seed, 1, 100);
    if (may_be_capped && random_unit(seed) < 0.4)
        part.cap = mean * random_log_between(seed, 0.3, 2);
    return part;
}

group_problem random_plant(uint64_t *seed, size_t count, size_t variant) {
    static const double multiples[MAX_ALLOWED] = {13, 1, 4, 52, 2, 6};
    group_problem problem = {.grouping = variant & 1 ? BY_BLOCK : BY_AGE,
                             .setup_cost = random_log_between(seed, 0.2, 10),
                             .count = count,
                             .allowed_count = variant & 4 ? MAX_ALLOWED : 0};
    for (size_t i = 0; i < count; i++)
        problem.parts[i] = random_component(seed, variant & 2);
    const double shortest = random_between(seed, 0.15, 0.3);
    for (size_t j = 0; j < problem.allowed_count; j++)
        problem.allowed[j] = multiples[j] * shortest;
    return problem;
}

mopt_life *disguised_gamma(double shape, double scale) {
    return disguised(gamma_life(shape, scale));
}

mopt_group *group_model(const group_problem *problem, life_family family) {
    mopt_group *model = NULL;
    ASSERT_OK(mopt_group_new(problem->grouping, problem->setup_cost, &model, &err));
    for (size_t i = 0; i < problem->count; i++) {
        const component *part = &problem->parts[i];
        mopt_life *life = family(part->shape, part->scale);
        ASSERT_OK(mopt_group_add(model, life, part->part_cost, part->failure_cost, &err));
        ASSERT_OK(mopt_group_set_max_interval(model, i, cap_of(part), &err));
        mopt_life_free(life);
    }
    ASSERT_OK(
        mopt_group_set_allowed_intervals(model, problem->allowed_count, problem->allowed, &err));
    return model;
}

/* How many different intervals are shorter than `limit`. */
static double groups_before(size_t n, const double *times, double limit) {
    size_t count = 0;
    for (size_t i = 0; i < n; i++) {
        size_t first = 0;
        while (first < i && times[first] != times[i])
            first++;
        count += first == i && times[i] < limit;
    }
    return (double)count;
}

static group_plan take_group_plan(mopt_result *result) {
    size_t n = 0;
    size_t costs_length = 0;
    size_t groups_length = 0;
    const double *times = mopt_result_array(result, MOPT_KEY_TIMES, &n);
    const double *costs = mopt_result_array(result, MOPT_KEY_COST_RATES, &costs_length);
    const double *groups = mopt_result_array(result, MOPT_KEY_GROUPS, &groups_length);
    ck_assert(n > 0 && n <= MAX_COMPONENTS && costs_length == n && groups_length == n);
    group_plan answer = {.lower_bound = mopt_result_get(result, MOPT_KEY_LOWER_BOUND)};
    double sum = 0;
    for (size_t i = 0; i < n; i++) {
        ck_assert(times[i] > 0 && costs[i] >= 0);
        ck_assert(groups[i] == (times[i] < INFINITY ? groups_before(n, times, times[i]) : -1));
        answer.times[i] = times[i];
        answer.cost_rates[i] = costs[i];
        sum += costs[i];
    }
    ASSERT_CLOSE(mopt_result_get(result, MOPT_KEY_GROUP_COUNT), groups_before(n, times, INFINITY),
                 0);
    answer.total = take_plan(result);
    ASSERT_CLOSE(sum, answer.total.cost_rate, 1e-14);
    ck_assert(answer.total.error >= 0 && answer.total.error <= 1e-7 * sum);
    return answer;
}

group_plan groups_at(const mopt_group *model, size_t n, const double *intervals) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_group_evaluate(model, n, intervals, result, &err));
    const group_plan answer = take_group_plan(result);
    for (size_t i = 0; i < n; i++)
        ck_assert(answer.times[i] == intervals[i]);
    ck_assert(isnan(answer.total.baseline) && isnan(answer.total.saving));
    ck_assert(isnan(answer.lower_bound) && isnan(answer.total.interval));
    return answer;
}

group_plan groups_by(const mopt_group *model, int32_t method) {
    mopt_result *result = new_result();
    ASSERT_OK(mopt_group_optimize(model, method, result, &err));
    const group_plan answer = take_group_plan(result);
    const plan total = answer.total;
    ASSERT_CLOSE((1 - total.saving) * total.baseline, total.cost_rate, 1e-13);
    ck_assert(method == BEST ? answer.lower_bound <= total.cost_rate : isnan(answer.lower_bound));
    ck_assert(method == MULTIPLES ? total.interval > 0 : isnan(total.interval));
    return answer;
}

static bool is_allowed(const group_problem *problem, double interval) {
    for (size_t j = 0; j < problem->allowed_count; j++)
        if (problem->allowed[j] == interval)
            return true;
    return problem->allowed_count == 0 || interval == INFINITY;
}

group_plan solve_plant(const group_problem *problem, life_family family, int32_t method) {
    mopt_group *model = group_model(problem, family);
    const group_plan answer = groups_by(model, method);
    mopt_group_free(model);
    for (size_t i = 0; i < problem->count; i++)
        ck_assert(answer.times[i] <= cap_of(&problem->parts[i]) &&
                  is_allowed(problem, answer.times[i]));
    ck_assert(method != MULTIPLES || is_allowed(problem, answer.total.interval));
    return answer;
}
