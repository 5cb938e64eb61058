/* Adding a panel: try one, and if it is too rough, end it at the jump that it holds or halve it. */
#include "numeric/mesh_grow.h"

/* A known total needs its rate only to place optima roughly, and may come from another mesh. */
#define KNOWN_TOTAL_TOLERANCE 1e-8

/* A narrow feature costs a few dozen disagreements; a wrong total never stops causing them. */
enum { MOST_DISAGREEMENTS = 2000 };

/* A panel this narrow is a few doubles wide, and is taken as it is. */
#define NARROWEST (16 * DBL_EPSILON)

/* A rate that is infinite must still be so this share of its age later, to end the mesh. */
#define LASTING_INFINITY 1e-9

/* The widest panels allowed, in log t, by their distance from the scale as a factor either way.
 * Narrower ones cost more samples, and see the narrower features that mesh.h promises. */
#define NEAR_SCALE 0x1p5
#define FAR_FROM_SCALE 0x1p10
#define NEAR_PANEL_WIDTH (MO_LN2 / 2)
#define MIDDLE_PANEL_WIDTH MO_LN2
#define FAR_PANEL_WIDTH (4 * MO_LN2)

/* A panel's error over its roughness. It covers a faint jump or kink, whose coefficients fall
 * slowly; more would cost panels on smooth rates. */
#define PANEL_ERROR_MARGIN 4

/* This many panels get the whole tolerance. Later ones get less, at the cost of more panels, so
 * that the errors of thousands still add up to little. */
#define FULL_TOLERANCE_PANELS 24

/* An error within this multiple of rounding is accepted; less would halve panels in vain. */
#define PANEL_ROUNDING_MARGIN 8

/* A known total may differ from the integrated one by this much, since a caller's formula may
 * cancel near 0. A feature that adds less goes unnoticed. */
#define KNOWN_TOTAL_SLACK 1e-14

/* A change between two nodes is searched for a jump if it is this many times its neighbours' sum,
 * and until it shrinks to this share. A needless search costs samples; a jump that is not searched
 * for costs dozens of halvings. */
#define JUMP_CONTRAST 3
#define LEAST_JUMP_SHARE 0.25

/* The shares of its allowed error below which a panel's successor is twice as wide, or a little
 * wider. Doubling multiplies a smooth rate's error by up to 2^15; a refused panel is wasted. */
#define DOUBLE_WIDTH_BELOW 1e-4
#define WIDEN_BELOW 1e-2
#define SLIGHT_WIDENING 1.25

static double widest_panel(const mo_mesh *mesh) {
    const double ratio = mesh->end / mesh->scale;
    if (ratio < 1 / FAR_FROM_SCALE)
        return mo_clamp(log(1 / FAR_FROM_SCALE / ratio), MIDDLE_PANEL_WIDTH, FAR_PANEL_WIDTH);
    if (ratio < 1 / NEAR_SCALE)
        return mo_clamp(log(1 / NEAR_SCALE / ratio), NEAR_PANEL_WIDTH, MIDDLE_PANEL_WIDTH);
    if (ratio < NEAR_SCALE)
        return NEAR_PANEL_WIDTH;
    return ratio < FAR_FROM_SCALE ? MIDDLE_PANEL_WIDTH : FAR_PANEL_WIDTH;
}

static void space_nodes(mo_spacing *spacing, double width) {
    spacing->width = width;
    spacing->ratio = exp(width);
    for (int j = 1; j <= MO_DEGREE / 2; j++)
        spacing->factors[j - 1] = exp(width * mo_chebyshev_nodes[j]);
}

static void place_nodes(mo_mesh *mesh, mo_panel *panel, double barrier) {
    mo_spacing *spacing = &mesh->spacing;
    if (spacing->width != mesh->step)
        space_nodes(spacing, mesh->step);
    const double start = mesh->end;
    const double end = mo_min(start * spacing->ratio, barrier);
    if (end == barrier ||
        mesh->step < MO_NARROW_PANEL) /* rounding the end changes a narrow width */
        space_nodes(spacing, log1p((end - start) / start));
    panel->start = start;
    panel->end = end;
    panel->width = spacing->width;
    const double last = mo_max(end * (1 - DBL_EPSILON / 2), start);
    const double first = mo_min(start * (1 + DBL_EPSILON), last);
    panel->t[0] = first;
    panel->t[MO_DEGREE] = last;
    for (int j = 1; j <= MO_DEGREE / 2; j++) {
        panel->t[j] = mo_clamp(start * spacing->factors[j - 1], first, last);
        panel->t[MO_DEGREE - j] = mo_clamp(end / spacing->factors[j - 1], first, last);
    }
}

static mo_sample channel_before(const mo_mesh *mesh, const mo_panel *panel, size_t channel) {
    if (mesh->count > 0)
        return mo_panel_sample(mesh->panels[mesh->count - 1], channel, MO_DEGREE);
    if (channel == 0)
        return mesh->head;
    const double rate = panel->channels[channel].rate[0];
    return (mo_sample){rate, rate * panel->start, rate * panel->start * mesh->head.total};
}

/* Integrates a channel's rate. Returns its error as a share of what is allowed. */
static double integrate_channel(const mo_mesh *mesh, mo_panel *panel, size_t index,
                                double tolerance) {
    mo_channel *channel = &panel->channels[index];
    const mo_sample before = channel_before(mesh, panel, index);
    double per_log[MO_NODES];
    double least = INFINITY;
    double most = 0;
    for (int j = 0; j < MO_NODES; j++) {
        per_log[j] = panel->t[j] * channel->rate[j];
        least = mo_min(least, per_log[j]);
        most = mo_max(most, per_log[j]);
    }
    const double error = PANEL_ERROR_MARGIN * panel->width * mo_chebyshev_roughness(per_log);
    /* Each t is rounded, which no narrower panel would mend. */
    const double rounding = 2 * DBL_EPSILON * (most - least + panel->width * most);
    mo_chebyshev_integrate(per_log, before.total, panel->width, channel->total);
    const double jump = fabs(per_log[0] - panel->t[0] * before.rate);
    channel->error =
        before.error + error + rounding + DBL_EPSILON * (channel->total[MO_DEGREE] + 2 * jump);
    const double allowed = tolerance * mo_max(before.total, index != 1 ? mesh->source.floor : 0) /
                           mo_max(1, (double)mesh->count / FULL_TOLERANCE_PANELS);
    return error <= PANEL_ROUNDING_MARGIN * rounding ? 0 : error / allowed;
}

/* Puts the known totals in place of the integrated ones; false if the two disagree. */
static bool adopt_totals(mo_panel *panel, const mo_sample *samples, double own_error) {
    mo_channel *lead = &panel->channels[0];
    const mo_sample last = samples[MO_DEGREE];
    const double gap = (last.total - samples[0].total) - (lead->total[MO_DEGREE] - lead->total[0]);
    lead->error = 0;
    for (int j = 0; j < MO_NODES; j++) {
        lead->total[j] = samples[j].total;
        lead->error = mo_max(lead->error, samples[j].error);
    }
    /* The outer nodes lie a double or two inside the range that was integrated. */
    const double slivers = 4 * DBL_EPSILON * panel->end * mo_max(samples[0].rate, last.rate);
    return fabs(gap) <= KNOWN_TOTAL_TOLERANCE * last.total + 4 * (own_error + lead->error) +
                            slivers + KNOWN_TOTAL_SLACK;
}

static bool overflows(double t, mo_sample sample, const mo_mesh_source *source) {
    return !(t * sample.rate < MO_MESH_LARGEST) ||
           (source->lead_knows_total && sample.total == INFINITY);
}

/* Narrows the gap after `node` to the last double before the rate jumps or overflows. Leaves
 * next_jump alone if the rate turns out to be merely steep. */
static mopt_status locate_jump(mo_mesh *mesh, const mo_panel *panel, int node, bool to_infinity) {
    mo_xy left = {panel->t[node], panel->channels[0].rate[node]};
    mo_xy right = {panel->t[node + 1], panel->channels[0].rate[node + 1]};
    const double height = fabs(right.y - left.y);
    for (;;) {
        const double t = left.x + (right.x - left.x) / 2;
        if (t <= left.x || t >= right.x)
            break;
        mo_sample middle;
        TRY(mesh->source.lead(mesh->source.context, 1, &t, &middle));
        const bool past = to_infinity ? overflows(t, middle, &mesh->source)
                                      : fabs(middle.rate - left.y) > fabs(middle.rate - right.y);
        *(past ? &right : &left) = (mo_xy){t, middle.rate};
        if (!to_infinity && fabs(right.y - left.y) < height * LEAST_JUMP_SHARE)
            return MOPT_OK;
    }
    /* The panel's last node is the double before its end. */
    mesh->next_jump = right.x;
    return MOPT_OK;
}

static mopt_status look_for_jump(mo_mesh *mesh, const mo_panel *panel) {
    const double *rate = panel->channels[0].rate;
    double change[MO_NODES + 1] = {0}; /* from node j - 1 to node j */
    int node = 0;
    double sharpest = 0;
    for (int j = 1; j < MO_NODES; j++)
        change[j] = fabs(rate[j] - rate[j - 1]);
    for (int j = 1; j < MO_NODES; j++) {
        const double sharpness = change[j] - JUMP_CONTRAST * (change[j - 1] + change[j + 1]);
        if (sharpness > sharpest) {
            sharpest = sharpness;
            node = j - 1;
        }
    }
    return sharpest > 0 ? locate_jump(mesh, panel, node, false) : MOPT_OK;
}

/* The rate is infinite at a panel's first node. If it stays so, the mesh ends. Otherwise rounding
 * has put a pole a double or two from a break, and a known total can carry the mesh over it. */
static mopt_status meet_infinite_rate(mo_mesh *mesh, const mo_panel *panel, mo_sample *samples) {
    const mo_mesh_source *source = &mesh->source;
    const double t = mo_max(panel->t[MO_DEGREE], panel->start * (1 + LASTING_INFINITY));
    mo_sample later;
    TRY(source->lead(source->context, 1, &t, &later));
    mesh->finished = overflows(t, later, source);
    if (!mesh->finished && !(source->lead_knows_total && samples[0].total < INFINITY))
        return MO_INACCURATE(mesh->work.err, "the %s is infinite at t = %g, but not after it",
                             source->name, panel->t[0]);
    for (int j = 0; j < MO_NODES && !mesh->finished && panel->width <= NARROWEST; j++)
        samples[j].rate = 0;
    return MOPT_OK;
}

/* Fills the panel, and gives its error as a share of what is allowed. */
static mopt_status try_panel(mo_mesh *mesh, mo_panel *panel, double *excess) {
    const mo_mesh_source *source = &mesh->source;
    mo_channel *lead = &panel->channels[0];
    mo_sample samples[MO_NODES];
    /* Unless a break lies between them, a panel starts with the value that the last one ended on.
     */
    const mo_panel *previous = mesh->count > 0 ? mesh->panels[mesh->count - 1] : NULL;
    const size_t known = previous && !previous->ends_at_break && !source->lead_knows_total &&
                         panel->width > MO_NARROW_PANEL;
    if (known)
        samples[0] = mo_panel_sample(previous, 0, MO_DEGREE);
    TRY(source->lead(source->context, MO_NODES - known, panel->t + known, samples + known));
    *excess = INFINITY;
    if (overflows(panel->t[0], samples[0], source))
        TRY(meet_infinite_rate(mesh, panel, samples));
    for (int j = 0; j < MO_NODES; j++) {
        lead->rate[j] = samples[j].rate;
        if (overflows(panel->t[j], samples[j], source))
            return j > 0 ? locate_jump(mesh, panel, j - 1, true) : MOPT_OK;
    }
    const bool narrowest = panel->width <= NARROWEST;
    double worst = integrate_channel(
        mesh, panel, 0,
        mo_max(source->tolerance, source->lead_knows_total * KNOWN_TOTAL_TOLERANCE));
    if (worst > 1 && !narrowest)
        return look_for_jump(mesh, panel);
    if (source->lead_knows_total) {
        const double own_error = lead->error - channel_before(mesh, panel, 0).error;
        if (!adopt_totals(panel, samples, own_error) && !narrowest) {
            mesh->disagreements++;
            return MOPT_OK;
        }
    }
    for (size_t c = 1; c < source->channel_count && (worst <= 1 || narrowest); c++) {
        source->follow(source->context, panel, c);
        worst = mo_max(worst, integrate_channel(mesh, panel, c, source->tolerance));
    }
    *excess = narrowest ? 0 : worst;
    return MOPT_OK;
}

/* The age that the next panel must not cross: a break, a jump that was found, or the limit. */
static double next_barrier(mo_mesh *mesh) {
    const mo_mesh_source *source = &mesh->source;
    while (mesh->next_break < source->break_count && source->breaks[mesh->next_break] <= mesh->end)
        mesh->next_break++;
    double barrier = mesh->next_jump > mesh->end ? mesh->next_jump : MO_MESH_LARGEST;
    if (mesh->next_break < source->break_count)
        barrier = mo_min(barrier, source->breaks[mesh->next_break]);
    return barrier;
}

static mopt_status check_budget(const mo_mesh *mesh) {
    if (mesh->disagreements >= MOST_DISAGREEMENTS)
        return MO_FAIL(mesh->work.err, MOPT_ERROR_CALLBACK_FAILED,
                       "the cumulative callback is not the integral of the %s near t = %g",
                       mesh->source.name, mesh->end);
    if (mesh->count >= MO_MOST_PANELS)
        return MO_INACCURATE(
            mesh->work.err,
            "the %s is too rough to integrate: %d pieces reached only t = %g. It "
            "may be noisy (set a looser tolerance), or swing for ever without a trend",
            mesh->source.name, MO_MOST_PANELS, mesh->end);
    return MOPT_OK;
}

static mopt_status keep_panel(mo_mesh *mesh, mo_panel *panel) {
    size_t capacity = mesh->capacity;
    MO_GROW(mesh->work, mesh->ends, mesh->count, capacity);
    if (capacity > mesh->capacity)
        MO_ASSIGN(mesh->panels, mo_take_copy(mesh->work, capacity, sizeof(mo_panel *), mesh->panels,
                                             mesh->count));
    mesh->capacity = capacity;
    mesh->panels[mesh->count] = panel;
    mesh->ends[mesh->count++] = mesh->end = panel->end;
    mesh->finished =
        panel->end >= MO_MESH_LARGEST || panel->channels[0].total[MO_DEGREE] > mesh->source.ceiling;
    return MOPT_OK;
}

mopt_status mo_mesh_grow(mo_mesh *mesh) {
    mo_panel *panel;
    MO_ASSIGN(panel, mo_take(mesh->work, 1,
                             sizeof *panel + mesh->source.channel_count * sizeof(mo_channel)));
    mesh->step = mo_min(mesh->step, widest_panel(mesh));
    while (!mesh->finished) {
        TRY(check_budget(mesh));
        TRY(mo_poll(mesh->work));
        const double barrier = next_barrier(mesh);
        place_nodes(mesh, panel, barrier);
        double excess;
        TRY(try_panel(mesh, panel, &excess));
        if (excess <= 1) {
            mesh->step *= excess < DOUBLE_WIDTH_BELOW ? 2
                          : excess < WIDEN_BELOW      ? SLIGHT_WIDENING
                                                      : 1;
            panel->ends_at_break = panel->end == barrier;
            return keep_panel(mesh, panel);
        }
        if (next_barrier(mesh) >= panel->end)
            mesh->step = mo_max(panel->width / 2, NARROWEST / 4);
    }
    return MOPT_OK;
}
