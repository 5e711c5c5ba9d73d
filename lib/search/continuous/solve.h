/* Solves a user's problem through its continuous reformulation, and adds what it finds. */
#ifndef CONTINUOUS_SOLVE_H
#define CONTINUOUS_SOLVE_H

#include "core/model/result.h"
#include "search/continuous/dca.h"

typedef struct {
    dca_plan plan;
    int64_t starts; /* 0 for the default, which fills a time limit */
    size_t count;   /* of solutions to write */
    bool trace;
    notice_handler notice;
    bool no_recovery;
} relax_request;

bool relax_problem(problem *p, const relax_request *request, const solver_run *run, error *err);

#endif
