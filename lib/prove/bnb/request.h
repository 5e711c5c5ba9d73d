/* What the user asks of a proof. */
#ifndef BNB_REQUEST_H
#define BNB_REQUEST_H

#include "core/model/checkpoint.h"
#include "core/model/result.h"
#include "prove/bnb/visit.h"

typedef struct {
    node_bound bound;
    double gap;
    int64_t nodes; /* the most, or -1 */
    int32_t split; /* 0 for none */
    size_t memory; /* for open nodes, in bytes */
    bool heuristics, presolve;
    int32_t leaf_size;
    bool trace;
    solver_run run;
    notice_handler notice;
    const checkpoint_keeper *checkpoint; /* may be NULL */
    /* With `split`, receives the problem once for each share but the last, which is left in it. */
    bool (*emit)(const problem *p, error *err);
} prove_request;

/* Enumerating this many vertices takes about as long as one relaxation. */
enum { DEFAULT_LEAF_SIZE = 15 };

#endif
