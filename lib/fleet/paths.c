#include "fleet/paths.h"

#include "numeric/lanes.h"

/* Fewer terms of the series would be faster, and lose digits where the target is near 1. Rows
 * fetched further ahead would crowd the cache; nearer ones would arrive late. */
enum { TERMS = MO_LAST_FACTORIAL, ROWS_AHEAD = 128 };

#define MO_LANES MO_BASE_LANES
#include "fleet/kernel.h"

#ifdef MO_HAS_WIDE_VECTORS
#define MO_LANES 4
#include "fleet/kernel.h"

#define MO_LANES 8
#include "fleet/kernel.h"
#endif

const mo_fleet_path *mo_fleet_paths(size_t *count) {
    static const mo_fleet_path paths[] = {
#ifdef MO_HAS_WIDE_VECTORS
        {"AVX-512", mo_has_avx512, solve_columns_avx512},
        {"AVX2", mo_has_avx2, solve_columns_avx2},
#endif
        {"portable", mo_runs_anywhere, solve_columns_portable}};
    *count = sizeof paths / sizeof *paths;
    return paths;
}
