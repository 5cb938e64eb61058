/* The cost rate with a running cost r and a resale value s, under each possible life.
 *
 * A ledger holds the running integral of r W on panels that all the lives share. As in a mesh, each
 * is a polynomial in log t, and they are added left to right. A panel never crosses a table's year
 * or a life's break, and is halved until both r W and the mean cost rate itself are polynomials to
 * within the tolerance. So its nodes resolve the hazard, r and s, as far as they show in the cost.
 *
 * What it can miss: a feature of a callback's r or s that lies wholly between two nodes. These are
 * at most 3.5% of t apart among the `busy` ages, and 32% elsewhere. */
#ifndef MO_AGE_LEDGER_H
#define MO_AGE_LEDGER_H

#include "age/pricing.h"

/* One life's part of a ledger. */
typedef struct {
    double weight;
    mo_pricing *pricing;
    double scale; /* of the life */
    /* At the ledger's end: */
    mo_estimate spent; /* on running; an infinite one has an error if it merely overflowed */
    double flow;       /* t r W, which is the spending per unit of log t */
    double power;      /* of t, as which the flow has lately grown */
    double drift;      /* of that power, since the panel before */
    bool is_settled;   /* nothing later shows in the cost rate */
} mo_account;

/* One life's spending on running, from age 0 to each node of a panel. */
typedef struct {
    double total[MO_NODES];
    double error;
} mo_running_totals;

typedef struct {
    double end, width;     /* log(end / t[0]) */
    double t[MO_NODES];    /* from the start to the last double before the end */
    double cost[MO_NODES]; /* the mean cost rate */
    mo_running_totals lives[];
} mo_ledger_panel;

typedef struct {
    mo_ownership ownership;
    double planned_cost, tolerance;
    mo_work work;
    size_t life_count;
    mo_account *accounts, *spare_accounts;
    double first_change; /* about the age by which the costs have moved noticeably */
    mo_range busy;       /* the ages among which features are looked for most closely */
    double horizon;      /* past which everything is taken to go on as it has been going */
    double new_resale;   /* the limit of s at age 0 */
    double start, end, step;
    bool is_settled; /* under every life, so that no panel follows */
    mo_ledger_panel **panels;
    size_t count, capacity;
} mo_ledger;

/* The accounts have their weight and pricing set, and stay in use. */
mopt_status mo_ledger_open(mo_ledger *ledger, const mopt_age *m, size_t n, mo_account *accounts,
                           mo_work work);

/* Panel `index`, grown if need be; NULL if the ledger settles, or doubles run out, before it. */
mopt_status mo_ledger_panel_at(mo_ledger *ledger, size_t index, const mo_ledger_panel **panel);

/* Replacement at a finite age t > 0 under one life, if the unit sells for `resale`. */
mopt_status mo_ledger_plan(mo_ledger *ledger, size_t life, double t, double resale,
                           mo_age_plan *plan);

/* The resale value at one age. */
mopt_status mo_ledger_resale(const mo_ledger *ledger, double t, double *resale);

#endif
