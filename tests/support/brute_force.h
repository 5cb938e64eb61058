/* Age replacement the slow way: a fixed fine grid in long double, sharing nothing with the library.
 * Made for hazards like those of random_terms, whose features lie between ages 0.01 and 100. */
#ifndef TESTS_BRUTE_FORCE_H
#define TESTS_BRUTE_FORCE_H

#include "support/plans.h"
#include "support/terms.h"

/* Gauss-Legendre on [-1, 1]. */
enum { GAUSS_POINTS = 5 };
extern const long double GAUSS_NODES[GAUSS_POINTS], GAUSS_WEIGHTS[GAUSS_POINTS];

typedef struct {
    hazard_terms terms;
    int32_t on_failure;
    double planned_cost, failure_cost;
} age_problem;

age_problem random_age_problem(uint64_t *seed, int32_t on_failure);

/* The integral of the survival function from 0 to `age`, which may be INFINITY. */
double brute_time_alive(const hazard_terms *terms, double age);

/* Fills the cost rate, the failures and the cycle length. */
plan brute_plan_at(const age_problem *problem, double interval);

/* The lowest cost rate on a grid of intervals 1% apart that includes every step. */
double brute_lowest_cost_rate(const age_problem *problem);

typedef struct {
    double discount_rate, planned_downtime, failure_downtime;
} brute_settings;

/* Expected and discounted, up to and including the next replacement. */
typedef struct {
    double spent, time;
} brute_run;

/* A unit of `age` that is replaced after `duration` for `price`, unless a failure does so first. */
brute_run brute_run_from(const age_problem *problem, brute_settings settings, double age,
                         double duration, double price);

#endif
