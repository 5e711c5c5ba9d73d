/* A plan as a Makefile for GNU Make. */
#ifndef PIPELINE_MAKEFILE_H
#define PIPELINE_MAKEFILE_H

#include "front/pipeline/plan.h"

/* The Makefile of a plan that stands alone runs in any folder, and watches the inputs and tools.
 * The other kind runs in the work folder, for one call of qpipe, and relies on the jobs' keys. */
bool makefile_write(const job_plan *p, text *out, error *err);

#endif
