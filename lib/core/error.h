/* Reporting failures. */
#ifndef MO_ERROR_H
#define MO_ERROR_H

#include "core/platform.h"

#include <maintopt.h>
#include <math.h>

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const mopt_status tried_ = (call);                                                         \
        if (tried_ != MOPT_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

/* The format may hold %s, %d, %ld, %zu and %g, the last with a precision. */
MO_REPORTS_FAILURE
void mo_describe(mopt_error *err, mopt_status status, const char *format, ...);

/* Macros, so that static analysis sees which status comes back. */
#define MO_FAIL(err, status, ...) (mo_describe(err, status, __VA_ARGS__), (mopt_status)(status))
#define MO_INVALID(err, ...) MO_FAIL(err, MOPT_ERROR_INVALID_ARGUMENT, __VA_ARGS__)
#define MO_INACCURATE(err, ...) MO_FAIL(err, MOPT_ERROR_ACCURACY_NOT_REACHED, __VA_ARGS__)
#define MO_NO_OPTIMUM(err, ...) MO_FAIL(err, MOPT_ERROR_NO_OPTIMUM, __VA_ARGS__)
#define MO_OVER_LIMIT(err, ...) MO_FAIL(err, MOPT_ERROR_LIMIT_EXCEEDED, __VA_ARGS__)

/* A failure that costs a side figure its place in the result, but need not end the solve. */
static inline bool mo_is_incomputable(mopt_status status) {
    return status == MOPT_ERROR_ACCURACY_NOT_REACHED || status == MOPT_ERROR_LIMIT_EXCEEDED;
}

static inline mopt_status mo_succeed(mopt_error *err) {
    if (err) {
        err->status = MOPT_OK;
        err->message[0] = '\0';
    }
    return MOPT_OK;
}

#endif
