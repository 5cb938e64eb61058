/* Two doubles at once: a vector where the compiler has them, or else a struct, with the same
 * results. Compilers do not find these vectors unaided in loops that sum. */
#ifndef MO_PAIR_H
#define MO_PAIR_H

#include "core/platform.h"

#if MO_BASE_LANES == 2
typedef double mo_pair MO_VECTOR_OF(2);
#define MO_PAIR_LANE(pair, lane) ((pair)[lane])
#define MO_PAIRWISE(a, operation, b) ((a)operation(b))
#else
typedef struct {
    double low, high;
} mo_pair;
#define MO_PAIR_LANE(pair, lane) ((lane) ? (pair).high : (pair).low)
#define MO_PAIRWISE(a, operation, b)                                                               \
    ((mo_pair){(a).low operation(b).low, (a).high operation(b).high})
#endif

static inline mo_pair mo_pair_at(const double *two) {
    return (mo_pair){two[0], two[1]};
}

static inline mo_pair mo_both(double value) {
    return (mo_pair){value, value};
}

static inline mo_pair mo_pair_plus(mo_pair a, mo_pair b) {
    return MO_PAIRWISE(a, +, b);
}

static inline mo_pair mo_pair_minus(mo_pair a, mo_pair b) {
    return MO_PAIRWISE(a, -, b);
}

static inline mo_pair mo_pair_times(mo_pair a, mo_pair b) {
    return MO_PAIRWISE(a, *, b);
}

static inline mo_pair mo_pair_over(mo_pair a, mo_pair b) {
    return MO_PAIRWISE(a, /, b);
}

static inline mo_pair mo_pair_scaled(double factor, mo_pair pair) {
    return mo_pair_times(mo_both(factor), pair);
}

/* sum + a * b, rounded twice. */
static inline mo_pair mo_pair_plus_product(mo_pair sum, mo_pair a, mo_pair b) {
    return mo_pair_plus(sum, mo_pair_times(a, b));
}

static inline double mo_pair_sum(mo_pair pair) {
    return MO_PAIR_LANE(pair, 0) + MO_PAIR_LANE(pair, 1);
}

#endif
