/* The methods of qubo_search(), and the points that they have found together. */
#ifndef QUBO_METHODS_H
#define QUBO_METHODS_H

#include "search/qubo/task.h"

/* An earlier one wins a tie. */
typedef enum { METHOD_ROWS, METHOD_FLIPS, METHOD_REPAIRS, METHODS } qubo_method;

typedef struct {
    const qubo_task *task;
    search_budget *budget;
    const point_list *starts; /* the caller's */
    point_list found;         /* distinct, and best first */
    agreement agreement;
    double merits[METHODS]; /* sign times the best value of each, or -INFINITY */
    double bound;           /* no merit is higher */
    bool rows_exhausted;    /* the search on the rows has seen all their points */
    bool rows_satisfied;    /* the search on the rows has found a feasible point */
} qubo_run;

typedef enum { FROM_STARTS, FROM_FOUND, FROM_SCRATCH } start_choice;

/* Runs a method on a fraction of the budget. If `scale` is not 0, it also gets at most so many
 * times its default moves. */
bool run_method(qubo_run *run, qubo_method method, start_choice from, double fraction, double scale,
                error *err);

/* Adds as many of the starts to the points found as are wanted. */
bool run_keep_starts(qubo_run *run, error *err);

/* Adds the local optima that single flips reach from the points found. */
bool run_descents(qubo_run *run, error *err);

/* Looks at every point. The QUBO must be small enough for gray_search(). */
bool run_enumeration(qubo_run *run, bool *complete, error *err);

#endif
