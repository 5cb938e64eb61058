/* The demand of one asset within a lead time, at any age. */
#ifndef MO_FLEET_DEMAND_ASSET_H
#define MO_FLEET_DEMAND_ASSET_H

#include "fleet/demand.h"
#include "numeric/curve.h"

/* The planned replacements within the lead time if no failure intervenes. */
typedef struct {
    double first; /* from now */
    double count; /* one that falls on the end is counted */
    double rest;  /* the time left after the last of them */
} mo_due_times;

mo_due_times mo_demand_due_times(const mo_demand_question *question, double age);

/* mo_view_sample, which fails if the life is not known well enough. */
mopt_status mo_demand_sample(mo_view *view, size_t n, const double *ages, mo_sample *out);

/* The time that k successors last together. It is k intervals if none of them fails. */
typedef struct {
    mo_curve failed; /* the chance that it is over by t, and that one of them failed */
    double unbroken; /* the chance that none fails */
} mo_succession;

/* What all assets of a class share when failures are replaced. */
typedef struct {
    const mo_demand_question *question;
    mo_view *view;
    mo_effort *effort;
    double scale;               /* of the life */
    double relative, absolute;  /* the error allowed in a table of chances */
    mo_succession *successions; /* of 0, 1, ... successors, while they may end in the lead time */
    size_t count, capacity;
    mo_curve draft;
} mo_successors;

/* The relative error that a chance may have, if about this many renewals depend on it. */
double mo_demand_tolerance(double renewals);

mopt_status mo_successors_tabulate(mo_successors *s, const mo_demand_question *question,
                                   mo_view *view, mo_effort *effort);

/* Writes the chance of more than k replacements to beyond[k], for k below s->count, and raises
 * *rounding to their error from rounding. An asset that is not yet due has a reachable age. */
mopt_status mo_demand_of_asset(mo_successors *s, double age, double *beyond, double *rounding);

#endif
