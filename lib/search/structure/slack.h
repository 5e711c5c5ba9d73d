/* Finds the slack that a user has written into an equation: bits with no quadratic term that stand
 * in no other row, but for one that bounds their sum, and that can spell every number of a range.
 * The equation then decides their value. */
#ifndef STRUCTURE_SLACK_H
#define STRUCTURE_SLACK_H

#include "core/model/constrained.h"

typedef struct {
    int32_t row, bound_row; /* the second is -1 if there is none */
    row_entry *bits;        /* with their coefficients, of one sign, from the smallest in size on */
    int32_t count;
    int64_t least, most; /* of the sum of those */
    double cost;         /* in the objective, for each unit of that sum */
} explicit_slack;

typedef struct {
    explicit_slack *items;
    int32_t count;
    row_entry *bits;
} slack_list;

/* It can be cancelled. Free the list even after a failure. */
bool slacks_find(const constrained_model *m, slack_list *list, error *err);
void slacks_free(slack_list *list);

/* Sets the bits, which must be off, so that the equation holds or comes as near as it can. */
void slack_fill(const constrained_model *m, const explicit_slack *slack, uint64_t *x);

#endif
