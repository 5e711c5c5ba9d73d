/* Carries a decomposition over to a contraction of its graph, as a start. */
#ifndef SPARSE_INHERIT_H
#define SPARSE_INHERIT_H

#include "prove/sparse/decomposition.h"

/* The regions and the split, in so many words. */
size_t decomposition_packed_size(const decomposition *d);
void decomposition_pack(const decomposition *d, packed_word *words);

/* Fills a decomposition that has only its graph, in which each old vertex has become the literal
 * `image` of it, or NO_IMAGE, and the weights are `scale` times as large. A region that now needs
 * over `most_entries` loses vertices. It can be cancelled. */
bool decomposition_unpack(const packed_word *words, const literal *image, double scale,
                          int64_t most_entries, decomposition *d, error *err);

#endif
