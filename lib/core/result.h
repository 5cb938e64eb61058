/* The inside of a result, and the frame that every solve runs in. */
#ifndef MO_RESULT_H
#define MO_RESULT_H

#include "core/memory.h"

enum { MO_FIRST_NUMBER_KEY = 1000, MO_NUMBER_KEYS = 64 };
enum { MO_FIRST_ARRAY_KEY = 2000, MO_ARRAY_KEYS = 24 };

struct mopt_result {
    uint64_t has_number, has_array; /* a bit a key, so that clearing is two stores */
    mo_arena arena;
    mo_arena scratch; /* for what a solve drops and reuses as it goes */
    mo_host host;
    double numbers[MO_NUMBER_KEYS];
    struct {
        const double *values;
        size_t n;
    } arrays[MO_ARRAY_KEYS];
};

static inline void mo_result_clear(mopt_result *result) {
    result->has_number = result->has_array = 0;
}

/* Drops the last answer, before any argument is checked, so that no failure leaves it behind.
 * Leaves the host's floating-point mode, so if it succeeds, mo_result_end must follow. */
static inline mopt_status mo_result_begin(mopt_result *result, mopt_error *err, mo_work *work) {
    TRY(mo_need_pointer(result, "result", err));
    mo_result_clear(result);
    mo_arena_rewind(&result->arena);
    mo_enter_default_mode(&result->host.mode);
    result->host.done = 0;
    result->host.polls = 0;
    *work = (mo_work){&result->arena, err, &result->host};
    return MOPT_OK;
}

static inline mopt_status mo_result_end(mopt_result *result, mopt_status status, mopt_error *err) {
    mo_restore_host_mode(&result->host.mode);
    if (status == MOPT_OK)
        return mo_succeed(err);
    mo_result_clear(result);
    return status;
}

static inline void mo_result_set(mopt_result *result, int32_t key, double value) {
    result->numbers[key - MO_FIRST_NUMBER_KEY] = value;
    result->has_number |= (uint64_t)1 << (key - MO_FIRST_NUMBER_KEY);
}

/* `values` must lie in the result's arena. */
void mo_result_set_array(mopt_result *result, int32_t key, size_t n, const double *values);

/* A computed number, with an estimate of its absolute error. */
typedef struct {
    double value, error;
} mo_estimate;

#define MO_UNKNOWN ((mo_estimate){NAN, NAN})

static inline bool mo_is_within(mo_estimate estimate, double tolerance) {
    return estimate.error <= tolerance * fabs(estimate.value) || estimate.error == 0;
}

/* Fails unless the cost rate is within the tolerance. */
mopt_status mo_need_accurate_cost(mo_estimate cost, double tolerance, mopt_error *err);

/* Sets the cost rate and its error, and the baseline and saving if the baseline is accurate. */
mopt_status mo_result_set_cost(mopt_result *result, mo_estimate cost, mo_estimate baseline,
                               double tolerance, mopt_error *err);

#endif
