/* The bash functions that the recipes of a Makefile call: they run a job, judge it and keep it.
 * local_job.c and verdict.c do the same without Make, and must change with them. */
#ifndef PIPELINE_RECIPE_H
#define PIPELINE_RECIPE_H

#include "core/base/text.h"

/* What the recipes print at the start of a line. A note is a message of a step that went well. */
#define EVENT_START "start: "
#define EVENT_DONE "done: "
#define EVENT_WROTE "wrote: "
#define EVENT_NOTE "note: "
#define EVENT_FAILED "failed: "

/* A file with this ending, beside a job's, says that the result serves one run only. */
#define RERUN_ENDING ".rerun"

/* Prints a line for each file that follows, as paths_add_state() writes it. */
#define STATE_COMMAND "LC_ALL=C stat -L -c %i-%s-%.9Z --"

void recipe_functions(text *out);

#endif
