/* A proof's open nodes as records, one tree for each share (formats/proofs.md). */
#ifndef BNB_OPEN_NODES_H
#define BNB_OPEN_NODES_H

#include "prove/bnb/proof_state.h"

typedef struct {
    const node *node;
    int32_t share, part;
    size_t position; /* in the order of the components */
} listed_node;

/* Valid until the components change. */
typedef struct {
    const proof_state *proof;
    const coverage *covered;
    listed_node *items;   /* by share, with those of every share first, and then by part */
    size_t *first;        /* share s has first[s] to first[s + 1] */
    int64_t *part_bounds; /* without the nodes that only one share has */
    int64_t common_bound; /* the same for the whole graph */
    point_list incumbent;
    record forest;
} node_listing;

/* Lists the nodes under the proof's own coverage, or deals those of the divided part out among
 * the shares of a new one. Free the listing even after a failure. */
bool nodes_list(proof_state *proof, const coverage *covered, node_listing *listing, error *err);
void node_listing_free(node_listing *listing);

/* In the whole graph's values. */
int64_t listing_share_bound(const node_listing *listing, int32_t share);

bool listing_add_forest(const node_listing *listing, record_list *records, error *err);
bool listing_add_tree(const node_listing *listing, int32_t share, record_list *records, error *err);

/* Removes the trees that the proof's own replace: those of its split and of the whole problem.
 * The trees of other splits stay, since their missing shares may yet come. */
bool trees_remove_replaced(const proof_state *proof, problem *p, error *err);

#endif
