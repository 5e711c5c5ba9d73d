/* The table of a sweep, and the step that eliminates a vertex from it in place.
 *
 * Only entries that differ in one spin are ever compared, and they differ by at most twice that
 * vertex's weights. So they are kept modulo a power of two, as in Viterbi decoders (Hekstra), and
 * with small weights an entry is one byte. */
#ifndef SPARSE_SWEEP_TABLE_H
#define SPARSE_SWEEP_TABLE_H

#include "prove/sparse/sweep_plan.h"

/* A table is never smaller. */
enum { SWEEP_VECTOR_BYTES = 16 };

/* The vertex in `place` leaves, and its heir takes that place. */
typedef struct {
    int32_t place;
    int64_t weights[MAX_FRONT]; /* from it to each other place */
    int64_t to_heir;
} table_step;

/* For entries of one size. */
typedef struct {
    size_t bytes;
    void (*eliminate)(void *table, size_t entries, const table_step *step);
    /* Entry a less entry b, if that is within the range of an entry. */
    int64_t (*difference)(const void *table, size_t a, size_t b);
} table_kernel;

/* The narrowest for vertices whose absolute weights add up to at most this. */
const table_kernel *table_kernel_for(int64_t weighted_degree);

#endif
