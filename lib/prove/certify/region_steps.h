/* Reductions, dynamic programming and the bounds by regions and by cycles, as steps of a proof. */
#ifndef CERTIFY_REGION_STEPS_H
#define CERTIFY_REGION_STEPS_H

#include "prove/certify/part.h"

/* Appends the items of a `regions` step, or with ties those of a `tie` step. */
void write_regions(const sparse_proof *proof, text *items);

/* A witness's functions, for a certified node. */
void take_regions(witness *w, const sparse_proof *proof, int64_t bound);
bool take_ties(witness *w, sparse_proof *proof, error *err);

#endif
