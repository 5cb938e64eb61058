/* One age model under each of its possible lives: the prospects. Every one is priced by pricing.h,
 * as a plain life is, or by ledger.h if there is a running cost or a resale value. */
#ifndef MO_AGE_PROSPECTS_H
#define MO_AGE_PROSPECTS_H

#include "age/ledger.h"
#include "life/uncertain.h"

/* A life's own best plan. The interval is NaN if that is unknown, and the cost then 0. */
typedef struct {
    double interval, cost;
} mo_own_best;

typedef struct {
    double weight;
    mo_profile profile; /* closed where it can be */
    mo_pricing pricing;
    mo_ledger *ledger; /* NULL without a running cost or a resale value */
    size_t account;    /* in it */
    /* After mo_find_own_bests, among all intervals: */
    mo_own_best best;
    bool has_no_other_minimum, has_no_maximum; /* local ones, between 0 and INFINITY */
} mo_prospect;

typedef struct {
    mopt_age model;
    double tolerance;
    mo_work work;
    size_t count;
    mo_prospect *all;
    mo_ledger *ledger; /* the one that they share */
    bool knows_own_bests;
} mo_prospects;

static inline mopt_life *mo_life_of_prospect(const mo_prospects *p, const mo_prospect *one) {
    return mo_life_is_uncertain(p->model.life) ? p->model.life->parts[one - p->all] : p->model.life;
}

/* A mean life that overflows gives a cost rate of 0, whose error is tiny but not relative. */
static inline bool mo_is_own_cost_known(const mo_prospects *p, mo_estimate cost) {
    return cost.value == 0 || mo_is_within(cost, p->tolerance);
}

/* A plain life gives one prospect. */
mopt_status mo_prospects_open(mo_prospects *p, const mopt_age *m, mo_work work);

/* A plan, with the chance that its planned replacement takes place, unless `reached` is NULL. The
 * interval is from 0 to INFINITY. */
mopt_status mo_prospect_plan(mo_prospect *one, double interval, mo_age_plan *plan, double *reached);

mopt_status mo_mean_cost(const mo_prospects *p, double interval, mo_estimate *cost);

/* The chance of a failure before the interval ends. */
mopt_status mo_mean_failure_chance(const mo_prospects *p, double interval, double *chance);

/* These two are for prospects without a ledger. */
mopt_status mo_find_own_bests(mo_prospects *p);

/* The pricing of one life on a profile that can be walked. */
mopt_status mo_walkable_pricing(const mo_prospects *p, mo_prospect *one, mo_pricing *pricing);

#endif
