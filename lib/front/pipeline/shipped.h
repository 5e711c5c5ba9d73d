/* The pipelines that come with the tools, and what a pipeline says of itself. */
#ifndef PIPELINE_SHIPPED_H
#define PIPELINE_SHIPPED_H

#include "front/pipeline/run_paths.h"

/* The name itself if such a file exists, or else the shipped pipeline of that name. */
const char *shipped_find(run_paths *paths, const char *name, error *err);

/* Appends the name and the description of each. */
bool shipped_list(run_paths *paths, text *page, error *err);

/* Appends the description of any pipeline, and its parameters with their defaults. */
void pipeline_describe(const pipeline_spec *spec, text *page);

#endif
