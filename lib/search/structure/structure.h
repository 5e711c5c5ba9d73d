/* Finds the structure that a model's rows describe. */
#ifndef STRUCTURE_STRUCTURE_H
#define STRUCTURE_STRUCTURE_H

#include "search/structure/description.h"

/* Whether many rows are one-hot groups, conflicts or rules on two or three variables. */
bool has_logical_rows(const constrained_model *m);

/* The model must outlive it. It can be cancelled. Free it even after a failure. */
bool structure_describe(const constrained_model *m, structure *s, error *err);
void structure_free(structure *s);

#endif
