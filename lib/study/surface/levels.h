/* The matrix of a study's levels, from -1 to 1: a row for each outcome and a column for each range.
 * That of an orthogonal design is never stored. */
#ifndef SURFACE_LEVELS_H
#define SURFACE_LEVELS_H

#include "study/surface/study.h"

typedef struct {
    const study *study;
    size_t rows, columns, order;
    double *spectrum;
} level_matrix;

/* No row may stand twice among the outcomes. Free it even after a failure. */
bool levels_open(level_matrix *m, const study *s, error *err);
void levels_free(level_matrix *m);

/* The products with the matrix and with its transpose. */
void levels_multiply(const level_matrix *m, const double *by_column, double *by_row);
void levels_multiply_transposed(const level_matrix *m, const double *by_row, double *by_column);

#endif
