/* Lays one model over another whose variables may stand in another order. */
#ifndef DESIGN_MATCH_H
#define DESIGN_MATCH_H

#include "core/model/problem.h"

/* For each variable of `from`, the one of `onto` with the same name. Variables without a name
 * match by position, and so do all if either model has no names. Fails unless the variables match
 * one to one and the senses agree. The caller frees it. */
int32_t *match_variables(const problem *from, const problem *onto, error *err);

/* Sets a zeroed `out` to the form in the other model's variables, normalised. */
bool match_form(const form *f, const int32_t *map, form *out, error *err);

/* Sets `odd` to a constraint that one of the models has and the other lacks, or to NULL. Their
 * names and order do not count. */
bool match_constraints(const problem *from, const int32_t *map, const problem *onto,
                       const constraint **odd, error *err);

#endif
