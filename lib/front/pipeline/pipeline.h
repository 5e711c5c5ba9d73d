/* Pipelines, as formats/pipeline.md specifies them: from a file to a run. */
#ifndef PIPELINE_PIPELINE_H
#define PIPELINE_PIPELINE_H

#include "front/cli/cli.h"

typedef enum {
    PIPELINE_RUN,
    PIPELINE_DRY_RUN,
    PIPELINE_EMIT_MAKEFILE,
    PIPELINE_DESCRIBE,
    PIPELINE_LIST,
} pipeline_action;

typedef struct {
    pipeline_action action;
    cli_operands operands; /* the file, NAME=VALUE settings, and a filter's input files */
    const char *work_dir;  /* NULL for the default */
    const char *output;    /* NULL for standard output */
    int64_t jobs;          /* 0 for the default */
    bool slurm, keep_going, prune, plain;
} pipeline_request;

/* Returns the exit status, having printed any error. */
int pipeline_main(const pipeline_request *request);

/* Parses, checks and compiles a pipeline in memory. It opens no file and starts no process: every
 * input is taken to exist, and every tool to have any option. */
bool pipeline_check_text(span yaml, error *err);

#endif
