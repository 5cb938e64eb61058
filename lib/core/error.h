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

/* Within these sizes, no product or ratio that a model forms leaves the range of doubles. */
#define MO_GREATEST_COST 1e50
#define MO_GREATEST_TIME 1e100

static inline bool mo_is_moderate(double value, double greatest) {
    return value == 0 || (value * greatest >= 1 && value <= greatest);
}

static inline mopt_status mo_need_moderate(double value, double greatest, const char *name,
                                           mopt_error *err) {
    if (mo_is_moderate(value, greatest))
        return MOPT_OK;
    return MO_OVER_LIMIT(err, "%s is %g, but is limited to sizes from %g to %g", name, value,
                         1 / greatest, greatest);
}

typedef enum { MO_ABOVE_ZERO, MO_OR_ZERO } mo_least;

/* These also turn a negative zero, which would flip the sign of a ratio, into 0. */
static inline mopt_status mo_need_size(double *value, mo_least least, double greatest,
                                       const char *name, mopt_error *err) {
    TRY(least == MO_OR_ZERO ? mo_need_nonnegative(*value, name, err)
                            : mo_need_positive(*value, name, err));
    *value = fabs(*value);
    return mo_need_moderate(*value, greatest, name, err);
}

static inline mopt_status mo_need_cost(double *value, mo_least least, const char *name,
                                       mopt_error *err) {
    return mo_need_size(value, least, MO_GREATEST_COST, name, err);
}

/* For a time, or a rate per unit of time. */
static inline mopt_status mo_need_time(double *value, mo_least least, const char *name,
                                       mopt_error *err) {
    return mo_need_size(value, least, MO_GREATEST_TIME, name, err);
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

/* More than any caller has memory for: a negative count from a host without unsigned types. */
enum { MO_LONGEST_ARRAY = 1000000000 };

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
