#include "numeric/point_sum.h"

static size_t byte_of_point(double point, unsigned shift) {
    return (uint64_t)mo_rank_of(point) >> shift & UINT8_MAX;
}

static void sort_points_by_byte(size_t n, const double *from, unsigned shift, double *to) {
    size_t starts[UINT8_MAX + 2] = {0};
    for (size_t i = 0; i < n; i++)
        starts[byte_of_point(from[i], shift) + 1]++;
    for (size_t byte = 0; byte < UINT8_MAX; byte++)
        starts[byte + 1] += starts[byte];
    for (size_t i = 0; i < n; i++)
        to[starts[byte_of_point(from[i], shift)]++] = from[i];
}

size_t mo_tally_points(size_t n, double *points, double *weights) {
    for (unsigned shift = 0; shift < 64; shift += 16) {
        sort_points_by_byte(n, points, shift, weights);
        sort_points_by_byte(n, weights, shift + 8, points);
    }
    size_t distinct = 0;
    for (size_t i = 0; i < n; i++) {
        if (distinct == 0 || points[i] != points[distinct - 1]) {
            points[distinct] = points[i];
            weights[distinct++] = 0;
        }
        weights[distinct - 1]++;
    }
    return distinct;
}

/* Points whose recurrences run side by side. More would not fit in registers. */
enum { MOMENT_PAIRS = 4, MOMENT_POINTS = 2 * MOMENT_PAIRS };

static inline void add_point_moments(const double *points, const double *weights, double low,
                                     double width, int degree, mo_pair *sums) {
    mo_pair twice[MOMENT_PAIRS];
    mo_pair term[MOMENT_PAIRS];
    mo_pair previous[MOMENT_PAIRS];
    MO_UNROLL(4)
    for (size_t i = 0; i < MOMENT_PAIRS; i++) {
        const mo_pair share =
            mo_pair_over(mo_pair_minus(mo_pair_at(points + 2 * i), mo_both(low)), mo_both(width));
        twice[i] = mo_pair_minus(mo_pair_scaled(4, share), mo_both(2));
        term[i] = mo_pair_at(weights + 2 * i);
        previous[i] = mo_pair_scaled(0.5, mo_pair_times(term[i], twice[i]));
    }
    MO_UNROLL(2)
    for (int k = 0; k <= degree; k++) {
        sums[k] = mo_pair_plus(
            sums[k], mo_pair_plus(mo_pair_plus(term[0], term[1]), mo_pair_plus(term[2], term[3])));
        MO_UNROLL(4)
        for (size_t i = 0; i < MOMENT_PAIRS; i++) {
            const mo_pair next = mo_pair_minus(mo_pair_times(twice[i], term[i]), previous[i]);
            previous[i] = term[i];
            term[i] = next;
        }
    }
}

void mo_point_moments(size_t n, const double *points, const double *weights, int degree,
                      double *moments) {
    const double width = points[n - 1] - points[0];
    const size_t whole = n - n % MOMENT_POINTS;
    double last_points[MOMENT_POINTS];
    double last_weights[MOMENT_POINTS];
    for (size_t i = 0; i < MOMENT_POINTS; i++) {
        last_points[i] = points[mo_min_size(whole + i, n - 1)];
        last_weights[i] = whole + i < n ? weights[whole + i] : 0;
    }
    mo_pair sums[MO_NODES] = {{0, 0}};
    for (size_t i = 0; i < n; i += MOMENT_POINTS)
        add_point_moments(i < whole ? points + i : last_points,
                          i < whole ? weights + i : last_weights, points[0], width, degree, sums);
    for (int k = 0; k < MO_NODES; k++)
        moments[k] = mo_pair_sum(sums[k]);
}
