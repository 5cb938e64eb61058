/* The rules that involve working cycles.
 *
 * Whatever the rule, the cost rate is a ratio of the profile's means at the planned moment Z. With
 * S(j) the end of job j, and a quantity q of the profile:
 *   stopping at once at T:  E q(Z) = E[q(S(N)); S(N) <= T] + q(T) P(S(N) > T)
 *   finishing the job:      E q(Z) = q(0) + the sum over j < N of E[step q(S(j)); S(j) <= T]
 * where step q(u) = E q(u + job) - q(u). Both are integrals up to T, so they can be carried along
 * T; and a rule that takes whichever comes first is one of these two, perhaps with T or N infinite.
 * The terms of the jobs that surely end before T add up to E q at the end of the next one, so only
 * the last few are integrated. */
#ifndef MO_AGE_CYCLES_H
#define MO_AGE_CYCLES_H

#include "age/pricing.h"
#include "age/rules.h"
#include "life/repeated.h"

/* Above this, the errors of the sums would exceed any useful tolerance. */
#define MO_MOST_CYCLES 1e9

enum { MO_FAILURES, MO_LENGTH, MO_REACHED, MO_QUANTITIES };

static inline double mo_quantity_of(const mo_moment *moment, int quantity) {
    if (quantity == MO_REACHED)
        return moment->reached;
    return quantity == MO_FAILURES ? moment->failures.value : moment->length.value;
}

/* The tables from which policies are priced. */
struct mo_cycles {
    const mo_pricing *pricing;
    mo_profile *profile; /* the pricing's */
    mo_age_jobs jobs;
    mo_view view; /* of the cycle; unused for fixed ones */
    double mean;
    double tolerance; /* that the tables aim at */
    double last_age;  /* past which the profile no longer changes; may be INFINITY */
    mo_sums sums;
    mo_renewal renewal;
    mo_curve quantities[MO_QUANTITIES], steps[MO_QUANTITIES];
};

/* Policies will be priced up to about the earlier of the greatest interval and count, which may be
 * infinite. Must not be moved once open. */
mopt_status mo_cycles_open(mo_cycles *cycles, const mo_pricing *pricing, mo_age_jobs jobs,
                           double tolerance, mo_age_policy greatest);

/* Make the profile's curves, and those of its steps, reach an age. */
mopt_status mo_cycles_tabulate(mo_cycles *cycles, double to);
mopt_status mo_cycles_tabulate_steps(mo_cycles *cycles, double to);

/* The relative error of those curves, in a mean taken up to this age. */
double mo_cycles_table_error(const mo_cycles *cycles, double age);
/* The absolute error of the length's curve near age 0. */
double mo_cycles_length_error(const mo_cycles *cycles);

/* A policy's means per replacement, before any price is put on them. */
struct mo_outcome {
    double interval, count;
    bool never; /* no planned replacement can take place */
    double failures, length;
    double by_count, by_interval; /* the chances of each kind of planned replacement */
    double relative_error, failures_error, length_error;
};

/* The policies of one count and one way of stopping, as their interval grows. */
typedef struct {
    mo_cycles *cycles;
    const mo_law *survival, *remaining; /* of the count's sum; NULL if the count is infinite */
    double count;
    bool overtime;
    double interval;
    double integrals[MO_QUANTITIES], by_count;
} mo_sweep;

/* These two are for random cycles. A sweep only moves forward, and with a finite count, only to
 * intervals by which that many jobs can have ended. */
mopt_status mo_sweep_start(mo_cycles *cycles, bool overtime, double count, mo_sweep *sweep);
mopt_status mo_sweep_to(mo_sweep *sweep, double interval, mo_outcome *outcome);

/* Replacement by the interval or by the count, whichever comes first. The interval and the count
 * may be infinite. */
mopt_status mo_cycles_outcome(mo_cycles *cycles, bool overtime, double interval, double count,
                              mo_outcome *outcome);

mo_age_plan mo_price_outcome(const mo_cycles *cycles, const mo_outcome *outcome, double count_cost,
                             double interval_cost);

/* Prices any policy, with tighter tables if its costs or its cycles turn out to need them. */
mopt_status mo_cycles_evaluate(mo_cycles *cycles, const mo_rule *rule, mo_age_policy policy,
                               mo_age_plan *plan);

/* The cost of a planned replacement that the interval brings about. */
static inline double mo_interval_cost(const mo_age_costs *costs, const mo_rule *rule) {
    return rule->finishes_job ? costs->overtime : costs->planned;
}

#endif
