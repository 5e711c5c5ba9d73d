/* What the search for the best solutions and the search for goals share. */
#ifndef GOAL_SEARCH_RUN_H
#define GOAL_SEARCH_RUN_H

#include "core/model/constrained.h"
#include "core/model/result.h"
#include "core/model/solution.h"
#include "search/goal/request.h"
#include "search/tabu/budget.h"

#include <math.h>

typedef struct {
    problem *problem;
    const search_request *request;
    effort effort;
    bool timings;
    solution_list given; /* the solutions that came with the problem */
    point_list known;    /* those and the ones added since, so that none is written twice */

    /* For the result record. */
    result_status status;
    double value; /* NaN for none */
    size_t count, wanted;
    bool exhaustive;
    const constraint *impossible; /* NULL unless it alone makes the problem infeasible */
} session;

/* Whether the user has left the effort to us. */
static inline bool session_has_default_effort(const session *s)
{
    return s->request->moves == MOVES_AUTO && !monitor_has_deadline(&s->effort.watch);
}

/* A user who names a value to stop at wants it, so the default effort is this much greater. */
static inline int64_t session_patience(const session *s)
{
    return isnan(s->request->stop_at) ? 1 : 10;
}

/* Whether the search follows the rows themselves. */
static inline bool session_is_factored(const session *s)
{
    return s->problem->constraint_count > 0 && !s->request->expanded;
}

/* Starts from `points`, and replaces them by the feasible points that it finds, best first, or else
 * by the one that came nearest. */
bool search_rows(session *s, const factored_model *m, point_list *points, error *err);

/* The status of a search with --stop-at that has found a feasible solution. */
result_status stop_status(const session *s);

bool find_best(session *s, error *err);
bool find_goals(session *s, error *err);

#endif
