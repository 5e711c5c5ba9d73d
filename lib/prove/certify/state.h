/* The state of a certified search: the model after the root's steps, and a tree for each part. */
#ifndef CERTIFY_STATE_H
#define CERTIFY_STATE_H

#include "core/model/frontier_records.h"
#include "core/model/trace.h"
#include "prove/bnb/request.h"
#include "prove/bnb/tree.h"
#include "prove/certify/outline.h"
#include "prove/certify/part.h"
#include "verify/checker/root.h"

/* A part of so few vertices is enumerated within the root's lemma. */
enum { TINY_PART = 3 };

typedef struct {
    int64_t index; /* from 1 */
    int64_t nodes; /* that earlier runs have spent on it */
} held_share;

/* The whole problem counts as the only share of a split without a name. */
typedef struct {
    key_text split;
    int64_t size;
    held_share *items;
    int32_t count;
} held_shares;

/* Starts zeroed, but for the plan, the problem and the request. */
typedef struct {
    tree_plan plan; /* first, so that its address is this one's */
    problem *problem;
    const prove_request *request;

    record head; /* the `proof` record */
    uint64_t root_name;
    proof_root root;
    constrained_model rows;
    row_origin *origins;
    size_t origin_count;
    derivation reduced; /* from the root; with rows, it has no step and is the only part */
    piece_list divided;
    uint64_t basis;  /* names the root with its steps */
    bool impossible; /* the root's lemma shows that no point satisfies a constraint */

    int32_t count;
    certified_part *parts;
    tree *trees;
    int64_t constant; /* what the trees' values leave out */
    outline outline;
    held_shares held;
    bool resumed;

    /* While one tree is searched: what all else adds to its incumbent and its bound. */
    int64_t other_incumbents, other_bounds;
    int64_t open_vertices;
    trace course;
} certified_search;

/* Writes the head, but for its `root`. Free it even after a failure. */
bool certified_start_head(certified_search *c, error *err);

/* Then builds all but the nodes. It can be cancelled. */
bool certified_open(certified_search *c, error *err);
void certified_free(certified_search *c);

static inline uint64_t certified_part_name(const certified_search *c, int32_t part)
{
    return mix64(c->basis + (uint64_t)part + 1);
}

static inline bool certified_is_partial(const certified_search *c)
{
    return c->held.count < c->held.size;
}

/* Offers each part its piece of a point of the user's. */
bool certified_offer(certified_search *c, const uint64_t *x, error *err);

/* Appends the point that the parts' incumbents make up. */
bool certified_best(const certified_search *c, point_list *points, error *err);

/* In the root's values. */
int64_t certified_incumbent(const certified_search *c);
int64_t certified_bound(const certified_search *c);

size_t certified_open_nodes(const certified_search *c);

#endif
