/* All the jobs of a pipeline, and where their results go. Making a plan runs no step. */
#ifndef PIPELINE_PLAN_H
#define PIPELINE_PLAN_H

#include "front/pipeline/job.h"

typedef struct {
    const job *result;
    const char *path;
} delivery;

typedef struct {
    job **items;
    size_t count;
} job_list;

typedef struct {
    run_paths *where;
    const outline *shape;
    bool slurm;
    bool stands_alone; /* it is for a Makefile that runs without qpipe */
    job_list jobs;     /* each after those that it needs; a filter has one */
    word_list shown;   /* results for standard output: of stages with no reader and no output */
    struct {
        delivery *items;
        size_t count;
    } outputs;
} plan;

typedef struct {
    word_list settings; /* NAME=VALUE */
    word_list files;    /* for a filter to read */
    bool plain;
} plan_request;

/* `out` comes with `where`, `shape`, `slurm` and `stands_alone` set. */
bool plan_build(const plan_request *request, plan *out, error *err);

bool plan_has_shards(const plan *p);

#endif
