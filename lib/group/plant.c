/* Finding and tabulating classes. A life's view and meshes are dropped once its curves are copied,
 * so a class keeps a few kilobytes. */
#include "group/plant.h"

#include "life/equal.h"
#include "life/repeated.h"

/* The longest interval tried is some mean lives, or the age that few survive if that is later, as
 * in a mixture with a small strong batch. Further would cost time, above all under BLOCK. */
#define LIVES_BY_BLOCK 4.0
#define LIVES_BY_AGE 16.0
#define LAST_SURVIVORS_BY_BLOCK 1e-3
#define LAST_SURVIVORS_BY_AGE 1e-7

/* A heavy tail is followed for this many times the life's scale. */
#define LONGEST_TAIL 1e6

/* A curve grows by this factor between searches: more saves searches, and may overshoot. */
#define REACH_GROWTH 4.0

/* A plan's intervals are covered this many times over, so that the next plan's likely are too. */
#define SPARE_REACH 2.0

/* Shares of the tolerance for a life's own values, its renewal function and its uptime. Smaller
 * ones take more pieces. A life's values are cheap, so they are never rougher than the last. */
#define LIFE_ERROR_SHARE 0.25
#define RENEWAL_ERROR_SHARE 0.5
#define UPTIME_ERROR_SHARE 0.01
#define ROUGHEST_LIFE_ERROR 1e-9

/* Shares of the work, for progress reports. */
#define DONE_WITH_RANGE 0.05
#define DONE_WITH_CURVES 0.6

/* The search treats a cap this many times further off as none. */
#define FARTHEST_CAP 1e12

static bool are_like(const mo_component *a, const mo_component *b) {
    return a->part_cost == b->part_cost && a->failure_cost == b->failure_cost && a->cap == b->cap &&
           mo_life_equal(a->life, b->life);
}

/* Through a hash table that is at most half full. */
static mopt_status find_classes(mo_plant *plant) {
    const size_t slots = 2 * plant->count + 1;
    size_t *class_at;
    MO_TAKE(plant->work, class_at, slots);
    for (size_t slot = 0; slot <= 2 * plant->count; slot++)
        class_at[slot] = SIZE_MAX;
    for (size_t i = 0; i < plant->count; i++) {
        const mo_component *c = &plant->model->components[i];
        uint64_t hash = mo_hash_number(mo_life_hash(c->life), c->cap);
        hash = mo_hash_number(mo_hash_number(hash, c->part_cost), c->failure_cost);
        size_t slot = (size_t)(hash % slots);
        while (class_at[slot] != SIZE_MAX && !are_like(plant->classes[class_at[slot]].component, c))
            slot = (slot + 1) % slots;
        if (class_at[slot] == SIZE_MAX) {
            class_at[slot] = plant->class_count++;
            plant->classes[class_at[slot]] = (mo_class){.component = c, .cap = c->cap, .mean = NAN};
        }
        plant->class_of[i] = class_at[slot];
        plant->classes[class_at[slot]].size++;
        TRY(mo_poll(plant->work));
    }
    return MOPT_OK;
}

mopt_status mo_plant_open(mo_plant *plant, const mopt_group *m, mopt_result *result, mo_work work) {
    *plant = (mo_plant){m, work, work, .count = m->count};
    plant->scratch.arena = &result->scratch;
    MO_TAKE(work, plant->classes, m->count);
    MO_TAKE(work, plant->class_of, m->count);
    MO_TAKE(work, plant->by_class, m->count);
    TRY(find_classes(plant));
    size_t end = 0;
    for (size_t k = 0; k < plant->class_count; k++)
        plant->classes[k].first = end += plant->classes[k].size;
    for (size_t i = m->count; i-- > 0;)
        plant->by_class[--plant->classes[plant->class_of[i]].first] = i;
    return MOPT_OK;
}

typedef struct {
    mo_plant *plant;
    mo_class *kind;
    mo_view view;
    mo_renewal renewal; /* under AGE only its first curve is used */
    mo_curve uptime;
} tabulator;

static mopt_status open_tabulator(tabulator *job, mo_plant *plant, mo_class *kind) {
    const mopt_group *m = plant->model;
    const mo_component *c = kind->component;
    mo_arena_rewind(plant->scratch.arena);
    *job = (tabulator){.plant = plant, .kind = kind};
    const double life_error = mo_min(LIFE_ERROR_SHARE * m->tolerance, ROUGHEST_LIFE_ERROR);
    TRY(mo_view_open(&job->view, c->life, MO_FOR_UPTIME, life_error, plant->scratch));
    /* Fewer failures than this hardly show beside the planned replacement. */
    const double planned = c->part_cost + m->setup_cost / (double)m->count;
    const double floor = mo_min(planned / (c->failure_cost + c->part_cost), 1);
    TRY(mo_view_renewal(&job->view, RENEWAL_ERROR_SHARE * m->tolerance, floor, &job->renewal));
    mo_estimate mean;
    TRY(mo_view_mean(&job->view, &mean));
    kind->mean = mean.value;
    kind->scale = job->renewal.source.scale;
    const double never = (c->failure_cost + c->part_cost) / mean.value;
    kind->never = (mo_estimate){never, never * (mean.error / mean.value + DBL_EPSILON)};
    return MOPT_OK;
}

static mopt_status extend_class(tabulator *job, double to) {
    mo_class *kind = job->kind;
    if (job->plant->model->block) {
        TRY(mo_renewal_extend(&job->renewal, to));
        kind->second = job->renewal.later;
    } else {
        TRY(mo_renewal_extend_first(&job->renewal, to));
        TRY(mo_curve_integrate_complement(&job->renewal.first,
                                          UPTIME_ERROR_SHARE * job->plant->model->tolerance,
                                          &job->uptime, job->plant->scratch));
        kind->second = job->uptime;
    }
    kind->failed = job->renewal.first;
    kind->reach =
        !job->plant->model->block && kind->failed.after == 1 ? INFINITY : kind->second.end;
    return MOPT_OK;
}

static mopt_status keep_curves(tabulator *job) {
    mo_class *kind = job->kind;
    mo_curve *curves[] = {&kind->failed, &kind->second};
    for (int i = 0; i < 2; i++)
        MO_ASSIGN(curves[i]->pieces,
                  mo_take_copy(job->plant->work, curves[i]->count, sizeof(mo_piece),
                               curves[i]->pieces, curves[i]->count));
    size_t capacity = kind->kink_count = 0;
    for (double age = 0; age < kind->failed.end;) {
        const double from = age;
        age = kind->failed.end;
        TRY(mo_view_next_break(&job->view, from, &age));
        if (age < kind->failed.end) {
            MO_GROW(job->plant->work, kind->kinks, kind->kink_count, capacity);
            kind->kinks[kind->kink_count++] = age;
        }
    }
    return MOPT_OK;
}

/* The longest interval at which a component might cost less than it does alone. A renewal function
 * is at least T / mean - 1; under AGE the whole range is cheap to have. */
static double useful_reach(const mo_plant *plant, const mo_class *kind) {
    const double limit = mo_min(plant->longest, kind->cap);
    const double room = kind->never.value - kind->alone.cost_rate;
    if (!plant->model->block || !(room > 0))
        return limit;
    return mo_min(kind->component->failure_cost / room, limit);
}

static mopt_status tabulate_class(mo_plant *plant, mo_class *kind) {
    tabulator job;
    TRY(open_tabulator(&job, plant, kind));
    const double limit = mo_min(plant->longest, kind->cap);
    double to = plant->model->block ? mo_min(kind->scale, limit) : limit;
    for (;;) {
        TRY(extend_class(&job, to));
        TRY(mo_class_find_optima(plant, kind));
        to = mo_min(useful_reach(plant, kind), REACH_GROWTH * kind->reach);
        if (to <= kind->reach)
            return keep_curves(&job);
    }
}

static mopt_status find_longest_interval(mo_plant *plant) {
    const mopt_group *m = plant->model;
    if (m->allowed) {
        plant->longest = m->allowed[m->allowed_count - 1];
        return MOPT_OK;
    }
    const double lives = m->block ? LIVES_BY_BLOCK : LIVES_BY_AGE;
    const double survivors = m->block ? LAST_SURVIVORS_BY_BLOCK : LAST_SURVIVORS_BY_AGE;
    for (size_t k = 0; k < plant->class_count; k++) {
        mo_class *kind = &plant->classes[k];
        tabulator job;
        double old_age;
        TRY(open_tabulator(&job, plant, kind));
        TRY(mo_view_age_at(&job.view, -log(survivors), &old_age));
        const double life = mo_max(kind->mean, old_age / lives);
        plant->longest =
            mo_max(plant->longest, lives * mo_clamp(life, kind->scale, LONGEST_TAIL * kind->scale));
        TRY(mo_report(plant->work, DONE_WITH_RANGE * (double)k / (double)plant->class_count));
    }
    const double out_of_sight = FARTHEST_CAP * plant->longest;
    for (mo_class *kind = plant->classes; kind < plant->classes + plant->class_count; kind++) {
        if (kind->cap > out_of_sight)
            kind->cap = INFINITY;
        else
            plant->longest = mo_max(plant->longest, kind->cap);
    }
    return MOPT_OK;
}

mopt_status mo_plant_tabulate(mo_plant *plant) {
    const mopt_group *m = plant->model;
    TRY(find_longest_interval(plant));
    plant->shortest = plant->longest;
    for (size_t k = 0; k < plant->class_count; k++) {
        mo_class *kind = &plant->classes[k];
        TRY(tabulate_class(plant, kind));
        /* A group at a shorter interval would cost more than its members do alone. */
        const double least = kind->component->part_cost + m->setup_cost / (double)plant->count;
        plant->shortest =
            mo_min(mo_min(least / kind->alone.cost_rate, kind->alone.interval), plant->shortest);
        TRY(mo_report(plant->work, DONE_WITH_CURVES * (double)k / (double)plant->class_count));
    }
    return MOPT_OK;
}

mopt_status mo_plant_cover(mo_plant *plant, const double *intervals, bool *grew) {
    const bool optimizing = plant->longest > 0;
    *grew = false;
    for (size_t k = 0; k < plant->class_count; k++) {
        mo_class *kind = &plant->classes[k];
        double needed = 0;
        for (size_t i = kind->first; i < kind->first + kind->size; i++)
            if (intervals[plant->by_class[i]] < INFINITY)
                needed = mo_max(intervals[plant->by_class[i]], needed);
        if (!isnan(kind->mean) && needed <= kind->reach)
            continue;
        *grew = true;
        tabulator job;
        TRY(open_tabulator(&job, plant, kind));
        if (needed > 0)
            TRY(extend_class(&job, optimizing ? SPARE_REACH * needed : needed));
        TRY(keep_curves(&job));
        TRY(mo_report(plant->work, optimizing ? 0 : (double)k / (double)plant->class_count));
    }
    return MOPT_OK;
}
