/* The global search. The cost rate falls while running on costs less at the margin than it has on
 * average, so every dip lies where that difference turns positive: between two of the mesh's nodes,
 * or on a jump between two panels. Each such place that could beat the best so far is refined.
 * The walk ends at the longest allowed interval, or where later.c rules out every later age. */
#include "age/at_time.h"

#include "age/later.h"
#include "numeric/minimum.h"
#include "numeric/root.h"

typedef struct {
    double t, cost, slope;
    double failures, reached, length;
} station;

static station station_at(const mopt_age *m, const mo_moment *moment) {
    const double length = mo_whole_length(m, moment);
    const double cost = mo_spent(m, moment->failures.value, moment->reached) / length;
    const double extra = mo_extra_per_failure(m, cost);
    const double slope = mo_weighted(extra, moment->hazard) - m->discount * m->planned_cost - cost;
    return (station){moment->t, cost, slope, moment->failures.value, moment->reached, length};
}

mopt_status mo_at_time_evaluate(mo_profile *profile, double interval, mo_age_plan *plan) {
    *plan = profile->never;
    if (interval == INFINITY)
        return MOPT_OK;
    mo_moment moment;
    TRY(mo_profile_at(profile, interval, &moment));
    *plan = mo_plan_at(profile->model, &moment);
    return MOPT_OK;
}

static mopt_status slope_at(void *context, double t, double *slope) {
    mo_profile *profile = context;
    mo_moment moment;
    TRY(mo_profile_at(profile, t, &moment));
    /* A mesh holds the hazard only as well as H needs; the optimum's place needs it exactly. */
    if (mo_life_is_hazard_only(profile->model->life))
        TRY(mo_view_hazard(&profile->view, 1, &t, &moment.hazard));
    *slope = station_at(profile->model, &moment).slope;
    return MOPT_OK;
}

static mopt_status cost_at(void *context, double t, double *cost) {
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(context, t, &plan));
    *cost = plan.cost.value;
    return MOPT_OK;
}

/* `before` and `edge` are neighbouring doubles. Take the rounder, so that a jump at 730 gives 730,
 * unless the edge itself already carries failures. */
static mopt_status dip_on_jump(mo_profile *profile, double before, double edge, mo_age_plan *dip) {
    double costs[2];
    TRY(cost_at(profile, before, &costs[0]));
    TRY(cost_at(profile, edge, &costs[1]));
    const bool edge_is_even = fmod(edge, 2 * (edge - before)) == 0;
    return mo_at_time_evaluate(
        profile, edge_is_even && costs[1] <= costs[0] * (1 + 1e-14) ? edge : before, dip);
}

static mopt_status refine_dip(mo_profile *profile, station left, station right, mo_age_plan *dip) {
    if (right.slope >= 0) {
        mo_xy falling = {left.t, left.slope};
        mo_xy rising = {right.t, right.slope};
        TRY(mo_find_root((mo_function){slope_at, profile}, 1e-14, &falling, &rising));
        return mo_at_time_evaluate(profile, falling.x, dip);
    }
    /* Falling at both nodes, yet dearer at the second: a whole dip lies between them. */
    mo_xy lowest = {left.t, left.cost};
    TRY(mo_find_minimum((mo_function){cost_at, profile}, left.t, right.t, 0, &lowest));
    return mo_at_time_evaluate(profile, lowest.x, dip);
}

static bool holds_promising_dip(const mopt_age *m, station left, station right, double best) {
    const double longest = right.length + m->planned_downtime * (left.reached - right.reached);
    return left.slope < 0 && (right.slope >= 0 || right.cost > left.cost * (1 + 1e-10)) &&
           mo_spent(m, left.failures, right.reached) / longest < best;
}

static void note_dip(const mo_profile *profile, const mo_age_plan *dip, mo_age_plan *best,
                     mo_dips *dips) {
    if (dip->cost.value < best->cost.value && mo_profile_allows(profile, dip->interval))
        *best = *dip;
    if (!dips || !(dip->cost.value < mo_profile_bar(profile)))
        return;
    dips->count += dips->count < MO_MOST_DIPS; /* if there are too many, the last one counts */
    dips->ages[dips->count - 1] = dip->interval;
}

/* `left` and `right` are the walk's two latest nodes. */
static mopt_status look_between(const mo_walk *walk, station left, station right, mo_age_plan *best,
                                mo_dips *dips) {
    mo_profile *profile = walk->profile;
    const double to_beat = dips ? mo_profile_bar(profile) : best->cost.value;
    if (!holds_promising_dip(profile->model, left, right, to_beat))
        return MOPT_OK;
    mo_age_plan dip;
    if (mo_walk_is_at_panel_start(walk) && left.t > 0)
        TRY(dip_on_jump(profile, left.t, walk->panel->start, &dip));
    else
        TRY(refine_dip(profile, left, right, &dip));
    note_dip(profile, &dip, best, dips);
    return MOPT_OK;
}

/* Still falling at the last age: certain failure follows, or the range of doubles ends. */
static mopt_status look_at_last_age(mo_profile *profile, station last, mo_age_plan *best,
                                    mo_dips *dips) {
    if (!(last.slope < 0 && last.t > 0))
        return MOPT_OK;
    if (last.t > MO_MESH_LARGEST / 2 && last.cost < mo_profile_bar(profile))
        return MO_OVER_LIMIT(profile->view.work.err, "the best interval is above %g", last.t);
    mo_age_plan dip;
    TRY(mo_at_time_evaluate(profile, last.t, &dip));
    note_dip(profile, &dip, best, dips);
    return MOPT_OK;
}

/* Whether no interval after age t can beat the best, for want of survivors. */
static bool is_out_of_reach(const mo_profile *profile, station here, double best) {
    const mopt_age *m = profile->model;
    return m->renews && !mo_age_has_downtime(m) &&
           mo_spent(m, here.failures, 0) >
               best * profile->never.length * (1 + 2 * profile->tolerance);
}

/* Early panels are many, and in most of them failures are too rare to stop the cost from falling.
 */
static void skip_if_plainly_falling(mo_walk *walk, station first) {
    const mopt_age *m = walk->profile->model;
    if (!mo_walk_is_at_panel_start(walk) || mo_age_has_downtime(m))
        return;
    const mo_channel *hazard = &walk->panel->channels[MO_HAZARD];
    double greatest = 0;
    for (int j = 0; j < MO_NODES; j++)
        greatest = mo_max(greatest, hazard->rate[j]);
    const double lost =
        hazard->total[MO_DEGREE] - hazard->total[0] + m->discount * walk->panel->end;
    if (m->failure_cost * greatest * walk->panel->end <
        m->planned_cost * first.reached * (1 - lost))
        walk->next_node = MO_DEGREE;
}

/* Stops early at any minimum that costs less than `enough`. */
static mopt_status search_dips(mo_profile *profile, double enough, mo_age_plan *best,
                               mo_dips *dips) {
    mo_walk walk = {.profile = profile};
    station left = {0, INFINITY, -INFINITY, 0, 1, 0};
    const double longest = mo_profile_longest(profile);
    mo_stop_schedule schedule = mo_stop_schedule_start(profile);
    const bool may_stop_early = !dips && mo_is_within(profile->never.cost, profile->tolerance);
    for (bool stop = false; !stop && !(best->cost.value < enough);) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY)
            return look_at_last_age(profile, left, best, dips);
        const station right = station_at(profile->model, &moment);
        TRY(look_between(&walk, left, right, best, dips));
        skip_if_plainly_falling(&walk, right);
        left = right;
        stop = left.t > longest ||
               (may_stop_early && is_out_of_reach(profile, left, best->cost.value));
        if (stop || !mo_stop_is_due(&schedule, &walk, left.t))
            continue;
        schedule.found = best->interval < INFINITY ? best->interval : 0;
        const double to_beat = mo_min(best->cost.value, mo_profile_bar(profile));
        TRY(mo_rule_out_later(&schedule, &walk, &moment, to_beat, &stop));
    }
    return MOPT_OK;
}

static mopt_status price_range_ends(mo_profile *profile, mo_age_plan *best) {
    for (size_t i = 0; i < 2 * profile->allowed->count; i++) {
        const mo_range range = profile->allowed->all[i / 2];
        const double end = i % 2 ? range.high : range.low;
        mo_age_plan plan;
        if (end == 0)
            continue;
        const mopt_status status = mo_at_time_evaluate(profile, end, &plan);
        if (!mo_is_incomputable(status) || end < profile->mesh->end)
            TRY(status);
        /* The search must rule out an end that has no price, or fail on its way there. */
        if (status != MOPT_OK || isnan(plan.cost.value))
            plan = (mo_age_plan){.interval = end, .cost = {INFINITY, INFINITY}};
        *best = plan.cost.value < best->cost.value || isnan(best->interval) ? plan : *best;
    }
    return MOPT_OK;
}

static mopt_status search_intervals(mo_profile *profile, double enough, mo_age_plan *best,
                                    mo_dips *dips) {
    const mopt_age *m = profile->model;
    const bool cannot_pay =
        m->renews && m->failure_cost <= m->planned_cost && !mo_age_has_downtime(m);
    *best = profile->never;
    if ((best->cost.value == 0 || cannot_pay) && mo_profile_allows(profile, INFINITY))
        return MOPT_OK;
    if (isnan(best->cost.value))
        best->cost.value = INFINITY;
    if (profile->allowed) {
        *best = (mo_age_plan){.interval = NAN, .cost = {INFINITY, 0}};
        TRY(price_range_ends(profile, best));
    }
    if (!isnan(best->interval))
        TRY(search_dips(profile, enough, best, dips));
    return mo_prefer_never(profile, best);
}

mopt_status mo_at_time_optimize(mo_profile *profile, mo_age_plan *best, mo_dips *dips) {
    return search_intervals(profile, -INFINITY, best, dips);
}

mopt_status mo_at_time_find_cheaper(mo_profile *profile, double cost, mo_age_plan *found) {
    return search_intervals(profile, cost, found, NULL);
}
