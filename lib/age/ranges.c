/* The intervals whose cost rate stays within a limit. */
#include "age/at_time.h"
#include "age/later.h"
#include "numeric/root.h"

/* A range that starts below this age is reported as starting at 0, where no root can be placed. */
#define RANGE_FROM_ZERO 1e-300

/* A narrower band could lose the optimum itself to rounding. */
#define NARROWEST_BAND 1e-12

typedef struct {
    const mo_pricing *pricing;
    double limit;
    mo_ranges *ranges;
    mo_xy last; /* the latest age, and its excess over the limit */
} range_search;

static mopt_status excess_over_limit(void *context, double t, double *excess) {
    const range_search *search = context;
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(search->pricing, t, &plan));
    *excess = plan.cost.value - search->limit;
    return MOPT_OK;
}

/* Moves on to an age, and opens or closes a range if the cost crossed the limit on the way. */
static mopt_status pass_age(range_search *search, mo_xy here) {
    mo_ranges *ranges = search->ranges;
    const bool enters = here.y < 0;
    mo_xy inside = enters ? here : search->last;
    mo_xy outside = enters ? search->last : here;
    const bool crosses = enters != (search->last.y < 0);
    search->last = here;
    if (!crosses)
        return MOPT_OK;
    if (here.x < INFINITY)
        TRY(mo_find_root((mo_function){excess_over_limit, search}, MO_AGE_ROOT_TOLERANCE, &inside,
                         &outside));
    if (!enters) {
        ranges->all[ranges->count - 1].high = inside.x;
        return MOPT_OK;
    }
    if (ranges->count == MO_MOST_RANGES)
        return MO_OVER_LIMIT(search->pricing->profile->view.work.err,
                             "more than %d separate ranges of intervals are within the limit",
                             MO_MOST_RANGES);
    ranges->all[ranges->count++] = (mo_range){inside.x > RANGE_FROM_ZERO ? inside.x : 0, INFINITY};
    return MOPT_OK;
}

/* Whether every later age is on the side of the limit that the latest one is. */
static mopt_status stays_on_its_side(const range_search *search, mo_stop_schedule *schedule,
                                     const mo_walk *walk, const mo_moment *moment, bool *stays) {
    const mo_pricing *pricing = search->pricing;
    *stays = search->last.y < 0 && moment->t > MO_HORIZON * pricing->profile->mesh->scale &&
             pricing->never.cost.value < search->limit;
    if (search->last.y < 0 || !mo_stop_is_due(schedule, walk, moment->t))
        return MOPT_OK;
    return mo_exclude_later_ages(schedule, walk, moment, search->limit, stays);
}

mopt_status mo_at_time_ranges(const mo_pricing *pricing, double limit,
                              const mo_local_minima *minima, double needed, double longest,
                              mo_ranges *ranges) {
    range_search search = {pricing, limit, ranges, {0, INFINITY}};
    ranges->count = 0;
    mo_walk walk = {.profile = pricing->profile};
    size_t minimum = 0;
    mo_stop_schedule schedule = mo_stop_schedule_start(pricing);
    schedule.found = minima->count > 0 ? minima->ages[minima->count - 1] : 0;
    for (;;) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        for (; minimum < minima->count && minima->ages[minimum] <= moment.t; minimum++) {
            mo_xy here = {minima->ages[minimum], 0};
            TRY(excess_over_limit(&search, here.x, &here.y));
            TRY(pass_age(&search, here));
        }
        if (moment.t == INFINITY)
            return pass_age(&search, (mo_xy){INFINITY, pricing->never.cost.value - limit});
        TRY(pass_age(&search, (mo_xy){moment.t, mo_plan_at(pricing, &moment).cost.value - limit}));
        bool done = moment.t > longest || (moment.t > needed && search.last.y >= 0);
        if (!done)
            TRY(stays_on_its_side(&search, &schedule, &walk, &moment, &done));
        if (done)
            return MOPT_OK;
    }
}

mopt_status mo_at_time_band(const mo_pricing *pricing, const mo_age_plan *best, double share,
                            mo_range *band) {
    *band = (mo_range){best->interval, best->interval};
    if (best->cost.value == 0)
        return MOPT_OK;
    const double limit = best->cost.value * (1 + mo_max(share, NARROWEST_BAND));
    const mo_local_minima optimum = {best->interval < INFINITY, {best->interval}};
    mo_ranges ranges = {0};
    TRY(mo_at_time_ranges(pricing, limit, &optimum, best->interval, mo_longest_allowed(pricing),
                          &ranges));
    const mo_range *cheap = mo_range_holding(&ranges, best->interval);
    const mo_range *allowed =
        pricing->allowed ? mo_range_holding(pricing->allowed, best->interval) : cheap;
    if (cheap)
        *band = (mo_range){mo_max(cheap->low, allowed->low), mo_min(cheap->high, allowed->high)};
    return MOPT_OK;
}
