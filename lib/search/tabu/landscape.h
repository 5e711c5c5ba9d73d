/* A form laid out for one-flip search: whole coefficients, each pair in both of its rows, in the
 * narrowest type that holds them. Searches maximise its score. */
#ifndef TABU_LANDSCAPE_H
#define TABU_LANDSCAPE_H

#include "core/model/grid.h"
#include "search/tabu/kernels.h"

typedef enum { LAYOUT_DENSE, LAYOUT_SPARSE } layout;

typedef enum {
    /* Moves are chosen by their exact gains, as goals need. */
    FIDELITY_EXACT,
    /* Scores are exact, but the choice of a move may overlook the lowest bit of its gain. */
    FIDELITY_FAST,
    /* As fast, but a dense form that needs 64 bits is rounded to 16, which `coarse` then tells. */
    FIDELITY_COARSE,
    /* Exact, and in the sparse layout however many terms there are. */
    FIDELITY_SPARSE,
} fidelity;

typedef struct {
    int32_t n;
    int32_t padded; /* n, rounded up to whole blocks */
    layout layout;
    grid grid;
    double offset, sign; /* a point's value is offset + sign * grid.unit * score */
    bool coarse;
    bool symmetric; /* flipping every variable keeps the score, as in max-cut */
    size_t pairs;
    int64_t *linear;
    int32_t shift; /* rows and fields count in 2^shift units */
    walk_widths widths;
    bool guarded; /* 16-bit fields could overflow, so walkers must watch them */
    double norm;  /* the root mean square of the rows' norms, in the unit of the fields */

    void *rows; /* dense: n rows of `padded` entries */

    size_t *start; /* sparse: row i is start[i] to start[i + 1] of the next two */
    int32_t *column;
    int64_t *weight;
} landscape;

/* The layout in which a form with so many terms is searched faster. */
layout layout_for(int32_t n, size_t terms);

/* Whether a dense form acts like a sparse one, as a few pairs in each row outweigh all others. */
bool is_concentrated(const form *f, int32_t n);

/* Lays out sign * f, where sign is 1 or -1. It can be cancelled. Free it even after a failure. */
bool landscape_build(const form *f, int32_t n, double sign, fidelity wanted, landscape *land,
                     error *err);

/* A sparse landscape whose values are its scores, with room for so many pairs. The caller fills in
 * the rows and then calls landscape_measure_sparse(). Free it even after a failure. */
bool landscape_new_sparse(landscape *land, int32_t n, size_t most_pairs, error *err);
void landscape_measure_sparse(landscape *land);

int64_t landscape_sparse_score(const landscape *land, const uint64_t *x);

double landscape_value(const landscape *land, int64_t score);

/* The least score at which the value is as good as this one, give or take the grid's error. */
int64_t landscape_score_for(const landscape *land, double value);

void landscape_free(landscape *land);

#endif
