/* What happens to an asset if its planned replacement falls at age t. Every rule's cost rate is a
 * ratio of these quantities, or of their means. With a discount rate, each is discounted. */
#ifndef MO_AGE_PROFILE_H
#define MO_AGE_PROFILE_H

#include "age/model.h"

/* Everything that changes the quantities themselves. What they cost is a matter for pricing.h. */
typedef struct {
    const mopt_life *life;
    bool renews; /* on failure; otherwise the repair is minimal */
    double discount;
    double failure_downtime; /* which, under minimal repair, discounts what follows it */
    double cost_ratio;    /* planned to failure: the smaller, the longer that late failures count */
    double tolerance;     /* of the cost rates that will be built on the profile */
    double own_tolerance; /* of the quantities */
} mo_profile_options;

typedef struct mo_profile {
    const mopt_life *life;
    bool renews;
    double discount;
    double attrition; /* see mo_attrition */
    double tolerance; /* of the cost rate */
    mo_view view;
    mo_mesh *mesh;
    /* Under the baseline, which is never to replace by plan: */
    mo_estimate failure_rate; /* per unit of uptime; NaN if it cannot be computed */
    double final_failures, final_length;
    double settled_age; /* past which discounting leaves nothing to add; may be INFINITY */
    /* The error that H passes on to the uptime in the first panels, kept between readings. */
    size_t panels_passed;
    double error_passed;
    struct mo_profile *undiscounted; /* NULL until needed */
} mo_profile;

/* The profile at one age. */
typedef struct {
    double t, hazard;
    mo_estimate failures; /* expected before t */
    mo_estimate length;   /* mean time to t, or to a renewing failure */
    double reached;       /* the chance that the planned replacement takes place */
} mo_moment;

/* A profile must not be moved once open. */
mopt_status mo_profile_open(mo_profile *profile, const mo_profile_options *options, mo_work work);

/* The first and last steps of opening one, between which it gets its view. */
mo_profile mo_blank_profile(const mo_profile_options *options);
mopt_status mo_find_baseline(mo_profile *profile, double cost_ratio);

/* Takes the baseline from a moment past which discounting leaves nothing to add. */
void mo_settle_profile(mo_profile *profile, const mo_moment *end);

/* The same asset without discounting, which may be the profile itself. */
mopt_status mo_profile_undiscounted(mo_profile *profile, mo_profile **undiscounted);

/* For a finite t >= 0. */
mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment);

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
