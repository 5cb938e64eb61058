#include "numeric/chebyshev.h"

/* Alternating, and halved at the ends: the barycentric weights, and the top coefficient's too. */
static const double node_signs[MO_NODES] = {0.5, -1, 1,  -1, 1,  -1, 1,  -1, 1,
                                            -1,  1,  -1, 1,  -1, 1,  -1, 0.5};

double mo_chebyshev_roughness(const double *values) {
    /* At the nodes T(16 - k) = T(16) T(k), up to sign. */
    double top = 0;
    double second = 0;
    double third = 0;
    for (int j = 0; j < MO_NODES; j++) {
        const double x = 2 * mo_chebyshev_nodes[j] - 1;
        const double term = node_signs[j] * values[j];
        top += term;
        second += term * x;
        third += term * (2 * x * x - 1);
    }
    return (fabs(top) + 2 * fabs(second) + 2 * fabs(third)) / MO_DEGREE;
}

void mo_chebyshev_integrate(const double *values, double start, double width, double *totals) {
    double sums[MO_DEGREE] = {0};
    for (int j = 0; j < MO_NODES; j++) {
#pragma GCC unroll 16
        for (int i = 0; i < MO_DEGREE; i++)
            sums[i] += mo_chebyshev_integrals[j][i] * values[j];
    }
    totals[0] = start;
    for (int i = 0; i < MO_DEGREE; i++)
        totals[i + 1] = start + width * sums[i];
}

void mo_chebyshev_weights(double x, double *restrict weights) {
    /* The tiny shift changes only a difference that is 0, and then that node takes all weight. */
    const double tiny = 1e-150;
    for (int j = 0; j < MO_DEGREE; j++)
        weights[j] = node_signs[j] / (x - mo_chebyshev_nodes[j] + tiny);
    weights[MO_DEGREE] = node_signs[MO_DEGREE] / (x - 1 + tiny);
    double sums[2] = {weights[MO_DEGREE], 0};
    for (int j = 0; j < MO_DEGREE; j += 2) {
        sums[0] += weights[j];
        sums[1] += weights[j + 1];
    }
    const double scale = 1 / (sums[0] + sums[1]);
    for (int j = 0; j < MO_DEGREE; j++)
        weights[j] *= scale;
    weights[MO_DEGREE] *= scale;
}

void mo_chebyshev_terms(const double *values, double *terms) {
    /* Taking out the first value keeps a nearly constant function's small terms accurate. */
    double sums[MO_DEGREE] = {0};
    for (int j = 0; j < MO_DEGREE; j++) {
#pragma GCC unroll 16
        for (int k = 0; k < MO_DEGREE; k++)
            sums[k] += mo_chebyshev_transform[j][k] * (values[j + 1] - values[0]);
    }
    double at_first_node = 0;
    for (int k = MO_DEGREE; k > 0; k--) {
        terms[k] = sums[k - 1];
        at_first_node += k % 2 ? -terms[k] : terms[k];
    }
    terms[0] = values[0] - at_first_node;
}
