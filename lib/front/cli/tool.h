/* How a tool describes itself, for the skeleton that runs it and for its help pages. */
#ifndef CLI_TOOL_H
#define CLI_TOOL_H

#include "core/model/problem.h"
#include "front/cli/options.h"

typedef enum {
    TOOL_FILTER,    /* streams to a stream, through `apply` */
    TOOL_SOLVER,    /* a filter with --seed, --threads, --time-limit and --timings */
    TOOL_GATHERER,  /* streams to a stream: `apply` only takes each problem, and `finish` writes */
    TOOL_IMPORTER,  /* files to a stream, through `produce` */
    TOOL_GENERATOR, /* words to a stream, through `produce` */
    TOOL_REPORTER,  /* streams to text, through `describe` */
    TOOL_RUNNER,    /* starts other tools, through `run`, and sees to its own output and signals */
} tool_role;

typedef struct {
    char *const *words;
    int32_t count;
} cli_operands;

typedef struct {
    const char *name;
    tool_role role;
    const char *summary;
    const char *operands; /* for the usage line; NULL means [FILE...] */
    const char *details;  /* a paragraph for --help, or NULL */
    const char *example;
    const cli_option *options; /* may be NULL */
    /* Checks the options against each other. A failure is bad usage. May be NULL. */
    bool (*prepare)(cli_operands operands, error *err);
    /* False if the options name all the input, so that standard input is left alone. May be NULL.
     */
    bool (*wants_input)(void);
    /* Runs before the first problem is read. May be NULL. */
    bool (*start)(error *err);
    /* Adds what the tool learns. The step record is there already. A solver's is called from
     * several threads at once, on different problems. */
    bool (*apply)(problem *p, error *err);
    bool (*finish)(error *err);
    /* Calls cli_emit() for each problem. An importer without operands is given "-". */
    bool (*produce)(cli_operands operands, error *err);
    /* With this, `produce` takes the place of `apply` only if it is true. May be NULL. */
    bool (*reads_ahead)(void);
    /* Appends to the report, which is written only once all input has proved sound. */
    bool (*describe)(const problem *p, text *report, error *err);
    /* Completes the report after the last problem. May be NULL. */
    bool (*conclude)(text *report, error *err);
    /* Returns the exit status. `operands` is empty if none were given. */
    int (*run)(cli_operands operands);
} cli_tool;

#endif
