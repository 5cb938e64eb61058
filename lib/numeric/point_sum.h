/* The sum of a polynomial over many weighted points, from its values at the Chebyshev nodes. */
#ifndef MO_POINT_SUM_H
#define MO_POINT_SUM_H

#include "numeric/chebyshev.h"

/* The weighted sum of each Chebyshev polynomial over n ascending points, the first below the last.
 * The polynomials span the points' range. */
void mo_point_moments(size_t n, const double *points, const double *weights, double *moments);

double mo_point_sum(const double *moments, const double *values);

#endif
