/* Tabulating components. A life's view and meshes are dropped once its curves are copied, so a
 * component keeps a few kilobytes. */
#include "group/plant.h"

#include "life/repeated.h"

/* How far past its longest life a group's interval can pay. */
#define LIVES_BY_BLOCK 4.0
#define LIVES_BY_AGE 16.0

/* The search treats a cap this many times further off as none. */
#define FARTHEST_CAP 1e12

mopt_status mo_plant_open(mo_plant *plant, const mopt_group *m, mopt_result *result, mo_work work) {
    *plant =
        (mo_plant){m, work, {&result->scratch, work.err}, &result->progress, .count = m->count};
    MO_TAKE(work, plant->parts, m->count);
    for (size_t i = 0; i < m->count; i++)
        plant->parts[i] =
            (mo_part){.component = &m->components[i], .cap = m->components[i].cap, .mean = NAN};
    return MOPT_OK;
}

typedef struct {
    mo_plant *plant;
    mo_part *part;
    mo_view view;
    mo_renewal renewal; /* under AGE only its first curve is used */
    mo_curve uptime;
} tabulator;

static mopt_status open_tabulator(tabulator *job, mo_plant *plant, mo_part *part) {
    const mopt_group *m = plant->model;
    const mo_component *c = part->component;
    mo_arena_rewind(plant->scratch.arena);
    *job = (tabulator){.plant = plant, .part = part};
    TRY(mo_view_open(&job->view, c->life, MO_FOR_UPTIME, mo_min(m->tolerance / 4, 1e-9),
                     plant->scratch));
    /* Fewer failures than this hardly show beside the planned replacement. */
    const double planned = c->part_cost + m->setup_cost / (double)m->count;
    const double floor = mo_min(planned / (c->failure_cost + c->part_cost), 1);
    TRY(mo_view_renewal(&job->view, m->tolerance / 2, floor, &job->renewal));
    mo_estimate mean;
    TRY(mo_view_mean(&job->view, &mean));
    part->mean = mean.value;
    part->scale = job->renewal.source.scale;
    const double never = (c->failure_cost + c->part_cost) / mean.value;
    part->never = (mo_estimate){never, never * (mean.error / mean.value + DBL_EPSILON)};
    return MOPT_OK;
}

static mopt_status extend_part(tabulator *job, double to) {
    mo_part *part = job->part;
    if (job->plant->model->block) {
        TRY(mo_renewal_extend(&job->renewal, to));
        part->second = job->renewal.later;
    } else {
        TRY(mo_renewal_extend_first(&job->renewal, to));
        TRY(mo_curve_integrate_complement(&job->renewal.first, job->plant->model->tolerance / 100,
                                          &job->uptime, job->plant->scratch));
        part->second = job->uptime;
    }
    part->failed = job->renewal.first;
    part->reach =
        !job->plant->model->block && part->failed.after == 1 ? INFINITY : part->second.end;
    return MOPT_OK;
}

static mopt_status keep_curves(const tabulator *job) {
    mo_curve *curves[] = {&job->part->failed, &job->part->second};
    for (int i = 0; i < 2; i++)
        MO_ASSIGN(curves[i]->pieces,
                  mo_take_copy(job->plant->work, curves[i]->count, sizeof(mo_piece),
                               curves[i]->pieces, curves[i]->count));
    return MOPT_OK;
}

/* The longest interval at which the part might cost less than it does alone. A renewal function is
 * at least T / mean - 1; under AGE the whole range is cheap to have. */
static double useful_reach(const mo_plant *plant, const mo_part *part) {
    const double limit = mo_min(plant->longest, part->cap);
    const double room = part->never.value - part->alone.y;
    if (!plant->model->block || !(room > 0))
        return limit;
    return mo_min(part->component->failure_cost / room, limit);
}

static mopt_status survey_part(mo_plant *plant, mo_part *part) {
    tabulator job;
    TRY(open_tabulator(&job, plant, part));
    const double limit = mo_min(plant->longest, part->cap);
    double to = plant->model->block ? mo_min(part->scale, limit) : limit;
    for (;;) {
        TRY(extend_part(&job, to));
        TRY(mo_part_find_optimum(plant, part));
        to = mo_min(useful_reach(plant, part), 4 * part->reach);
        if (to <= part->reach)
            return keep_curves(&job);
    }
}

static mopt_status find_longest_interval(mo_plant *plant) {
    const mopt_group *m = plant->model;
    if (m->allowed) {
        plant->longest = m->allowed[m->allowed_count - 1];
        return MOPT_OK;
    }
    for (size_t i = 0; i < plant->count; i++) {
        const mo_part *part = &plant->parts[i];
        tabulator job;
        TRY(open_tabulator(&job, plant, &plant->parts[i]));
        const double life = mo_clamp(part->mean, part->scale, 1e6 * part->scale);
        const double lives = m->block ? LIVES_BY_BLOCK : LIVES_BY_AGE;
        plant->longest = mo_max(plant->longest, lives * life);
        TRY(mo_report_progress(plant->progress, 0.05 * (double)i / (double)plant->count,
                               plant->work.err));
    }
    const double out_of_sight = FARTHEST_CAP * plant->longest;
    for (mo_part *part = plant->parts; part < plant->parts + plant->count; part++) {
        if (part->cap > out_of_sight)
            part->cap = INFINITY;
        else
            plant->longest = mo_max(plant->longest, part->cap);
    }
    return MOPT_OK;
}

mopt_status mo_plant_survey(mo_plant *plant) {
    const mopt_group *m = plant->model;
    TRY(find_longest_interval(plant));
    plant->shortest = plant->longest;
    for (size_t i = 0; i < plant->count; i++) {
        mo_part *part = &plant->parts[i];
        TRY(survey_part(plant, part));
        /* A group at a shorter interval would cost more than its members do alone. */
        const double least = part->component->part_cost + m->setup_cost / (double)plant->count;
        plant->shortest = mo_min(mo_min(least / part->alone.y, part->alone.x), plant->shortest);
        TRY(mo_report_progress(plant->progress, 0.05 + 0.55 * (double)i / (double)plant->count,
                               plant->work.err));
    }
    return MOPT_OK;
}

mopt_status mo_plant_cover(mo_plant *plant, const double *intervals, bool *grew) {
    const bool optimizing = plant->longest > 0;
    *grew = false;
    for (size_t i = 0; i < plant->count; i++) {
        mo_part *part = &plant->parts[i];
        if (!isnan(part->mean) && (intervals[i] <= part->reach || intervals[i] == INFINITY))
            continue;
        *grew = true;
        tabulator job;
        TRY(open_tabulator(&job, plant, part));
        /* With room to spare, so that the next plan is likely to be covered too. */
        if (intervals[i] < INFINITY)
            TRY(extend_part(&job, optimizing ? 2 * intervals[i] : intervals[i]));
        if (optimizing) {
            const mo_xy alone = part->alone;
            TRY(mo_part_find_optimum(plant, part));
            part->alone = alone;
        }
        TRY(keep_curves(&job));
        TRY(mo_report_progress(plant->progress, optimizing ? 0 : (double)i / (double)plant->count,
                               plant->work.err));
    }
    return MOPT_OK;
}
