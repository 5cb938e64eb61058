/* Making, sharing and freeing lives. */
#include "life/life.h"

#include <stdlib.h>
#include <string.h>

mopt_life *mo_life_retain(const mopt_life *life) {
    /* The count is the one part of a life that changes, and no life is made const. */
    union {
        const mopt_life *given;
        mopt_life *shared;
    } same = {life};
    mo_references_add(&same.shared->references);
    return same.shared;
}

mo_life_parameters mo_no_parameters(const mopt_life *life) {
    (void)life;
    return (mo_life_parameters){.values = {0}};
}

/* Repeats of one part add no new breaks. */
static size_t breaks_of_part(const mo_life_plan *plan, size_t i) {
    return i > 0 && plan->parts[i] == plan->parts[i - 1] ? 0 : plan->parts[i]->break_count;
}

static mopt_status measure_parts(const mo_life_plan *plan, size_t *depth, size_t *size,
                                 size_t *breaks, mopt_error *err) {
    TRY(mo_need_at_most(plan->part_count, MO_MOST_LIFE_PARTS, "the number of parts", err));
    for (size_t i = 0; i < plan->part_count; i++) {
        const mopt_life *part = plan->parts[i];
        if (!part)
            return MO_INVALID(err, "parts[%zu] is NULL", i);
        if (part->depth >= *depth)
            *depth = part->depth + 1;
        *size += part->size;
        *breaks += breaks_of_part(plan, i);
    }
    TRY(mo_need_at_most(*depth, MO_DEEPEST_LIFE, "the depth of nested lives", err));
    TRY(mo_need_at_most(*size - 1, MO_MOST_LIFE_PARTS, "the number of parts at all levels", err));
    return mo_need_at_most(*breaks, MO_MOST_BREAKS, "the number of break points", err);
}

mopt_status mo_life_new(const mo_life_plan *plan, mopt_life **out, mopt_error *err) {
    size_t depth = 1;
    size_t size = 1;
    size_t breaks = plan->extra_breaks;
    if (plan->part_count > 0)
        TRY(measure_parts(plan, &depth, &size, &breaks, err));
    mopt_life *life;
    MO_ASSIGN(life, mo_malloc(sizeof *life + (plan->numbers + breaks) * sizeof(double) +
                                  plan->part_count * sizeof(mopt_life *),
                              err));
    mo_references_start(&life->references);
    life->kind = plan->kind;
    life->numbers = (double *)(life + 1);
    life->breaks = life->numbers + plan->numbers;
    life->parts = (mopt_life **)(life->breaks + breaks);
    life->part_count = plan->part_count;
    life->break_count = 0;
    life->has_callback = plan->kind == &mo_callback_kind;
    life->depth = depth;
    life->size = size;
    for (size_t i = 0; i < plan->part_count; i++) {
        life->parts[i] = mo_life_retain(plan->parts[i]);
        life->has_callback |= plan->parts[i]->has_callback;
        const size_t n = breaks_of_part(plan, i);
        memcpy(life->breaks + life->break_count, plan->parts[i]->breaks, n * sizeof(double));
        life->break_count += n;
    }
    if (life->break_count > 1)
        life->break_count = mo_sort_unique(life->break_count, life->breaks);
    *out = life;
    return mo_succeed(err);
}

void mopt_life_free(mopt_life *life) {
    if (!life || !mo_references_drop_last(&life->references))
        return;
    if (life->kind == &mo_callback_kind && life->callbacks.release)
        life->callbacks.release(life->callbacks.user);
    for (size_t i = 0; i < life->part_count; i++)
        mopt_life_free(life->parts[i]);
    free(life);
}
