/* A node's own graph, and the operations on it that all node methods use. */
#ifndef BNB_SUBPROBLEM_H
#define BNB_SUBPROBLEM_H

#include "prove/bnb/visit.h"
#include "prove/sdp/products.h"
#include "prove/sdp/prover.h"
#include "prove/sparse/sparse_proof.h"

/* Takes the solver's certificates, and lowers the visit's bound to what it can write down. `bound`
 * is that of the graph less its constant. With products, y is as in sdp/products.h. */
typedef struct witness {
    void (*take)(struct witness *w, const certificate *c, const product_list *products,
                 double bound);
    const struct row_steps *rows; /* in place of the plain ones of row_bounds.h */
    struct search_log *log;       /* for a depth-first search */
    /* Here the bound is the node's own. */
    void (*take_regions)(struct witness *w, const sparse_proof *proof, int64_t bound);
    /* Each gives the subproblem further ties and their graph: the proof's, or those of dominance.
     * If there is no room to write the proof's down, it takes them back and sets their count to 0.
     */
    bool (*take_ties)(struct witness *w, sparse_proof *proof, error *err);
    bool (*reduce)(struct witness *w, error *err);
} witness;

typedef struct {
    visit *visit;
    witness *witness; /* NULL unless a proof is kept */
    spin_graph graph;
    lattice values;
    literal *ties;     /* the node's, and those that dominance has added */
    literal *image;    /* of each vertex of the whole graph */
    int32_t *vertices; /* a vertex of the whole graph for each of this one */
    spin *spins;       /* room for a point */
    prover prover;

    /* Set by a bound that does not close the node: the pair to branch on, and the warm start. */
    int32_t first, second;
    warm_start *warm_start;
} subproblem;

/* Starts with the node's ties and no graph. Close it even after a failure. */
bool subproblem_open(subproblem *s, visit *v, error *err);
void subproblem_close(subproblem *s);

/* Sets the graph, values, image and vertices from s->ties and `g`, which is the whole graph or
 * another on its vertices. Call it again after joining more ties. */
bool subproblem_contract(subproblem *s, const spin_graph *g, error *err);

bool subproblem_is_closed(const subproblem *s);

/* A bound less the constant must lie below this to close the node, with this allowance. */
double subproblem_target(const subproblem *s, int64_t allowance);

/* Lowers the visit's bound to that of a certificate which the prover has accepted. */
void subproblem_take_bound(subproblem *s, const certificate *c);

/* The same for a proven bound on the graph's value less its constant. */
void subproblem_take_real_bound(subproblem *s, double bound);

/* Makes s->spins the incumbent, if this value of theirs is better and there are no rows. */
void subproblem_offer(subproblem *s, int64_t value);

/* Fills in the warm start's vertices, and gives it to the subproblem. */
bool subproblem_keep_warm_start(subproblem *s, int32_t rank, size_t cut_count, size_t extra_bytes,
                                error *err);

/* Adds the cuts of the node's warm start to the list, on the subproblem's vertices. */
bool subproblem_inherit_cuts(const subproblem *s, cut_list *cuts, error *err);

/* Gives the visit two children with the subproblem's ties, for the caller to add to. */
bool subproblem_bear_children(subproblem *s, error *err);

/* Gives the visit two children: s->first and s->second on the same side, and on opposite sides. */
bool subproblem_branch(subproblem *s, error *err);

#endif
