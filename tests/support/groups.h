/* Group models as plain data, and their solves as expressions. A refusal fails the test. */
#ifndef TESTS_GROUPS_H
#define TESTS_GROUPS_H

#include "support/plans.h"
#include "support/suite.h"

enum {
    BY_AGE = MOPT_GROUPING_AGE,
    BY_BLOCK = MOPT_GROUPING_BLOCK,
    SEPARATE = MOPT_METHOD_SEPARATE,
    GREEDY = MOPT_METHOD_GREEDY,
    BEST = MOPT_METHOD_BEST,
    MULTIPLES = MOPT_METHOD_MULTIPLES
};

static inline int32_t last_method(int32_t grouping) {
    return grouping == BY_BLOCK ? MULTIPLES : BEST;
}

typedef struct {
    double shape, scale, part_cost, failure_cost;
    double cap; /* 0 for none */
} component;

enum { MAX_COMPONENTS = 40, MAX_ALLOWED = 6 };

typedef struct {
    int32_t grouping;
    double setup_cost;
    size_t count;
    component parts[MAX_COMPONENTS];
    size_t allowed_count;
    double allowed[MAX_ALLOWED];
} group_problem;

static inline double cap_of(const component *part) {
    return part->cap > 0 ? part->cap : INFINITY;
}

/* The five Weibull components of Jodejko's example. */
group_problem paper_plant(int32_t grouping);

/* Whole shapes, for gamma lives with means from 1 to 20; some are best left to fail. The low three
 * bits of `variant` choose BLOCK, caps and a list of allowed intervals. */
enum { PLANT_VARIANTS = 8 };
group_problem random_plant(uint64_t *seed, size_t count, size_t variant);

/* weibull, gamma_life or disguised_gamma. */
typedef mopt_life *(*life_family)(double shape, double scale);
mopt_life *disguised_gamma(double shape, double scale);
mopt_group *group_model(const group_problem *problem, life_family family);

typedef struct {
    plan total;
    double lower_bound;
    double times[MAX_COMPONENTS], cost_rates[MAX_COMPONENTS];
} group_plan;

/* These also check that the result's numbers and arrays agree with one another. */
group_plan groups_at(const mopt_group *model, size_t n, const double *intervals);
group_plan groups_by(const mopt_group *model, int32_t method);
/* For a model that is needed for nothing else. Also checks the caps and the list. */
group_plan solve_plant(const group_problem *problem, life_family family, int32_t method);

#endif
