/* The components of a group model, sorted into classes of like ones, each reduced to two curves.
 *
 * Under either grouping, a component in a group of n at interval T costs own + shared / n, so a
 * group costs the sum of `own` plus the mean of `shared`. */
#ifndef MO_GROUP_PLANT_H
#define MO_GROUP_PLANT_H

#include "group/model.h"
#include "numeric/curve.h"
#include "numeric/effort.h"
#include "numeric/scan.h"

/* Of an interval, relative. Rounding hides the place of a minimum any closer than this. */
#define MO_INTERVAL_TOLERANCE 2e-8

/* Points that resolve one polynomial piece of a curve. More would only cost time. */
enum { MO_POINTS_PER_CLASS_PIECE = 6 };

/* A way to run one component. */
typedef struct {
    double interval, cost_rate;
} mo_timing;

/* Components with equal lives, costs and caps. */
typedef struct {
    const mo_component *component;
    size_t size, first; /* its components are plant->by_class[first] and those after it */
    mo_curve failed;    /* F */
    mo_curve second;    /* under BLOCK the renewals after the first, under AGE the integral of R */
    /* Under several possible lives the curves are mean counts in the time of one interval: under
     * BLOCK `second` has all failures; under AGE `failed` has them, and `second` the planned ones.
     */
    bool is_mean;
    double *kinks; /* the ages within reach at which the hazard jumps */
    size_t kink_count;
    double reach;       /* up to which the curves are exact */
    double cap;         /* INFINITY if it has none, or one too far off to matter */
    double mean, scale; /* over several lives: the harmonic mean, and the heaviest one's scale */
    mo_estimate never;  /* one component's cost rate if left to fail */
    mo_timing alone;    /* its best without a partner */
    mo_timing unshared; /* the same if the set-up were free */
} mo_class;

typedef struct {
    const mopt_group *model;
    mo_work work, scratch;
    size_t count, class_count;
    mo_class *classes;
    size_t *class_of;         /* by component */
    size_t *by_class;         /* the components, class after class */
    double shortest, longest; /* no interval outside these is of use */
    mo_effort effort;         /* for the renewal functions of uncertain lives */
} mo_plant;

static inline const mo_class *mo_class_of(const mo_plant *plant, size_t component) {
    return &plant->classes[plant->class_of[component]];
}

/* For pricing given intervals: nothing is known of a class until mo_plant_cover. */
mopt_status mo_plant_open(mo_plant *plant, const mopt_group *m, mopt_result *result, mo_work work);

/* For optimising: finds the range of intervals, and each class's own best one. */
mopt_status mo_plant_tabulate(mo_plant *plant);

/* Makes every component exact at its interval. `grew` tells whether any was not. */
mopt_status mo_plant_cover(mo_plant *plant, const double *intervals, bool *grew);

typedef struct {
    double own, shared;
} mo_rates;

/* The one place where a component is priced: at a positive interval, which may be INFINITY. Caps
 * are not looked at. Renewal functions are dear, so beyond its reach a class gets a lower bound,
 * which is no less than what it costs alone. */
mo_rates mo_class_rates(const mo_plant *plant, const mo_class *kind, double interval);

/* The same, but infinite above the cap. */
static inline mo_rates mo_capped_rates(const mo_plant *plant, const mo_class *kind,
                                       double interval) {
    return interval > kind->cap ? (mo_rates){INFINITY, 0} : mo_class_rates(plant, kind, interval);
}

/* One component's cost as a function of its interval, sampled finely enough to be searched. */
typedef struct {
    const mo_plant *plant;
    const mo_class *kind;
    double setup_share;
    mo_scan scan;
} mo_class_scan;

/* Within the reach and the cap, in scratch memory. */
mopt_status mo_class_scan_open(mo_class_scan *s, const mo_plant *plant, const mo_class *kind,
                               double setup_share);
mopt_status mo_class_scan_cost(void *class_scan, double interval, double *cost);

/* Finds `alone` and `unshared`, within the class's reach. */
mopt_status mo_class_find_optima(const mo_plant *plant, mo_class *kind);

#endif
