#ifndef MO_LINEAR_H
#define MO_LINEAR_H

#include "numeric/basics.h"

/* Solves n equations by elimination with partial pivoting. `rows` holds n + 1 numbers for each, the
 * right-hand side last, and is destroyed. A singular system gives numbers that are not finite. */
void mo_solve_linear(size_t n, double *rows, double *solution);

#endif
