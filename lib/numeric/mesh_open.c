/* Finding a rate's time scale, and the age below which a power law can stand in for it.
 *
 * The search climbs from a tiny t rather than start at 1: formulas for a hazard tend to be harmless
 * near 0 but to break down far beyond the life's end, so it must not overshoot by much. */
#include "numeric/mesh_open.h"

/* The range of the search, and its step: a longer one is quicker, and overshoots further. */
#define FIRST_PROBE 0x1p-80
#define SMALLEST_PROBE 1e-290
#define LARGEST_PROBE (1e4 * MO_GREATEST_TIME)
#define PROBE_FACTOR 4.0

/* While the total at the first probe is above this, the probe moves down by this factor. A lower
 * start costs probes on the way back; a higher one may lie past an early peak. */
#define SMALL_FIRST_TOTAL 1e-3
#define PROBE_RETREAT 0x1p-32

/* A total below this, which grew by less than this factor in a step, allows a double step. Bolder
 * values save probes, and risk asking about ages far beyond the life. */
#define FAINT_TOTAL 1e-18
#define SLOW_PROBE_GROWTH 1e6

/* The longest step, which the search keeps in hand at its end and takes past the last break. */
#define LONGEST_PROBE_STEP (PROBE_FACTOR * PROBE_FACTOR)

/* The first panel starts at most at these shares of the scale, of an age at which the rate was seen
 * to fall, and of the first break. Smaller shares cost panels, and see earlier features. */
#define START_PER_SCALE 0x1p-22
#define START_PER_EARLY_PEAK 0x1p-12
#define START_PER_FIRST_BREAK 0x1p-4

/* The start moves down by this factor until the power law fits. Longer steps save fits, and leave
 * more panels than were needed. */
#define START_RETREAT 0x1p-8

/* The bounds on the start and the scale, which keep a panel's products within doubles. */
#define EARLIEST_START 1e-300
#define GREATEST_MESH_SCALE (1e20 * MO_GREATEST_TIME)

/* The ratio between the ages that the power law is fitted to: wider is less noisy, and less local.
 */
#define HEAD_SPACING 16

/* The power law's error over what the drift of its power suggests. It allows for a second, slower
 * power that is only beginning to show; more would move the start down needlessly. */
#define HEAD_ERROR_MARGIN 8

/* A smaller power cannot be told from a rate like 1/t, which has no integral. The error is then
 * taken to be t * rate over the whole range of log t in doubles. */
#define LEAST_HEAD_POWER 1e-6
#define WHOLE_LOG_RANGE 1000

/* The total left to the power law when there is one channel. Less costs panels. */
#define NEGLIGIBLE_HEAD 1e-7

/* A head with a greater error has no integral; one whose known total grows as a smaller power does
 * not start from 0. Stricter values would refuse lives of very small shape. */
#define GREATEST_HEAD_ERROR 1e-3
#define LEAST_KNOWN_HEAD_POWER 1e-5

static mopt_status probe(const mo_mesh *mesh, double t, mo_sample *sample) {
    return mesh->source.lead(mesh->source.context, 1, &t, sample);
}

/* The total at t, or a stand-in that is right to a factor of the local power. */
static mopt_status probe_size(const mo_mesh *mesh, double t, double *size) {
    mo_sample sample;
    TRY(probe(mesh, t, &sample));
    *size = mesh->source.lead_knows_total ? sample.total : t * sample.rate;
    return MOPT_OK;
}

static mopt_status sharpen_scale(mo_mesh *mesh) {
    double factor = PROBE_FACTOR;
    for (int i = 0; i < 2; i++) {
        factor = sqrt(factor);
        double size;
        TRY(probe_size(mesh, mesh->scale / factor, &size));
        if (size >= 1)
            mesh->scale /= factor;
    }
    return MOPT_OK;
}

/* For a total that stays below 1, the scale is where it grows fastest. */
static mopt_status find_scale(mo_mesh *mesh) {
    const mo_mesh_source *source = &mesh->source;
    double t = FIRST_PROBE;
    double size;
    TRY(probe_size(mesh, t, &size));
    while (size > SMALL_FIRST_TOTAL && t * PROBE_RETREAT > SMALLEST_PROBE) {
        t *= PROBE_RETREAT;
        TRY(probe_size(mesh, t, &size));
    }
    double total = 0;
    double fastest = 0;
    double before = 0;
    const double last_break = source->break_count ? source->breaks[source->break_count - 1] : 0;
    mesh->scale = last_break;
    const double last = source->lead_knows_total ? MO_MESH_LARGEST : LARGEST_PROBE;
    while (t < mo_min(mo_max(last, LONGEST_PROBE_STEP * last_break), MO_MESH_LARGEST) /
                   LONGEST_PROBE_STEP) {
        const bool is_faint = size > 0 && size < FAINT_TOTAL && size < SLOW_PROBE_GROWTH * before;
        before = size;
        t *= is_faint ? LONGEST_PROBE_STEP : PROBE_FACTOR;
        TRY(probe_size(mesh, t, &size));
        if (size < before && before > source->tolerance * source->floor)
            mesh->start = mo_min(mesh->start, t * START_PER_EARLY_PEAK);
        const double growth = source->lead_knows_total ? size - total : size * log(PROBE_FACTOR);
        total += growth;
        if (growth > fastest || total >= 1) {
            fastest = growth;
            mesh->scale = t;
        }
        if (total >= 1)
            return sharpen_scale(mesh);
    }
    if (!source->lead_knows_total && mesh->scale > MO_GREATEST_TIME)
        mesh->scale = INFINITY; /* still growing where the search ended */
    if (mesh->scale == 0 && source->lead_knows_total)
        mesh->scale = 1; /* nothing ever happens, so any scale will do */
    if (mesh->scale == 0)
        return MO_INACCURATE(mesh->work.err,
                             "the %s is 0 at every age tried; if it has a narrow peak, name its "
                             "ages with mopt_life_with_breaks",
                             source->name);
    return MOPT_OK;
}

/* Fits the power law through the start and a point below, and its error from a third. */
static mopt_status fit_head(mo_mesh *mesh) {
    const double t[3] = {mesh->start, mesh->start / HEAD_SPACING,
                         mesh->start / (HEAD_SPACING * HEAD_SPACING)};
    mo_sample s[3];
    TRY(mesh->source.lead(mesh->source.context, 3, t, s));
    const double power = 1 + log(s[0].rate / s[1].rate) / log(HEAD_SPACING);
    const double lower_power = 1 + log(s[1].rate / s[2].rate) / log(HEAD_SPACING);
    mesh->head = s[0];
    mesh->head_power = power > 0 && power < INFINITY ? power : 1;
    if (mesh->source.lead_knows_total)
        return MOPT_OK;
    mesh->head.total = t[0] * s[0].rate / mesh->head_power;
    const double drift =
        HEAD_ERROR_MARGIN * (fabs(power - lower_power) + DBL_EPSILON) / (power * power);
    if (power > LEAST_HEAD_POWER && drift < INFINITY)
        mesh->head.error = mesh->head.total * drift;
    else
        mesh->head.error =
            WHOLE_LOG_RANGE * (t[0] * s[0].rate + t[1] * s[1].rate + t[2] * s[2].rate);
    return MOPT_OK;
}

static mopt_status check_head(const mo_mesh *mesh, double negligible) {
    const mo_sample head = mesh->head;
    const char *name = mesh->source.name;

    if (!mesh->source.lead_knows_total && !(head.error < GREATEST_HEAD_ERROR && head.total < 1))
        return MO_INACCURATE(mesh->work.err,
                             "the %s grows too fast toward t = 0 to be integrated: it is %g at %g",
                             name, head.rate, mesh->start);
    if (head.total > negligible && mesh->start * head.rate < LEAST_KNOWN_HEAD_POWER * head.total)
        return MO_FAIL(mesh->work.err, MOPT_ERROR_CALLBACK_FAILED,
                       "the cumulative %s must start from 0, but is %g at t = %g", name, head.total,
                       mesh->start);
    if (!(head.total < 1))
        return MO_OVER_LIMIT(mesh->work.err, "most failures come before the least age searched, %g",
                             mesh->start);
    return MOPT_OK;
}

mopt_status mo_mesh_open(mo_mesh *mesh, const mo_mesh_source *source, mo_work work) {
    *mesh = (mo_mesh){.source = *source, .work = work, .start = INFINITY, .step = INFINITY};
    TRY(find_scale(mesh));
    if (mesh->scale > GREATEST_MESH_SCALE)
        return MO_OVER_LIMIT(work.err, "the %s's time scale is beyond the limit of %g",
                             source->name, MO_GREATEST_TIME);
    mesh->start = mo_min(mesh->start, mesh->scale * START_PER_SCALE);
    if (source->break_count > 0)
        mesh->start = mo_min(mesh->start, source->breaks[0] * START_PER_FIRST_BREAK);
    if (source->latest_start > 0)
        mesh->start = mo_min(mesh->start, source->latest_start);
    mesh->start = mo_max(mesh->start, EARLIEST_START);
    /* Later channels count as constant below the start, so little may have happened there. */
    const double negligible = source->channel_count > 1 ? source->tolerance : NEGLIGIBLE_HEAD;
    for (;;) {
        TRY(fit_head(mesh));
        const double allowed = source->tolerance * mo_max(mesh->head.total, source->floor);
        const bool settled = source->lead_knows_total || mesh->head.error <= allowed;
        if ((settled && mesh->head.total <= negligible) || mesh->start < SMALLEST_PROBE)
            break;
        mesh->start *= START_RETREAT;
    }
    mesh->end = mesh->start;
    return check_head(mesh, negligible);
}
