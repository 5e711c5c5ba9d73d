/* From one step of the file to the words of a command, checked against the tool's options. */
#ifndef PIPELINE_COMMAND_H
#define PIPELINE_COMMAND_H

#include "front/pipeline/catalogue.h"
#include "front/pipeline/inputs.h"

typedef struct {
    const char *name;        /* for messages */
    word_list words;         /* the program first */
    const tool_entry *tool;  /* NULL for any other program */
    const char *folder;      /* where such a program starts; NULL for anywhere */
    size_t number;           /* of the step, from 1; 0 for a command that qpipe adds */
    command_word checkpoint; /* if it has a job, a file that is kept until that job succeeds */
    bool has_operands, names_stdin, names_file, plain, sets_threads;
} command;

typedef struct {
    run_paths *paths;
    const scope *values;
    catalogue *tools;
    const stage *stage;
    const struct job *job;
    job_inputs *inputs; /* receives what the step reads */
} command_context;

typedef struct {
    char text[96];
} step_title;

/* "step 2 (qbnb)", for messages. */
step_title command_title(const command *c);

bool command_build(const command_context *c, const doc_node *step, command *out, error *err);

/* Appends a file for a tool to read. */
bool command_add_file(const command_context *c, command_word path, const doc_node *at, command *to,
                      error *err);

#endif
