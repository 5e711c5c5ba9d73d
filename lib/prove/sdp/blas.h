/* The dense routines that are called directly, between lapack_enter() and lapack_leave(). Matrices
 * are stored by columns. */
#ifndef SDP_BLAS_H
#define SDP_BLAS_H

#include <cblas.h>
#include <stddef.h>

/* Fortran passes the length of each character argument at the end. */
void ssyevd_(const char *job, const char *uplo, const int *n, float *a, const int *lda,
             float *values, float *work, const int *work_size, int *whole_work,
             const int *whole_work_size, int *info, size_t job_length, size_t uplo_length);
void dgeqp3_(const int *m, const int *n, double *a, const int *lda, int *pivots, double *tau,
             double *work, const int *work_size, int *info);
void dorgqr_(const int *m, const int *n, const int *k, double *a, const int *lda, const double *tau,
             double *work, const int *work_size, int *info);

#endif
