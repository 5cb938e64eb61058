#ifndef MO_MINIMUM_H
#define MO_MINIMUM_H

#include "numeric/basics.h"

/* Moves `best`, a known point in [low, high] (an end will do), to a local minimum of f there,
 * placed to the absolute `tolerance`. It never gets worse. */
mopt_status mo_find_minimum(mo_function f, double low, double high, double tolerance, mo_xy *best);

#endif
