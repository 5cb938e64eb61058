#ifndef MO_MINIMUM_H
#define MO_MINIMUM_H

#include "numeric/basics.h"

/* Moves `best`, a known point in [low, high] (an end will do), to a local minimum of f there,
 * placed to the absolute `tolerance`. It never gets worse. */
mopt_status mo_find_minimum(mo_function f, double low, double high, double tolerance, mo_xy *best);

/* Writes the indexes of up to `most` finite local minima of y, lowest first, and returns how many.
 */
size_t mo_lowest_dips(size_t n, const double *y, size_t most, size_t *indexes);

#endif
