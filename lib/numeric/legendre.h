/* Gauss-Legendre formulas on [0, 1]. One of n points is exact up to the degree 2n - 1. */
#ifndef MO_LEGENDRE_H
#define MO_LEGENDRE_H

#include <stddef.h>

enum { MO_MOST_LEGENDRE_POINTS = 16 };

/* Zeros pad the tables, so a vector of any width can read them. */
typedef struct {
    size_t count;
    double nodes[MO_MOST_LEGENDRE_POINTS], weights[MO_MOST_LEGENDRE_POINTS];
} mo_legendre;

extern const mo_legendre mo_four_points, mo_eight_points, mo_sixteen_points;

#endif
