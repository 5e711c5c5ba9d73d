/* What a stage asks of a machine, in Slurm's notation. */
#ifndef PIPELINE_RESOURCES_H
#define PIPELINE_RESOURCES_H

#include "front/pipeline/scope.h"

/* Each is "" unless the pipeline sets it. */
typedef struct {
    const char *cpus, *memory, *time, *partition;
} resources;

/* Those of the stage, or else of the file. The texts belong to the scope's arena. */
bool resources_read(const scope *values, const stage *s, resources *out, error *err);

/* Of a size that is valid or empty. Rounded up, and no more than a shell can compare. */
double resources_megabytes(const char *size);

#endif
