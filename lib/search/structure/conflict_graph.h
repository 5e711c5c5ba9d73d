/* The pairs of variables that the conflict rows forbid to be on together. */
#ifndef STRUCTURE_CONFLICT_GRAPH_H
#define STRUCTURE_CONFLICT_GRAPH_H

#include "search/structure/description.h"

/* Each pair stands once at either end, as an arc. */
typedef struct {
    int32_t *start; /* variable i has the arcs start[i] to start[i + 1] */
    int32_t *head;  /* of each arc */
    int32_t *twin;  /* the arc in the other direction */
} conflict_graph;

/* Bounds the number of arcs. */
double conflict_arcs(const structure *s);

/* That bound must be below 2^31. It can be cancelled. Free it even after a failure. */
bool conflict_graph_build(const structure *s, conflict_graph *g, error *err);
void conflict_graph_free(conflict_graph *g);

#endif
