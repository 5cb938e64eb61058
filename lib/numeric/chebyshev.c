#include "numeric/chebyshev.h"

/* Alternating, and halved at the ends: the barycentric weights, and the top coefficient's too. */
static const double node_signs[MO_NODES] = {0.5, -1, 1,  -1, 1,  -1, 1,  -1, 1,
                                            -1,  1,  -1, 1,  -1, 1,  -1, 0.5};

double mo_chebyshev_roughness(const double *values) {
    /* At the nodes T(16 - k) = T(16) T(k), up to sign. */
    mo_pair tops = {node_signs[MO_DEGREE] * values[MO_DEGREE], 0};
    mo_pair seconds = tops;
    mo_pair squares = tops;
    MO_UNROLL(8)
    for (int j = 0; j < MO_DEGREE; j += 2) {
        const mo_pair x =
            mo_pair_minus(mo_pair_scaled(2, mo_pair_at(mo_chebyshev_nodes + j)), mo_both(1));
        const mo_pair term = mo_pair_times(mo_pair_at(node_signs + j), mo_pair_at(values + j));
        /* With mo_pair_plus here, GCC puts the additions last and runs out of registers. */
        tops = MO_PAIRWISE(tops, +, term);
        const mo_pair moment = mo_pair_times(term, x);
        const mo_pair square = mo_pair_times(moment, x);
        seconds = MO_PAIRWISE(seconds, +, moment);
        squares = MO_PAIRWISE(squares, +, square);
    }
    const double top = mo_pair_sum(tops);
    const double second = mo_pair_sum(seconds);
    const double third = 2 * mo_pair_sum(squares) - top;
    return (fabs(top) + 2 * fabs(second) + 2 * fabs(third)) / MO_DEGREE;
}

/* sums[i] = the sum over j of matrix[j][i] * values[j]. */
static void apply_matrix(const double (*restrict matrix)[MO_DEGREE], int rows,
                         const double *restrict values, double *restrict sums) {
    double lanes[MO_DEGREE] = {0};
    for (int j = 0; j < rows; j++) {
        MO_UNROLL(16)
        for (int i = 0; i < MO_DEGREE; i++)
            lanes[i] += matrix[j][i] * values[j];
    }
    for (int i = 0; i < MO_DEGREE; i++)
        sums[i] = lanes[i];
}

void mo_chebyshev_integrate(const double *values, double start, double width, double *totals) {
    apply_matrix(mo_chebyshev_integrals, MO_NODES, values, totals + 1);
    totals[0] = start;
    for (int i = 1; i < MO_NODES; i++)
        totals[i] = start + width * totals[i];
}

void mo_chebyshev_terms(const double *values, double *terms) {
    /* Taking out the first value keeps a nearly constant function's small terms accurate. */
    double rises[MO_DEGREE];
    for (int j = 0; j < MO_DEGREE; j++)
        rises[j] = values[j + 1] - values[0];
    apply_matrix(mo_chebyshev_transform, MO_DEGREE, rises, terms + 1);
    double at_first_node = 0;
    for (int k = MO_DEGREE; k > 0; k -= 2)
        at_first_node += terms[k] - terms[k - 1];
    terms[0] = values[0] - at_first_node;
}

mo_two_values mo_chebyshev_interpolate(const double *first, const double *second, double x) {
    /* The tiny shift matters only to a difference that is 0, and then that node takes all weight.
     * As a factor, it keeps that weight from overflowing a product. */
    const double tiny = 0x1p-100;
    mo_pair weights = {node_signs[MO_DEGREE] * tiny / (x - 1 + tiny), 0};
    mo_pair firsts = mo_pair_scaled(first[MO_DEGREE], weights);
    mo_pair seconds = mo_pair_scaled(second[MO_DEGREE], weights);
    MO_UNROLL(8)
    for (int j = 0; j < MO_DEGREE; j += 2) {
        const mo_pair distance = mo_pair_minus(mo_both(x), mo_pair_at(mo_chebyshev_nodes + j));
        const mo_pair weight = mo_pair_over(mo_pair_scaled(tiny, mo_pair_at(node_signs + j)),
                                            mo_pair_plus(distance, mo_both(tiny)));
        weights = mo_pair_plus(weights, weight);
        firsts = mo_pair_plus_product(firsts, weight, mo_pair_at(first + j));
        seconds = mo_pair_plus_product(seconds, weight, mo_pair_at(second + j));
    }
    const mo_pair both = mo_pair_over((mo_pair){mo_pair_sum(firsts), mo_pair_sum(seconds)},
                                      mo_both(mo_pair_sum(weights)));
    return (mo_two_values){MO_PAIR_LANE(both, 0), MO_PAIR_LANE(both, 1)};
}
