/* The shape of a model's solutions: its permutations and one-hot groups, stated or recovered from
 * penalties, with the names that a reader would give them. */
#ifndef REPORT_SHAPE_H
#define REPORT_SHAPE_H

#include "search/structure/recover.h"
#include "search/structure/structure.h"

/* One choice among variables: a one-hot group, or a place of a permutation. */
typedef struct {
    text label;
    const whole_row *row; /* in the variables of the shape's model */
    size_t stem;          /* the first bytes of its variables' names, which the label repeats */
} shape_group;

typedef struct {
    size_t first, size; /* its places, among the groups */
    bool ordered;       /* their labels differ only in a number */
} shape_permutation;

enum { NOT_GROUPED = -2, NO_ITEM = -1 };

/* Starts zeroed, which is the shape of a model without structure. It must not be moved. */
typedef struct {
    constrained_model stated;
    recovered_model recovered;
    const constrained_model *model; /* one of those two, or NULL */
    structure structure;
    const char **row_names; /* of the model's rows; NULL if they are recovered */

    shape_permutation *permutations;
    size_t permutation_count;
    shape_group *groups; /* the places of all permutations come first */
    size_t group_count, place_count;
    text *items;      /* the labels of the permutations' items, as many as places */
    int32_t *item_of; /* for each of the user's bits: its item, NO_ITEM or NOT_GROUPED */
} solution_shape;

void shape_free(solution_shape *s);

/* The user's index of a variable of the shape's model. */
static inline int32_t shape_origin(const solution_shape *s, int32_t variable)
{
    return s->model == &s->stated ? variable : s->recovered.origin[variable];
}

static inline bool shape_groups_bit(const solution_shape *s, int32_t bit)
{
    return s->item_of != NULL && s->item_of[bit] != NOT_GROUPED;
}

#endif
