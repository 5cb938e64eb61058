/* Seeded inspection problems with many local minima. All are synthetic. */
#ifndef TESTS_AWKWARD_INSPECTIONS_H
#define TESTS_AWKWARD_INSPECTIONS_H

#include "support/inspections.h"
#include "support/lives.h"
#include "support/random.h"

#include <stdlib.h>

#define HORIZON 1000.0

typedef struct {
    mopt_life *defects, *delay;
    mopt_inspect *model;
    int32_t kind;
    double detection, inspection_cost;
    repair_tariff tariff;
    double most_failures, least_gap, least_wait, most_wait;
    size_t fewest, most;
} awkward_problem;

static inline bool by_chance(uint64_t *seed, double chance) {
    return random_unit(seed) < chance;
}

/* A steady rate and two normal humps. The rival prices thousands of plans, so these are in plain
 * doubles. */
typedef struct {
    double steady;
    struct {
        double centre, width, area;
    } humps[2];
} humped_rate;

static inline int32_t humped_hazard(void *user, size_t n, const double *t, double *out) {
    const humped_rate *rate = user;
    const double root_of_two_pi = 2.5066282746310002;
    for (size_t i = 0; i < n; i++) {
        out[i] = rate->steady;
        for (size_t h = 0; h < LENGTH(rate->humps); h++) {
            const double z = (t[i] - rate->humps[h].centre) / rate->humps[h].width;
            out[i] +=
                rate->humps[h].area * exp(-z * z / 2) / (rate->humps[h].width * root_of_two_pi);
        }
    }
    return 0;
}

static inline int32_t humped_cumulative(void *user, size_t n, const double *t, double *out) {
    const humped_rate *rate = user;
    for (size_t i = 0; i < n; i++)
        out[i] = rate->steady * t[i];
    for (size_t h = 0; h < LENGTH(rate->humps); h++) {
        const double width = rate->humps[h].width * sqrt(2);
        const double before_zero = erfc(rate->humps[h].centre / width);
        for (size_t i = 0; i < n; i++)
            out[i] += rate->humps[h].area *
                      (erfc((rate->humps[h].centre - t[i]) / width) - before_zero) / 2;
    }
    return 0;
}

static inline mopt_life *humped_life(humped_rate rate) {
    humped_rate *copy = malloc(sizeof *copy);
    if (!copy)
        abort();
    *copy = rate;
    mopt_life *life = NULL;
    ASSERT_OK(mopt_life_from_hazard(humped_hazard, humped_cumulative, copy, free, &life, &err));
    return life;
}

static inline mopt_life *awkward_defects(uint64_t *seed) {
    const double family = random_unit(seed);
    double ages[6] = {0};
    double sizes[6];
    const size_t n = 2 + (size_t)random_between(seed, 0, 5);
    for (size_t i = 0; i < LENGTH(ages); i++) {
        ages[i] = i > 0 ? ages[i - 1] + random_between(seed, 0.05, 1.7) * HORIZON / (double)n : 0;
        sizes[i] = random_log_between(seed, 5e-4, 5e-2);
    }
    const double width = random_log_between(seed, 8, 80);
    const double shape = random_log_between(seed, 0.6, 4);
    if (family < 0.6)
        return piecewise(n, ages, sizes);
    if (family < 0.8)
        return humped_life((humped_rate){
            sizes[0],
            {{ages[1], width, 300 * sizes[1]}, {ages[3], width / shape, 300 * sizes[2]}}});
    if (family < 0.9)
        return mixture(2, (mopt_life *[]){weibull(6, ages[1]), weibull(shape, 500)},
                       (double[]){1, sizes[0]});
    return weibull(shape, HORIZON * pow(2 + 400 * sizes[0], -1 / shape));
}

static inline mopt_life *awkward_delay(uint64_t *seed, double scale) {
    const double family = random_unit(seed);
    const double shape = random_log_between(seed, 0.7, 30);
    const double weight = random_log_between(seed, 0.2, 5);
    if (family < 0.55)
        return weibull(shape, scale);
    if (family < 0.8)
        return mixture(2, (mopt_life *[]){weibull(5, scale / 2), weibull(shape, 2 * scale)},
                       (double[]){weight, 1});
    return family < 0.9 ? lognormal(log(scale), 1 / shape)
                        : shifted(exponential(scale / shape), scale / 2);
}

/* The risk limit is near the risk of an even schedule, so that it can usually be met. */
static inline void draw_limits(awkward_problem *p, uint64_t *seed, double scale) {
    if (by_chance(seed, 0.2))
        p->least_gap = scale * random_between(seed, 0.2, 1.2);
    if (by_chance(seed, 0.2)) {
        p->fewest = (size_t)random_between(seed, 0, 10);
        p->most = p->fewest + (size_t)random_between(seed, 0, 6);
    }
    if (by_chance(seed, 0.15))
        p->least_wait = p->most_wait = scale * random_between(seed, 0, 0.3);
    if (by_chance(seed, 0.4)) {
        const double gap = fmax(scale * random_between(seed, 0.5, 2), p->least_gap);
        const schedule even =
            even_schedule(HORIZON, (size_t)fmin(HORIZON / gap, (double)p->most), 0);
        p->most_failures = inspections_at(p->model, &even).total.failures + 1e-3;
        p->most_failures *= random_between(seed, 0.7, 1.2);
    }
    ASSERT_OK(mopt_inspect_set_min_gap(p->model, p->least_gap, &err));
    ASSERT_OK(mopt_inspect_set_count_range(p->model, p->fewest, p->most, &err));
    ASSERT_OK(mopt_inspect_set_repair_delay_range(p->model, p->least_wait, p->most_wait, &err));
    ASSERT_OK(mopt_inspect_set_risk_limit(p->model, 1, p->most_failures, &err));
}

static inline awkward_problem draw_problem(uint64_t seed) {
    awkward_problem p = {.most_failures = INFINITY, .most_wait = INFINITY, .most = SIZE_MAX};
    const double scale = random_log_between(&seed, 40, 300);
    p.defects = awkward_defects(&seed);
    p.delay = awkward_delay(&seed, scale);
    p.kind = by_chance(&seed, 0.8) ? FREE : PERIODIC;
    p.detection = by_chance(&seed, 0.55) ? 1 : random_between(&seed, 0.4, 0.98);
    p.inspection_cost = FAILURE_COST * cumulative_at(p.defects, HORIZON) * scale / HORIZON *
                        random_log_between(&seed, 0.03, 1);
    ASSERT_OK(mopt_inspect_new(p.defects, p.delay, HORIZON, p.detection, &p.model, &err));
    ASSERT_OK(
        mopt_inspect_set_costs(p.model, 0, p.inspection_cost, FAILURE_COST, REPAIR_COST, &err));
    if (by_chance(&seed, 0.25)) {
        const double premium = random_between(&seed, 100, 1000);
        const double notice = scale * random_log_between(&seed, 0.03, 0.5);
        p.tariff = by_chance(&seed, 0.5) ? (repair_tariff){premium, 1 / notice, INFINITY}
                                         : (repair_tariff){premium, 0, notice};
        with_tariff(p.model, p.tariff);
    }
    draw_limits(&p, &seed, scale);
    return p;
}

static inline void free_problem(const awkward_problem *p) {
    mopt_inspect_free(p->model);
    mopt_life_free(p->defects);
    mopt_life_free(p->delay);
}

#endif
