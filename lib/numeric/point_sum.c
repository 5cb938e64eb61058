#include "numeric/point_sum.h"

/* Points whose recurrences run side by side. More would not fit in registers. */
enum { MOMENT_PAIRS = 4, MOMENT_POINTS = 2 * MOMENT_PAIRS };

static inline void add_point_moments(const double *points, const double *weights, double low,
                                     double width, mo_pair *sums) {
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
    MO_UNROLL(17)
    for (int k = 0; k < MO_NODES; k++) {
        MO_UNROLL(4)
        for (size_t i = 0; i < MOMENT_PAIRS; i++) {
            sums[k] = MO_PAIRWISE(sums[k], +, term[i]);
            const mo_pair next = mo_pair_minus(mo_pair_times(twice[i], term[i]), previous[i]);
            previous[i] = term[i];
            term[i] = next;
        }
    }
}

void mo_point_moments(size_t n, const double *points, const double *weights, double *moments) {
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
                          i < whole ? weights + i : last_weights, points[0], width, sums);
    for (int k = 0; k < MO_NODES; k++)
        moments[k] = mo_pair_sum(sums[k]);
}

double mo_point_sum(const double *moments, const double *values) {
    double terms[MO_NODES];
    mo_chebyshev_terms(values, terms);
    double sum = 0;
    for (int k = 0; k < MO_NODES; k++)
        sum += terms[k] * moments[k];
    return sum;
}
