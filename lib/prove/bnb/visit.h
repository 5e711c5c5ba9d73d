/* What the work at one node is given, and what it finds. */
#ifndef BNB_VISIT_H
#define BNB_VISIT_H

#include "core/base/monitor.h"
#include "core/base/random.h"
#include "core/model/constrained.h"
#include "prove/bnb/node.h"

typedef enum {
    NODE_BOUND_LOWRANK,
    NODE_BOUND_PLANE,
    NODE_BOUND_REGIONS,
    NODE_BOUND_CYCLES,
    NODE_BOUND_AUTO
} node_bound;

typedef struct {
    node_bound bound;
    bool heuristics;
    int32_t leaf_size; /* nodes of at most so many vertices are enumerated; at least 2 */
    const monitor *watch;
    int32_t threads; /* for the work at a root, beside which no other node is visited */
} visit_rules;

/* What one tree maximises. */
typedef struct {
    const spin_graph *graph;
    const constrained_model *rows; /* that a point must satisfy, or NULL */
    const void *prepared;          /* what the node method's prepare() has made */
} part_model;

/* What the first node of a tree has learnt by trying each relaxation. It starts zeroed. */
typedef struct {
    relaxation_kind chosen;
    /* The lifted one may lose only because the incumbent is poor. It wins with one above this. */
    int64_t lifts_above;
} tree_lesson;

typedef enum {
    VISIT_CLOSED,   /* nothing in it is better than `bound`, which is at most the cutoff */
    VISIT_BRANCHED, /* the children hold a best point of it */
    VISIT_STOPPED,  /* by a signal or the clock; the node stays open, with `bound` */
} visit_outcome;

typedef struct __attribute__((aligned(64))) {
    /* Given. */
    const spin_graph *whole;
    const constrained_model *rows; /* as in part_model */
    const void *prepared;
    const visit_rules *rules;
    node *node;
    int64_t incumbent;  /* rises if the visit finds a better point */
    int64_t allowance;  /* the cutoff is this much above the incumbent */
    tree_lesson lesson; /* what has paid in this tree; the visit may learn it */
    rng random;
    spin *point; /* room for that better point */

    /* Found. */
    visit_outcome outcome;
    int64_t bound;
    bool improved;
    node *children[2];
    void *scripts; /* for the plan's note() */
    bool failed;
    error err;
} visit;

#endif
