/* The few routines of BLAS and LAPACK that we use. Matrices are stored by columns. */
#ifndef SDP_LAPACK_H
#define SDP_LAPACK_H

#include "core/base/error.h"

/* A call that may reach BLAS stands between these two, on one thread. They make sure of the work
 * buffer that OpenBLAS would wait for without end, and keep it and CHOLMOD on the calling thread,
 * so that results do not depend on the number of CPUs. The first is a cancellation point. */
bool lapack_enter(error *err);
void lapack_leave(void);

/* Replaces the lower triangle by its Cholesky factor L, if the matrix is `definite`. If the call is
 * cancelled, the matrix is freed and *a becomes NULL. */
bool cholesky_factor(double **a, int32_t n, bool *definite, error *err);

/* The same between lapack_enter() and lapack_leave(), in one piece. True if it is definite. */
bool cholesky_entered(double *a, int32_t n, int32_t stride);

/* x becomes inv(L) x, or inv(L') x. */
bool cholesky_solve(const double *l, int32_t n, bool transposed, double *x, error *err);

/* The greatest eigenvalue of a symmetric tridiagonal matrix. Both arrays are overwritten. */
double tridiagonal_greatest(double *diagonal, double *beside, int32_t n);

#endif
