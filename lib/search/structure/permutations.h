/* Finds the permutations among a model's one-hot rows. */
#ifndef STRUCTURE_PERMUTATIONS_H
#define STRUCTURE_PERMUTATIONS_H

#include "search/structure/description.h"

/* Needs the kinds of the rows, and takes only variables that have no role yet. */
bool find_permutations(structure *s, error *err);

#endif
