#include "fleet/paths.h"

#include "numeric/basics.h"
#include "numeric/pair.h"

#include <string.h>

enum { TERMS = 16, ROWS_AHEAD = 128 };

#define ONE_BITS UINT64_C(0x3ff0000000000000)
#define ROOT_HALF_BITS UINT64_C(0x3fe6a09e667f3bcd)

static const double inverse_factorials[TERMS + 1] = {1.0,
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

#define LANES 2
#define NAMED(name) name##_portable
#define TARGET
#define FUSED(a, b, c) ((a) * (b) + (c))
#include "fleet/kernel.h"

static bool runs_anywhere(void) {
    return true;
}

#ifdef MO_HAS_WIDE_VECTORS
#include <immintrin.h>

#define LANES 4
#define NAMED(name) name##_avx2
#define TARGET __attribute__((target("avx2,fma")))
#define FUSED(a, b, c) _mm256_fmadd_pd(a, b, c)
#include "fleet/kernel.h"

#define LANES 8
#define NAMED(name) name##_avx512
#define TARGET __attribute__((target("avx512f,avx512dq")))
#define FUSED(a, b, c) _mm512_fmadd_pd(a, b, c)
#include "fleet/kernel.h"

static bool has_avx2(void) {
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
}

static bool has_avx512(void) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq");
}
#endif

const mo_fleet_path *mo_fleet_paths(size_t *count) {
    static const mo_fleet_path paths[] = {
#ifdef MO_HAS_WIDE_VECTORS
        {"AVX-512", has_avx512, solve_columns_avx512},
        {"AVX2", has_avx2, solve_columns_avx2},
#endif
        {"portable", runs_anywhere, solve_columns_portable}};
    *count = sizeof paths / sizeof *paths;
    return paths;
}
