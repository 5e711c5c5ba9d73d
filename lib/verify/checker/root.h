/* From the user's model to the piece at the root of a proof, and from its bound back. */
#ifndef CHECKER_ROOT_H
#define CHECKER_ROOT_H

#include "core/model/rounding.h"
#include "verify/checker/piece.h"

/* The `proof` record proposes the unit and the rows' scales. Any proposal gives true bounds, as all
 * that it rounds away is allowed for. Variable i is vertex i + 1. Constraint k is row 2 k for its
 * upper limit, and row 2 k + 1 for its lower one. */
typedef struct {
    piece piece;
    double unit;
    double above,
        below; /* how far a value can lie above unit * (the piece's value) / 4, and below */
} proof_root;

/* It can be cancelled. Free the piece even after a failure. */
bool root_build(const problem *p, const record *head, proof_root *root, error *err);

/* Only the objective, with the edges not merged yet. */
bool root_start(const problem *p, double unit, bool upwards, proof_root *root, error *err);

/* Appends the row that says sign * (the sum of f) <= limit, in whole numbers at this scale. */
bool root_add_row(piece *p, const form *f, double sign, double limit, double scale, error *err);

/* Whether the bound lies below all values, so that no point is feasible. */
bool root_is_infeasible(const proof_root *root, wide bound);

/* Any other bound of the piece, as one on the user's objective, rounded outwards. */
objective_bound root_user_bound(const problem *p, const proof_root *root, wide bound);

#endif
