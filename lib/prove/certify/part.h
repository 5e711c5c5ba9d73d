/* What the nodes of one part read, and the work at one of them. */
#ifndef CERTIFY_PART_H
#define CERTIFY_PART_H

#include "prove/bnb/method.h"
#include "prove/certify/derivation.h"

/* Which rows of the piece stand for a row of the constrained model. */
typedef struct {
    int32_t constraint;
    double finer; /* their scale is so many times the model's */
} row_origin;

typedef enum { PART_DENSE, PART_SPARSE, PART_WITH_ROWS, PART_PENALISED } part_kind;

typedef struct {
    part_kind kind;
    const piece *piece; /* its vertices are those of the tree's graph */
    const row_origin *origins;
    const node_method *plain; /* whose guesses and budgets it uses */
    void *prepared;           /* by that method, or NULL */
    bool resumes_penalised;   /* its stored nodes lie below a `penalties` step */
    piece own_piece;          /* what that step makes */
    row_origin *own_origins;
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
    int64_t proven;      /* the least bound that is written down for it */
    product_list prices; /* that the subproblem's graph has in it, if any */
} certified_node;

#endif
