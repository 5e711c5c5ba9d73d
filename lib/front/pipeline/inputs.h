/* What a job reads, and so what must be the same for its result to be used again. */
#ifndef PIPELINE_INPUTS_H
#define PIPELINE_INPUTS_H

#include "front/pipeline/run_paths.h"

typedef struct {
    word_list results; /* of the jobs that come first */
    file_list files;
    file_list callable;       /* the tools, if a step is a program that might call them */
    stage_list outputs_of;    /* it names an output of these, or the folder of one */
    stage_list side_files_of; /* it names a file that a program of these writes on the side */
} job_inputs;

/* A place in a stage that names files. Errors come without that place. */
typedef struct {
    run_paths *paths;
    const stage *stage;
    const doc_node *at;
    job_inputs *inputs;
} input_source;

/* Adds a file that must exist, and be no output. NULL on failure. */
known_file *inputs_add_file(const input_source *from, command_word path, error *err);

/* Adds what a program is known to read: a file, a folder or an output of an earlier stage. */
bool inputs_add_declared(const input_source *from, command_word path, error *err);

/* Nothing says which parts of a program's argument are files, so this adds all that name one. */
bool inputs_add_named(const input_source *from, const char *argument, error *err);

/* Records that a resolved path is an output of that stage, for the stages after it. Fails if an
 * earlier stage may read it. */
bool inputs_note_output(run_paths *paths, const pipeline_spec *spec, const stage *s,
                        known_file *real, error *err);

#endif
