/* Policies played out job by job and failure by failure, with none of the models' formulas. */
#ifndef TESTS_SIMULATION_H
#define TESTS_SIMULATION_H

#include "support/groups.h"
#include "support/inspections.h"
#include "support/systems.h"

#include <stddef.h>
#include <stdint.h>

/* Shape 1 is the exponential law; shape INFINITY always draws `scale`. */
typedef struct {
    double shape, scale;
} weibull_law;

typedef struct {
    weibull_law life, cycle;
    int32_t on_failure, rule;
    double interval, count;
    double planned_cost, count_cost, overtime_cost, failure_cost;
    double discount_rate, planned_downtime, failure_downtime;
} simulated_policy;

typedef struct {
    double mean, standard_error;
} sample_mean;

typedef struct {
    sample_mean cost_rate, failures, cycle_length, availability;
} simulated_plan;

/* Follows `assets` assets, each from new to its replacement. */
simulated_plan simulate_policy(const simulated_policy *policy, size_t assets, uint64_t *seed);

typedef struct {
    sample_mean failures, replacements, cost;
} simulated_period;

/* What falls between two times from now under AT_TIME, over `runs` futures of an asset of `age`. */
simulated_period simulate_period(const simulated_policy *policy, double age, double from, double to,
                                 size_t runs, uint64_t *seed);

/* What replacing a unit of `age` after `delay` costs more than replacing it now, over futures that
 * last `horizon` or more and follow the policy from then on. */
sample_mean simulate_deferral(const simulated_policy *policy, double age, double delay,
                              double horizon, size_t runs, uint64_t *seed);

/* Follows `systems` systems whose units each have a single power term. `failures` counts those of
 * the whole system. */
simulated_plan simulate_system(const repair_problem *problem, double interval, double threshold,
                               size_t systems, uint64_t *seed);

/* The cost rate of Weibull components under BLOCK, over `runs` calendars of a length that every
 * interval divides. */
sample_mean simulate_blocks(const group_problem *problem, const double *intervals, double length,
                            size_t runs, uint64_t *seed);

typedef struct {
    weibull_law defects, delay;
    double delay_offset, horizon, detection;
} simulated_track;

enum { FAILS_UNSEEN, FAILS_WAITING, IS_REPAIRED, STAYS_OPEN, FATE_COUNT };

/* How many defects meet each fate within a horizon, over `runs` horizons. */
void simulate_defects(const simulated_track *track, const schedule *when, size_t runs,
                      uint64_t *seed, sample_mean fates[FATE_COUNT]);

#endif
