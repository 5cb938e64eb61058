#ifndef MO_LINEAR_H
#define MO_LINEAR_H

#include "numeric/basics.h"

/* Solves n equations by elimination with partial pivoting. `rows` holds n + 1 numbers for each, the
 * right-hand side last, and is destroyed. A singular system gives numbers that are not finite. */
void mo_solve_linear(size_t n, double *rows, double *solution);

/* Cholesky's factor, in place, of a symmetric matrix held as n rows of band + 1 numbers: [i][d] is
 * row i, column i - d. False if it is not positive definite. */
bool mo_factor_band(size_t n, size_t band, double *rows);
void mo_solve_band(size_t n, size_t band, const double *factor, const double *side,
                   double *solution);

#endif
