#include "support/simulation.h"

#include "support/cycles.h"
#include "support/random.h"

typedef struct {
    double age, cost;
} event;

typedef struct {
    double cost, failures, length;
} history;

/* Sums for a ratio of means, top over bottom, and its standard error by the delta method. */
typedef struct {
    double top, bottom, top_squared, bottom_squared, product;
} ratio_sums;

static void add_pair(ratio_sums *sums, double top, double bottom) {
    sums->top += top;
    sums->bottom += bottom;
    sums->top_squared += top * top;
    sums->bottom_squared += bottom * bottom;
    sums->product += top * bottom;
}

static sample_mean ratio_of(const ratio_sums *sums) {
    const double ratio = sums->top / sums->bottom;
    const double scatter =
        sums->top_squared - 2 * ratio * sums->product + ratio * ratio * sums->bottom_squared;
    return (sample_mean){ratio, sqrt(fmax(scatter, 0)) / sums->bottom};
}

static double age_at_exposure(weibull_law law, double exposure) {
    return law.scale * pow(exposure, 1 / law.shape);
}

static double random_exposure(uint64_t *seed) {
    return -log(random_unit(seed));
}

static event planned_replacement(const simulated_policy *policy, uint64_t *seed) {
    const int32_t rule = policy->rule;
    const double interval = rule == AT_COUNT ? INFINITY : policy->interval;
    const double count = rule == AT_TIME || rule == OVERTIME ? INFINITY : policy->count;
    double age = 0;
    for (size_t jobs = 0; (double)jobs < count; jobs++) {
        age += age_at_exposure(policy->cycle, random_exposure(seed));
        if (age > interval)
            return rule == OVERTIME || rule == OVERTIME_OR_COUNT
                       ? (event){age, policy->overtime_cost}
                       : (event){interval, policy->planned_cost};
    }
    return (event){age, policy->count_cost};
}

static history follow_asset(const simulated_policy *policy, uint64_t *seed) {
    const event planned = planned_replacement(policy, seed);
    history past = {0};
    double exposure = 0;
    for (;;) {
        exposure += random_exposure(seed);
        const event failure = {age_at_exposure(policy->life, exposure), policy->failure_cost};
        const bool fails = failure.age < planned.age;
        const event next = fails ? failure : planned;
        past.cost += next.cost;
        past.failures += fails;
        past.length = next.age;
        if (!fails || policy->on_failure == REPLACE)
            return past;
    }
}

simulated_plan simulate_policy(const simulated_policy *policy, size_t assets, uint64_t *seed) {
    ratio_sums cost_rate = {0};
    ratio_sums failures = {0};
    ratio_sums length = {0};
    for (size_t i = 0; i < assets; i++) {
        const history past = follow_asset(policy, seed);
        add_pair(&cost_rate, past.cost, past.length);
        add_pair(&failures, past.failures, 1);
        add_pair(&length, past.length, 1);
    }
    return (simulated_plan){ratio_of(&cost_rate), ratio_of(&failures), ratio_of(&length)};
}
