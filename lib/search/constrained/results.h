/* What one walk, or all the walks of a search together, have found. */
#ifndef CONSTRAINED_RESULTS_H
#define CONSTRAINED_RESULTS_H

#include "search/constrained/row_workers.h"

/* `state` points into the other fields, so the results must stay where they are. */
typedef struct {
    walk_state state;
    goal_pool finds;
    shortlist seen;
    point_list room; /* for the best point and the closest */
} walk_results;

/* Free them even after a failure. */
bool results_init(walk_results *r, const constrained_task *task, error *err);
void results_free(walk_results *r);

/* Forgets the best point and the goal's, and wants so many of the latter. */
void results_reset(walk_results *r, const row_workers *w, size_t wanted);

/* Takes in a walk's results, and empties its shortlist. */
void results_absorb(walk_results *all, walk_results *part);

/* Tells the user how far the search has come. */
void results_show(const walk_results *all, const landscape *land, const search_budget *budget);

/* Moves the points into the outcome. */
bool results_conclude(walk_results *all, constrained_outcome *outcome, error *err);

#endif
