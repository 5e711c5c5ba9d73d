/* Runs a graph: hands it to the scheduler, or its Makefile to GNU Make, and tells the user how the
 * jobs fare. */
#ifndef PIPELINE_MAKE_H
#define PIPELINE_MAKE_H

#include "front/pipeline/plan.h"

typedef struct {
    int64_t jobs; /* at a time; 0 leaves it to a parent Make, or to the executor */
    bool keep_going, prune, plain;
    const char *output; /* a file for what would go to standard output, or NULL */
    text parent_flags;  /* see make_inherit() */
} make_options;

/* Takes the job slots of a parent Make, and nothing else of its state. Call it before any file is
 * opened. False if that Make runs with -n, -q or -t, which ask that nothing be made. */
bool make_inherit(make_options *options);

/* Returns the exit status, having said what failed. */
int make_run(const job_plan *p, const make_options *options);

#endif
