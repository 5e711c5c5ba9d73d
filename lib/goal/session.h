/* What the search for the best solutions and the search for goals share. */
#ifndef GOAL_SESSION_H
#define GOAL_SESSION_H

#include "goal/request.h"
#include "model/result.h"
#include "model/solution.h"
#include "search/effort.h"

typedef struct {
    problem *problem;
    const search_request *request;
    effort effort;
    solution_list given; /* the solutions that came with the problem */
    point_list known;    /* those and the ones added since, so that none is written twice */

    /* For the result record. */
    result_status status;
    double value; /* NaN for none */
    size_t count, wanted;
    bool exhaustive;
} session;

bool find_best(session *s, error *err);
bool find_goals(session *s, error *err);

#endif
