/* A full matrix, taken row by row. Memory goes only to the entries that are not 0. */
#ifndef IMPORT_SQUARE_H
#define IMPORT_SQUARE_H

#include "convert/import/import.h"

enum { MAX_SQUARE_SIDE = 1000000 };

/* An entry below the diagonal is added to its mirror image as it arrives, which spares a sort. */
typedef struct {
    imported_model *model;
    int32_t rows;    /* so far */
    bool folds;      /* not for a graph, whose two triangles must agree */
    size_t *cursors; /* for each row: its first term that no entry below has passed yet */
    form unmatched;  /* entries below whose mirror image is 0, as terms */
} square_matrix;

/* Gives the model its size. Free the matrix even after a failure. */
bool square_start(square_matrix *s, const import *job, imported_model *model, int32_t n,
                  error *err);

bool square_add_row(square_matrix *s, const double *entries, error *err);

/* After the last row: leaves the model with the meaning that the user chose. */
bool square_finish(square_matrix *s, const import *job, error *err);

void square_free(square_matrix *s);

#endif
