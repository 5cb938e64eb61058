#include "age/profile.h"

/* With discounting, the mesh's second channel is the discounted time in service. The third comes
 * from integrating the discounted failures by parts, which spares it the hazard's singularities. */
enum { DISCOUNTED_FAILURES = MO_UPTIME + 1 };

static double failures_of(const mopt_age *m, double cumulative) {
    return m->renews ? -expm1(-cumulative) : cumulative;
}

/* Neither factor may overflow or underflow on its own. */
static double discounted(double value, double exponent) {
    return exponent < 600 ? value * exp(-exponent) : exp(log(value) - exponent);
}

static void fill_discounted(const void *model, mo_panel *panel, size_t channel) {
    const mopt_age *m = model;
    for (int j = 0; j < MO_NODES; j++) {
        const double total = panel->channels[MO_HAZARD].total[j];
        const double exponent = m->discount * panel->t[j];
        panel->channels[channel].rate[j] =
            channel == MO_UPTIME ? exp(-exponent - (m->renews ? total : 0))
                                 : m->discount * discounted(failures_of(m, total), exponent);
    }
}

static inline mo_moment moment_of(const mo_profile *profile, double t, const mo_sample *channels) {
    const mopt_age *m = profile->model;
    const mo_sample hazard = channels[MO_HAZARD];
    if (!m->renews && m->discount == 0)
        return (mo_moment){t, hazard.rate, {hazard.total, hazard.error}, {t, 0}, 1};
    const mo_sample uptime = channels[MO_UPTIME];
    mo_moment moment = {t,
                        hazard.rate,
                        {1 - uptime.rate, mo_weighted(uptime.rate, hazard.error)},
                        {uptime.total, uptime.error},
                        uptime.rate};
    if (m->discount == 0 && uptime.rate <= 0.9)
        return moment;
    /* Most of a mesh's nodes have so small an H that a few terms of expm1 are exact. */
    const double h = hazard.total;
    moment.failures.value =
        m->renews && h < 1e-4 ? h * (1 - h * (0.5 - h * (1.0 / 6 - h / 24))) : failures_of(m, h);
    if (m->discount > 0) {
        const mo_sample earlier = channels[DISCOUNTED_FAILURES];
        const double last = m->renews ? mo_min(t, profile->mesh->end) : t;
        moment.failures.value =
            discounted(moment.failures.value, m->discount * last) + earlier.total;
        moment.failures.error += earlier.error;
    }
    return moment;
}

/* Adds the errors that H passes on to the later channels by age t. */
static void inherit_errors(mo_profile *profile, double t, mo_sample *channels) {
    const mo_mesh *mesh = profile->mesh;
    const bool may_resume =
        profile->panels_passed > 0 && mesh->panels[profile->panels_passed - 1]->start < t;
    size_t i = may_resume ? profile->panels_passed : 0;
    double passed = may_resume ? profile->error_passed : 0;
    for (; i < mesh->count && mesh->panels[i]->start < t; i++) {
        const mo_channel *own = mesh->panels[i]->channels;
        passed +=
            own[MO_HAZARD].error * (own[MO_UPTIME].total[MO_DEGREE] - own[MO_UPTIME].total[0]);
    }
    profile->panels_passed = i;
    profile->error_passed = passed;
    channels[MO_UPTIME].error += profile->model->renews ? passed : 0;
    channels[DISCOUNTED_FAILURES].error += profile->model->discount * passed;
}

mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    const mopt_age *m = profile->model;
    mo_sample channels[MO_MOST_CHANNELS] = {{0, 0, 0}};
    const bool integrated = mo_life_is_hazard_only(m->life);
    const bool has_uptime = m->renews || m->discount > 0;
    const double age = t;
    t = mo_min(t, profile->settled_age);
    if (has_uptime || integrated)
        TRY(mo_mesh_at(profile->mesh, t, channels));
    if (!integrated)
        TRY(mo_view_sample(&profile->view, 1, &t, &channels[MO_HAZARD]));
    if (has_uptime) {
        channels[MO_UPTIME].rate =
            exp(-m->discount * t - (m->renews ? channels[MO_HAZARD].total : 0));
        inherit_errors(profile, t, channels);
    }
    *moment = moment_of(profile, t, channels);
    moment->t = age;
    return MOPT_OK;
}

/* Whether nothing after this panel shows once it is discounted. */
static bool is_discounted_away(const mopt_age *m, const mo_panel *panel) {
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const mo_sample failures = mo_panel_sample(panel, DISCOUNTED_FAILURES, MO_DEGREE);
    if (m->renews)
        return uptime.rate <=
               1e-18 * mo_min(m->discount * uptime.total, m->planned_cost / m->failure_cost);
    const double before = panel->channels[DISCOUNTED_FAILURES].rate[0];
    return uptime.rate < 1e-30 && failures.rate <= before &&
           failures.rate * panel->end <= 1e-18 * failures.total;
}

static mopt_status find_discounted_failure_rate(mo_profile *profile) {
    const mopt_age *m = profile->model;
    const mo_panel *last = NULL;
    for (size_t i = 0; !last || !is_discounted_away(m, last); i++) {
        const mo_panel *panel;
        TRY(mo_mesh_panel(profile->mesh, i, &panel));
        if (panel) {
            last = panel;
        } else if (m->renews && profile->mesh->end < MO_MESH_LARGEST) {
            break;
        } else { /* H has overflowed; if faster than it was discounted, the repairs never end */
            const double *rate = last ? last->channels[DISCOUNTED_FAILURES].rate : NULL;
            const bool diverges =
                !m->renews && (!rate || rate[MO_DEGREE] >= rate[0] || last->ends_at_break);
            profile->failure_rate = diverges ? (mo_estimate){INFINITY, 0} : MO_UNKNOWN;
            return MOPT_OK;
        }
    }
    profile->settled_age = profile->mesh->end;
    mo_moment end;
    TRY(mo_profile_at(profile, profile->settled_age, &end));
    const double rate = end.failures.value / end.length.value;
    profile->failure_rate =
        (mo_estimate){rate, (end.failures.error + rate * end.length.error) / end.length.value};
    profile->never.failures = end.failures.value;
    profile->never.length = end.length.value;
    return MOPT_OK;
}

/* An extrapolation of a hazard that still swings is a matter of chance, and so is its error. */
static mopt_status find_final_hazard(mo_profile *profile) {
    TRY(mo_view_final_hazard(&profile->view, &profile->failure_rate));
    bool swings = false;
    if (!mo_is_within(profile->failure_rate, profile->tolerance))
        TRY(mo_view_swings_for_ever(&profile->view, &swings));
    if (swings)
        profile->failure_rate = MO_UNKNOWN;
    return MOPT_OK;
}

static mopt_status find_failure_rate(mo_profile *profile) {
    const mopt_age *m = profile->model;
    profile->never = mo_never_plan((mo_estimate){0, 0}, INFINITY, INFINITY);
    if (m->discount > 0)
        return find_discounted_failure_rate(profile);
    if (!m->renews)
        return find_final_hazard(profile);
    mo_estimate mean;
    TRY(mo_view_mean(&profile->view, &mean));
    profile->never.length = mean.value;
    profile->never.failures = 1;
    profile->failure_rate = (mo_estimate){1 / mean.value, mean.error / mean.value / mean.value};
    return MOPT_OK;
}

/* The baseline is a side figure, unless it turns out to be the answer. */
static mopt_status find_baseline(mo_profile *profile) {
    const mopt_status status = find_failure_rate(profile);
    if (!mo_is_incomputable(status))
        return status;
    profile->failure_rate = MO_UNKNOWN;
    profile->never.length = profile->model->renews ? NAN : INFINITY;
    return MOPT_OK;
}

double mo_marginal_cost(const mopt_age *m, double hazard) {
    if (hazard == INFINITY && m->failure_downtime > 0)
        return m->failure_cost / m->failure_downtime;
    return mo_weighted(m->failure_cost, hazard) / (1 + mo_weighted(m->failure_downtime, hazard));
}

void mo_profile_price_with(mo_profile *profile, const mopt_age *m) {
    const mo_estimate rate = profile->failure_rate;
    mo_age_plan *never = &profile->never;
    profile->model = m;
    never->availability = 1 / (1 + mo_weighted(m->failure_downtime, rate.value));
    never->cost = (mo_estimate){mo_marginal_cost(m, rate.value), 0};
    if (rate.value != INFINITY)
        never->cost.error = mo_weighted(m->failure_cost, rate.error) * never->availability +
                            4 * DBL_EPSILON * never->cost.value;
}

mopt_status mo_profile_open(mo_profile *profile, const mopt_age *m, double tolerance,
                            double own_tolerance, mo_work work) {
    *profile = (mo_profile){.model = m, .tolerance = tolerance, .settled_age = INFINITY};
    mo_view *view = &profile->view;
    mo_view_options options = {.purpose = m->renews ? MO_FOR_UPTIME : MO_FOR_HAZARD,
                               .tolerance = own_tolerance};
    if (m->discount > 0)
        options.channels = (mo_view_channels){DISCOUNTED_FAILURES + 1, fill_discounted, m,
                                              own_tolerance / 1000 / m->discount};
    TRY(mo_view_open_with(view, m->life, &options, work));
    TRY(mo_view_mesh(view, &profile->mesh));
    TRY(find_baseline(profile));
    mo_profile_price_with(profile, m);
    return MOPT_OK;
}

mo_age_plan mo_plan_at(const mopt_age *m, const mo_moment *moment) {
    const double whole = mo_whole_length(m, moment);
    const double cost = mo_spent(m, moment->failures.value, moment->reached) / whole;
    const double per_failure = m->failure_cost + cost * m->failure_downtime +
                               m->renews * (m->planned_cost + cost * m->planned_downtime);
    const double error =
        (per_failure * moment->failures.error + cost * moment->length.error) / whole +
        8 * DBL_EPSILON * cost + (whole < INFINITY ? 0 : INFINITY);
    return (mo_age_plan){moment->t,
                         {cost, error},
                         moment->failures.value,
                         moment->length.value,
                         INFINITY,
                         moment->length.value / whole};
}

/* A panel takes microseconds, so an ordinary search need not call the host at all. */
enum { PANELS_PER_POLL = 128 };

mopt_status mo_walk_next(mo_walk *walk, mo_moment *moment) {
    mo_profile *profile = walk->profile;
    const mopt_age *m = profile->model;
    if (!walk->panel || walk->next_node == MO_NODES) {
        moment->t = INFINITY;
        if (walk->panel && walk->panel->end >= profile->settled_age)
            return MOPT_OK;
        if (walk->panel && m->renews && m->discount == 0 &&
            mo_is_past_all_survivors(m->life, walk->panel))
            return MOPT_OK;
        if ((walk->next_panel + 1) % PANELS_PER_POLL == 0)
            TRY(mo_poll(profile->view.work));
        TRY(mo_mesh_panel(profile->mesh, walk->next_panel++, &walk->panel));
        if (!walk->panel)
            return MOPT_OK;
        walk->next_node = 0;
    }
    const size_t node = walk->next_node++;
    mo_sample channels[MO_MOST_CHANNELS] = {{0, 0, 0}};
    for (size_t c = 0; c < profile->mesh->source.channel_count; c++)
        channels[c] = mo_panel_sample(walk->panel, c, node);
    *moment = moment_of(profile, walk->panel->t[node], channels);
    return MOPT_OK;
}
