/* Runs a graph on this machine as its Makefile would, but starts no program besides the steps.
 * Make, a shell and their helpers take several times as long as a small step. */
#ifndef PIPELINE_SCHEDULER_H
#define PIPELINE_SCHEDULER_H

#include "front/pipeline/plan.h"

#include <sys/types.h>

/* Each job that starts holds a few descriptors, of which a process may have only 1,024. */
enum { MOST_SCHEDULED_JOBS = 128 };

typedef struct {
    const job_plan *plan;
    int32_t jobs; /* at a time */
    bool keep_going;
    int events; /* receives the lines of recipe.h */
} schedule_request;

/* Starts a copy of this process, which must have no threads, to do that. It ends with status 0 if
 * all is done. On SIGTERM it starts nothing more, and discards what was running. */
bool scheduler_start(const schedule_request *request, pid_t *pid, error *err);

#endif
