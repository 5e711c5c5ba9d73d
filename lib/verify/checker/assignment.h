/* A piece in which vertices are fixed and freed again, in place and at the cost of their edges. A
 * flow on each edge puts a linear function above the objective, as in roof duality. */
#ifndef CHECKER_ASSIGNMENT_H
#define CHECKER_ASSIGNMENT_H

#include "verify/checker/script.h"

typedef struct {
    int32_t to;
    uint32_t twin; /* the same edge from its other end */
    int64_t weight;
    int64_t pull; /* what its flow adds to the gain of `to` */
} edge_end;

typedef struct {
    int32_t sign;   /* 0 while it is free */
    int32_t wanted; /* a sign, only within assignment_persist() */
    int64_t field;  /* its weights to the fixed vertices, times their signs */
    int64_t spread; /* the sizes of its weights to the free ones */
    int64_t pull;   /* of the flows on the latter */
} vertex_state;

typedef struct {
    wide least, most;
} row_range;

typedef struct {
    const piece *piece;
    uint32_t *start; /* the ends at vertex v are start[v] to start[v + 1] */
    edge_end *ends;
    uint32_t *place;   /* for each neighbour of the vertex whose flows are being read, its end */
    cell_list columns; /* i is the vertex, and j the row */
    vertex_state *vertices;
    row_range *rows;
    int32_t broken;        /* rows whose most is below 0 */
    int32_t *trail, depth; /* the literals that are 1, in the order in which they were set */
    wide total; /* the constant, the edges between fixed vertices, and the sizes of the free ones */
} assignment;

#define EACH_END(e, a, v) \
    for (edge_end * (e) = (a)->ends + (a)->start[v]; (e) < (a)->ends + (a)->start[(v) + 1]; (e)++)

/* With only vertex 0 fixed, and no flow. The piece must outlive it. Close it even after a failure.
 */
bool assignment_open(assignment *a, const piece *p, error *err);
void assignment_close(assignment *a);

/* 1 or -1, or 0 if its vertex is free. */
static inline int32_t assignment_value(const assignment *a, int32_t l)
{
    return sign_of(l) * a->vertices[l / 2].sign;
}

/* Makes a literal 1, whose vertex must be free. */
void assignment_set(assignment *a, int32_t l);
void assignment_undo(assignment *a, int32_t depth);

/* Twice the objective is at most twice the total, plus each free spin times its gain. */
static inline int64_t assignment_gain(const assignment *a, int32_t v)
{
    return 2 * a->vertices[v].field + a->vertices[v].pull;
}

/* Half of the least that a point gains when the literal goes from -1 to 1. */
static inline int64_t assignment_margin(const assignment *a, int32_t l)
{
    return sign_of(l) * a->vertices[l / 2].field - a->vertices[l / 2].spread;
}

/* The number of rows that this move can break. */
int32_t assignment_locks(const assignment *a, int32_t l);

/* Whether the row of this cell of `columns` is below 0 wherever the literal is -1. */
static inline bool assignment_forces(const assignment *a, const cell *c, int32_t l)
{
    return a->rows[c->j].most < 2 * sign_of(l) * c->weight && sign_of(l) * c->weight > 0;
}

/* Reads any number of the moves `z`, `n` and `t`. */
bool assignment_read_flows(assignment *a, span *script, error *err);

/* Sets a free literal and all that the flows make it imply, or fails if a point might lose by that.
 * After a failure it can only be closed. */
bool assignment_persist(assignment *a, int32_t l, error *err);

#endif
