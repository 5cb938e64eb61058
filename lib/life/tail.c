/* What a life does in the long run, for the kinds that have no formula for it. */
#include "life/view.h"

/* The ages at which a far hazard is sampled. More cost time, and see narrower swings. */
enum { MOST_PROBES = 48 };

/* The search for the least hazard doubles the age this many times, then takes long steps. More
 * doublings see more of the near future, and leave fewer probes to reach the horizon. */
enum { DOUBLING_PROBES = 16, LONG_PROBE_RATIO = 1024 };

/* How far to either side of a break its two hazards are read: clear of rounding, yet near. */
#define BESIDE_BREAK 1e-9

/* The ratio between the ages that the hazard's limit is extrapolated from. Wider shows a slower
 * trend, and reaches back to where the hazard may not have settled. */
#define LIMIT_PROBE_RATIO 0x1p-20

/* Relative differences below this are noise in that extrapolation. More would turn a slow approach
 * to a limit into 0 or infinity. */
#define LIMIT_NOISE 1e-9

/* A hazard whose changes shrink by this ratio, and whose limit comes out below this share of it,
 * falls to 0, if not quite as a power. Larger values would take a small limit for 0. */
#define VANISHING_RATIO 1e-3
#define VANISHING_SHARE 0.25

/* H is bounded if it grows by less than this share between these two ages. They are as late as
 * doubles allow; a larger share would take a slowly growing H for a bounded one. */
#define BOUNDED_GROWTH 1e-11
#define BOUNDED_FROM 1e250
#define BOUNDED_TO 1e299

/* Aitken's limit of h[0], h[1], h[2], exact for a constant plus a power of t. */
static double limit_of_three(const double *h) {
    const double change = h[2] - h[1];
    if (h[2] == INFINITY || fabs(change) <= 8 * DBL_EPSILON * h[2])
        return h[2];
    const double ratio = change / (h[1] - h[0]);
    if (ratio >= 1 - LIMIT_NOISE && change > 0)
        return INFINITY;
    if (!(ratio > 0 && ratio < 1))
        return NAN;
    const double limit = h[2] + change * ratio / (1 - ratio);
    const bool vanishes = limit < VANISHING_SHARE * h[2] * (1 - ratio) && ratio < VANISHING_RATIO;
    return !vanishes && limit > LIMIT_NOISE * h[2] ? limit : 0;
}

static mopt_status extrapolate_hazard(mo_view *view, mo_estimate *limit) {
    enum { PROBES = 6 };
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    double t[PROBES];
    double h[PROBES];
    t[PROBES - 1] = mo_min(mesh->scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    for (int i = PROBES - 1; i > 0; i--)
        t[i - 1] = t[i] * LIMIT_PROBE_RATIO;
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
    if (!view->knows_final_hazard)
        TRY(kind->final_hazard ? kind->final_hazard(view, &view->final_hazard)
                               : extrapolate_hazard(view, &view->final_hazard));
    view->knows_final_hazard = true;
    *limit = view->final_hazard;
    return MOPT_OK;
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
    const double t[2] = {BOUNDED_FROM, BOUNDED_TO};
    mo_sample far[2];
    TRY(mo_view_sample(view, 2, t, far));
    if (far[1].total <= far[0].total * (1 + BOUNDED_GROWTH))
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
    /* The probes stop at the horizon, where a slowly falling hazard is still above its limit. */
    mo_estimate limit;
    TRY(mo_view_final_hazard(view, &limit));
    *least = isnan(limit.value) ? INFINITY : limit.value;
    for (size_t i = mo_count_at_most(life->break_count, life->breaks, t); i < life->break_count;
         i++) {
        const double sides[2] = {life->breaks[i] * (1 - BESIDE_BREAK),
                                 life->breaks[i] * (1 + BESIDE_BREAK)};
        TRY(lower_to_hazards_at(view, 2, sides, least));
    }
    const double horizon = mo_min(scale * MO_HORIZON, MO_MESH_LARGEST / 2);
    double probes[MOST_PROBES];
    size_t n = 0;
    for (; n == 0 || (t < horizon && n < MOST_PROBES); n++) {
        probes[n] = t;
        t *= n < DOUBLING_PROBES ? 2 : LONG_PROBE_RATIO;
    }
    return lower_to_hazards_at(view, n, probes, least);
}
