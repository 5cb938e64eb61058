/* The intervals whose cost rate stays within a limit. */
#include "age/at_time.h"
#include "age/later.h"
#include "numeric/root.h"

typedef struct {
    mo_profile *profile;
    double limit;
    mo_ranges *ranges;
    mo_xy last; /* the latest age, and its excess over the limit */
} range_search;

static mopt_status excess_over_limit(void *context, double t, double *excess) {
    const range_search *search = context;
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(search->profile, t, &plan));
    *excess = plan.cost.value - search->limit;
    return MOPT_OK;
}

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
        TRY(mo_find_root((mo_function){excess_over_limit, search}, 1e-14, &inside, &outside));
    if (!enters) {
        ranges->all[ranges->count - 1].high = inside.x;
        return MOPT_OK;
    }
    if (ranges->count == MO_MOST_RANGES)
        return MO_OVER_LIMIT(search->profile->view.work.err,
                             "more than %d separate ranges of intervals are within the limit",
                             MO_MOST_RANGES);
    ranges->all[ranges->count++] = (mo_range){inside.x > 1e-300 ? inside.x : 0, INFINITY};
    return MOPT_OK;
}

/* Whether every later age is on the side of the limit that the latest one is. */
static mopt_status stays_on_its_side(const range_search *search, mo_stop_schedule *schedule,
                                     const mo_walk *walk, const mo_moment *moment, bool *stays) {
    const mo_profile *profile = search->profile;
    *stays = search->last.y < 0 && moment->t > MO_HORIZON * profile->mesh->scale &&
             profile->never.cost.value < search->limit;
    if (search->last.y < 0 || !mo_stop_is_due(schedule, walk, moment->t))
        return MOPT_OK;
    return mo_rule_out_later(schedule, walk, moment, search->limit, stays);
}

mopt_status mo_at_time_ranges(mo_profile *profile, double limit, const mo_dips *dips, double needed,
                              double longest, mo_ranges *ranges) {
    range_search search = {profile, limit, ranges, {0, INFINITY}};
    ranges->count = 0;
    mo_walk walk = {.profile = profile};
    size_t dip = 0;
    mo_stop_schedule schedule = mo_stop_schedule_start(profile);
    schedule.found = dips->count > 0 ? dips->ages[dips->count - 1] : 0;
    for (;;) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        for (; dip < dips->count && dips->ages[dip] <= moment.t; dip++) {
            mo_xy here = {dips->ages[dip], 0};
            TRY(excess_over_limit(&search, here.x, &here.y));
            TRY(pass_age(&search, here));
        }
        if (moment.t == INFINITY)
            return pass_age(&search, (mo_xy){INFINITY, profile->never.cost.value - limit});
        TRY(pass_age(&search,
                     (mo_xy){moment.t, mo_plan_at(profile->model, &moment).cost.value - limit}));
        bool done = moment.t > longest || (moment.t > needed && search.last.y >= 0);
        if (!done)
            TRY(stays_on_its_side(&search, &schedule, &walk, &moment, &done));
        if (done)
            return MOPT_OK;
    }
}

mopt_status mo_at_time_band(mo_profile *profile, const mo_age_plan *best, mo_range *band) {
    *band = (mo_range){best->interval, best->interval};
    if (best->cost.value == 0)
        return MOPT_OK;
    const double limit = best->cost.value * (1 + mo_max(profile->model->band, 1e-12));
    const mo_dips optimum = {best->interval < INFINITY, {best->interval}};
    mo_ranges ranges = {0};
    TRY(mo_at_time_ranges(profile, limit, &optimum, best->interval, mo_profile_longest(profile),
                          &ranges));
    const mo_range *cheap = mo_range_holding(&ranges, best->interval);
    const mo_range *allowed =
        profile->allowed ? mo_range_holding(profile->allowed, best->interval) : cheap;
    if (cheap)
        *band = (mo_range){mo_max(cheap->low, allowed->low), mo_min(cheap->high, allowed->high)};
    return MOPT_OK;
}
