/* Removes the pieces of a graph that hang on at most three vertices, however wide the rest is.
 *
 * The most that such a piece adds is a function of those three spins that turning all over keeps,
 * and so a constant and three edges. For one vertex this is the star-triangle transformation, and
 * its cases of lower degree. The pieces are found by elimination, so each has a small treewidth. */
#ifndef SPARSE_REDUCTION_H
#define SPARSE_REDUCTION_H

#include "prove/sparse/max_sum.h"

enum { SEPARATOR_SIZE = 3, MOST_REDUCTION_ROUNDS = 8 };

typedef enum { BUCKET_KEPT, BUCKET_PIECE, BUCKET_INSIDE } bucket_role;

/* A piece is a bucket whose scope is its separator, and all buckets below that. */
typedef struct {
    bucket_tree tree; /* with the vertices of the first graph */
    int64_t *weights; /* of its slots */
    max_sum work;
    bucket_role *roles;
    int32_t shift; /* of the graph that this round has reduced */
} reduction_round;

/* At each point, the core has 2^shift times the graph's greatest value with those spins. */
typedef struct {
    spin_graph core;
    int32_t shift;
    int32_t *vertices; /* the graph's, for each of the core; vertex 0 stays */
    double size; /* bounds the absolute weights of a piece with its three edges, in core's units */
    reduction_round rounds[MOST_REDUCTION_ROUNDS];
    int32_t round_count;
} reduction;

/* Free it even after a failure. It can be cancelled. */
bool reduction_build(const spin_graph *g, reduction *r, error *err);
void reduction_free(reduction *r);

/* Sets the graph's spins to the best with those of the core. */
void reduction_expand(const reduction *r, const spin *core, spin *s);

/* Twice the weight of the edge that replaces a piece between two members of its separator, in the
 * units of its round. For a member and itself, it is twice the constant. */
int64_t reduction_twice_edge(const reduction_round *round, const bucket *piece, int32_t i,
                             int32_t j);

#endif
