/* A campaign's open nodes as records, one tree for each share (formats/proofs.md). */
#ifndef BNB_OPEN_NODES_H
#define BNB_OPEN_NODES_H

#include "prove/bnb/proof_state.h"

typedef struct {
    const node *node;
    int32_t share, part;
    size_t position; /* in the forest's own order */
} listed_node;

/* Valid until the forest changes. */
typedef struct {
    const campaign *campaign;
    const coverage *covered;
    listed_node *items;   /* by share, with those of every share first, and then by part */
    size_t *first;        /* share s has first[s] to first[s + 1] */
    int64_t *part_bounds; /* without the nodes that only one share has */
    int64_t common_bound; /* the same for the whole graph */
    point_list incumbent;
    record forest;
} node_listing;

/* Lists the nodes under the campaign's own coverage, or deals those of the divided part out among
 * the shares of a new one. Free the listing even after a failure. */
bool nodes_list(campaign *c, const coverage *covered, node_listing *listing, error *err);
void node_listing_free(node_listing *listing);

/* In the whole graph's values. */
int64_t listing_share_bound(const node_listing *listing, int32_t share);

bool listing_add_forest(const node_listing *listing, record_list *records, error *err);
bool listing_add_tree(const node_listing *listing, int32_t share, record_list *records, error *err);

/* Removes the trees that the campaign's own replace: those of its split and of the whole problem.
 * The trees of other splits stay, since their missing shares may yet come. */
bool trees_remove_replaced(const campaign *c, problem *p, error *err);

#endif
