/* What the compound moves of all threads look up about a model. */
#ifndef CONSTRAINED_MOVE_TABLES_H
#define CONSTRAINED_MOVE_TABLES_H

#include "search/structure/description.h"
#include "search/tabu/score_goal.h"

typedef struct {
    int32_t bit, other_factor;
} dependent_product;

typedef struct {
    const structure *shape;
    int32_t *leaders, leader_count; /* all variables but the products */
    /* Variable i has the entries row_start[i] to row_start[i + 1], of the rows that are not kept.
     */
    size_t *row_start;
    row_entry *rows;
    int32_t *product_start; /* likewise, for the products of which it is a factor */
    dependent_product *products;
    int32_t *integer_of; /* a position among the model's integers, or -1 */
    bool *has_pairs;
    bool *is_isolated; /* it is in a group whose members are in no other row */
} move_tables;

/* `goal` is NULL for the model's own objective. It can be cancelled. Free the tables even after a
 * failure. */
bool move_tables_build(const structure *s, const score_goal *goal, move_tables *t, error *err);
void move_tables_free(move_tables *t);

#endif
