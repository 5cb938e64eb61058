/* Repair models and their solves as expressions. A refusal fails the test. */
#ifndef TESTS_SYSTEMS_H
#define TESTS_SYSTEMS_H

#include "support/plans.h"
#include "support/suite.h"
#include "support/terms.h"

enum {
    EXACT = MOPT_ACCOUNTING_EXACT,
    PUBLISHED = MOPT_ACCOUNTING_PUBLISHED,
    CRITICAL = MOPT_SUBSYSTEM_CRITICAL,
    REPAIRABLE = MOPT_SUBSYSTEM_REPAIRABLE,
    POLICY_1 = MOPT_POLICY_REPLACE_ON_FAILURE,
    POLICY_2 = MOPT_POLICY_REPAIR_UNTIL_THRESHOLD
};

mopt_repair *empty_system(int32_t accounting, double planned_cost, double failure_cost);
/* Frees `life`. */
void add_units(mopt_repair *model, size_t copies, int32_t subsystem, mopt_life *life,
               double repair_cost);

/* These also check that the three kinds of cost add up. */
plan system_plan_at(const mopt_repair *model, double interval, double threshold);
plan best_system_plan(const mopt_repair *model, int32_t policy);

typedef struct {
    int32_t subsystem;
    hazard_terms terms;
    double repair_cost;
} repair_unit;

#define WEIBULL_UNIT(subsystem, shape, scale, cost)                                                \
    { subsystem, {{POWER(shape, scale)}}, cost }

enum { MAX_UNITS = 6 };

/* A system as plain data, which brute force and simulation can read too. */
typedef struct {
    int32_t accounting;
    double planned_cost, failure_cost;
    size_t needed, count;
    repair_unit units[MAX_UNITS];
} repair_problem;

/* The six units of Waziri and Yusuf's example. */
repair_problem paper_system(int32_t accounting);
/* One to four critical and up to two repairable units, from random_terms. */
repair_problem random_system(uint64_t *seed, int32_t accounting);

/* hazard_only, hazard_and_cumulative or first_term_weibull. */
typedef mopt_life *(*life_maker)(hazard_terms terms);
mopt_life *first_term_weibull(hazard_terms terms);
mopt_repair *system_model(const repair_problem *problem, life_maker make);

#endif
