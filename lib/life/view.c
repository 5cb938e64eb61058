#include "life/view.h"

#include "numeric/root.h"

/* The errors of a few dozen panels add up, in both H and the uptime. */
#define PANELS_PER_TOLERANCE 100

/* Below this H, relative accuracy would cost panels and change no answer. */
#define USUAL_FLOOR 1e-9

static void fill_uptime(const void *context, mo_panel *panel, size_t channel) {
    (void)context;
    for (int j = 0; j < MO_NODES; j++)
        panel->channels[channel].rate[j] = exp(-panel->channels[MO_HAZARD].total[j]);
}

mopt_status mo_view_open(mo_view *view, const mopt_life *life, mo_view_purpose purpose,
                         double tolerance, mo_work work) {
    const mo_view_options options = {.purpose = purpose, .tolerance = tolerance};
    return mo_view_open_with(view, life, &options, work);
}

mopt_status mo_view_open_with(mo_view *view, const mopt_life *life, const mo_view_options *options,
                              mo_work work) {
    if (life->kind->is_uncertain)
        return MO_INVALID(
            work.err,
            "an uncertain life is not supported here: give one life, as from mopt_fit_solve");
    const mo_view_purpose purpose = options->purpose;
    const double tolerance = options->tolerance;
    const mo_view_channels usual = {.count = purpose == MO_FOR_UPTIME ? 2 : 1, .fill = fill_uptime};
    *view = (mo_view){.life = life,
                      .work = work,
                      .purpose = purpose,
                      .tolerance = tolerance,
                      .floor = options->floor > 0 ? options->floor : USUAL_FLOOR,
                      .channels = options->channels.count > 0 ? options->channels : usual};
    if (life->part_count == 0 || life->kind == &mo_callback_kind)
        return MOPT_OK;
    MO_ASSIGN(view->parts, mo_take(work, life->part_count, sizeof(mo_view *)));
    MO_TAKE(work, view->part_samples, life->part_count * MO_NODES);
    for (size_t i = 0; i < life->part_count; i++) {
        if (i > 0 && life->parts[i] == life->parts[i - 1]) {
            view->parts[i] = view->parts[i - 1];
            continue;
        }
        MO_TAKE(work, view->parts[i], 1);
        TRY(mo_view_open(view->parts[i], life->parts[i], purpose, tolerance, work));
    }
    return MOPT_OK;
}

static mopt_status lead_with_hazard(void *context, size_t n, const double *t, mo_sample *out) {
    mo_view *view = context;
    if (!mo_life_is_hazard_only(view->life))
        return view->life->kind->sample(view, n, t, out);
    double hazard[MO_NODES];
    TRY(view->life->kind->hazard(view, n, t, hazard));
    for (size_t i = 0; i < n; i++)
        out[i].rate = hazard[i];
    return MOPT_OK;
}

static void fill_channel(void *context, mo_panel *panel, size_t channel) {
    const mo_view *view = context;
    view->channels.fill(view->channels.context, panel, channel);
}

mopt_status mo_view_mesh(mo_view *view, mo_mesh **mesh) {
    if (!view->mesh) {
        const mo_mesh_source source = {
            .context = view,
            .lead = lead_with_hazard,
            .lead_knows_total = !mo_life_is_hazard_only(view->life),
            .follow = fill_channel,
            .channel_count = view->channels.count,
            .latest_start = view->channels.constant_until,
            .name = "hazard",
            .break_count = view->life->break_count,
            .breaks = view->life->breaks,
            .tolerance = view->tolerance / PANELS_PER_TOLERANCE,
            .floor = view->floor,
            .ceiling = view->purpose == MO_FOR_HAZARD ? INFINITY : MO_NO_SURVIVORS,
        };
        MO_TAKE(view->work, view->mesh, 1);
        TRY(mo_mesh_open(view->mesh, &source, view->work));
    }
    *mesh = view->mesh;
    return MOPT_OK;
}

mopt_status mo_view_scale(mo_view *view, double *scale) {
    const mopt_life *life = view->life;
    *scale = life->kind->age_at ? life->kind->age_at(life, 1) : NAN;
    if (isnormal(*scale))
        return MOPT_OK;
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    *scale = mesh->scale;
    return MOPT_OK;
}

mopt_status mo_view_sample(mo_view *view, size_t n, const double *t, mo_sample *out) {
    for (size_t i = 0; i < n; i += MO_NODES)
        TRY(view->life->kind->sample(view, mo_min_size(n - i, MO_NODES), t + i, out + i));
    return MOPT_OK;
}

mopt_status mo_view_hazard(mo_view *view, size_t n, const double *t, double *out) {
    const mo_life_kind *kind = view->life->kind;
    for (size_t i = 0; i < n; i += MO_NODES) {
        const size_t batch = mo_min_size(n - i, MO_NODES);
        if (kind->hazard) {
            TRY(kind->hazard(view, batch, t + i, out + i));
            continue;
        }
        mo_sample samples[MO_NODES];
        TRY(kind->sample(view, batch, t + i, samples));
        for (size_t j = 0; j < batch; j++)
            out[i + j] = samples[j].rate;
    }
    return MOPT_OK;
}

mopt_status mo_view_sample_parts(mo_view *view, size_t n, const double *t) {
    for (size_t i = 0; i < view->life->part_count; i++) {
        mo_sample *out = view->part_samples + i * MO_NODES;
        if (i == 0 || view->parts[i] != view->parts[i - 1]) {
            TRY(mo_view_sample(view->parts[i], n, t, out));
            continue;
        }
        for (size_t j = 0; j < n; j++)
            out[j] = (out - MO_NODES)[j];
    }
    return MOPT_OK;
}

mopt_status mo_view_next_break(mo_view *view, double from, double *to) {
    const mopt_life *life = view->life;
    const size_t next = mo_count_at_most(life->break_count, life->breaks, from);
    if (next < life->break_count)
        *to = mo_min(*to, life->breaks[next]);
    if (!life->has_callback)
        return MOPT_OK;
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    for (size_t i = mo_count_at_most(mesh->count, mesh->ends, from);; i++) {
        const mo_panel *panel;
        TRY(mo_mesh_panel(mesh, i, &panel));
        if (!panel || panel->end >= *to)
            return MOPT_OK;
        if (panel->ends_at_break && panel->end > from)
            *to = panel->end;
    }
}

typedef struct {
    mo_view *view;
    double level;
} level_search;

static mopt_status excess_over_level(void *context, double t, double *excess) {
    const level_search *search = context;
    mo_sample sample;
    TRY(mo_view_sample(search->view, 1, (const double[]){mo_min(t, MO_MESH_LARGEST / 2)}, &sample));
    *excess = sample.total - search->level;
    return MOPT_OK;
}

mopt_status mo_view_age_at(mo_view *view, double cumulative, double *age) {
    *age = cumulative;
    if (cumulative == 0 || cumulative == INFINITY)
        return MOPT_OK;
    if (view->life->kind->age_at) {
        *age = view->life->kind->age_at(view->life, cumulative);
        return MOPT_OK;
    }
    mo_mesh *mesh;
    TRY(mo_view_mesh(view, &mesh));
    level_search search = {view, cumulative};
    return mo_find_crossing((mo_function){excess_over_level, &search}, mesh->scale, 0, age);
}
