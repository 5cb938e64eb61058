/* Bounds on what any later replacement age can achieve, which let a search stop. */
#ifndef MO_AGE_LATER_H
#define MO_AGE_LATER_H

#include "age/pricing.h"

/* When a walk next tries to exclude the ages ahead of it. */
typedef struct {
    const mo_pricing *pricing;
    double age;
    size_t panel;
    double found; /* the latest age of interest so far */
} mo_stop_schedule;

mo_stop_schedule mo_stop_schedule_start(const mo_pricing *pricing);

/* Whether a try is due at age t. It is asked at every node. */
static inline bool mo_stop_is_due(const mo_stop_schedule *schedule, const mo_walk *walk, double t) {
    return t >= schedule->age || walk->next_panel >= schedule->panel;
}

/* Tries the bounds that are due: whether no age after the moment costs less than `level`. */
mopt_status mo_exclude_later_ages(mo_stop_schedule *schedule, const mo_walk *walk,
                                  const mo_moment *moment, double level, bool *excluded);

/* The same for the ages that the mesh has not reached. */
mopt_status mo_exclude_past_mesh(const mo_pricing *pricing, double level, bool *excluded);

/* Puts the baseline in the plan's place, unless the plan is known to beat it. */
mopt_status mo_prefer_never(const mo_pricing *pricing, mo_age_plan *plan);

#endif
