/* The intervals that cost nearly as little as the best. */
#include "age/at_time.h"

#include "numeric/root.h"

typedef struct {
    mo_profile *profile;
    double limit;
} band_search;

static mopt_status excess_over_limit(void *context, double t, double *excess) {
    const band_search *search = context;
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(search->profile, t, &plan));
    *excess = plan.cost.value - search->limit;
    return MOPT_OK;
}

static mopt_status find_edge(band_search *search, mo_xy inside, mo_xy outside, double *edge) {
    if (inside.x < INFINITY)
        TRY(mo_find_root((mo_function){excess_over_limit, search}, 1e-14, &inside, &outside));
    *edge = inside.x;
    return MOPT_OK;
}

mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, double *low,
                            double *high) {
    *low = *high = INFINITY;
    if (best->cost.value == 0 && profile->never.failures == INFINITY)
        return MOPT_OK;
    const double share = mo_max(profile->model->band, 4 * DBL_EPSILON);
    band_search search = {profile, best->cost.value * (1 + share)};
    const mo_xy optimum = {best->interval, best->cost.value - search.limit};
    mo_xy outside = {0, INFINITY}; /* the last node over the limit before the optimum */
    mo_xy first_inside = optimum;  /* the node after that */
    mo_xy last_inside = optimum;
    mo_walk walk = {.profile = profile};
    mo_moment moment;
    for (;;) {
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY)
            break;
        const mo_xy node = {moment.t,
                            mo_plan_at(profile->model, &moment).cost.value - search.limit};
        if (node.x <= optimum.x && node.y >= 0) {
            outside = node;
            first_inside = optimum;
        } else if (node.y >= 0) {
            TRY(find_edge(&search, last_inside, node, high));
            break;
        } else if (node.x < optimum.x) {
            first_inside = node.x < first_inside.x ? node : first_inside;
        } else {
            last_inside = node;
        }
        if (node.y < 0 && node.x > MO_HORIZON * profile->mesh->scale &&
            profile->never.cost.value < search.limit)
            break;
    }
    if (moment.t == INFINITY && profile->never.cost.value >= search.limit && search.limit > 0)
        *high = last_inside.x; /* certain failure follows */
    return find_edge(&search, first_inside, outside, low);
}
