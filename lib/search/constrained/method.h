/* A kind of walk. A search shares its effort among the kinds that suit the model. */
#ifndef CONSTRAINED_METHOD_H
#define CONSTRAINED_METHOD_H

#include "search/constrained/row_workers.h"

typedef enum {
    FIT_NONE,  /* it cannot run on this task */
    FIT_SOME,  /* it competes with the others */
    FIT_WHOLE, /* its moves cover the whole model, and no later method is needed */
} method_fit;

/* One walk. The walker stands at the start, and has noted it. */
typedef struct {
    row_walker *walker;
    int32_t worker; /* the number of its thread */
    walk_state *state;
    job_budget *job;
    int64_t move_work; /* that of the row_workers */
    int64_t length;    /* multiplies the method's own patience; it grows while restarts disagree */
} walk_job;

/* What decides the length of a walk. */
typedef enum {
    PACE_PATIENCE, /* the patience of its state */
    PACE_LENGTH,   /* a patience of its own, times the job's length */
    PACE_BUDGET,   /* the job's moves, over which it spreads a schedule */
} walk_pace;

typedef struct {
    /* Sets `data` to whatever its walks need, with room for each thread. It can be cancelled.
     * Release the data even after a failure. */
    bool (*prepare)(const row_workers *w, void **data, method_fit *fit, error *err);
    void (*walk)(void *data, const walk_job *walk);
    void (*release)(void *data); /* may be NULL, and is not called without data */
    /* A walk gains nothing from a good start, so each is a restart of its own. */
    bool memoryless;
    bool keeps_structure; /* and so needs a start that does */
    walk_pace pace;
} walk_method;

/* Or-opt with double-bridge kicks, for a permutation whose value is the length of a tour. */
extern const walk_method tour_method;

/* Robust tabu search over the swaps of a permutation. */
extern const walk_method swap_method;

/* Weights on conflicts, for a linear objective under conflicts alone. */
extern const walk_method conflict_method;

/* Single flips, each step past the only row's limit followed by the best step back. */
extern const walk_method cardinality_method;

/* Moves that keep the whole structure, with adaptive weights on the other rows. */
extern const walk_method hot_anneal_method, cool_anneal_method, compound_tabu_method;

/* Lagrange multipliers that are perturbed until they give a feasible point. */
extern const walk_method wedelin_method;

/* Single flips, with adaptive weights on all rows. It suits every task. */
extern const walk_method flip_method;

/* Whether the model's only row limits the number of variables that are on. */
bool is_cardinality_model(const constrained_model *m);

#endif
