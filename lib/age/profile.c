#include "age/profile.h"

/* With discounting, the mesh's second channel is the discounted time in service. The third comes
 * from integrating the discounted failures by parts, which spares it the hazard's singularities. */
enum { DISCOUNTED_FAILURES = MO_UPTIME + 1 };

/* exp(-x) is still a normal number here. Past it, discounting pays for a logarithm. */
#define LARGEST_SAFE_EXPONENT 600

/* Up to this survival, 1 - R loses at most one digit. Higher would save calls of expm1. */
#define SURVIVAL_WITHOUT_CANCELLATION 0.9

/* Four terms of the series are exact below this H. Higher would need more terms. */
#define EXPM1_SERIES_BELOW 1e-4

/* The share of a total below which the discounted rest is dropped. Less would add panels. */
#define DISCOUNTED_AWAY 1e-18

/* Repairs are followed at least until the discount factor is this small, in case they speed up
 * again. Less would add panels. */
#define SPENT_DISCOUNT_FACTOR 1e-30

/* Before the mesh starts, discounting is ignored; its effect there is this many times below the
 * tolerance. More would start the mesh earlier. */
#define DISCOUNT_HEAD_MARGIN 1000

/* Neither factor may overflow or underflow on its own. */
static double discounted(double value, double exponent) {
    return exponent < LARGEST_SAFE_EXPONENT ? value * exp(-exponent) : exp(log(value) - exponent);
}

static void fill_discounted(const void *context, mo_panel *panel, size_t channel) {
    const mo_profile *profile = context;
    for (int j = 0; j < MO_NODES; j++) {
        const double total = panel->channels[MO_HAZARD].total[j];
        const double exponent = profile->discount * panel->t[j];
        panel->channels[channel].rate[j] =
            channel == MO_UPTIME
                ? exp(-exponent - mo_weighted(profile->attrition, total))
                : profile->discount *
                      discounted(mo_counted_failures(profile->attrition, total), exponent);
    }
}

/* Turns the mesh's channels at age t into the profile's quantities. */
static inline mo_moment moment_of(const mo_profile *profile, double t, const mo_sample *channels) {
    const mo_sample hazard = channels[MO_HAZARD];
    if (!profile->renews && profile->discount == 0)
        return (mo_moment){t, hazard.rate, {hazard.total, hazard.error}, {t, 0}, 1};
    const mo_sample uptime = channels[MO_UPTIME];
    mo_moment moment = {t,
                        hazard.rate,
                        {1 - uptime.rate, mo_weighted(uptime.rate, hazard.error)},
                        {uptime.total, uptime.error},
                        uptime.rate};
    if (profile->discount == 0 && uptime.rate <= SURVIVAL_WITHOUT_CANCELLATION)
        return moment;
    /* Most of a mesh's nodes have so small an H that a few terms of expm1 are exact. */
    const double h = hazard.total;
    moment.failures.value = profile->renews && h < EXPM1_SERIES_BELOW
                                ? h * (1 - h * (0.5 - h * (1.0 / 6 - h / 24)))
                                : mo_counted_failures(profile->attrition, h);
    if (profile->discount > 0) {
        const mo_sample earlier = channels[DISCOUNTED_FAILURES];
        const double last = profile->attrition > 0 ? mo_min(t, profile->mesh->end) : t;
        moment.failures.value =
            discounted(moment.failures.value, profile->discount * last) + earlier.total;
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
    channels[MO_UPTIME].error += mo_weighted(profile->attrition, passed);
    channels[DISCOUNTED_FAILURES].error += profile->discount * passed;
}

mopt_status mo_profile_at(mo_profile *profile, double t, mo_moment *moment) {
    mo_sample channels[MO_MOST_CHANNELS] = {{0, 0, 0}};
    const bool integrated = mo_life_is_hazard_only(profile->life);
    const bool has_uptime = profile->renews || profile->discount > 0;
    const double age = t;
    t = mo_min(t, profile->settled_age);
    if (has_uptime || integrated)
        TRY(mo_mesh_at(profile->mesh, t, channels));
    if (!integrated)
        TRY(mo_view_sample(&profile->view, 1, &t, &channels[MO_HAZARD]));
    if (has_uptime) {
        channels[MO_UPTIME].rate = exp(-profile->discount * t -
                                       mo_weighted(profile->attrition, channels[MO_HAZARD].total));
        inherit_errors(profile, t, channels);
    }
    *moment = moment_of(profile, t, channels);
    moment->t = age;
    return MOPT_OK;
}

/* Whether nothing after this panel shows once it is discounted. */
static bool is_discounted_away(const mo_profile *profile, double cost_ratio,
                               const mo_panel *panel) {
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const mo_sample failures = mo_panel_sample(panel, DISCOUNTED_FAILURES, MO_DEGREE);
    if (profile->renews)
        return uptime.rate <=
               DISCOUNTED_AWAY * mo_min(profile->discount * uptime.total, cost_ratio);
    /* At most weight / attrition failures are still to count. */
    if (profile->attrition > 0 &&
        uptime.rate <= DISCOUNTED_AWAY * mo_min(profile->discount * uptime.total,
                                                profile->attrition * failures.total))
        return true;
    const double before = panel->channels[DISCOUNTED_FAILURES].rate[0];
    return uptime.rate < SPENT_DISCOUNT_FACTOR && failures.rate <= before &&
           failures.rate * panel->end <= DISCOUNTED_AWAY * failures.total;
}

void mo_settle_profile(mo_profile *profile, const mo_moment *end) {
    const double rate = end->failures.value / end->length.value;
    profile->settled_age = end->t;
    profile->failure_rate =
        (mo_estimate){rate, (end->failures.error + rate * end->length.error) / end->length.value};
    profile->final_failures = end->failures.value;
    profile->final_length = end->length.value;
}

static mopt_status find_discounted_failure_rate(mo_profile *profile, double cost_ratio) {
    const mo_panel *last = NULL;
    for (size_t i = 0; !last || !is_discounted_away(profile, cost_ratio, last); i++) {
        const mo_panel *panel;
        TRY(mo_mesh_panel(profile->mesh, i, &panel));
        if (panel) {
            last = panel;
        } else if (profile->attrition > 0 && profile->mesh->end < MO_MESH_LARGEST) {
            break;
        } else { /* H has overflowed; if faster than it was discounted, the repairs never end */
            const double *rate = last ? last->channels[DISCOUNTED_FAILURES].rate : NULL;
            const bool diverges = profile->attrition == 0 &&
                                  (!rate || rate[MO_DEGREE] >= rate[0] || last->ends_at_break);
            profile->failure_rate = diverges ? (mo_estimate){INFINITY, 0} : MO_UNKNOWN;
            return MOPT_OK;
        }
    }
    mo_moment end;
    profile->settled_age = profile->mesh->end;
    TRY(mo_profile_at(profile, profile->settled_age, &end));
    mo_settle_profile(profile, &end);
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

static mopt_status find_failure_rate(mo_profile *profile, double cost_ratio) {

    if (profile->discount > 0)
        return find_discounted_failure_rate(profile, cost_ratio);
    if (!profile->renews)
        return find_final_hazard(profile);
    mo_estimate mean;
    TRY(mo_view_mean(&profile->view, &mean));
    profile->final_length = mean.value;
    profile->final_failures = 1;
    profile->failure_rate = (mo_estimate){1 / mean.value, mean.error / mean.value / mean.value};
    return MOPT_OK;
}

/* The baseline is a side figure, unless it turns out to be the answer. */
mopt_status mo_find_baseline(mo_profile *profile, double cost_ratio) {
    const mopt_status status = find_failure_rate(profile, cost_ratio);
    if (!mo_is_incomputable(status))
        return status;
    profile->failure_rate = MO_UNKNOWN;
    profile->final_length = profile->renews ? NAN : INFINITY;
    return MOPT_OK;
}

mo_profile mo_blank_profile(const mo_profile_options *options) {
    return (mo_profile){
        .life = options->life,
        .renews = options->renews,
        .discount = options->discount,
        .attrition = mo_attrition(options->renews, options->discount, options->failure_downtime),
        .tolerance = options->tolerance,
        .final_failures = INFINITY,
        .final_length = INFINITY,
        .settled_age = INFINITY};
}

mopt_status mo_profile_open(mo_profile *profile, const mo_profile_options *options, mo_work work) {
    *profile = mo_blank_profile(options);
    mo_view_options view = {.purpose = options->renews ? MO_FOR_UPTIME : MO_FOR_HAZARD,
                            .tolerance = options->own_tolerance};
    if (options->discount > 0)
        view.channels =
            (mo_view_channels){DISCOUNTED_FAILURES + 1, fill_discounted, profile,
                               options->own_tolerance / DISCOUNT_HEAD_MARGIN / options->discount};
    TRY(mo_view_open_with(&profile->view, options->life, &view, work));
    TRY(mo_view_mesh(&profile->view, &profile->mesh));
    return mo_find_baseline(profile, options->cost_ratio);
}

mopt_status mo_profile_undiscounted(mo_profile *profile, mo_profile **undiscounted) {
    if (profile->discount > 0 && !profile->undiscounted) {
        const mo_profile_options options = {.life = profile->life,
                                            .renews = profile->renews,
                                            .tolerance = profile->tolerance,
                                            .own_tolerance = profile->view.tolerance};
        mo_profile *opened;
        MO_TAKE(profile->view.work, opened, 1);
        TRY(mo_profile_open(opened, &options, profile->view.work));
        profile->undiscounted = opened;
    }
    *undiscounted = profile->discount > 0 ? profile->undiscounted : profile;
    return MOPT_OK;
}

/* A panel takes microseconds, so an ordinary search need not call the host at all. */
enum { PANELS_PER_POLL = 128 };

mopt_status mo_walk_next(mo_walk *walk, mo_moment *moment) {
    mo_profile *profile = walk->profile;
    if (!walk->panel || walk->next_node == MO_NODES) {
        moment->t = INFINITY;
        if (walk->panel && walk->panel->end >= profile->settled_age)
            return MOPT_OK;
        if (walk->panel && profile->renews && profile->discount == 0 &&
            mo_is_past_all_survivors(profile->life, walk->panel))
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
