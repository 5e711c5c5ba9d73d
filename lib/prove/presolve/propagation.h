/* Propagation on linear rows: a variable whose one value would leave a row unsatisfiable takes the
 * other. Assignments go on a trail, so that a probe can take them back. */
#ifndef PRESOLVE_PROPAGATION_H
#define PRESOLVE_PROPAGATION_H

#include "core/model/constrained.h"
#include "prove/presolve/presolver.h"

typedef struct {
    int64_t least, most; /* the sums that are still possible */
    int64_t fixed;       /* the sum of the variables that are on */
    int64_t widest;      /* absolute coefficient */
    bool queued;
} row_state;

typedef struct {
    const row_list *rows;
    row_state *states;
    size_t *start;      /* variable i's rows are start[i] to start[i + 1] of `columns` */
    row_entry *columns; /* each index is that of a row */
    bool owns_columns;
    spin *values;     /* 1 for on, -1 for off, and 0 while free */
    int32_t *reasons; /* the row that forced each variable, or NOT_BY_ROW */
    int32_t *trail, trail_length;
    int32_t *queue, queue_length;
    int64_t work; /* entries visited */
} implications;

/* With no variable assigned and every row queued. Free it even after a failure. */
bool implications_init(implications *p, const row_list *rows, int32_t n, error *err);

/* The same for the rows of a model, whose columns it borrows. */
bool implications_init_for(implications *p, const constrained_model *m, error *err);
void implications_free(implications *p);

/* The variable must be free. */
void implications_assign(implications *p, int32_t variable, spin value, int32_t reason);

/* Assigns all that follows, or only some if the work is cancelled. False if a row cannot hold. */
bool implications_propagate(implications *p);

/* After implications_propagate(), shortens the trail to a length at which nothing more followed. */
void implications_undo(implications *p, int32_t length);

/* Whether moving the variable to this value, from the other, can break a row. */
bool implications_is_locked(const implications *p, int32_t variable, spin value);

#endif
