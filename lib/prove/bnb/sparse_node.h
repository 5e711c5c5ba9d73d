/* The steps at a node of a sparse graph that do not depend on its bound. The node's graph is
 * reduced to a core, which is solved if it is narrow, and otherwise bounded. The core's vertices
 * are some of the graph's, so its ties and branches are those of any other method. */
#ifndef BNB_SPARSE_NODE_H
#define BNB_SPARSE_NODE_H

#include "prove/bnb/subproblem.h"

/* Starts zeroed, but for the first two fields. With a witness, the caller must have reduced the
 * node by dominance and bounded it by its terms. */
typedef struct {
    subproblem *s;
    const warm_start *from; /* the parent's, or the subproblem's own, or NULL */
    reduction reduced;
    int32_t *vertices; /* one of the whole graph for each of the core */
    spin *spins;       /* room for a point of the core */
    bool has_tied;     /* points that are no better than the incumbent have been left out */
} sparse_node;

/* What a relaxation says of pairs of the core's vertices. */
typedef struct {
    const vertex_pair *pairs;
    const double *correlations;
    int32_t count;
} relaxed_pairs;

/* Applies the subproblem's ties. Unless that closes the node, it builds the core and gives it to
 * sparse_node_solve with so much work. */
bool sparse_node_reduce(sparse_node *n, double work, error *err);
void sparse_node_close(sparse_node *n);

/* Whether it is neither closed nor divided, and there is time left. */
bool sparse_node_goes_on(const sparse_node *n);

/* Closes the node, if dynamic programming needs at most this work and there is time for it. */
bool sparse_node_solve(sparse_node *n, double work, error *err);

/* The greatest bound on the core that closes the node, with this allowance. */
int64_t sparse_node_cutoff(const sparse_node *n, int64_t allowance);

/* Lowers the visit's bound, by one on the core. Fill in only that bound's own part of the proof. */
void sparse_node_take_bound(const sparse_node *n, sparse_proof proof, int64_t bound);

/* Offers a point that follows a spanning forest of the most decided pairs. */
bool sparse_node_round(const sparse_node *n, relaxed_pairs relaxed, error *err);

/* Gives the subproblem a warm start on the core's vertices, and makes it `from`. */
bool sparse_node_keep(sparse_node *n, size_t extra_bytes, error *err);

/* The literal of the core for each vertex of `from`, or NO_IMAGE. The caller frees them. */
bool sparse_node_images(const sparse_node *n, literal **images, error *err);

typedef enum { TIE_ONLY, TIE_OR_BRANCH } node_ending;

/* Ties the pairs that `forced` gives a sign, by this proof. Then it branches if it may, unless the
 * ties are so many that the node should be bounded again. The core is of no more use. */
bool sparse_node_divide(sparse_node *n, relaxed_pairs relaxed, const spin *forced,
                        sparse_proof proof, node_ending ending, bool *many, error *err);

#endif
