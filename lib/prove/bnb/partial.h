/* A constrained model with some of its variables set, which can be unset again in reverse order. */
#ifndef BNB_PARTIAL_H
#define BNB_PARTIAL_H

#include "prove/presolve/propagation.h"
#include "prove/spin/graph.h"

enum { UNSET = -1 };

typedef struct {
    int8_t state;    /* 0, 1 or UNSET */
    bool risky[2];   /* moving to that value can break a row */
    int64_t field;   /* the gain of turning it on, if no free variable is on */
    int64_t sums[2]; /* of its negative pairs with free variables, and of its positive ones */
    int64_t slope;   /* its portions of the latter */
} partial_variable;

typedef struct {
    const spin_graph *graph; /* of the objective; variable i is vertex i + 1 */
    const constrained_model *model;
    partial_variable *variables;
    implications rows; /* its trail has the variables that are set, in that order */
    /* For each arc of a positive pair q x y, the a in its upper bound a x + (q - a) y. */
    int64_t *portions;
    int32_t depth; /* their number */
    int64_t value; /* of the graph, with the free variables off */
} partial;

/* With all variables free. Free it even after a failure. */
bool partial_init(partial *p, const spin_graph *g, const constrained_model *m, error *err);
void partial_free(partial *p);

void partial_set(partial *p, int32_t i, bool on);
void partial_undo(partial *p, int32_t depth);

/* Sets the variables that the rows force, or only some if the work is cancelled. False if a row can
 * no longer hold. It must come between partial_set() and partial_undo(). */
bool partial_propagate(partial *p);

#endif
