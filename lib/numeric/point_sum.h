/* Sums over many weighted points. */
#ifndef MO_POINT_SUM_H
#define MO_POINT_SUM_H

#include "numeric/chebyshev.h"

/* Sorts n points whose sign bits are clear, in linear time, and merges equal ones. Returns how many
 * are left, with how often each came in `weights`, which has room for n. */
size_t mo_tally_points(size_t n, double *points, double *weights);

/* The weighted sum of each Chebyshev polynomial up to `degree`, over n ascending points, the first
 * below the last. The polynomials span the points' range. */
void mo_point_moments(size_t n, const double *points, const double *weights, int degree,
                      double *moments);

#endif
