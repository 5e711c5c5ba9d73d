/* The square of a weighted row is a block of rank one: the pair (i, j) has 2 w a_i a_j. One
 * variable's pairs give the ratios of the a_i, one more pair gives w, and the linear terms give the
 * target. Rows whose coefficients are all 1 are left to take_groups(). */
#ifndef STRUCTURE_RECOVER_BLOCK_H
#define STRUCTURE_RECOVER_BLOCK_H

#include "search/structure/recover_residual.h"
#include "search/structure/recover_slack.h"

/* The largest whole number that a coefficient is tried as. */
enum { MOST_MULTIPLE = 2048 };

/* The relative error of arithmetic on reals. */
#define ARITHMETIC_NOISE 1e-9

/* A row as the pairs of its pivot suggest it. */
typedef struct {
    residual *residual;
    int32_t pivot, count;
    row_entry *entries; /* by rising index */
    double *sizes;      /* the pivot's pair with each, and 2 w a^2 for itself */
    bool *pure;         /* for each variable: the row may account for all its pairs */
    slack_candidate *candidates;
    double weight;
    bool needs_slack; /* only slack bits in a code are evidence enough */
    bool *stale;      /* for each variable: some of its pairs may lie in the fill */
} row_block;

/* Free it even after a failure. It serves until the residual is refreshed. */
bool block_init(row_block *b, residual *r, error *err);
void block_free(row_block *b);

/* Lists the pivot and all its neighbours. */
void block_gather(row_block *b, int32_t pivot, double own_size);

/* Makes the coefficients whole, to within the tolerance, with the least multiple up to `most` for
 * `size`, and sets the weight. False if there is none, or if all coefficients are 1. */
bool block_round(row_block *b, double size, int64_t most, double tolerance);

/* Takes the row out if the evidence is enough: slack bits in a code, or a block that it explains.
 */
bool block_take(row_block *b, bool *taken, error *err);

#endif
