/* The constants of local_minimum_kernel.h, and that kernel for each width of vector. */
#include "age/local_minimum.h"

#include "numeric/chebyshev.h"
#include "numeric/lanes.h"
#include "numeric/legendre.h"

/* An integral from age 0 starts where the density is this many powers of e below its value at the
 * end. Deeper leaves less out, and needs more nodes. */
#define ROUGH_DEPTH 10.0
#define FULL_DEPTH 32.0

/* The share of that range in the later of its two panels, which holds nearly all of the mass. A
 * larger one moves the error from the earlier panel to the later. */
#define LATER_PANEL_SHARE 0.2

/* Steps in x, times the density's steepness. Newton's method is held to the first, turns to full
 * accuracy below the second, and ends below the third, which leaves an error of about its square.
 * Smaller ones cost more steps. The last is the longest that four nodes integrate to rounding. */
#define LONGEST_NEWTON_STEP 2.0
#define LAST_ROUGH_STEP 0.06
#define LAST_FINE_STEP 1e-6
#define LONGEST_FINE_STEP 0.1

/* An integral's relative error is taken as this many times the miss of the checks, plus a floor
 * for rounding and the last step. Larger values send more assets to the general search. */
#define CHECK_SAFETY 8.0
#define LEAST_INTEGRAL_ERROR 1e-12

/* A root that the integrals' error could move by more than this share is not accepted. */
#define GREATEST_INTERVAL_ERROR 1e-9

/* Below this discount factor at the minimum, forming it as 1 + expm1 would lose digits. */
#define LEAST_DISCOUNT_FACTOR 0.01

/* The widths of the upper tail's panels, in units of 1 / steepness, and the most that this unit may
 * be. Wider ones would fail the checks. The tail ends where this share of the integrals is left. */
#define TAIL_PANEL_STEP 2.0
#define EARLY_TAIL_PANEL_STEP 3.0 /* well before a Weibull density's peak */
#define WIDEST_TAIL_UNIT 0.5
#define NEGLIGIBLE_TAIL 1e-14

/* An asset that needs more is left to the general search. */
enum { MOST_ROUGH_STEPS = 12, MOST_FINE_STEPS = 5, MOST_TAIL_PANELS = 100 };

#define MO_LANES MO_BASE_LANES
#include "age/local_minimum_kernel.h"

#ifdef MO_HAS_WIDE_VECTORS
#define MO_LANES 4
#include "age/local_minimum_kernel.h"

#define MO_LANES 8
#include "age/local_minimum_kernel.h"
#endif

const mo_minimum_path *mo_minimum_paths(size_t *count) {
    static const mo_minimum_path paths[] = {
#ifdef MO_HAS_WIDE_VECTORS
        {"AVX-512", mo_has_avx512, find_minima_avx512, rate_left_to_fail_avx512},
        {"AVX2", mo_has_avx2, find_minima_avx2, rate_left_to_fail_avx2},
#endif
        {"portable", mo_runs_anywhere, find_minima_portable, rate_left_to_fail_portable}};
    *count = sizeof paths / sizeof *paths;
    return paths;
}

const mo_minimum_path *mo_fastest_minimum_path(void) {
    size_t count;
    const mo_minimum_path *path = mo_minimum_paths(&count);
    while (!path->is_supported())
        path++;
    return path;
}
