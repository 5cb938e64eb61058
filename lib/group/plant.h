/* The components of a group model, each reduced to two small curves.
 *
 * Under either grouping, a component in a group of n at interval T costs own + shared / n, so a
 * group costs the sum of `own` plus the mean of `shared`. */
#ifndef MO_GROUP_PLANT_H
#define MO_GROUP_PLANT_H

#include "group/model.h"
#include "numeric/curve.h"

enum { MO_PART_DIPS = 4 };

typedef struct {
    const mo_component *component;
    mo_curve failed; /* F */
    mo_curve second; /* under BLOCK the renewals after the first, under AGE the integral of R */
    double reach;    /* up to which the curves are exact */
    double cap;      /* INFINITY if it has none, or one too far off to matter */
    double mean, scale;
    mo_estimate never;        /* its cost rate if left to fail */
    mo_xy alone;              /* its best interval without a partner, and the cost rate there */
    mo_xy dips[MO_PART_DIPS]; /* of `own`, lowest first */
    size_t dip_count;
} mo_part;

typedef struct {
    const mopt_group *model;
    mo_work work, scratch;
    mo_progress *progress;
    mo_part *parts;
    size_t count;
    double shortest, longest; /* no interval outside these is of use */
} mo_plant;

typedef struct {
    double own, shared;
} mo_rates;

/* For pricing given intervals: nothing is known of a part until mo_plant_cover. */
mopt_status mo_plant_open(mo_plant *plant, const mopt_group *m, mopt_result *result, mo_work work);

/* For optimising: finds the range of intervals, and each part's own best one. */
mopt_status mo_plant_survey(mo_plant *plant);

/* Makes every part exact at its interval. `grew` tells whether any was not. */
mopt_status mo_plant_cover(mo_plant *plant, const double *intervals, bool *grew);

/* At a positive interval, which may be INFINITY; caps are not looked at. Renewal functions are
 * dear, so beyond its reach a part gets a lower bound: a plan that uses one must be covered, then
 * made again. */
mo_rates mo_part_rates(const mo_plant *plant, const mo_part *part, double interval);

/* Finds the part's dips and its best interval alone, within its reach. */
mopt_status mo_part_find_optimum(const mo_plant *plant, mo_part *part);

/* Some parts as one group. */
typedef struct {
    const mo_plant *plant;
    size_t count;
    const size_t *members;
    bool pays_setup;
} mo_team;

/* INFINITY if the interval is above a member's cap. */
double mo_team_cost(const mo_team *team, double interval);

/* Moves `best`, an interval and its cost, to a local minimum between low and high. */
mopt_status mo_team_refine(const mo_team *team, double low, double high, mo_xy *best);

#endif
