/* The state of one proof, which the search, the checkpoints and the results all use. */
#ifndef BNB_PROOF_STATE_H
#define BNB_PROOF_STATE_H

#include "core/model/trace.h"
#include "prove/bnb/components.h"
#include "prove/bnb/request.h"
#include "prove/spin/model.h"

#define TOOL "qbnb"

/* The divided part of shares that do not name it: any part may be. */
enum { ANY_PART = -1 };

typedef struct {
    int64_t index; /* from 1; 0 for the whole problem */
    int64_t nodes; /* that earlier runs have spent on it */
} share_at_hand;

/* What the nodes cover: some shares of one split, or the whole problem as its only share. A node's
 * `share` is a position in this list. */
typedef struct {
    char *split;     /* NULL for the whole problem */
    int64_t size;    /* of the split */
    int32_t divided; /* the part whose nodes the split has dealt out */
    share_at_hand *shares;
    int32_t count;
} coverage;

typedef struct {
    tree_plan plan; /* first, so that its address is the proof's */
    problem *problem;
    const prove_request *request;
    constrained_model working;
    trace *course; /* NULL unless the user wants it */
    spin_model model;
    bool rounds_to_nearest; /* with rows too, as the nodes of releases before 0.3.0 have it */
    components components;
    spin *spins;    /* room for a point of the model's graph */
    bool presolved; /* presolve has run to its end, or does not apply */
    coverage covered;
    bool resumed; /* the stream had nodes to go on from */

    /* What earlier steps have found and proven of the whole problem. */
    double known_value; /* NaN for none */
    objective_bound known_bound;
    bool known_infeasible;
    bool settled; /* so much that there is nothing left to search */

    /* While one tree is searched: what all others add to its incumbent and its bound. */
    int64_t other_incumbents, other_bounds;
    int32_t searched_vertices;
    bool warned;
} proof_state;

/* Whether some shares of the split are elsewhere, so that no claim holds for the whole problem. */
static inline bool proof_is_partial(const proof_state *proof)
{
    return proof->covered.count < proof->covered.size;
}

#endif
