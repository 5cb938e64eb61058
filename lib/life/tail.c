/* What a life does in the long run, for the kinds that have no formula for it. */
#include "life/view.h"

enum { MOST_PROBES = 48 };

static double last_break_of(const mopt_life *life) {
    return life->break_count > 0 ? life->breaks[life->break_count - 1] : 0;
}

bool mo_is_past_all_survivors(const mopt_life *life, const mo_panel *panel) {
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const double decay = panel->end * panel->channels[MO_HAZARD].rate[MO_DEGREE];
    return panel->end > last_break_of(life) &&
           panel->end * uptime.rate <= 1e-18 * uptime.total * mo_clamp(decay - 1, 0, 1);
}

/* The mean, if survival goes on falling as the power of t that it has reached in this panel. */
static mo_estimate extrapolate_mean(const mo_panel *panel) {
    const mo_channel *hazard = &panel->channels[MO_HAZARD];
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const double power = panel->t[MO_DEGREE] * hazard->rate[MO_DEGREE];
    const double drift = (power - panel->t[0] * hazard->rate[0]) / panel->width;
    if (power <= 1 + 1e-12)
        return (mo_estimate){INFINITY, drift <= 1e-11 * power ? 0 : NAN};
    const double excess = power - 1;
    const double tail = panel->end * uptime.rate / excess;
    const double doubt = 4 * (fabs(drift) / excess + 4 * DBL_EPSILON) / excess + hazard->error;
    return (mo_estimate){uptime.total + tail, uptime.error + tail * doubt};
}

static mopt_status integrate_survival(mo_view *view, mo_estimate *mean) {
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    const double last_break = last_break_of(view->life);
    const double horizon = mo_min(mo_max(mesh->scale, last_break) * MO_HORIZON, MO_MESH_LARGEST);
    double inherited = 0; /* the error that H passes on to the uptime */
    *mean = (mo_estimate){0, NAN};
    for (size_t i = 0;; i++) {
        const mo_panel *panel;
        TRY(mo_mesh_panel(mesh, i, &panel));
        if (!panel)
            return MOPT_OK;
        const mo_channel *uptime = &panel->channels[MO_UPTIME];
        inherited +=
            (uptime->total[MO_DEGREE] - uptime->total[0]) * panel->channels[MO_HAZARD].error;
        *mean = (mo_estimate){uptime->total[MO_DEGREE], uptime->error + inherited};
        if (mo_is_past_all_survivors(view->life, panel))
            return MOPT_OK;
        if (panel->end < horizon)
            continue;
        *mean = extrapolate_mean(panel);
        mean->error += mean->value < INFINITY ? inherited : 0;
        if (mo_is_within(*mean, view->tolerance / 2))
            return MOPT_OK;
    }
}

mopt_status mo_view_mean(mo_view *view, mo_estimate *mean) {
    const mo_life_kind *kind = view->life->kind;
    return kind->mean ? kind->mean(view, mean) : integrate_survival(view, mean);
}

/* Aitken's limit of h[0], h[1], h[2], exact for a constant plus a power of t. */
static double limit_of_three(const double *h) {
    const double change = h[2] - h[1];
    if (h[2] == INFINITY || fabs(change) <= 8 * DBL_EPSILON * h[2])
        return h[2];
    const double ratio = change / (h[1] - h[0]);
    if (ratio >= 1 - 1e-9 && change > 0)
        return INFINITY;
    if (!(ratio > 0 && ratio < 1))
        return NAN;
    const double limit = h[2] + change * ratio / (1 - ratio);
    /* Next to nothing is left: the hazard falls to 0, if not quite as a power. */
    return limit < 0.25 * h[2] * (1 - ratio) && ratio < 1e-3 ? 0 : limit > 1e-9 * h[2] ? limit : 0;
}

static mopt_status extrapolate_hazard(mo_view *view, mo_estimate *limit) {
    enum { PROBES = 6 };
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    double t[PROBES];
    double h[PROBES];
    t[PROBES - 1] = mo_min(mesh->scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    for (int i = PROBES - 1; i > 0; i--)
        t[i - 1] = t[i] * 0x1p-20;
    TRY(mo_view_hazard(view, PROBES, t, h));
    const double last = limit_of_three(h + PROBES - 3);
    double doubt = 0;
    double least = h[PROBES - 1];
    double most = least;
    for (int i = 0; i < PROBES - 3; i++) {
        const double earlier = limit_of_three(h + i);
        doubt += earlier == last ? 0 : fabs(earlier - last);
        least = mo_min(least, h[i + 2]);
        most = mo_max(most, h[i + 2]);
    }
    if (doubt < INFINITY || h[PROBES - 1] == INFINITY)
        *limit = (mo_estimate){last, last < INFINITY ? doubt + 8 * DBL_EPSILON * last : 0};
    else
        *limit = (mo_estimate){least + (most - least) / 2, (most - least) / 2};
    return MOPT_OK;
}

mopt_status mo_view_final_hazard(mo_view *view, mo_estimate *limit) {
    const mo_life_kind *kind = view->life->kind;
    return kind->final_hazard ? kind->final_hazard(view, limit) : extrapolate_hazard(view, limit);
}

mopt_status mo_view_swings_for_ever(mo_view *view, bool *swings) {
    double scale;
    TRY(mo_view_scale(view, &scale));
    const double horizon = mo_min(scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    double t[MOST_PROBES];
    double h[MOST_PROBES];
    for (int i = 0; i < MOST_PROBES; i++)
        t[i] = horizon * (MOST_PROBES + i) / (2 * MOST_PROBES);
    TRY(mo_view_hazard(view, MOST_PROBES, t, h));
    bool rises = false;
    bool falls = false;
    for (int i = 1; i < MOST_PROBES; i++) {
        rises |= h[i] > h[i - 1] * (1 + view->tolerance);
        falls |= h[i] < h[i - 1] * (1 - view->tolerance);
    }
    *swings = rises && falls;
    return MOPT_OK;
}

mopt_status mo_view_final_cumulative(mo_view *view, double *total) {
    mo_estimate limit;
    TRY(mo_view_final_hazard(view, &limit));
    *total = INFINITY;
    if (limit.value > 0)
        return MOPT_OK;
    const double t[2] = {1e250, 1e299};
    mo_sample far[2];
    TRY(mo_view_sample(view, 2, t, far));
    if (far[1].total <= far[0].total * (1 + 1e-11))
        *total = far[1].total;
    return MOPT_OK;
}

mopt_status mo_view_cumulative(mo_view *view, double t, double *total) {
    if (t == INFINITY)
        return mo_view_final_cumulative(view, total);
    mo_sample sample;
    TRY(mo_view_sample(view, 1, &t, &sample));
    *total = sample.total;
    return MOPT_OK;
}

static mopt_status lower_to_hazards_at(mo_view *view, size_t n, const double *t, double *least) {
    double hazards[MOST_PROBES];
    TRY(mo_view_hazard(view, n, t, hazards));
    for (size_t i = 0; i < n; i++)
        *least = mo_min(*least, hazards[i]);
    return MOPT_OK;
}

mopt_status mo_view_least_hazard_from(mo_view *view, double t, double *least) {
    const mopt_life *life = view->life;
    double scale;
    TRY(mo_view_scale(view, &scale));
    *least = INFINITY;
    for (size_t i = mo_count_at_most(life->break_count, life->breaks, t); i < life->break_count;
         i++) {
        const double sides[2] = {life->breaks[i] * (1 - 1e-9), life->breaks[i] * (1 + 1e-9)};
        TRY(lower_to_hazards_at(view, 2, sides, least));
    }
    const double horizon = mo_min(scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    double probes[MOST_PROBES];
    size_t n = 0;
    for (; n == 0 || (t < horizon && n < MOST_PROBES); n++) {
        probes[n] = t;
        t *= n < 16 ? 2 : 1024;
    }
    return lower_to_hazards_at(view, n, probes, least);
}
