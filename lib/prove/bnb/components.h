/* A graph after presolve: its independent parts, each with a tree of its own. */
#ifndef BNB_COMPONENTS_H
#define BNB_COMPONENTS_H

#include "prove/bnb/tree.h"
#include "prove/presolve/presolve.h"
#include "prove/spin/parts.h"

typedef struct {
    const spin_graph *whole;
    remainder_graph rest;
    int64_t presolve_bound; /* in the whole graph's values */
    bool presolved;         /* presolve has run to its end */
    partition parts;
    tree *trees; /* one for each part */
    spin *scratch;
    uint64_t fingerprint;
} components;

typedef struct {
    const constrained_model *rows; /* or NULL; with rows there is one part and no presolve */
    const spin *assumed;           /* for each vertex from 1: its spin, or 0 to leave it free */
    bool presolve;
    size_t most_bytes; /* for the open nodes of each tree */
    const monitor *watch;
} components_plan;

/* The trees have no node yet. It can be cancelled. Free it even after a failure. */
bool components_build(components *comps, const spin_graph *whole, const components_plan *plan,
                      error *err);
void components_free(components *comps);

/* Offers each part its piece of a point of the whole graph. */
void components_offer(components *comps, const spin *s);

/* The point of the whole graph that the parts' incumbents make up. */
void components_best(const components *comps, spin *s);

/* Whether that point is feasible. */
bool components_has_solution(const components *comps);

/* In the whole graph's values. */
int64_t components_incumbent(const components *comps);
int64_t components_bound(const components *comps); /* of the trees */

/* Those that may beat the incumbent. */
size_t components_open_nodes(const components *comps);

/* The part with the most vertices among those with open nodes, or -1. */
int32_t components_largest_open(const components *comps);

/* Differs for components whose nodes would mean different things. */
static inline uint64_t components_fingerprint(const components *comps)
{
    return comps->fingerprint;
}

#endif
