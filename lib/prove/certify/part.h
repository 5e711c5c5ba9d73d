/* What the nodes of one part read, and the work at one of them. */
#ifndef CERTIFY_PART_H
#define CERTIFY_PART_H

#include "prove/bnb/method.h"
#include "prove/certify/derivation.h"
#include "prove/sdp/linear.h"

/* Which rows of the piece stand for a row of the constrained model. */
typedef struct {
    int32_t constraint;
    double finer; /* their scale is so many times the model's */
} row_origin;

typedef struct {
    const piece *piece; /* its vertices are those of the tree's graph */
    const row_origin *origins;
    const node_method *plain; /* whose guesses and budgets it uses */
    bool by_regions;
    linear_relaxation linear; /* empty unless it has rows and is nearly linear */
} certified_part;

/* What a visit has written, each from the node's own piece on. The tree's `note` frees it. */
typedef struct {
    text bound;  /* proves the visit's bound, if the visit has lowered that */
    text branch; /* if it has branched: all but the names of the children */
} node_scripts;

typedef struct {
    witness witness; /* first, so that its address is this one's */
    subproblem *subproblem;
    const certified_part *part;
    derivation derivation; /* its piece has the subproblem's vertices */
    node_scripts *scripts;
} certified_node;

#endif
