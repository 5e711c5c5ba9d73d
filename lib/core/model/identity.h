/* When two problems are the same one. */
#ifndef MODEL_IDENTITY_H
#define MODEL_IDENTITY_H

#include "core/model/problem.h"

/* Whether they have the same variables, objectives and constraints, whatever their names. */
bool problems_share_model(const problem *a, const problem *b);

#endif
