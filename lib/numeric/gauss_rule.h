/* Gauss's rule for a distribution that is given as many weighted points. */
#ifndef MO_GAUSS_RULE_H
#define MO_GAUSS_RULE_H

#include "numeric/basics.h"

enum { MO_MOST_GAUSS_NODES = 64 };

typedef struct {
    double at, weight;
} mo_weighted_point;

/* Replaces n points of positive weight, in place, by `wanted` that lie among them and have the same
 * first 2 * wanted moments. Returns how many there are: too few to reduce stably are left as they
 * are. `scratch` has room for 2 n numbers. */
size_t mo_reduce_to_gauss(size_t n, mo_weighted_point *points, size_t wanted, double *scratch);

#endif
