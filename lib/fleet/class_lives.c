#include "fleet/class_lives.h"

#include <stdlib.h>

typedef struct {
    double weight;
    size_t index;
} ranked_life;

/* Ties keep their order, so that every platform adds in the same one. */
static int compare_ranked_lives(const void *first, const void *second) {
    const ranked_life *a = first;
    const ranked_life *b = second;
    if (a->weight != b->weight)
        return a->weight > b->weight ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

/* The oldest asset that is not yet due, or `assets` if none has an age above 0. */
static size_t oldest_in_service(mo_class_ages ages) {
    size_t oldest = ages.assets;
    double age = 0;
    for (size_t i = 0; i < ages.assets; i++)
        if (ages.ages[i] > age && ages.ages[i] < ages.interval) {
            age = ages.ages[i];
            oldest = i;
        }
    return oldest;
}

static mopt_status life_reaches_age(const mopt_life *life, double age, bool *reaches,
                                    mo_work work) {
    const mo_arena before = *work.arena;
    mo_view view;
    mo_sample sample;
    TRY(mo_view_open(&view, life, MO_FOR_HAZARD, MO_DEFAULT_TOLERANCE, work));
    TRY(mo_view_sample(&view, 1, &age, &sample));
    *reaches = sample.total < INFINITY;
    mo_arena_return_to(work.arena, before);
    return mo_poll(work);
}

static mopt_status refuse_unreached_age(mo_class_ages ages, size_t i, mopt_error *err) {
    if (!ages.is_class)
        return MO_INVALID(err, "the current age is %g, which no possible life can reach",
                          ages.ages[i]);
    return MO_INVALID(err, "ages[%zu] is %g, which no possible life can reach", i, ages.ages[i]);
}

mopt_status mo_class_lives_list(const mopt_life *life, mo_class_ages ages, double negligible,
                                mo_class_lives *list, mo_work work) {
    const size_t n = mo_possible_count(life);
    const size_t oldest = n > 1 ? oldest_in_service(ages) : ages.assets;
    ranked_life *ranks;
    *list = (mo_class_lives){NULL, 0, n > 1 ? negligible : 0};
    MO_TAKE(work, list->lives, n);
    MO_TAKE(work, ranks, n);
    double total = 0;
    for (size_t i = 0; i < n; i++) {
        const mo_possible_life possible = mo_possible(life, i);
        bool reaches = true;
        if (oldest < ages.assets)
            TRY(life_reaches_age(possible.life, ages.ages[oldest], &reaches, work));
        if (reaches) {
            ranks[list->count++] = (ranked_life){possible.weight, i};
            total += possible.weight;
        }
    }
    if (list->count == 0)
        return refuse_unreached_age(ages, oldest, work.err);
    qsort(ranks, list->count, sizeof *ranks, compare_ranked_lives);
    for (size_t i = 0; i < list->count; i++)
        list->lives[i] =
            (mo_possible_life){mo_possible(life, ranks[i].index).life, ranks[i].weight / total};
    return MOPT_OK;
}

/* Each life may use up an equal share of what is left. */
bool mo_class_lives_neglect(mo_class_lives *list, size_t i, double bound) {
    const double error = list->lives[i].weight * bound;
    if (!(error * (double)(list->count - i) < list->negligible))
        return false;
    list->negligible -= error;
    return true;
}

mopt_status mo_class_lives_visit(const mo_class_lives *list, mo_life_step step, void *context,
                                 mo_work work) {
    if (list->count == 1)
        return step(context, 0);
    for (size_t i = 0; i < list->count; i++) {
        work.host->is_nested = true;
        const mopt_status status = step(context, i);
        work.host->is_nested = false;
        TRY(status);
        TRY(mo_report(work, (double)(i + 1) / (double)list->count));
    }
    return MOPT_OK;
}
