/* The coefficients in each row of a design, and the name of its study. */
#ifndef DESIGN_ROWS_H
#define DESIGN_ROWS_H

#include "core/model/points.h"
#include "study/design/box.h"
#include "study/design/scenario.h"

typedef struct {
    design_kind kind;
    const box *box;
    int64_t count;
    uint64_t seed;        /* of a random design */
    point_list solutions; /* of the worst-case scenarios */
} design_rows;

/* Gives an objective, to which the box is bound, the coefficients of a row, counted from 0. */
bool design_set_row(const design_rows *d, int64_t row, objective *o, error *err);

/* The same for the worst case of x. */
bool design_set_worst(const box *b, const uint64_t *x, objective *o, error *err);

/* Gives each coefficient of box_form() that varies the greatest size in its range. */
void design_set_largest(const box *b, form *f);

/* Names the study of this model by all that decides its scenarios, so that every shard has the same
 * name. The model must have been through design_set_largest() and box_expand(). */
uint64_t design_key(const design_rows *d, const problem *p);

#endif
