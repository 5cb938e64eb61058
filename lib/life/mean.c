/* The mean life, for the kinds that have no formula for it. */
#include "life/cuts.h"
#include "numeric/quadrature.h"

/* Survival that adds less than this share to the mean is left out. Less costs panels. */
#define NEGLIGIBLE_UPTIME 1e-18

/* A survival that falls as a power this near to 1/t has an infinite mean, if that power drifts by
 * less than this. Both are just above the rounding of a hazard; more would call finite means
 * infinite. */
#define DIVERGENT_POWER_SLACK 1e-12
#define STEADY_POWER_DRIFT 1e-11

/* A tail is light if none survive this multiple of the age at which H reaches 1. A larger one would
 * integrate heavier tails to their end, which is slower than following them on a mesh. */
#define LIGHT_TAIL_SCALES 4096

/* The integral's share of the view's tolerance, and the least that rounding lets it reach. A
 * smaller share costs halvings, and leaves more room for the error of H. */
#define MEAN_TOLERANCE_SHARE (1.0 / 16)
#define TIGHTEST_MEAN_TOLERANCE 1e-13

static double last_break_of(const mopt_life *life) {
    return life->break_count > 0 ? life->breaks[life->break_count - 1] : 0;
}

bool mo_is_past_all_survivors(const mopt_life *life, const mo_panel *panel) {
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const double decay = panel->end * panel->channels[MO_HAZARD].rate[MO_DEGREE];
    return panel->end > last_break_of(life) &&
           panel->end * uptime.rate <= NEGLIGIBLE_UPTIME * uptime.total * mo_clamp(decay - 1, 0, 1);
}

/* The mean, if survival goes on falling as the power of t that it has reached in this panel. */
static mo_estimate extrapolate_mean(const mo_panel *panel) {
    const mo_channel *hazard = &panel->channels[MO_HAZARD];
    const mo_sample uptime = mo_panel_sample(panel, MO_UPTIME, MO_DEGREE);
    const double power = panel->t[MO_DEGREE] * hazard->rate[MO_DEGREE];
    const double drift = (power - panel->t[0] * hazard->rate[0]) / panel->width;
    if (power <= 1 + DIVERGENT_POWER_SLACK)
        return (mo_estimate){INFINITY, drift <= STEADY_POWER_DRIFT * power ? 0 : NAN};
    const double excess = power - 1;
    const double tail = panel->end * uptime.rate / excess;
    const double doubt = 4 * (fabs(drift) / excess + 4 * DBL_EPSILON) / excess + hazard->error;
    return (mo_estimate){uptime.total + tail, uptime.error + tail * doubt};
}

/* Follows the running integral of survival until it ends, or its tail can be extrapolated. */
static mopt_status mean_from_mesh(mo_view *view, mo_estimate *mean) {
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

/* Survival, and the error that H passes on to it. */
static mopt_status survival_and_error(void *view, const double *t,
                                      double (*out)[MO_KRONROD_NODES]) {
    mo_sample samples[MO_KRONROD_NODES];
    TRY(mo_view_sample(view, MO_KRONROD_NODES, t, samples));
    for (int i = 0; i < MO_KRONROD_NODES; i++) {
        out[0][i] = exp(-samples[i].total);
        out[1][i] = mo_weighted(out[0][i], samples[i].error);
    }
    return MOPT_OK;
}

static mopt_status mean_by_quadrature(mo_view *view, double end, mo_estimate *mean) {
    mo_cuts cuts = {NULL, 0, 0};
    TRY(mo_view_cuts(view, 0, end, 0, &cuts));
    const mo_integrands survival = {
        .at = survival_and_error,
        .context = view,
        .count = 2,
        .tolerance = mo_max(view->tolerance * MEAN_TOLERANCE_SHARE, TIGHTEST_MEAN_TOLERANCE),
        .floor = {0, INFINITY}};
    mo_quadrature scratch = {.work = view->work};
    mo_estimate integrals[2];
    TRY(mo_integrate(&scratch, &survival, cuts.count, cuts.ages, integrals));
    *mean = (mo_estimate){integrals[0].value, integrals[0].error + integrals[1].value};
    return MOPT_OK;
}

/* The age at which H reaches 1, to a factor of 2, without the cost of opening a mesh. */
static mopt_status bisect_for_scale(mo_view *view, double *scale) {
    double low = MO_TIME_SIZES.least;
    *scale = MO_GREATEST_TIME;
    while (*scale > 2 * low) {
        const double middle = sqrt(low * *scale);
        double total;
        TRY(mo_view_cumulative(view, middle, &total));
        *(total < 1 ? &low : scale) = middle;
    }
    return MOPT_OK;
}

static mopt_status find_mean_life(mo_view *view, mo_estimate *mean) {
    if (view->life->kind->mean)
        return view->life->kind->mean(view, mean);
    if (view->purpose != MO_FOR_UPTIME) { /* its mesh has no integral of survival */
        mo_view *own;
        MO_TAKE(view->work, own, 1);
        TRY(mo_view_open(own, view->life, MO_FOR_UPTIME, view->tolerance, view->work));
        return mo_view_mean(own, mean);
    }
    /* A callback always needs a mesh, and a mesh that is needed anyway holds the integral. */
    if (view->life->has_callback || view->mesh)
        return mean_from_mesh(view, mean);
    double scale;
    TRY(bisect_for_scale(view, &scale));
    const double end = LIGHT_TAIL_SCALES * scale;
    double total;
    TRY(mo_view_cumulative(view, end, &total));
    return total < MO_NO_SURVIVORS ? mean_from_mesh(view, mean)
                                   : mean_by_quadrature(view, end, mean);
}

mopt_status mo_view_mean(mo_view *view, mo_estimate *mean) {
    if (!view->knows_mean)
        TRY(find_mean_life(view, &view->mean));
    view->knows_mean = true;
    *mean = view->mean;
    return MOPT_OK;
}
