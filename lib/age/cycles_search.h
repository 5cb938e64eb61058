/* The search for the best working-cycle policy, and the steps that a rule's row makes it from. */
#ifndef MO_AGE_CYCLES_SEARCH_H
#define MO_AGE_CYCLES_SEARCH_H

#include "age/at_time.h"
#include "age/cycles.h"

struct mo_rule_search {
    const mo_rule *rule;
    mo_cycles cycles;
    double count_cost, interval_cost;
    double best_age; /* of AT_TIME, at the interval's cost */
    double target;   /* the cost rate to break even with; NaN when minimising */
    double progress; /* the share of the work that is done */
    mo_local_minima minima;
    double reach; /* no interval above this is of use */
    double *grid, *scores;
    mo_sweep *sweeps; /* as far as each point of the grid */
    size_t grid_size, grid_capacity;
};

/* Lower scores are better. */
struct mo_scored_plan {
    mo_outcome outcome;
    double score;
};

/* Scores one policy, by the rule's own outcome. */
mopt_status mo_try_policy(mo_rule_search *s, double interval, double count, mo_scored_plan *tried);

/* First steps, which overwrite `best`: the best age, or the best overtime, with no count. */
mopt_status mo_try_best_age(mo_rule_search *s, mo_scored_plan *best);
mopt_status mo_try_overtimes(mo_rule_search *s, mo_scored_plan *best);

/* The remaining steps replace `best` only by a plainly better plan, so try simpler policies first.
 * These two suit a rule that takes whichever comes first: they try counts with an infinite
 * interval, and counts with an interval that may come before them. */
mopt_status mo_try_counts(mo_rule_search *s, mo_scored_plan *best);
mopt_status mo_try_first_of_both(mo_rule_search *s, mo_scored_plan *best);

/* The general step: scans and refines the count, for a trial that gives each count's best plan. */
typedef mopt_status (*mo_count_trial)(mo_rule_search *s, double count, mo_scored_plan *tried);
mopt_status mo_try_each_count(mo_rule_search *s, mo_count_trial trial, mo_scored_plan *best);

mopt_status mo_cycles_optimize(const mo_pricing *pricing, mo_age_jobs jobs, const mo_rule *rule,
                               mo_age_plan *best);
mopt_status mo_cycles_break_even(const mo_pricing *pricing, mo_age_jobs jobs, const mo_rule *rule,
                                 mo_age_plan *tie, double *cost);

#endif
