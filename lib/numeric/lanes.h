/* One source for every width of vector, with a problem in each lane.
 *
 * A kernel is a header without a guard, written with the macros below, C's arithmetic operators and
 * the functions of lane_maths.h. It is included once for each width, with MO_LANES defined as
 * MO_BASE_LANES, and under MO_HAS_WIDE_VECTORS as 4 (AVX2) and 8 (AVX-512). It ends by undefining
 * MO_LANES. In ISO C the base is one lane, a plain double. fleet/kernel.h is an example. */
#ifndef MO_LANES_H
#define MO_LANES_H

#include "numeric/basics.h"

#include <string.h>

#define MO_PASTE(a, b) a##b
#define MO_JOIN(a, b) MO_PASTE(a, b)

/* The name with this width's suffix. */
#define MO_NAMED(name) MO_JOIN(name, MO_JOIN(MO_SUFFIX_, MO_LANES))
/* These begin a kernel's entry point, and each function that it calls. */
#define MO_TARGET MO_JOIN(MO_TARGET_, MO_LANES)
#define MO_KERNEL MO_TARGET MO_ALWAYS_INLINE
/* The types: a double in each lane, and 64 bits in each. */
#define MO_REALS MO_NAMED(mo_reals)
#define MO_WORDS MO_NAMED(mo_words)
/* Subtracting zero, unlike adding it, changes no number, and so compiles to nothing. */
#define MO_ALL(value) ((value) - (MO_REALS){0})
/* a * b + c, rounded once where the width has an instruction for it. */
#define MO_FUSED(a, b, c) MO_JOIN(MO_FUSED_, MO_LANES)(a, b, c)

/* MO_MASK turns comparisons, joined by & and |, into words with all bits set where they hold. */
#if MO_BASE_LANES == 1
#define MO_MASK(comparisons) (0 - (uint64_t)(comparisons))
#define MO_LANE(lanes, index) (lanes)
#define MO_SUFFIX_1 _portable
#define MO_TARGET_1
#define MO_FUSED_1(a, b, c) ((a) * (b) + (c))
#else
#define MO_MASK(comparisons) ((MO_WORDS)(comparisons))
#define MO_LANE(lanes, index) ((lanes)[index])
#define MO_SUFFIX_2 _portable
#define MO_TARGET_2
#define MO_FUSED_2(a, b, c) ((a) * (b) + (c))
#endif

#define MO_ONE_BITS UINT64_C(0x3ff0000000000000)
#define MO_ROOT_HALF_BITS UINT64_C(0x3fe6a09e667f3bcd)

enum { MO_MOST_LANES = 8, MO_LAST_FACTORIAL = 16 };

static const double mo_inverse_factorials[MO_LAST_FACTORIAL + 1] = {1.0,
                                                                    1.0,
                                                                    1.0 / 2,
                                                                    1.0 / 6,
                                                                    1.0 / 24,
                                                                    1.0 / 120,
                                                                    1.0 / 720,
                                                                    1.0 / 5040,
                                                                    1.0 / 40320,
                                                                    1.0 / 362880,
                                                                    1.0 / 3628800,
                                                                    1.0 / 39916800,
                                                                    1.0 / 479001600,
                                                                    1.0 / 6227020800,
                                                                    1.0 / 87178291200,
                                                                    1.0 / 1307674368000,
                                                                    1.0 / 20922789888000};

static inline bool mo_runs_anywhere(void) {
    return true;
}

#define MO_LANES MO_BASE_LANES
#include "numeric/lane_maths.h"

#ifdef MO_HAS_WIDE_VECTORS
#include <immintrin.h>

static inline bool mo_has_avx2(void) {
    return MO_CPU_HAS("avx2") && MO_CPU_HAS("fma");
}

static inline bool mo_has_avx512(void) {
    return MO_CPU_HAS("avx512f") && MO_CPU_HAS("avx512dq");
}

#define MO_SUFFIX_4 _avx2
#define MO_TARGET_4 MO_TARGET_AVX2
#define MO_FUSED_4 _mm256_fmadd_pd
#define MO_LANES 4
#include "numeric/lane_maths.h"

#define MO_SUFFIX_8 _avx512
#define MO_TARGET_8 MO_TARGET_AVX512
#define MO_FUSED_8 _mm512_fmadd_pd
#define MO_LANES 8
#include "numeric/lane_maths.h"
#endif

#endif
