/* The model on which fixings are checked: the objective on its grid, and the whole rows. Variable i
 * is vertex i + 1. formats/proofs.md specifies this folder. */
#ifndef FIXINGS_MODEL_H
#define FIXINGS_MODEL_H

#include "verify/checker/assignment.h"
#include "verify/checker/root.h"

typedef struct {
    proof_root root;
    wide noise;       /* the sizes of the fields that the grid takes for 0 */
    bool *in_rounded; /* for each vertex: it is in a row that allows more than its constraint */
    wide *widest;     /* for each row, the greatest size of a weight on a variable */
    assignment state;

    /* For propagation. */
    int32_t *queue;
    bool *queued;
    int64_t work; /* weights visited */
} fixing_model;

/* With no variable fixed. It must not move. Close it even after a failure. */
bool fixing_model_open(fixing_model *f, const problem *p, error *err);
void fixing_model_close(fixing_model *f);

/* By the present flows, for the points that have the present fixings. */
wide fixing_model_bound(const fixing_model *f);

/* The value of a point that has a sign for each vertex. */
wide fixing_model_value(const fixing_model *f, const int8_t *spins);

#endif
