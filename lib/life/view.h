/* A life as one solve sees it. Lives are immutable, so the meshes that integrate a hazard, and the
 * scratch of a composite, live here, in the solve's arena. A view must not be moved once open. */
#ifndef MO_VIEW_H
#define MO_VIEW_H

#include "life/life.h"

#define MO_DEFAULT_TOLERANCE 1e-9

/* Past this multiple of its scale, a life is taken to go on as it has been going. */
#define MO_HORIZON 0x1p200

/* exp(-H) is 0 in doubles from here on. */
#define MO_NO_SURVIVORS 750.0

typedef enum {
    MO_FOR_HAZARD,   /* h and H, however large H gets */
    MO_FOR_SURVIVAL, /* h and H, until exp(-H) underflows */
    MO_FOR_UPTIME    /* the same, and the mesh has the channel MO_UPTIME */
} mo_view_purpose;

/* The channels of a view's mesh: h with H, and R with its integral. */
enum { MO_HAZARD, MO_UPTIME };

/* Running integrals that a model wants on the life's mesh, in place of MO_UPTIME. */
typedef struct {
    size_t count; /* of all channels, MO_HAZARD included; 0 for the usual ones */
    /* Fills in the rate of a channel from the earlier ones. */
    void (*fill)(const void *context, mo_panel *panel, size_t channel);
    const void *context;
    double constant_until; /* an age up to which those rates are as good as constant, or 0 */
} mo_view_channels;

typedef struct {
    mo_view_purpose purpose;
    double tolerance; /* of the answer that is built on this view */
    double floor;     /* a smaller H needs only absolute accuracy; 0 for the usual level */
    mo_view_channels channels;
} mo_view_options;

struct mo_view {
    const mopt_life *life;
    mo_work work;
    mo_view_purpose purpose;
    double tolerance, floor;
    mo_view_channels channels;
    mo_mesh *mesh; /* NULL until needed */
    mo_view **parts;
    mo_sample *part_samples; /* MO_NODES for each part */
    void *scratch;           /* the kind's own */
    bool knows_mean, knows_final_hazard;
    mo_estimate mean, final_hazard; /* kept once found */
};

mopt_status mo_view_open(mo_view *view, const mopt_life *life, mo_view_purpose purpose,
                         double tolerance, mo_work work);

mopt_status mo_view_open_with(mo_view *view, const mopt_life *life, const mo_view_options *options,
                              mo_work work);

mopt_status mo_view_mesh(mo_view *view, mo_mesh **mesh);

/* A finite, positive age: about where H reaches 1, or else where it grows fastest. */
mopt_status mo_view_scale(mo_view *view, double *scale);

/* Any number of finite ages, 0 or more. */
mopt_status mo_view_sample(mo_view *view, size_t n, const double *t, mo_sample *out);
mopt_status mo_view_hazard(mo_view *view, size_t n, const double *t, double *out);

/* For composite kinds: fills part_samples for up to MO_NODES ages. */
mopt_status mo_view_sample_parts(mo_view *view, size_t n, const double *t);

/* Lowers the finite *to to the first age after `from` at which the hazard is known to jump. */
mopt_status mo_view_next_break(mo_view *view, double from, double *to);

/* The first age at which H reaches `cumulative`; INFINITY if it never does. */
mopt_status mo_view_age_at(mo_view *view, double cumulative, double *age);

/* The mean life, which may be INFINITY. Judge the error: a strange tail is no failure here. */
mopt_status mo_view_mean(mo_view *view, mo_estimate *mean);

/* Whether so few survive this panel of an uptime mesh that no later age matters. */
bool mo_is_past_all_survivors(const mopt_life *life, const mo_panel *panel);

/* The hazard's limit at infinity. Judge the error: there may be no limit. */
mopt_status mo_view_final_hazard(mo_view *view, mo_estimate *limit);

/* Whether the hazard still both rises and falls just before the horizon. */
mopt_status mo_view_swings_for_ever(mo_view *view, bool *swings);

/* H at infinity: infinite, unless some units never fail. */
mopt_status mo_view_final_cumulative(mo_view *view, double *total);

/* H at any age, infinity included. */
mopt_status mo_view_cumulative(mo_view *view, double t, double *total);

/* The least hazard found from age t on: on a sparse grid, at the breaks, and in the limit. */
mopt_status mo_view_least_hazard_from(mo_view *view, double t, double *least);

#endif
