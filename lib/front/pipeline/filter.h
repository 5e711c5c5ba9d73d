/* Runs a filter: one chain between this process's own input and output, as a shell would. */
#ifndef PIPELINE_FILTER_H
#define PIPELINE_FILTER_H

#include "front/pipeline/plan.h"

/* Returns the exit status, having said what failed. `output` is a file, or NULL. */
int filter_run(const job_plan *p, const char *output_path);

#endif
