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

/* Repeats of one part add no new breaks, and an uncertain life has none of its own. */
static size_t breaks_of_part(const mo_life_plan *plan, size_t i) {
    const bool is_repeat = i > 0 && plan->parts[i] == plan->parts[i - 1];
    return is_repeat || plan->kind->is_uncertain ? 0 : plan->parts[i]->break_count;
}

static mopt_status measure_parts(const mo_life_plan *plan, size_t *depth, size_t *size,
                                 size_t *breaks, mopt_error *err) {
    TRY(mo_need_at_most(plan->part_count, MO_MOST_LIFE_PARTS, "the number of parts", err));
    for (size_t i = 0; i < plan->part_count; i++) {
        const mopt_life *part = plan->parts[i];
        if (!part)
            return MO_INVALID(err, "parts[%zu] is NULL", i);
        if (part->kind->is_uncertain)
            return MO_INVALID(
                err, "parts[%zu] is an uncertain life, which cannot be part of another", i);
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

static mopt_status new_weighted(const mo_life_kind *kind, size_t n, const mopt_life *const *parts,
                                const double *weights, mopt_life **out, mopt_error *err) {
    TRY(mo_life_begin(out, err));
    if (n == 0)
        return MO_INVALID(err, "n is 0, but there must be a part");
    TRY(mo_need_at_most(n, MO_MOST_LIFE_PARTS, "n", err));
    TRY(mo_need_pointer(parts, "parts", err));
    TRY(mo_need_all(n, weights, MO_NONNEGATIVE, "weights", err));
    double sum = 0;
    for (size_t p = 0; p < n; p++)
        sum += weights[p];
    TRY(mo_need_positive(sum, "the sum of the weights", err));
    const mo_life_plan plan = {.kind = kind, .part_count = n, .parts = parts, .numbers = n};
    TRY(mo_life_new(&plan, out, err));
    for (size_t p = 0; p < n; p++)
        (*out)->numbers[p] = weights[p] / sum;
    return MOPT_OK;
}

mopt_status mo_life_new_weighted(const mo_life_kind *kind, size_t n, const mopt_life *const *parts,
                                 const double *weights, mopt_life **out, mopt_error *err) {
    mo_host_mode host;
    mo_enter_default_mode(&host);
    const mopt_status status = new_weighted(kind, n, parts, weights, out, err);
    mo_restore_host_mode(&host);
    return status;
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
