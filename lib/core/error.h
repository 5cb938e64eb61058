/* Reporting failures, and the argument checks that every public function shares. */
#ifndef MO_ERROR_H
#define MO_ERROR_H

#include <maintopt.h>
#include <math.h>
#include <stdbool.h>

#define TRY(call)                                                                                  \
    do {                                                                                           \
        const mopt_status tried_ = (call);                                                         \
        if (tried_ != MOPT_OK)                                                                     \
            return tried_;                                                                         \
    } while (0)

#if defined(__GNUC__) && !defined(_WIN32)
__attribute__((format(printf, 3, 4), cold))
#endif
void mo_describe(mopt_error *err, mopt_status status, const char *format, ...);

/* Macros, so that static analysis sees which status comes back. */
#define MO_FAIL(err, status, ...) (mo_describe(err, status, __VA_ARGS__), (mopt_status)(status))
#define MO_INVALID(err, ...) MO_FAIL(err, MOPT_ERROR_INVALID_ARGUMENT, __VA_ARGS__)
#define MO_INACCURATE(err, ...) MO_FAIL(err, MOPT_ERROR_ACCURACY_NOT_REACHED, __VA_ARGS__)
#define MO_NO_OPTIMUM(err, ...) MO_FAIL(err, MOPT_ERROR_NO_OPTIMUM, __VA_ARGS__)
#define MO_OVER_LIMIT(err, ...) MO_FAIL(err, MOPT_ERROR_LIMIT_EXCEEDED, __VA_ARGS__)

static inline mopt_status mo_succeed(mopt_error *err) {
    if (err) {
        err->status = MOPT_OK;
        err->message[0] = '\0';
    }
    return MOPT_OK;
}

static inline mopt_status mo_need_pointer(const void *pointer, const char *name, mopt_error *err) {
    return pointer ? MOPT_OK : MO_INVALID(err, "%s is NULL", name);
}

static inline mopt_status mo_need_positive(double value, const char *name, mopt_error *err) {
    if (value > 0 && value < INFINITY)
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be positive and finite", name, value);
}

/* INFINITY, which means never, is fine. */
static inline mopt_status mo_need_interval(double value, const char *name, mopt_error *err) {
    return value > 0 ? MOPT_OK : MO_INVALID(err, "%s is %g, but must be positive", name, value);
}

static inline mopt_status mo_need_nonnegative(double value, const char *name, mopt_error *err) {
    if (value >= 0 && value < INFINITY)
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be finite and not negative", name, value);
}

static inline mopt_status mo_need_between(double value, double low, double high, const char *name,
                                          mopt_error *err) {
    if (value >= low && value <= high)
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be from %g to %g", name, value, low, high);
}

static inline mopt_status mo_need_tolerance(double tolerance, mopt_error *err) {
    return mo_need_between(tolerance, 1e-12, 0.01, "tolerance", err);
}

/* `group` is the prefix of the constants numbered first to last. */
static inline mopt_status mo_need_constant(int32_t value, int32_t first, int32_t last,
                                           const char *name, const char *group, mopt_error *err) {
    if (value >= first && value <= last)
        return MOPT_OK;
    return MO_INVALID(err, "%s is %ld, which is not a %s constant", name, (long)value, group);
}

static inline mopt_status mo_need_at_most(size_t value, size_t limit, const char *name,
                                          mopt_error *err) {
    if (value <= limit)
        return MOPT_OK;
    return MO_OVER_LIMIT(err, "%s is %zu, but the limit is %zu", name, value, limit);
}

typedef enum {
    MO_POSITIVE,
    MO_POSITIVE_OR_INFINITE,
    MO_NONNEGATIVE,
    MO_NONNEGATIVE_OR_INFINITE,
    MO_PROBABILITY
} mo_domain;

/* Names the first value outside the domain by its index. `values` may be NULL if n is 0. */
mopt_status mo_need_all(size_t n, const double *values, mo_domain domain, const char *name,
                        mopt_error *err);

mopt_status mo_need_ascending(size_t n, const double *values, const char *name, mopt_error *err);

#endif
