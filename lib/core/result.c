#include "core/result.h"

#include <float.h>
#include <stdlib.h>

mopt_status mopt_result_new(mopt_result **out, mopt_error *err) {
    TRY(mo_need_pointer(out, "out", err));
    MO_ASSIGN(*out, mo_malloc(sizeof **out, err));
    mo_result_clear(*out);
    (*out)->arena = (*out)->scratch = (mo_arena){0};
    (*out)->host = (mo_host){.report = NULL};
    return mo_succeed(err);
}

mopt_status mopt_result_set_progress(mopt_result *r, mopt_progress_fn progress, void *user,
                                     mopt_error *err) {
    TRY(mo_need_pointer(r, "result", err));
    r->host.report = progress;
    r->host.user = user;
    return mo_succeed(err);
}

void mopt_result_free(mopt_result *r) {
    if (!r)
        return;
    mo_arena_free(&r->arena);
    mo_arena_free(&r->scratch);
    free(r);
}

static bool holds_key(uint64_t bits, int32_t key, int32_t first, int32_t count) {
    return key >= first && key < first + count && (bits >> (key - first) & 1);
}

double mopt_result_get(const mopt_result *r, int32_t key) {
    if (!r || !holds_key(r->has_number, key, MO_FIRST_NUMBER_KEY, MO_NUMBER_KEYS))
        return NAN;
    return r->numbers[key - MO_FIRST_NUMBER_KEY];
}

const double *mopt_result_array(const mopt_result *r, int32_t key, size_t *n) {
    const bool held = r && holds_key(r->has_array, key, MO_FIRST_ARRAY_KEY, MO_ARRAY_KEYS);
    if (n)
        *n = held ? r->arrays[key - MO_FIRST_ARRAY_KEY].n : 0;
    return held ? r->arrays[key - MO_FIRST_ARRAY_KEY].values : NULL;
}

void mo_result_set_array(mopt_result *result, int32_t key, size_t n, const double *values) {
    result->arrays[key - MO_FIRST_ARRAY_KEY].values = values;
    result->arrays[key - MO_FIRST_ARRAY_KEY].n = n;
    result->has_array |= (uint64_t)1 << (key - MO_FIRST_ARRAY_KEY);
}

mopt_status mo_need_accurate_cost(mo_estimate cost, double tolerance, mopt_error *err) {
    if (cost.value == INFINITY && cost.error == 0) /* truly so, and not by overflow */
        return MOPT_OK;
    if (cost.value == INFINITY || (cost.value > 0 && cost.value < DBL_MIN))
        return MO_OVER_LIMIT(err, "the cost rate is %g, outside the range of a double", cost.value);
    if (!(cost.value >= 0 && cost.error >= 0) || !mo_is_within(cost, tolerance))
        return MO_INACCURATE(err, "the cost rate %g is known only to %.1g, and the tolerance is %g",
                             cost.value, cost.error / cost.value, tolerance);
    return MOPT_OK;
}

mopt_status mo_result_set_cost(mopt_result *result, mo_estimate cost, mo_estimate baseline,
                               double tolerance, mopt_error *err) {
    TRY(mo_need_accurate_cost(cost, tolerance, err));
    mo_result_set(result, MOPT_KEY_COST_RATE, cost.value);
    mo_result_set(result, MOPT_KEY_COST_RATE_ERROR, cost.error);
    if (mo_is_within(baseline, tolerance)) {
        mo_result_set(result, MOPT_KEY_BASELINE_COST_RATE, baseline.value);
        mo_result_set(result, MOPT_KEY_SAVING,
                      cost.value == baseline.value ? 0 : 1 - cost.value / baseline.value);
    }
    return MOPT_OK;
}
