/* The nodes are the zeros of Gram's polynomial, on a range scaled to [-1, 1]. Newton's method finds
 * them from Legendre's, which are their limit. */
#include "numeric/sum_rule.h"

/* Twice what the shortest sum needs. */
enum { MOST_GRAM_STEPS = 16 };

typedef struct {
    double value, slope;
    double lower; /* the polynomial of one degree less */
} gram_value;

static gram_value gram_polynomial(const double *recurrence, double z) {
    gram_value p = {z, 1, 1};
    double lower_slope = 0;
    for (int k = 1; k < MO_GAUSS_NODES; k++) {
        const gram_value next = {z * p.value - recurrence[k] * p.lower,
                                 p.value + z * p.slope - recurrence[k] * lower_slope, p.value};
        lower_slope = p.slope;
        p = next;
    }
    return p;
}

void mo_sum_rule(double n, mo_weighted_point *points) {
    double recurrence[MO_GAUSS_NODES] = {0};
    double norm = n;
    for (int k = 1; k < MO_GAUSS_NODES; k++) {
        recurrence[k] = k * k * (1 - (k / n) * (k / n)) / (4 * k * k - 1);
        norm *= recurrence[k];
    }
    for (int i = 0; i < MO_GAUSS_NODES / 2; i++) {
        double z = 2 * mo_kronrod_nodes[2 * i + 1] - 1;
        gram_value p = gram_polynomial(recurrence, z);
        for (int step = 0; step < MOST_GRAM_STEPS && fabs(p.value / p.slope) > DBL_EPSILON;
             step++) {
            z -= p.value / p.slope;
            p = gram_polynomial(recurrence, z);
        }
        const double weight = norm / (p.lower * p.slope);
        points[i] = (mo_weighted_point){(n - 1 + n * z) / 2, weight};
        points[MO_GAUSS_NODES - 1 - i] = (mo_weighted_point){(n - 1 - n * z) / 2, weight};
    }
}
