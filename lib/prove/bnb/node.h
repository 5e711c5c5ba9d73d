/* A node of the search tree: a graph in which some vertices have been tied to others. */
#ifndef BNB_NODE_H
#define BNB_NODE_H

#include "prove/sdp/cuts.h"

/* What bounds a node, where its method has a choice. */
typedef enum {
    RELAXATION_UNKNOWN,
    RELAXATION_NONE,
    RELAXATION_LINEAR,
    RELAXATION_PRICED,
    RELAXATION_LIFTED,
    RELAXATION_GROUPS,
} relaxation_kind;

/* Where a parent's relaxation ended, for its children to start from. */
typedef struct {
    int32_t holders;
    size_t bytes;
    int32_t m, rank;
    int32_t *vertices; /* a vertex of the whole graph for each of the parent's */
    float *v;          /* m x rank */
    double *y;
    cut *cuts;
    size_t cut_count;
    void *extra; /* for the node method's own use, aligned for a double */
} warm_start;

/* The share of a node that no split has dealt out. */
enum { EVERY_SHARE = -1 };

typedef struct {
    int64_t bound;
    int64_t serial;             /* orders nodes of equal bound */
    warm_start *warm_start;     /* may be NULL */
    int32_t share;              /* of a split, or a place in a proof; its children start with it */
    relaxation_kind relaxation; /* that its parent has chosen, and made the warm start for */
    literal ties[]; /* each vertex equals this literal, of the least vertex that it is tied to */
} node;

/* With no ties, for every share. NULL on failure. */
node *node_new(int32_t m, int64_t bound, error *err);

/* Both also free the warm start, if no other node holds it. */
void node_drop_warm_start(node *n);
void node_free(node *n);

bool node_is_root(const node *n, int32_t m);
bool node_contains(const node *n, int32_t m, const spin *s);

/* Makes two literals equal. False, with no change, if their vertices are tied already. Afterwards
 * ties may lead through other ties, until ties_flatten(). */
bool ties_join(literal *ties, literal a, literal b);
void ties_flatten(literal *ties, int32_t m);

/* Makes two literals equal, whose vertices the node must not have tied yet. */
void node_tie(node *n, int32_t m, literal a, literal b);

/* From flat ties to an image for graph_contract(), and a vertex for each of the image's. Returns
 * their number. */
int32_t ties_number(const literal *ties, int32_t m, literal *image, int32_t *vertices);

/* One allocation, with its arrays left to be filled. NULL on failure. */
warm_start *warm_start_new(int32_t m, int32_t rank, size_t cut_count, size_t extra_bytes,
                           error *err);

#endif
