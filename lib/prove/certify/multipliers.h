/* Turns the multipliers of a relaxation into a step in whole numbers. */
#ifndef CERTIFY_MULTIPLIERS_H
#define CERTIFY_MULTIPLIERS_H

#include "prove/certify/part.h"

typedef bool (*leaf_step)(const piece *p, span *script, wide *bound, error *err);

/* Lowers the visit's bound to what the checker makes of this leaf. False if it does not accept it.
 */
bool node_try_leaf(certified_node *n, const char *word, leaf_step leaf, const text *items);

/* Makes the leaf the reason for a lower bound that the caller has worked out. */
void node_take_leaf(certified_node *n, const char *word, span items, int64_t bound);

/* By a leaf without multipliers, or with one on a row that every point breaks. */
bool node_bound_termwise(certified_node *n, error *err);

/* Writes the node's steps so far and this word, and returns the text for its items. */
text *node_start_branch(const certified_node *n, const char *word);
void node_write_branch(const certified_node *n, int32_t first, int32_t second);

/* Gives the subproblem the ties of the derivation. */
void node_follow_ties(certified_node *n);

/* The same with its graph. It can be cancelled. */
bool node_follow_derivation(certified_node *n, error *err);

/* A witness's take(), for a certified node. */
void take_matrix(witness *w, const certificate *c, const product_list *products, double bound);

/* The shift and the items of a `terms` step, or of an `empty` step if the products are a ray. */
void write_termwise(const certified_node *n, const product_list *products, bool ray, text *items);

/* The piece's row for a side of a row of the model. */
static inline int32_t piece_row_of(const certified_part *part, int32_t row, int32_t side)
{
    return 2 * part->origins[row].constraint + side;
}

#endif
