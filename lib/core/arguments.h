/* The checks of arguments that the public functions share.
 *
 * They compare the bits of doubles as integers, which no floating-point mode can trap on or change.
 * So a setter that only checks and stores need not leave the host's mode. */
#ifndef MO_ARGUMENTS_H
#define MO_ARGUMENTS_H

#include "core/error.h"

#include <float.h>
#include <string.h>

/* An integer that sorts as the double does. Both zeros give 0, and NaN lies past the infinities. */
static inline int64_t mo_rank_of(double value) {
    int64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits < 0 ? -(bits & INT64_MAX) : bits;
}

static inline bool mo_is_between(double value, double low, double high) {
    return mo_rank_of(value) >= mo_rank_of(low) && mo_rank_of(value) <= mo_rank_of(high);
}

static inline mopt_status mo_need_pointer(const void *pointer, const char *name, mopt_error *err) {
    return pointer ? MOPT_OK : MO_INVALID(err, "%s is NULL", name);
}

static inline mopt_status mo_need_positive(double value, const char *name, mopt_error *err) {
    if (mo_is_between(value, DBL_TRUE_MIN, DBL_MAX))
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be positive and finite", name, value);
}

/* INFINITY, which means never, is fine. */
static inline mopt_status mo_need_interval(double value, const char *name, mopt_error *err) {
    if (mo_is_between(value, DBL_TRUE_MIN, INFINITY))
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be positive", name, value);
}

static inline mopt_status mo_need_nonnegative(double value, const char *name, mopt_error *err) {
    if (mo_is_between(value, 0, DBL_MAX))
        return MOPT_OK;
    return MO_INVALID(err, "%s is %g, but must be finite and not negative", name, value);
}

/* The sizes that a kind of number may have, if it is not 0. */
typedef struct {
    double least, greatest;
} mo_sizes;

/* Within these, no product or ratio that a model forms leaves the range of doubles. */
#define MO_GREATEST_COST 1e50
#define MO_LEAST_TIME 1e-100
#define MO_GREATEST_TIME 1e100
#define MO_COST_SIZES ((mo_sizes){1e-50, MO_GREATEST_COST})
#define MO_TIME_SIZES ((mo_sizes){MO_LEAST_TIME, MO_GREATEST_TIME})

static inline bool mo_is_moderate(double value, mo_sizes sizes) {
    return mo_rank_of(value) == 0 || mo_is_between(value, sizes.least, sizes.greatest);
}

static inline mopt_status mo_need_moderate(double value, mo_sizes sizes, const char *name,
                                           mopt_error *err) {
    if (mo_is_moderate(value, sizes))
        return MOPT_OK;
    return MO_OVER_LIMIT(err, "%s is %g, but is limited to sizes from %g to %g", name, value,
                         sizes.least, sizes.greatest);
}

typedef enum { MO_ABOVE_ZERO, MO_OR_ZERO } mo_least;

/* These also turn a negative zero, which would flip the sign of a ratio, into 0. */
static inline mopt_status mo_need_size(double *value, mo_least least, mo_sizes sizes,
                                       const char *name, mopt_error *err) {
    TRY(least == MO_OR_ZERO ? mo_need_nonnegative(*value, name, err)
                            : mo_need_positive(*value, name, err));
    *value = fabs(*value);
    return mo_need_moderate(*value, sizes, name, err);
}

static inline mopt_status mo_need_cost(double *value, mo_least least, const char *name,
                                       mopt_error *err) {
    return mo_need_size(value, least, MO_COST_SIZES, name, err);
}

/* For a time, or a rate per unit of time. */
static inline mopt_status mo_need_time(double *value, mo_least least, const char *name,
                                       mopt_error *err) {
    return mo_need_size(value, least, MO_TIME_SIZES, name, err);
}

static inline mopt_status mo_need_between(double value, double low, double high, const char *name,
                                          mopt_error *err) {
    if (mo_is_between(value, low, high))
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
