/* Judges a job that has run on this machine. The functions `verdict` and `doubt` of recipe.c do the
 * same for a Makefile, in the same words. */
#ifndef PIPELINE_VERDICT_H
#define PIPELINE_VERDICT_H

#include "front/pipeline/job.h"

/* Whether the chain has succeeded. Appends the lines of recipe.h for its failures or its notes. */
bool verdict_on_chain(const job *j, const int *statuses, text *events);

/* Appends why the file may not be what the job's key stands for, or nothing. */
void verdict_doubt(const job *j, const char *file, text *reason);

#endif
