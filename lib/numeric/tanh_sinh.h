/* The tanh-sinh formula on [0, 1]. Its nodes crowd toward both ends, so a power singularity there
 * costs nothing extra. It is for many integrals that share their nodes; for a few, see
 * quadrature.h. */
#ifndef MO_TANH_SINH_H
#define MO_TANH_SINH_H

#include "numeric/basics.h"

enum { MO_MOST_TANH_SINH_NODES = 129 };

typedef struct {
    double from_low, from_high; /* the distances to the ends, each with all its digits */
    double weight;
    double coarse_weight; /* in the formula of twice the step; the gap between them is the error */
} mo_tanh_sinh_node;

typedef struct {
    size_t count;
    mo_tanh_sinh_node nodes[MO_MOST_TANH_SINH_NODES]; /* ascending */
} mo_tanh_sinh;

/* A formula whose coarse weights reach about this tolerance on a smooth integrand. */
void mo_tanh_sinh_for(double tolerance, mo_tanh_sinh *rule);

#endif
