/* All the jobs of a pipeline, and where their results go. Making a plan runs no step. */
#ifndef PIPELINE_PLAN_H
#define PIPELINE_PLAN_H

#include "front/pipeline/job.h"

typedef struct {
    const job *result;
    const char *path;
} output_file;

typedef struct {
    job **items;
    size_t count;
} job_list;

typedef struct {
    run_paths *paths;
    const pipeline_spec *spec;
    bool slurm;
    bool standalone; /* it is for a Makefile that runs without qpipe */
    job_list jobs;   /* each after those that it needs; a filter has one */
    word_list shown; /* results for standard output: of stages with no reader and no output */
    struct {
        output_file *items;
        size_t count;
    } outputs;
} job_plan;

typedef struct {
    word_list settings; /* NAME=VALUE */
    word_list files;    /* for a filter to read */
    bool plain;
} plan_request;

/* `out` comes with `paths`, `spec`, `slurm` and `standalone` set. */
bool plan_build(const plan_request *request, job_plan *out, error *err);

bool plan_has_shards(const job_plan *p);

#endif
