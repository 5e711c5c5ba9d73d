/* A job is a chain of commands whose output is kept. Its key is a hash of all that decides that
 * output and is part of the file's name, so a file that exists is up to date. */
#ifndef PIPELINE_JOB_H
#define PIPELINE_JOB_H

#include "front/pipeline/command.h"
#include "front/pipeline/resources.h"

typedef enum { OUTPUT_UNKNOWN, OUTPUT_GZIP, OUTPUT_TEXT } output_kind;

typedef struct job {
    const char *stage, *label;
    size_t number; /* among all jobs, from 1 */
    uint64_t key;
    struct {
        command *items;
        size_t count;
    } chain;
    command_word source;      /* if it has a job, the file on the chain's standard input */
    command_word shard_input; /* if it has a job; where that file is empty, so is the output */
    job_inputs reads;
    resources requested;
    output_kind output;
    bool is_helper;    /* qpipe added it to join, deal or pack; it always runs locally */
    bool is_duplicate; /* an earlier job has the same key */
} job;

/* What the first step of a chain reads. */
typedef struct {
    word_list results; /* of other jobs */
    word_list files;
    bool standard_input;
} chain_input;

typedef struct {
    run_paths *paths;
    catalogue tools;
    bool slurm;
    bool plain; /* the last step of a filter writes text */
} job_builder;

/* Fills in the chain of a job, and the resources that it asks for. */
bool job_build(job_builder *builder, const scope *values, const stage *s, chain_input feed,
               job *out, error *err);

/* Appends a command that is no step: its fixed words, which end with NULL, and then files. */
bool job_add_helper_command(arena *memory, job *to, const char *const *fixed, word_list files,
                            error *err);

/* Whether a step is a program under `run`. */
bool job_runs_programs(const job *j);

/* Continues the key with the commands, the tools, the input files and the jobs that come first. */
bool job_finish_key(const run_paths *paths, job *j, error *err);

#endif
