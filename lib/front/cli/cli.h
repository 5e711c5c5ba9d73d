/* The skeleton of every tool: options, inputs, output, step records, signals and exit status. */
#ifndef CLI_CLI_H
#define CLI_CLI_H

#include "core/base/monitor.h"
#include "core/model/result.h"
#include "front/cli/console.h"
#include "front/cli/input.h"
#include "front/cli/tool.h"

/* Runs the tool and returns its exit status. */
int cli_run(const cli_tool *tool, int argc, char **argv);

/* The width of the terminal that the output goes to, or 0. */
size_t cli_output_columns(void);

bool cli_add_step(problem *p, error *err);
bool cli_write(const problem *p, error *err);

/* Both of those, for a new problem. */
bool cli_emit(problem *p, error *err);

/* Watches the work on one problem. The time limit counts from this call. */
monitor cli_monitor(void);

/* The solver options, with a monitor that starts now. */
solver_run cli_solver(void);

typedef struct {
    const char *output; /* NULL for standard output */
    bool plain, quiet;
} cli_common_options;

cli_common_options cli_common(void);

#endif
