/* The global search. The cost rate falls while running on costs less at the margin than it has on
 * average, so every local minimum lies where that difference turns positive: between two of the
 * mesh's nodes, or on a jump between two panels. Each such place that could beat the best so far is
 * refined. The walk ends at the longest allowed interval, or where later.c excludes every later
 * age. */
#include "age/at_time.h"

#include "age/later.h"
#include "numeric/minimum.h"
#include "numeric/root.h"

/* A smaller relative rise between two nodes is taken for noise. Less would refine level stretches.
 */
#define LEAST_REAL_RISE 1e-10

/* The cost rate at one age. `slope` is marginal less average cost, which has the derivative's sign.
 */
typedef struct {
    double t, cost, slope;
    double failures, reached, length;
} cost_point;

static cost_point cost_point_at(const mo_pricing *pricing, const mo_moment *moment) {
    const double length = mo_whole_length(pricing, moment);
    const double cost = mo_spent(pricing, moment->failures.value, moment->reached) / length;
    const double slope = mo_cost_slope(pricing, cost, moment->hazard);
    return (cost_point){moment->t, cost, slope, moment->failures.value, moment->reached, length};
}

mopt_status mo_at_time_evaluate(const mo_pricing *pricing, double interval, mo_age_plan *plan) {
    *plan = pricing->never;
    if (interval == INFINITY)
        return MOPT_OK;
    mo_moment moment;
    TRY(mo_profile_at(pricing->profile, interval, &moment));
    *plan = mo_plan_at(pricing, &moment);
    return MOPT_OK;
}

/* The context of the two functions that root finding and minimisation call. */
typedef struct {
    const mo_pricing *pricing;
} cost_function;

static mopt_status slope_at(void *context, double t, double *slope) {
    const mo_pricing *pricing = ((const cost_function *)context)->pricing;
    mo_moment moment;
    TRY(mo_profile_at(pricing->profile, t, &moment));
    /* A mesh holds the hazard only as well as H needs; the optimum's place needs it exactly. */
    if (mo_life_is_hazard_only(pricing->profile->life))
        TRY(mo_view_hazard(&pricing->profile->view, 1, &t, &moment.hazard));
    *slope = cost_point_at(pricing, &moment).slope;
    return MOPT_OK;
}

static mopt_status cost_at(void *context, double t, double *cost) {
    mo_age_plan plan;
    TRY(mo_at_time_evaluate(((const cost_function *)context)->pricing, t, &plan));
    *cost = plan.cost.value;
    return MOPT_OK;
}

/* `before` and `edge` are neighbouring doubles. Take the rounder, so that a jump at 730 gives 730,
 * unless the edge itself already carries failures. */
static mopt_status minimum_on_jump(const mo_pricing *pricing, double before, double edge,
                                   mo_age_plan *minimum) {
    double costs[2];
    TRY(cost_at(&(cost_function){pricing}, before, &costs[0]));
    TRY(cost_at(&(cost_function){pricing}, edge, &costs[1]));
    const bool edge_is_even = fmod(edge, 2 * (edge - before)) == 0;
    return mo_at_time_evaluate(
        pricing, edge_is_even && costs[1] <= costs[0] * (1 + MO_SAME_COST_AT_JUMP) ? edge : before,
        minimum);
}

static mopt_status refine_minimum(const mo_pricing *pricing, cost_point left, cost_point right,
                                  mo_age_plan *minimum) {
    if (right.slope >= 0) {
        mo_xy falling = {left.t, left.slope};
        mo_xy rising = {right.t, right.slope};
        TRY(mo_find_root((mo_function){slope_at, &(cost_function){pricing}}, MO_AGE_ROOT_TOLERANCE,
                         &falling, &rising));
        return mo_at_time_evaluate(pricing, falling.x, minimum);
    }
    /* Falling at both nodes, yet dearer at the second: a whole local minimum lies between them. */
    mo_xy lowest = {left.t, left.cost};
    TRY(mo_find_minimum((mo_function){cost_at, &(cost_function){pricing}}, left.t, right.t, 0,
                        &lowest));
    return mo_at_time_evaluate(pricing, lowest.x, minimum);
}

/* Whether a local minimum lies between two nodes, and a lower bound on it beats the best. */
static bool holds_promising_minimum(const mo_pricing *pricing, cost_point left, cost_point right,
                                    double best) {
    const double longest =
        right.length + pricing->costs.planned_downtime * (left.reached - right.reached);
    return left.slope < 0 && (right.slope >= 0 || right.cost > left.cost * (1 + LEAST_REAL_RISE)) &&
           mo_spent(pricing, left.failures, right.reached) / longest < best;
}

static void note_minimum(const mo_pricing *pricing, const mo_age_plan *minimum, mo_age_plan *best,
                         mo_local_minima *minima) {
    if (minimum->cost.value < best->cost.value && mo_is_allowed(pricing, minimum->interval))
        *best = *minimum;
    if (!minima || !(minimum->cost.value < mo_cost_to_beat(pricing)))
        return;
    minima->count +=
        minima->count < MO_MOST_LOCAL_MINIMA; /* if there are too many, the last one counts */
    minima->ages[minima->count - 1] = minimum->interval;
}

/* `left` and `right` are the walk's two latest nodes. */
static mopt_status look_between(const mo_pricing *pricing, const mo_walk *walk, cost_point left,
                                cost_point right, mo_age_plan *best, mo_local_minima *minima) {

    const double to_beat = minima ? mo_cost_to_beat(pricing) : best->cost.value;
    if (!holds_promising_minimum(pricing, left, right, to_beat))
        return MOPT_OK;
    mo_age_plan minimum;
    if (mo_walk_is_at_panel_start(walk) && left.t > 0)
        TRY(minimum_on_jump(pricing, left.t, walk->panel->start, &minimum));
    else
        TRY(refine_minimum(pricing, left, right, &minimum));
    note_minimum(pricing, &minimum, best, minima);
    return MOPT_OK;
}

/* Still falling at the last age: certain failure follows, or the range of doubles ends. */
static mopt_status look_at_last_age(const mo_pricing *pricing, cost_point last, mo_age_plan *best,
                                    mo_local_minima *minima) {
    if (!(last.slope < 0 && last.t > 0))
        return MOPT_OK;
    if (last.t > MO_MESH_LARGEST / 2 && last.cost < mo_cost_to_beat(pricing))
        return MO_OVER_LIMIT(pricing->profile->view.work.err, "the best interval is above %g",
                             last.t);
    mo_age_plan minimum;
    TRY(mo_at_time_evaluate(pricing, last.t, &minimum));
    note_minimum(pricing, &minimum, best, minima);
    return MOPT_OK;
}

/* Whether no interval after age t can beat the best, for want of survivors. */
static bool is_out_of_reach(const mo_pricing *pricing, cost_point here, double best) {
    return pricing->profile->renews && !mo_has_downtime(&pricing->costs) &&
           mo_spent(pricing, here.failures, 0) >
               best * pricing->never.length * (1 + 2 * pricing->profile->tolerance);
}

/* Early panels are many, and in most of them failures are too rare to stop the cost from falling.
 */
static void skip_if_plainly_falling(const mo_pricing *pricing, mo_walk *walk, cost_point first) {
    if (!mo_walk_is_at_panel_start(walk) || mo_has_downtime(&pricing->costs))
        return;
    const mo_channel *hazard = &walk->panel->channels[MO_HAZARD];
    double greatest = 0;
    for (int j = 0; j < MO_NODES; j++)
        greatest = mo_max(greatest, hazard->rate[j]);
    const double lost =
        hazard->total[MO_DEGREE] - hazard->total[0] + pricing->profile->discount * walk->panel->end;
    if (pricing->costs.failure * greatest * walk->panel->end <
        pricing->costs.planned * first.reached * (1 - lost))
        walk->next_node = MO_DEGREE;
}

/* Stops early at any minimum that costs less than `enough`. */
static mopt_status search_minima(const mo_pricing *pricing, double enough, mo_age_plan *best,
                                 mo_local_minima *minima) {
    mo_walk walk = {.profile = pricing->profile};
    cost_point left = {0, INFINITY, -INFINITY, 0, 1, 0};
    const double longest = mo_longest_allowed(pricing);
    mo_stop_schedule schedule = mo_stop_schedule_start(pricing);
    const bool may_stop_early =
        !minima && mo_is_within(pricing->never.cost, pricing->profile->tolerance);
    for (bool stop = false; !stop && !(best->cost.value < enough);) {
        mo_moment moment;
        TRY(mo_walk_next(&walk, &moment));
        if (moment.t == INFINITY)
            return look_at_last_age(pricing, left, best, minima);
        const cost_point right = cost_point_at(pricing, &moment);
        TRY(look_between(pricing, &walk, left, right, best, minima));
        skip_if_plainly_falling(pricing, &walk, right);
        left = right;
        stop = left.t > longest ||
               (may_stop_early && is_out_of_reach(pricing, left, best->cost.value));
        if (stop || !mo_stop_is_due(&schedule, &walk, left.t))
            continue;
        schedule.found = best->interval < INFINITY ? best->interval : 0;
        const double to_beat = mo_min(best->cost.value, mo_cost_to_beat(pricing));
        TRY(mo_exclude_later_ages(&schedule, &walk, &moment, to_beat, &stop));
    }
    return MOPT_OK;
}

/* A constrained optimum is a local minimum, or else the end of an allowed range. */
static mopt_status price_range_ends(const mo_pricing *pricing, mo_age_plan *best) {
    for (size_t i = 0; i < 2 * pricing->allowed->count; i++) {
        const mo_range range = pricing->allowed->all[i / 2];
        const double end = i % 2 ? range.high : range.low;
        mo_age_plan plan;
        if (end == 0)
            continue;
        const mopt_status status = mo_at_time_evaluate(pricing, end, &plan);
        if (!mo_is_incomputable(status) || end < pricing->profile->mesh->end)
            TRY(status);
        /* The search must exclude an end that has no price, or fail on its way there. */
        if (status != MOPT_OK || isnan(plan.cost.value))
            plan = (mo_age_plan){.interval = end, .cost = {INFINITY, INFINITY}};
        *best = plan.cost.value < best->cost.value || isnan(best->interval) ? plan : *best;
    }
    return MOPT_OK;
}

static mopt_status search_intervals(const mo_pricing *pricing, double enough, mo_age_plan *best,
                                    mo_local_minima *minima) {
    const bool cannot_pay = pricing->profile->renews &&
                            pricing->costs.failure <= pricing->costs.planned &&
                            !mo_has_downtime(&pricing->costs);
    *best = pricing->never;
    if ((best->cost.value == 0 || cannot_pay) && mo_is_allowed(pricing, INFINITY))
        return MOPT_OK;
    if (isnan(best->cost.value))
        best->cost.value = INFINITY;
    if (pricing->allowed) {
        *best = (mo_age_plan){.interval = NAN, .cost = {INFINITY, 0}};
        TRY(price_range_ends(pricing, best));
    }
    /* With a planned downtime the cost rate is finite at 0, and may rise from there long before the
     * first node, where its slope is lost in rounding. */
    const mo_age_plan at_zero = mo_plan_at_zero(pricing);
    if (pricing->costs.planned_downtime > 0 && mo_is_allowed(pricing, 0) &&
        at_zero.cost.value < best->cost.value)
        *best = at_zero;
    if (!isnan(best->interval))
        TRY(search_minima(pricing, enough, best, minima));
    return mo_prefer_never(pricing, best);
}

mopt_status mo_at_time_optimize(const mo_pricing *pricing, mo_age_plan *best,
                                mo_local_minima *minima) {
    return search_intervals(pricing, -INFINITY, best, minima);
}

mopt_status mo_at_time_find_cheaper(const mo_pricing *pricing, double cost, mo_age_plan *found) {
    return search_intervals(pricing, cost, found, NULL);
}
