/* What the search for the best solutions and the search for goals share. */
#ifndef GOAL_SEARCH_RUN_H
#define GOAL_SEARCH_RUN_H

#include "core/model/constrained.h"
#include "core/model/encoding.h"
#include "core/model/result.h"
#include "core/model/solution.h"
#include "search/goal/request.h"
#include "search/tabu/budget.h"

#include <math.h>

typedef struct {
    problem *problem;
    const search_request *request;
    bit_encoding encoding;
    search_budget budget;
    bool timings;
    solution_list given; /* the solutions that came with the problem */
    point_list known;    /* those and the ones added since, so that none is written twice */

    /* For the result record. */
    result_status status;
    double value; /* NaN for none */
    size_t count, wanted;
    int64_t restarts, hits; /* independent ones, and those that ended at that value */
    bool exhaustive;
    const constraint *impossible; /* NULL unless it alone makes the problem infeasible */
} search_run;

/* Whether the user has left the effort to us. */
static inline bool run_has_default_budget(const search_run *s)
{
    return s->request->moves == MOVES_AUTO && !monitor_has_deadline(&s->budget.watch);
}

/* A user who names a value to stop at wants it, so the default effort is this much greater. */
static inline int64_t run_patience(const search_run *s)
{
    return isnan(s->request->stop_at) ? 1 : 10;
}

/* For the distances between solutions. A search for only one may leave fixed variables out. */
static inline const bit_encoding *run_encoding(const search_run *s)
{
    return s->request->count > 1 ? &s->encoding : NULL;
}

/* Whether the search follows the rows and the integers themselves. */
static inline bool run_is_constrained(const search_run *s)
{
    const bool steps_integers = s->encoding.integer_count > 0 && !s->request->textbook;
    return (s->problem->constraint_count > 0 || steps_integers) && !s->request->expanded;
}

/* Whether it looks for rows among the terms of a model that has none. */
static inline bool run_recovers(const search_run *s)
{
    return !s->request->expanded && !s->request->no_recovery;
}

/* Starts from `points`, and replaces them by the feasible points that it finds, best first, or else
 * by the one that came nearest. */
bool search_rows(search_run *s, const constrained_model *m, point_list *points, error *err);

/* The status of a search with --stop-at that has found a feasible solution. */
result_status stop_status(const search_run *s);

bool find_best(search_run *s, error *err);
bool find_goals(search_run *s, error *err);

#endif
