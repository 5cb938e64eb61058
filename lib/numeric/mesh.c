/* Reading values off a mesh. */
#include "numeric/mesh.h"

#include "numeric/mesh_grow.h"

mopt_status mo_mesh_panel(mo_mesh *mesh, size_t index, const mo_panel **panel) {
    while (index >= mesh->count && !mesh->finished)
        TRY(mo_mesh_grow(mesh));
    *panel = index < mesh->count ? mesh->panels[index] : NULL;
    return MOPT_OK;
}

static void read_head(const mo_mesh *mesh, double t, mo_sample *channels) {
    const double ratio = t / mesh->start;
    const double rate = mo_weighted(mesh->head.rate, pow(ratio, mesh->head_power - 1));
    channels[0] =
        (mo_sample){rate, mesh->head.total * pow(ratio, mesh->head_power), mesh->head.error};
    for (size_t c = 1; c < mesh->source.channel_count; c++) {
        const double first = mesh->count > 0 ? mesh->panels[0]->channels[c].rate[0] : 0;
        channels[c] = (mo_sample){first, first * t, first * t * mesh->head.total};
    }
}

static void read_past_end(const mo_mesh *mesh, mo_sample *channels) {
    channels[0] = (mo_sample){INFINITY, INFINITY, 0};
    for (size_t c = 1; c < mesh->source.channel_count; c++) {
        channels[c] = mesh->count > 0 ? mo_panel_sample(mesh->panels[mesh->count - 1], c, MO_DEGREE)
                                      : (mo_sample){0, 0, 0};
        channels[c].rate = 0;
    }
}

/* Where t lies in its panel, from 0 to 1. */
static inline double share_of_panel(const mo_panel *panel, double t) {
    const double offset = panel->width > MO_NARROW_PANEL ? log(t / panel->start)
                                                         : log1p((t - panel->start) / panel->start);
    return offset / panel->width;
}

static inline void read_panel(const mo_panel *panel, size_t count, double t, double share,
                              mo_sample *channels) {
    for (size_t c = 0; c < count; c++) {
        const mo_channel *channel = &panel->channels[c];
        const mo_two_values both = mo_chebyshev_interpolate(channel->rate, channel->total, share);
        const double rate = mo_max(both.first, 0);
        const double rounding = 8 * DBL_EPSILON * (channel->total[MO_DEGREE] + t * rate);
        channels[c] =
            (mo_sample){rate, mo_max(both.second, channel->total[0]), channel->error + rounding};
    }
}

/* Readers tend to stay in one panel, or to move on to the next. */
static inline const mo_panel *panel_holding(mo_mesh *mesh, double t) {
    if (t >= mesh->ends[mesh->last_read])
        mesh->last_read++;
    if (t >= mesh->ends[mesh->last_read] || t < mesh->panels[mesh->last_read]->start)
        mesh->last_read = mo_count_at_most(mesh->count, mesh->ends, t);
    return mesh->panels[mesh->last_read];
}

mopt_status mo_mesh_at(mo_mesh *mesh, double t, mo_sample *channels) {
    while ((t >= mesh->end || mesh->count == 0) && !mesh->finished)
        TRY(mo_mesh_grow(mesh));
    if (t >= mesh->start && t < mesh->end) {
        const mo_panel *panel = panel_holding(mesh, t);
        read_panel(panel, mesh->source.channel_count, t, share_of_panel(panel, t), channels);
        return MOPT_OK;
    }
    if (t < mesh->start)
        read_head(mesh, t, channels);
    else if (mesh->end < MO_MESH_LARGEST)
        read_past_end(mesh, channels);
    else
        return MO_OVER_LIMIT(mesh->work.err, "an age of %g is past the limit of %g", t,
                             MO_MESH_LARGEST);
    return MOPT_OK;
}

mopt_status mo_mesh_lead_at(mo_mesh *mesh, size_t n, const double *t, mo_sample *out) {
    /* In two passes, so that one point's logarithm overlaps with the next one's. */
    const mo_panel *panels[MO_NODES];
    double shares[MO_NODES];
    for (size_t i = 0; i < n; i++) {
        panels[i] = NULL;
        if (t[i] >= mesh->start && t[i] < mesh->end) {
            panels[i] = panel_holding(mesh, t[i]);
            shares[i] = share_of_panel(panels[i], t[i]);
            continue;
        }
        mo_sample channels[MO_MOST_CHANNELS];
        TRY(mo_mesh_at(mesh, t[i], channels));
        out[i] = channels[0];
    }
    for (size_t i = 0; i < n; i++)
        if (panels[i])
            read_panel(panels[i], 1, t[i], shares[i], &out[i]);
    return MOPT_OK;
}
