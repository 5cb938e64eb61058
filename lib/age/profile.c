#include "age/profile.h"

static mopt_status price_never(mo_profile *profile) {
    const mopt_age *m = profile->model;
    mo_age_plan *never = &profile->never;
    *never = (mo_age_plan){INFINITY, {0, 0}, INFINITY, INFINITY, INFINITY};
    mo_estimate failure_rate;
    if (m->renews) {
        mo_estimate mean;
        TRY(mo_view_mean(&profile->view, &mean));
        never->length = mean.value;
        never->failures = 1;
        failure_rate = (mo_estimate){1 / mean.value, mean.error / mean.value / mean.value};
    } else {
        TRY(mo_view_final_hazard(&profile->view, &failure_rate));
    }
    never->cost.value = mo_weighted(m->failure_cost, failure_rate.value);
    if (failure_rate.value < INFINITY)
        never->cost.error =
            mo_weighted(m->failure_cost, failure_rate.error) + 2 * DBL_EPSILON * never->cost.value;
    return MOPT_OK;
}

mopt_status mo_profile_open(mo_profile *profile, const mopt_age *m, double tolerance,
                            double own_tolerance, mo_work work) {
    profile->tolerance = tolerance;
    profile->model = m;
    TRY(mo_view_open(&profile->view, m->life, m->renews ? MO_FOR_UPTIME : MO_FOR_HAZARD,
                     own_tolerance, work));
    TRY(mo_view_mesh(&profile->view, &profile->mesh));
    return price_never(profile);
}

void mo_profile_prefer_never(const mo_profile *profile, mo_age_plan *plan) {
    const mo_estimate never = profile->never.cost;
    /* Where the baseline is in doubt and could be the cheaper, its error reports that. */
    const bool in_doubt =
        !mo_is_within(never, profile->tolerance) && !(plan->cost.value < never.value - never.error);
    if (in_doubt || !(plan->cost.value < mo_profile_bar(profile)))
        *plan = profile->never;
}

static mo_moment moment_of(const mopt_age *m, double t, mo_sample hazard, mo_sample uptime) {
    if (!m->renews)
        return (mo_moment){t, hazard.rate, {hazard.total, hazard.error}, {t, 0}, 1};
    const double reached = uptime.rate;
    const double failed = reached > 0.9 ? -expm1(-hazard.total) : 1 - reached;
    return (mo_moment){t,
                       hazard.rate,
                       {failed, mo_weighted(reached, hazard.error)},
                       {uptime.total, uptime.error},
                       reached};
}

/* The error that H passes on to the uptime by age t. */
static double inherited_error(const mo_mesh *mesh, double t) {
    double error = 0;
    for (size_t i = 0; i < mesh->count && mesh->panels[i]->start < t; i++) {
        const mo_channel *channels = mesh->panels[i]->channels;
        error += channels[MO_HAZARD].error *
                 (channels[MO_UPTIME].total[MO_DEGREE] - channels[MO_UPTIME].total[0]);
    }
    return error;
}

mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    const mopt_age *m = profile->model;
    mo_sample channels[MO_MOST_CHANNELS] = {{0, 0, 0}};
    const bool integrated = mo_life_is_hazard_only(m->life);
    if (m->renews || integrated)
        TRY(mo_mesh_at(profile->mesh, t, channels));
    if (!integrated)
        TRY(mo_view_sample(&profile->view, 1, &t, &channels[MO_HAZARD]));
    if (m->renews) {
        channels[MO_UPTIME].rate = exp(-channels[MO_HAZARD].total);
        channels[MO_UPTIME].error += inherited_error(profile->mesh, t);
    }
    *moment = moment_of(m, t, channels[MO_HAZARD], channels[MO_UPTIME]);
    return MOPT_OK;
}

mo_age_plan mo_plan_at(const mopt_age *m, const mo_moment *moment) {
    const double spent =
        mo_weighted(m->failure_cost, moment->failures.value) + m->planned_cost * moment->reached;
    const double cost = spent / moment->length.value;
    const double error = ((m->failure_cost + m->renews * m->planned_cost) * moment->failures.error +
                          cost * moment->length.error) /
                             moment->length.value +
                         8 * DBL_EPSILON * cost;
    return (mo_age_plan){
        moment->t, {cost, error}, moment->failures.value, moment->length.value, INFINITY};
}

mopt_status mo_walk_next(mo_walk *walk, mo_moment *moment) {
    const mopt_age *m = walk->profile->model;
    if (!walk->panel || walk->next_node == MO_NODES) {
        moment->t = INFINITY;
        if (walk->panel && m->renews && mo_is_past_all_survivors(m->life, walk->panel))
            return MOPT_OK;
        TRY(mo_mesh_panel(walk->profile->mesh, walk->next_panel++, &walk->panel));
        if (!walk->panel)
            return MOPT_OK;
        walk->next_node = 0;
    }
    const size_t node = walk->next_node++;
    const mo_sample hazard = mo_panel_sample(walk->panel, MO_HAZARD, node);
    *moment = moment_of(m, walk->panel->t[node], hazard,
                        m->renews ? mo_panel_sample(walk->panel, MO_UPTIME, node) : hazard);
    return MOPT_OK;
}
