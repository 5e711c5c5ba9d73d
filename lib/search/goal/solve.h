/* Searches a problem as the user asked, and adds the solutions and the result to it. */
#ifndef GOAL_SOLVE_H
#define GOAL_SOLVE_H

#include "core/model/result.h"
#include "search/goal/request.h"

bool search_problem(problem *p, const search_request *request, const solver_run *run, error *err);

#endif
