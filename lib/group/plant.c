/* Finding and tabulating classes. A life's view and meshes are dropped once its curves are copied,
 * so a class keeps a few kilobytes. */
#include "group/plant.h"

#include "group/tables.h"
#include "life/equal.h"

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

/* One possible life may draw the others far past their own range, so the steps of effort for their
 * renewal functions are bounded. More would refuse later. */
#define UNCERTAIN_RENEWAL_STEPS 5e7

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
    *plant =
        (mo_plant){m, work, work, .count = m->count, .effort = {work, UNCERTAIN_RENEWAL_STEPS}};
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
    mo_class_tables job;
    TRY(mo_class_tables_open(&job, plant, kind));
    const double limit = mo_min(plant->longest, kind->cap);
    double to = plant->model->block ? mo_min(kind->scale, limit) : limit;
    for (;;) {
        TRY(mo_class_tables_extend(&job, to));
        TRY(mo_class_find_optima(plant, kind));
        to = mo_min(useful_reach(plant, kind), REACH_GROWTH * kind->reach);
        if (to <= kind->reach)
            return mo_class_tables_keep(&job);
    }
}

/* A possible life can save no more than it costs if left to fail, so one whose part in that cost is
 * within the tolerance asks for no range. */
static mopt_status lengthen_for_class(mo_plant *plant, mo_class *kind) {
    const mopt_group *m = plant->model;
    const double lives = m->block ? LIVES_BY_BLOCK : LIVES_BY_AGE;
    const double survivors = m->block ? LAST_SURVIVORS_BY_BLOCK : LAST_SURVIVORS_BY_AGE;
    mo_class_tables job;
    TRY(mo_class_tables_open(&job, plant, kind));
    for (mo_life_tables *life = job.lives; life < job.lives + job.count; life++) {
        if (life->weight / life->mean.value * (double)job.count < m->tolerance / kind->mean)
            continue;
        const double scale = life->renewal.source.scale;
        double old_age;
        TRY(mo_view_age_at(&life->view, -log(survivors), &old_age));
        const double length = mo_max(life->mean.value, old_age / lives);
        plant->longest =
            mo_max(plant->longest, lives * mo_clamp(length, scale, LONGEST_TAIL * scale));
    }
    return MOPT_OK;
}

static mopt_status find_longest_interval(mo_plant *plant) {
    const mopt_group *m = plant->model;
    if (m->allowed) {
        plant->longest = m->allowed[m->allowed_count - 1];
        return MOPT_OK;
    }
    for (size_t k = 0; k < plant->class_count; k++) {
        TRY(lengthen_for_class(plant, &plant->classes[k]));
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
        mo_class_tables job;
        TRY(mo_class_tables_open(&job, plant, kind));
        if (needed > 0)
            TRY(mo_class_tables_extend(&job, optimizing ? SPARE_REACH * needed : needed));
        TRY(mo_class_tables_keep(&job));
        TRY(mo_report(plant->work, optimizing ? 0 : (double)k / (double)plant->class_count));
    }
    return MOPT_OK;
}
