/* The quadratic assignment problem as a square matrix of bits. A tour is one too. */
#ifndef IMPORT_QAP_H
#define IMPORT_QAP_H

#include "convert/import/import.h"

/* The model has n^2 variables and up to n^4 / 2 terms, or n^3 for a tour. */
enum { MAX_QAP_SIDE = 300, MAX_QAP_TERMS = 50000000 };

/* Minimise the sum of between_items[i][j] * between_places[p(i)][p(j)] over permutations p. */
typedef struct {
    int32_t n;
    const char *item, *place;               /* the words in the names of variables and rows */
    double *between_items, *between_places; /* n by n, row by row */
} qap;

/* Fails if n is past the limit, and else allocates zeroed matrices. Free it in either case. */
bool qap_start(qap *a, const line_reader *in, int64_t n, error *err);

/* Variable i * n + k puts item i in place k. Each item and each place has a one-hot row. */
bool qap_to_model(const qap *a, const line_reader *in, imported_model *model, error *err);

void qap_free(qap *a);

#endif
