/* Elimination and the bound by regions, as steps of a proof. */
#ifndef CERTIFY_REGION_STEPS_H
#define CERTIFY_REGION_STEPS_H

#include "prove/certify/part.h"

/* If elimination needs at most so many entries, it sets the maximum and a point with it, and
 * appends the items of a `regions` step that proves it. It can be cancelled. */
bool write_elimination(const spin_graph *g, int64_t most_entries, int64_t *maximum, spin *best,
                       text *items, error *err);

/* A witness's take_split(), for a certified node. */
void take_split(witness *w, const decomposition *d, const exact_split *split);

#endif
