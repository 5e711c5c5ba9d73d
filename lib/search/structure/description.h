/* The structure that a model's rows describe. The rows may be the user's, or recovered from
 * penalties. Everything here follows from the rows, so it holds at every point that they allow. */
#ifndef STRUCTURE_DESCRIPTION_H
#define STRUCTURE_DESCRIPTION_H

#include "core/base/bits.h"
#include "core/model/constrained.h"

/* In the first three, all coefficients are equal. */
typedef enum {
    ROW_ONE_HOT,     /* exactly one of its variables is on */
    ROW_CONFLICT,    /* at most one is */
    ROW_CARDINALITY, /* any other limits on their number */
    ROW_PRODUCT,     /* one of z <= x, z <= y and x + y - z <= 1, where all three are there */
    ROW_WEIGHTED,    /* anything else */
    ROW_KINDS,
} row_kind;

typedef struct {
    int32_t bit, factors[2];
} product_variable;

/* Two families of `size` one-hot rows. Each variable is in one row of either, and in no other
 * one-hot row. Call the rows of the first family items, and those of the second places. */
typedef struct {
    int32_t size;
    int32_t *cells; /* cells[item * size + place] is the variable of both, or -1 if there is none */
    int32_t *rows;  /* the items' rows, and then the places' */
} permutation;

/* An order or a partition of `size` items, with a variable for each pair of them. A literal is
 * twice a variable, plus 1 for its opposite. */
typedef struct {
    int32_t size;
    bool is_order;
    int32_t *literals; /* literals[i * size + j] is true if i comes before j, or is in j's part */
} relation;

static inline bool relation_holds(const relation *r, const uint64_t *x, int32_t i, int32_t j)
{
    const int32_t pair = r->literals[i * r->size + j];
    return bits_get(x, pair / 2) != (pair & 1);
}

typedef enum { ROLE_FREE, ROLE_GROUP, ROLE_PERMUTATION, ROLE_RELATION, ROLE_PRODUCT } variable_role;

typedef struct {
    variable_role role;
    int32_t
        owner; /* its position among the groups, the permutations, the relations or the products */
    int32_t cell; /* in a permutation or a relation */
} variable_place;

/* No variable is in two of the groups, permutations, relations and product bits. */
typedef struct {
    const constrained_model *model;
    row_kind *kinds; /* of each row */
    size_t counts[ROW_KINDS];
    variable_place *places; /* of each variable */

    permutation *permutations;
    int32_t permutation_count;
    int32_t *groups; /* further one-hot rows that share no variable */
    int32_t group_count;
    relation *relations;
    int32_t relation_count;
    product_variable *products; /* a factor comes before its product */
    int32_t product_count;
    /* For each row, whether it is one of theirs. Moves that keep the structure keep such rows. */
    bool *kept;
    size_t kept_count;
} structure;

/* Whether the model is one permutation with all its cells, and has no other variable or row. */
static inline bool is_one_permutation(const structure *s)
{
    if (s->permutation_count != 1)
        return false;
    const size_t size = (size_t)s->permutations->size, n = (size_t)s->model->base.n;
    return size * size == n && s->model->rows.count == 2 * size && s->model->start[n] == 2 * n;
}

#endif
