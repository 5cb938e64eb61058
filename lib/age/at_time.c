/* The global search. The cost rate falls while running on costs less at the margin than it has on
 * average, so every dip lies where that difference turns positive: between two of the mesh's nodes,
 * or on a jump between two panels. Each such place that could beat the best so far is refined. */
#include "age/at_time.h"

#include "numeric/minimum.h"
#include "numeric/root.h"

/* Under minimal repair, this multiple of the scale and of the best interval is searched in full
 * before sparse probes may rule out the rest. */
#define SEARCHED_IN_FULL 32.0

typedef struct {
    double t, cost, slope;
    double spent, length;
} station;

static station station_at(const mopt_age *m, const mo_moment *moment) {
    const double spent =
        mo_weighted(m->failure_cost, moment->failures.value) + m->planned_cost * moment->reached;
    const double cost = spent / moment->length.value;
    const double extra = m->failure_cost - (m->renews ? m->planned_cost : 0);
    return (station){moment->t, cost, mo_weighted(extra, moment->hazard) - cost, spent,
                     moment->length.value};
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

static bool holds_promising_dip(station left, station right, double best) {
    return left.slope < 0 && (right.slope >= 0 || right.cost > left.cost * (1 + 1e-10)) &&
           mo_min(left.spent, right.spent) / right.length < best;
}

/* Under minimal repair, later cost rates are averages of this one and of the later hazard. */
static mopt_status can_stop(mo_profile *profile, double t, double best, bool *stop) {
    const mopt_age *m = profile->model;
    double least;
    TRY(mo_view_least_hazard_from(&profile->view, t, &least));
    const double to_beat = mo_min(best, mo_profile_bar(profile));
    *stop = mo_weighted(m->failure_cost, least) >= to_beat;
    return MOPT_OK;
}

static void note_dip(const mo_profile *profile, const mo_age_plan *dip, mo_age_plan *best,
                     mo_dips *dips) {
    if (dip->cost.value < best->cost.value)
        *best = *dip;
    if (!dips || !(dip->cost.value < mo_profile_bar(profile)))
        return;
    dips->count += dips->count < MO_MOST_DIPS; /* if there are too many, the last one counts */
    dips->ages[dips->count - 1] = dip->interval;
}

static mopt_status search_dips(mo_profile *profile, mo_age_plan *best, mo_dips *dips) {
    const mopt_age *m = profile->model;
    mo_walk walk = {.profile = profile};
    mo_age_plan dip;
    station left = {0, INFINITY, -INFINITY, m->planned_cost, 0};
    double next_check = m->renews ? INFINITY : SEARCHED_IN_FULL * profile->mesh->scale;
    for (;;) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY)
            break;
        const station right = station_at(m, &moment);
        if (holds_promising_dip(left, right, dips ? mo_profile_bar(profile) : best->cost.value)) {
            if (mo_walk_is_at_panel_start(&walk) && left.t > 0)
                TRY(dip_on_jump(profile, left.t, walk.panel->start, &dip));
            else
                TRY(refine_dip(profile, left, right, &dip));
            note_dip(profile, &dip, best, dips);
            if (best->interval < INFINITY)
                next_check = mo_max(next_check, SEARCHED_IN_FULL * best->interval);
        }
        left = right;
        if (left.t < next_check)
            continue;
        bool stop;
        TRY(can_stop(profile, left.t, best->cost.value, &stop));
        if (stop)
            return MOPT_OK;
        next_check = 16 * left.t;
    }
    if (!(left.slope < 0 && left.t > 0))
        return MOPT_OK;
    /* Still falling at the last age: certain failure follows, or the range of doubles ends. */
    if (left.t > MO_MESH_LARGEST / 2 && left.cost < mo_profile_bar(profile))
        return MO_OVER_LIMIT(profile->view.work.err, "the best interval is above %g", left.t);
    TRY(mo_at_time_evaluate(profile, left.t, &dip));
    note_dip(profile, &dip, best, dips);
    return MOPT_OK;
}

mopt_status mo_at_time_optimize(mo_profile *profile, mo_age_plan *best, mo_dips *dips) {
    const mopt_age *m = profile->model;
    *best = profile->never;
    if (best->cost.value == 0 || (m->renews && m->failure_cost <= m->planned_cost))
        return MOPT_OK;
    TRY(search_dips(profile, best, dips));
    mo_profile_prefer_never(profile, best);
    return MOPT_OK;
}
