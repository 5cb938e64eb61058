#ifndef MO_ROOT_H
#define MO_ROOT_H

#include "numeric/basics.h"

/* Narrows a bracket, f(negative->x) < 0 <= f(other->x), until its ends are within the relative
 * tolerance or are neighbouring doubles. Either end may be the left one; f may jump, and may be
 * infinite. The bracket is returned whole because, on a jump, the side matters. */
mopt_status mo_find_root(mo_function f, double tolerance, mo_xy *negative, mo_xy *other);

/* Where an increasing f of a positive variable turns from negative, searched outward from `guess`.
 * Gives 0 or INFINITY if it never changes sign. */
mopt_status mo_find_crossing(mo_function f, double guess, double tolerance, double *x);

#endif
