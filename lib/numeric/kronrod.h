/* The 21-point Gauss-Kronrod formula on [0, 1]. */
#ifndef MO_KRONROD_H
#define MO_KRONROD_H

enum { MO_KRONROD_NODES = 21, MO_GAUSS_NODES = 10 };

/* Ascending. Node 2i + 1 is the i-th node of the Gauss formula. */
extern const double mo_kronrod_nodes[MO_KRONROD_NODES];
extern const double mo_kronrod_weights[MO_KRONROD_NODES];
extern const double mo_gauss_weights[MO_GAUSS_NODES];
/* Give the interpolating polynomial's value at 1; reversed, at 0. */
extern const double mo_kronrod_end_weights[MO_KRONROD_NODES];

#endif
