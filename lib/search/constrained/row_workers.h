/* All that the walks of one search need, whichever order they are made in. */
#ifndef CONSTRAINED_ROW_WORKERS_H
#define CONSTRAINED_ROW_WORKERS_H

#include "search/constrained/move_tables.h"
#include "search/constrained/task.h"
#include "search/constrained/walk.h"

typedef struct {
    const constrained_task *task;
    landscape own; /* of the objective, if there is no goal */
    const landscape *land;
    int64_t score_bound; /* of a point with every positive term and no negative one */
    int64_t move_work;   /* work_of_flip(), at which rate other kinds of step are booked as moves */
    structure shape;
    row_layout layout;
    move_tables tables; /* their shape is NULL if the model has no compound moves */
    row_walker *row_walkers;
    int32_t size;
} row_workers;

/* With a walker for each thread. Free it even after a failure. */
bool row_workers_init(row_workers *p, const constrained_task *task, int32_t threads, error *err);
void row_workers_free(row_workers *p);

#endif
