#ifndef MO_EIGEN_H
#define MO_EIGEN_H

#include "numeric/basics.h"

/* Jacobi's method for a small symmetric matrix. Leaves the eigenvalues on its diagonal, and the
 * eigenvectors in the rows of `vectors`. */
void mo_diagonalize(size_t n, double *matrix, double *vectors);

#endif
