/* A node's own graph, and what the two kinds of bound share. */
#ifndef BNB_SUBPROBLEM_H
#define BNB_SUBPROBLEM_H

#include "prove/bnb/visit.h"

typedef struct {
    visit *visit;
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

bool subproblem_is_closed(const subproblem *s);

/* A bound less the constant must lie below this to close the node, with this allowance. */
double subproblem_target(const subproblem *s, int64_t allowance);

/* Lowers the visit's bound to that of a certificate which the prover has accepted. */
void subproblem_take_bound(subproblem *s, const certificate *c);

/* Makes s->spins the incumbent, if this value of theirs is better. */
void subproblem_offer(subproblem *s, int64_t value);

/* Fills in the warm start's vertices, and gives it to the subproblem. */
bool subproblem_keep_warm_start(subproblem *s, int32_t rank, size_t cut_count, error *err);

bool bound_with_cuts(subproblem *s, relaxation *r, error *err);
bool bound_with_plane(subproblem *s, error *err);

#endif
