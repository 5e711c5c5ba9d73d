/* The state of one proof, which the search, the checkpoints and the results share. */
#ifndef PROVE_CAMPAIGN_H
#define PROVE_CAMPAIGN_H

#include "bnb/forest.h"
#include "model/trace.h"
#include "prove/prove.h"
#include "spin/model.h"

typedef struct {
    tree_plan plan; /* first, so that its address is the campaign's */
    problem *problem;
    const prove_request *request;
    factored_model working; /* its rows, if it has any, are those of the plan */
    trace *course;          /* NULL unless the user wants it */
    spin_model model;
    forest forest;
    spin_graph priced; /* the only part, with the rows priced in, if there are any */
    spin *spins;       /* room for a point of the model's graph */
    bool resumed;      /* the open nodes came from the stream */
    bool partial;      /* and they cover only some shares of a split */

    /* While one tree is searched: what all others add to its incumbent and its bound. */
    int64_t other_incumbents, other_bounds;
    int32_t searched_vertices;
    bool warned;
} campaign;

/* Finds incumbents and searches the trees, within the request's limits. */
bool campaign_search(campaign *c, error *err);

/* Restores open nodes from the problem's records, if they belong to this forest. */
bool checkpoint_load(campaign *c, error *err);

/* Replaces those records. Of the largest open part, it keeps only share `index` out of `count`. */
bool checkpoint_store(campaign *c, int32_t index, int32_t count, error *err);

#endif
