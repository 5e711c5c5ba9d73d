/* Runs a solver with a checkpoint: a file that always holds a whole stream, with every problem of
 * the input as far as its work has come. */
#ifndef CLI_CHECKPOINT_H
#define CLI_CHECKPOINT_H

#include "core/model/checkpoint.h"
#include "front/cli/cli.h"

typedef struct {
    const char *path;
    double period; /* in seconds */
    bool resume;   /* go on from the file, if it was made from the same input */
    bool (*solve)(problem *p, error *err);
} checkpoint_settings;

/* For `solve` to hand its state to. */
extern const checkpoint_keeper checkpoint_file;

/* Reads all problems, and then solves and writes them one at a time. */
bool checkpoint_run(const checkpoint_settings *settings, cli_operands operands, error *err);

#endif
