/* Finds the orders and partitions that a model states pair by pair, with rows for transitivity. */
#ifndef STRUCTURE_RELATION_H
#define STRUCTURE_RELATION_H

#include "search/structure/description.h"

/* Looks at the triples that have rows of their own, and takes only variables that have no role yet.
 * It gives up at the first triple that is not part of one. */
bool find_relations(structure *s, error *err);

#endif
