/* The few routines of BLAS and LAPACK that we use. Matrices are stored by columns. */
#ifndef SDP_LAPACK_H
#define SDP_LAPACK_H

#include <stdbool.h>
#include <stdint.h>

/* Keeps OpenBLAS and CHOLMOD on the calling thread, so that results do not depend on the number of
 * CPUs. */
void lapack_prepare(void);

/* Replaces the lower triangle by its Cholesky factor L. False if the matrix is not definite. */
bool cholesky_factor(double *a, int32_t n);

/* x becomes inv(L) x, or inv(L') x. */
void cholesky_solve(const double *l, int32_t n, bool transposed, double *x);

/* The greatest eigenvalue of a symmetric tridiagonal matrix. Both arrays are overwritten. */
double tridiagonal_greatest(double *diagonal, double *beside, int32_t n);

#endif
