/* What happens to an asset if its planned replacement falls at age t. Every rule's cost rate is a
 * ratio of these quantities, or of their means. With a discount rate, each is discounted. */
#ifndef MO_AGE_PROFILE_H
#define MO_AGE_PROFILE_H

#include "age/model.h"

enum { MO_MOST_RANGES = 64 };

typedef struct {
    double low, high;
} mo_range;

/* Ascending ranges of intervals, ends included. */
typedef struct {
    size_t count;
    mo_range all[MO_MOST_RANGES];
} mo_ranges;

static inline const mo_range *mo_range_holding(const mo_ranges *ranges, double interval) {
    for (size_t i = 0; i < ranges->count; i++)
        if (interval >= ranges->all[i].low && interval <= ranges->all[i].high)
            return &ranges->all[i];
    return NULL;
}

typedef struct {
    const mopt_age *model;
    double tolerance; /* of the cost rate */
    mo_view view;
    mo_mesh *mesh;
    mo_age_plan never;        /* the baseline; its cost is NaN if it cannot be computed */
    mo_estimate failure_rate; /* per unit of uptime, under the baseline */
    double settled_age;       /* past which discounting leaves nothing to add; may be INFINITY */
    const mo_ranges *allowed; /* NULL if every interval is */
    /* The error that H passes on to the uptime in the first panels, kept between readings. */
    size_t panels_passed;
    double error_passed;
} mo_profile;

typedef struct {
    double t, hazard;
    mo_estimate failures; /* expected before t */
    mo_estimate length;   /* mean time to t, or to a renewing failure */
    double reached;       /* the chance that the planned replacement takes place */
} mo_moment;

/* The profile is computed to `own_tolerance`. It must not be moved once open. */
mopt_status mo_profile_open(mo_profile *profile, const mopt_age *m, double tolerance,
                            double own_tolerance, mo_work work);

/* Prices from now on with a model that differs only in its costs and downtimes. */
void mo_profile_price_with(mo_profile *profile, const mopt_age *m);

static inline bool mo_profile_allows(const mo_profile *profile, double interval) {
    return !profile->allowed || mo_range_holding(profile->allowed, interval);
}

/* The cost rate that a finite plan must beat: one that saves less than the tolerance is reported as
 * never replacing. */
static inline double mo_profile_bar(const mo_profile *profile) {
    const double never = profile->never.cost.value;
    return mo_profile_allows(profile, INFINITY) && !isnan(never) ? never * (1 - profile->tolerance)
                                                                 : INFINITY;
}

/* The longest allowed interval, of which there must be one. */
static inline double mo_profile_longest(const mo_profile *profile) {
    return profile->allowed ? profile->allowed->all[profile->allowed->count - 1].high : INFINITY;
}

/* For a finite t >= 0. */
mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment);

static inline double mo_spent(const mopt_age *m, double failures, double reached) {
    return mo_weighted(m->failure_cost, failures) + m->planned_cost * reached;
}

/* The mean time between replacements, downtime included. */
static inline double mo_whole_length(const mopt_age *m, const mo_moment *moment) {
    return moment->length.value + m->planned_downtime * moment->reached +
           mo_weighted(m->failure_downtime, moment->failures.value);
}

/* What a failure adds to the spending, less the worth of the time that it adds at this cost rate.
 */
static inline double mo_extra_per_failure(const mopt_age *m, double cost) {
    return m->failure_cost - m->renews * m->planned_cost -
           mo_weighted(m->failure_downtime - m->renews * m->planned_downtime, cost);
}

/* The cost rate of running on with minimal repairs at this hazard. */
double mo_marginal_cost(const mopt_age *m, double hazard);

/* Replacement at the moment's age, priced. */
mo_age_plan mo_plan_at(const mopt_age *m, const mo_moment *moment);

/* Walks the mesh's nodes in order of age; they resolve everything that the hazard does. */
typedef struct {
    mo_profile *profile;
    const mo_panel *panel;
    size_t next_panel, next_node;
} mo_walk;

/* Sets moment->t to INFINITY once no later age can matter. */
mopt_status mo_walk_next(mo_walk *walk, mo_moment *moment);

static inline bool mo_walk_is_at_panel_start(const mo_walk *walk) {
    return walk->next_node == 1;
}

#endif
