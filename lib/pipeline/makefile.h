/* A plan as a Makefile for GNU Make. */
#ifndef PIPELINE_MAKEFILE_H
#define PIPELINE_MAKEFILE_H

#include "pipeline/plan.h"

/* What the recipes print at the start of a line. A note is a message of a step that went well. */
#define EVENT_START "start: "
#define EVENT_DONE "done: "
#define EVENT_WROTE "wrote: "
#define EVENT_NOTE "note: "
#define EVENT_FAILED "failed: "

/* A Makefile that stands alone runs in any folder, and watches the times of the inputs and tools.
 * The other kind runs in the work folder, for one call of qpipe, and relies on the jobs' keys. */
bool makefile_write(const plan *p, bool stands_alone, text *out, error *err);

#endif
