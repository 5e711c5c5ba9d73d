/* What the sparse bounds have in common. */
#ifndef SPARSE_PAIRS_H
#define SPARSE_PAIRS_H

#include "prove/spin/graph.h"

typedef struct {
    int32_t a, b;   /* a < b */
    int32_t copies; /* in a decomposition: its slots, at least 1 */
    int64_t weight; /* in the graph; 0 for a chord, which only makes its regions agree */
} vertex_pair;

/* Of a warm start. */
typedef union {
    int32_t number;
    float weight;
} packed_word;

/* In place of a literal, for a vertex that a reduction has removed. */
enum { NO_IMAGE = -1 };

#endif
