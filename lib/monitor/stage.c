#include "monitor/stage.h"

#include "numeric/kronrod.h"

/* No formula overflows before this age. */
#define LATEST_STAGE_END 1e200

/* How near a bounded H must come to its limit to have reached it: just clear of rounding. */
#define FINAL_TOTAL_GAP 1e-14

/* Of Gauss's formula on a smooth stretch, over the tolerance. Less makes more stretches. */
#define SMOOTH_TOLERANCE_SHARE 1e-3

/* A stretch from 0 is split at this share of its end. Less reaches a negligible chance sooner, and
 * leaves more to split. */
#define FIRST_STRETCH_SHARE 0x1p-8

/* Splitting stops here: at a pole it would never end. */
#define NARROWEST_STRETCH 1e-13
#define EARLIEST_STRETCH_END 1e-200
enum { MOST_STRETCHES = 100000 };

/* A hazard that falls by this factor between these distances after a break is infinite there. */
#define POLE_FALL 1.001
#define NEAR_POLE 1e-12
#define FURTHER_FROM_POLE 1e-9

/* Within this share of its age, a pole counts as a break and not as steepness. Less would make the
 * search's steps needlessly short. */
#define POLE_WIDTH 0.02

/* The square root of a hump's relative second derivative in log t, times this, is the peak that it
 * would have with all the chance. */
#define HUMP_PEAK_SHARE 0.33

/* Humps lower than the first, or in stretches narrower than the second, may be rounding. */
#define LOWEST_HUMP 1e-4
#define NARROWEST_HUMP 1e-4

/* A hump this steep counts as abrupt. Less would spend estimates on ripples that the grid shows. */
#define ABRUPT_STEEPNESS 1.5

/* In steps of effort: a sample of one part of a life, and of a part that the host computes. Given
 * only a hazard, the library reads its own mesh and leaves the host alone. */
#define SAMPLE_EFFORT 3.0
#define CALLBACK_SAMPLE_EFFORT 45.0

static double stage_sample_effort(const mopt_life *life) {
    if (life->kind == &mo_callback_kind && life->callbacks.cumulative)
        return CALLBACK_SAMPLE_EFFORT;
    double effort = SAMPLE_EFFORT;
    for (size_t i = 0; i < life->part_count; i++)
        effort += stage_sample_effort(life->parts[i]);
    return effort;
}

static mopt_status add_stage_age(mo_cuts *list, double age, mo_work work) {
    MO_GROW(work, list->ages, list->count, list->capacity);
    list->ages[list->count++] = age;
    return MOPT_OK;
}

mopt_status mo_stage_chance(mo_stage *stage, double from, double to, mo_estimate *chance) {
    mo_sample ends[2];
    TRY(mo_view_sample(&stage->view, 2, (const double[]){from, to}, ends));
    const double alive = exp(-ends[0].total);
    *chance = (mo_estimate){mo_weighted(alive, -expm1(ends[0].total - ends[1].total)),
                            mo_weighted(alive, ends[0].error) +
                                mo_weighted(exp(-ends[1].total), ends[1].error)};
    return MOPT_OK;
}

mopt_status mo_stage_age_leaving(mo_stage *stage, double share, double *age) {
    *age = stage->end;
    if (stage->is_fixed)
        return MOPT_OK;
    const double total = stage->final_total;
    const double level =
        total < 1 ? -log1p((1 - share) * expm1(-total)) : -log(share + (1 - share) * exp(-total));
    TRY(mo_view_age_at(&stage->view, mo_min(level, total * (1 - FINAL_TOTAL_GAP)), age));
    *age = mo_min(*age, stage->end);
    return MOPT_OK;
}

mopt_status mo_stage_time_until(mo_stage *stage, double t, double *time) {
    if (stage->is_fixed || t == INFINITY) {
        *time = mo_min(t, stage->mean.value);
        return MOPT_OK;
    }
    mo_mesh *mesh;
    mo_sample channels[MO_MOST_CHANNELS];
    TRY(mo_view_mesh(&stage->view, &mesh));
    TRY(mo_mesh_at(mesh, t, channels));
    *time = channels[MO_UPTIME].total;
    return MOPT_OK;
}

mopt_status mo_stage_read(mo_stage *stage, mo_stage_figure figure, size_t n, const double *ages,
                          double *out) {
    if (figure == MO_STAGE_TIME) {
        for (size_t i = 0; i < n; i++)
            TRY(mo_stage_time_until(stage, ages[i], &out[i]));
        return MOPT_OK;
    }
    for (size_t first = 0; first < n; first += MO_NODES) {
        const size_t batch = mo_min_size(n - first, MO_NODES);
        mo_sample at[MO_NODES];
        TRY(mo_view_sample(&stage->view, batch, ages + first, at));
        for (size_t i = 0; i < batch; i++)
            out[first + i] = figure == MO_STAGE_TOTAL ? at[i].total : mo_density_of(at[i]);
    }
    return MOPT_OK;
}

static mopt_status find_stage_end(mo_stage *stage) {
    double age;
    TRY(mo_view_age_at(&stage->view, -log(MO_NEGLIGIBLE_CHANCE), &age));
    if (age == INFINITY) {
        TRY(mo_view_final_cumulative(&stage->view, &stage->final_total));
        TRY(mo_stage_age_leaving(stage, MO_NEGLIGIBLE_CHANCE, &age));
    }
    stage->end = mo_min(age, LATEST_STAGE_END);
    return MOPT_OK;
}

static mopt_status find_stage_breaks(mo_stage *stage) {
    mo_view *view = &stage->view;
    TRY(add_stage_age(&stage->poles, 0, view->work)); /* harmless if it is none */
    for (double age = 0;;) {
        double next = stage->end;
        TRY(mo_view_next_break(view, age, &next));
        if (!(next < stage->end))
            return MOPT_OK;
        age = next;
        const double t[] = {age, age * (1 + NEAR_POLE), age * (1 + FURTHER_FROM_POLE)};
        mo_sample at[3];
        TRY(mo_view_sample(view, 3, t, at));
        TRY(add_stage_age(&stage->breaks, age, view->work));
        TRY(add_stage_age(&stage->abrupt, age, view->work));
        if (at[0].total == 0)
            stage->safe_age = age;
        if (at[1].rate > POLE_FALL * at[2].rate)
            TRY(add_stage_age(&stage->poles, age, view->work));
    }
}

static bool is_just_after(const mo_cuts *ages, double t) {
    const size_t passed = mo_count_at_most(ages->count, ages->ages, t);
    return passed > 0 && t < ages->ages[passed - 1] * (1 + POLE_WIDTH);
}

static void note_steepness(mo_stage *stage, double t, double steepness) {
    stage->steepness = mo_max(steepness, stage->steepness);
    if (steepness > 1)
        stage->steep_until = mo_max(t, stage->steep_until);
}

/* A small share of a mixture makes a hump that is low, yet needs steps as short as a tall one.
 * `heights` is the density of log t at the nodes of a smooth stretch. */
static mopt_status note_humps(mo_stage *stage, const double *t, const double *heights) {
    if (t[MO_GAUSS_NODES - 1] < t[0] * (1 + NARROWEST_HUMP))
        return MOPT_OK;
    for (int i = 1; i + 1 < MO_GAUSS_NODES; i++) {
        if (!(heights[i] > LOWEST_HUMP) || is_just_after(&stage->breaks, t[i - 1]))
            continue;
        const double before = log(t[i] / t[i - 1]);
        const double after = log(t[i + 1] / t[i]);
        const double slope_fall =
            (heights[i] - heights[i - 1]) / before - (heights[i + 1] - heights[i]) / after;
        const double steepness =
            HUMP_PEAK_SHARE * sqrt(mo_max(2 * slope_fall / (before + after) / heights[i], 0));
        note_steepness(stage, t[i], steepness);
        if (steepness > ABRUPT_STEEPNESS)
            TRY(add_stage_age(&stage->abrupt, t[i], stage->view.work));
    }
    return MOPT_OK;
}

static mopt_status judge_stretch(mo_stage *stage, double from, double to, bool *is_smooth) {
    double t[MO_GAUSS_NODES];
    double heights[MO_GAUSS_NODES];
    mo_sample at[MO_GAUSS_NODES];
    mo_estimate chance;
    for (int i = 0; i < MO_GAUSS_NODES; i++)
        t[i] = from + (to - from) * mo_kronrod_nodes[2 * i + 1];
    TRY(mo_view_sample(&stage->view, MO_GAUSS_NODES, t, at));
    TRY(mo_stage_chance(stage, from, to, &chance));
    double sum = 0;
    for (int i = 0; i < MO_GAUSS_NODES; i++) {
        const double density = mo_density_of(at[i]);
        sum += mo_gauss_weights[i] * (to - from) * density;
        heights[i] = t[i] * density / -expm1(-stage->final_total);
        if (!is_just_after(&stage->poles, t[i]))
            note_steepness(stage, t[i], heights[i]);
    }
    const double share =
        SMOOTH_TOLERANCE_SHARE * mo_min(stage->view.tolerance, MO_DEFAULT_TOLERANCE);
    const double allowed = share * (chance.value + MO_NEGLIGIBLE_CHANCE) + chance.error;
    *is_smooth = fabs(sum - chance.value) <= allowed || chance.value < MO_NEGLIGIBLE_CHANCE ||
                 to - from < NARROWEST_STRETCH * to || to < EARLIEST_STRETCH_END;
    if (*is_smooth)
        TRY(note_humps(stage, t, heights));
    return mo_poll(stage->view.work);
}

/* Cuts the range up to `end` into smooth stretches. `pending` is scratch. */
static mopt_status add_smooth_stretches(mo_stage *stage, double end, mo_cuts *pending) {
    const mo_work work = stage->view.work;
    TRY(add_stage_age(pending, end, work));
    while (pending->count > 0) {
        if (stage->smooth.count > MOST_STRETCHES)
            return MO_OVER_LIMIT(work.err, "a life has too rough a density to be monitored");
        const double from = stage->smooth.ages[stage->smooth.count - 1];
        const double to = pending->ages[pending->count - 1];
        bool is_smooth;
        TRY(judge_stretch(stage, from, to, &is_smooth));
        const double middle = from > 0 ? sqrt(from) * sqrt(to) : to * FIRST_STRETCH_SHARE;
        pending->count -= is_smooth;
        TRY(is_smooth ? add_stage_age(&stage->smooth, to, work)
                      : add_stage_age(pending, middle, work));
    }
    return MOPT_OK;
}

mopt_status mo_stage_open(mo_stage *stage, const mopt_life *life, double fixed, double tolerance,
                          mo_work work) {
    *stage = (mo_stage){.is_fixed = !life, .end = life ? INFINITY : fixed, .final_total = INFINITY};
    if (!life) {
        stage->mean.value = stage->safe_age = fixed;
        stage->final_total = fixed < INFINITY ? INFINITY : 0;
        return fixed < INFINITY ? add_stage_age(&stage->breaks, fixed, work) : MOPT_OK;
    }
    stage->effort = stage_sample_effort(life);
    TRY(mo_view_open(&stage->view, life, MO_FOR_UPTIME, tolerance, work));
    TRY(find_stage_end(stage));
    TRY(mo_view_mean(&stage->view, &stage->mean));
    TRY(find_stage_breaks(stage));
    TRY(mo_view_cuts(&stage->view, 0, stage->end, 0, &stage->cuts));
    TRY(add_stage_age(&stage->smooth, 0, work));
    mo_cuts pending = {NULL, 0, 0};
    for (size_t i = 1; i < stage->cuts.count; i++)
        TRY(add_smooth_stretches(stage, stage->cuts.ages[i], &pending));
    if (stage->abrupt.count > 0)
        stage->abrupt.count = mo_sort_unique(stage->abrupt.count, stage->abrupt.ages);
    return MOPT_OK;
}
