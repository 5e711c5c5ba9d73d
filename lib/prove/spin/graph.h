/* A model in spins s_i = +-1, with whole weights: constant + the sum of weight * s_i * s_j over its
 * edges. Linear terms are edges to vertex 0, so turning all spins over keeps the value, and fixing
 * a variable is the same as merging two vertices. Presolve and proofs work on this, exactly. */
#ifndef SPIN_GRAPH_H
#define SPIN_GRAPH_H

#include "core/base/arithmetic.h"
#include "core/base/error.h"

#include <stddef.h>

typedef int8_t spin;

/* Each edge is listed at both of its ends. No weight is 0. */
typedef struct {
    int32_t m; /* vertices, at least 1 */
    int64_t constant;
    size_t *start; /* the edges of vertex i are start[i] to start[i + 1] of the next two */
    int32_t *column;
    int64_t *weight;
} spin_graph;

/* A vertex or its opposite: twice the index, plus 1 for the opposite. */
typedef int32_t literal;

static inline literal literal_of(int32_t vertex, bool opposite)
{
    return 2 * vertex + opposite;
}

static inline int32_t literal_vertex(literal l)
{
    return l >> 1;
}

static inline spin literal_sign(literal l)
{
    return l & 1 ? -1 : 1;
}

#define EACH_EDGE(k, g, i) for (size_t k = (g)->start[i]; (k) < (g)->start[(i) + 1]; (k)++)

static inline size_t graph_arcs(const spin_graph *g)
{
    return g->start[g->m];
}

static inline size_t graph_degree(const spin_graph *g, int32_t i)
{
    return g->start[i + 1] - g->start[i];
}

/* Whether it has an edge that is not to vertex 0. */
static inline bool graph_has_pairs(const spin_graph *g)
{
    return graph_arcs(g) > 2 * g->start[1];
}

/* Every function that fills a graph leaves it to be freed, even after a failure. */
bool graph_allocate(spin_graph *g, int32_t m, size_t arcs, error *err);
void graph_free(spin_graph *g);

/* The graph of m vertices in which vertex i of g has become the literal image[i]. Like all that
 * builds a graph, it can be cancelled (base/cancel.h). */
bool graph_contract(const spin_graph *g, const literal *image, int32_t m, spin_graph *out,
                    error *err);

/* The spins of g's vertices, given those of the contracted graph. */
void graph_expand(const literal *image, int32_t count, const spin *contracted, spin *s);

int64_t graph_value(const spin_graph *g, const spin *s);

/* The weighted degree: the sum of the absolute weights of a vertex's edges. */
int64_t graph_row_size(const spin_graph *g, int32_t i);

/* The value if every edge could be satisfied at once. */
int64_t graph_trivial_bound(const spin_graph *g);

/* Flips single spins while that helps and the work is not cancelled, and returns the value. */
int64_t graph_descend(const spin_graph *g, spin *s);

/* Every value of a graph is origin + a multiple of step. */
typedef struct {
    int64_t origin, step;
} lattice;

lattice graph_lattice(const spin_graph *g);

/* The greatest value on the lattice that is at most `bound`. */
int64_t lattice_floor(lattice values, int64_t bound);

enum { MAX_ENUMERATED_VERTICES = 20 };

/* The maximum and a point that has it, by visiting all. */
int64_t graph_enumerate(const spin_graph *g, spin *best);

#endif
