/* What happens to an asset if its planned replacement falls at age t. Every rule's cost rate is a
 * ratio of these quantities, or of their means. */
#ifndef MO_AGE_PROFILE_H
#define MO_AGE_PROFILE_H

#include "age/model.h"

typedef struct {
    const mopt_age *model;
    double tolerance; /* of the cost rate */
    mo_view view;
    mo_mesh *mesh;
    mo_age_plan never; /* the baseline */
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

/* The cost rate that a finite plan must beat: one that saves less than the tolerance is reported as
 * never replacing. */
static inline double mo_profile_bar(const mo_profile *profile) {
    return profile->never.cost.value * (1 - profile->tolerance);
}

/* Puts the baseline in the plan's place, unless the plan is known to beat it. */
void mo_profile_prefer_never(const mo_profile *profile, mo_age_plan *plan);

/* For a finite t >= 0. */
mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment);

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
