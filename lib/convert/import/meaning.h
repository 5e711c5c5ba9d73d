/* What the entries of a matrix or a list stand for: a QUBO, an Ising model or a graph. */
#ifndef IMPORT_MEANING_H
#define IMPORT_MEANING_H

#include "convert/import/import.h"

/* The user's choice, or else a QUBO with a notice. */
entry_meaning meaning_chosen(const import *job);

/* Turns the model's entries, each of which counts once, into its binary function. */
bool meaning_apply(const import *job, entry_meaning meaning, imported_model *model, error *err);

/* Adds an entry of a matrix, which keeps its side of the diagonal. */
bool matrix_add(form *entries, int32_t row, int32_t column, double value, error *err);

/* The same as meaning_apply(), for entries from matrix_add(). They give x'Qx or s'Qs, with the
 * diagonal as linear terms. In a graph, an entry and its mirror image are one edge. */
bool matrix_apply(const import *job, entry_meaning meaning, imported_model *model, error *err);

#endif
