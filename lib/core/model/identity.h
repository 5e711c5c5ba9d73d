/* When two problems are the same one. */
#ifndef MODEL_IDENTITY_H
#define MODEL_IDENTITY_H

#include "core/model/problem.h"

/* Whether they have the same variables, objectives and constraints, whatever their names. */
bool problems_share_model(const problem *a, const problem *b);

/* Continues a hash with a normalised form. */
uint64_t form_hash(uint64_t hash, const form *f);

/* Of the name, the first objective and the constraints. The keys of designs store it. */
uint64_t problem_fingerprint(const problem *p);

#endif
