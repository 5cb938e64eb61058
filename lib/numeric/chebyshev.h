/* A polynomial of degree 16 on [0, 1], held as its values at the Chebyshev-Lobatto nodes. The nodes
 * include both ends, so no jump can hide between one polynomial and the next. */
#ifndef MO_CHEBYSHEV_H
#define MO_CHEBYSHEV_H

#include "numeric/basics.h"
#include "numeric/pair.h"

enum { MO_DEGREE = 16, MO_NODES = MO_DEGREE + 1 };

/* (1 - cos(pi j / 16)) / 2 */
extern const double mo_chebyshev_nodes[MO_NODES];
/* [j][i]: the integral from 0 to node i + 1 of the polynomial that is 1 at node j, 0 at the rest.
 */
extern const double mo_chebyshev_integrals[MO_NODES][MO_DEGREE];

/* [j][k]: coefficient k + 1 of the polynomial that is 1 at node j + 1, 0 at the rest. */
extern const double mo_chebyshev_transform[MO_DEGREE][MO_DEGREE];

/* The size of the three highest Chebyshev coefficients: how far the polynomial may be from the
 * function that it interpolates. */
double mo_chebyshev_roughness(const double *values);

/* totals[i] = start + width * (the integral from 0 to node i). */
void mo_chebyshev_integrate(const double *values, double start, double width, double *totals);

/* The coefficients of the Chebyshev polynomials in x = 2 * node - 1. */
void mo_chebyshev_terms(const double *values, double *terms);

/* Clenshaw's sum of all MO_NODES terms at x in [-1, 1]. The even and the odd terms follow one
 * recurrence in T2(x), so they are summed side by side in half the steps. */
static inline double mo_chebyshev_sum(const double *terms, double x) {
    const double twice = 4 * x * x - 2;
    mo_pair last = {terms[MO_DEGREE], 0};
    mo_pair before_last = {0, 0};
    MO_UNROLL(8)
    for (int k = MO_DEGREE - 2; k >= 0; k -= 2) {
        const mo_pair next = mo_pair_plus_product(mo_pair_minus(mo_pair_at(terms + k), before_last),
                                                  mo_both(twice), last);
        before_last = last;
        last = next;
    }
    const double even = MO_PAIR_LANE(last, 0) - twice / 2 * MO_PAIR_LANE(before_last, 0);
    const double odd = MO_PAIR_LANE(last, 1) - MO_PAIR_LANE(before_last, 1);
    return even + x * odd;
}

typedef struct {
    double first, second;
} mo_two_values;

/* The values at x in [0, 1] of two polynomials, by the barycentric formula. */
mo_two_values mo_chebyshev_interpolate(const double *first, const double *second, double x);

#endif
