/* What the tabu search and the annealing over compound moves share. */
#ifndef CONSTRAINED_COMPOUND_WALK_H
#define CONSTRAINED_COMPOUND_WALK_H

#include "search/constrained/method.h"
#include "search/constrained/move_choice.h"
#include "search/constrained/move_effect.h"
#include "search/constrained/steering.h"

typedef struct {
    const move_tables *tables;
    compound_move *moves; /* for each thread, like the next */
    int64_t **free_at;    /* for each variable, the step from which it may lead again */
    int32_t count;
} compound_data;

/* Those of a walk_method. They fit every model that has some structure. */
bool compound_prepare(const row_workers *w, void **data, method_fit *fit, error *err);
void compound_release(void *data);

typedef struct {
    compound_move *move;
    walk_state *state;
    job_budget *job;
    rng *random;
    scalarisation guide;
    walk_parameters parameters;
    int64_t first_move, move_work;
    int32_t cursor; /* among the leaders */
} compound_walk;

compound_walk compound_begin(const compound_data *d, const walk_job *walk);

/* How far the walk has come through its moves, from 0 to 1. */
double compound_elapsed(const compound_walk *c);

/* Books the work since the last call, and tells whether to go on. */
bool compound_continues(compound_walk *c);

/* A move that takes the activity of a random broken row towards its limits. */
move_name compound_choose_repair(compound_walk *c);

/* A move of the next leader in turn. */
move_name compound_choose_next(compound_walk *c);

/* What the prepared move gains, in the unit of the first walker's fields. `is_record` if the point
 * would be the best so far, or the first to meet the goal. */
float compound_progress(compound_walk *c, bool *is_record);

/* Makes the prepared move, and takes note of the point. */
void compound_apply(compound_walk *c);

/* Adapts the rows' weights after a step, which may have made no move. */
void compound_adapt(compound_walk *c, double excess_before);

#endif
