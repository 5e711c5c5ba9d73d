/* The tools that a step may name. Each is asked for its options, so the checks cannot drift. */
#ifndef PIPELINE_CATALOGUE_H
#define PIPELINE_CATALOGUE_H

#include "front/cli/options.h"
#include "front/pipeline/run_paths.h"

typedef struct {
    const char *name;
    known_file *program;
    uint64_t description; /* a hash of what it says of itself, with its version */
    bool generates;       /* it reads no input, and its operands are no files */
    bool writes_text;
    struct {
        cli_option *items; /* without targets */
        size_t count;
    } options;
} tool_entry;

typedef struct {
    tool_entry **items;
    size_t count;
    file_list callable; /* see catalogue_callable() */
} catalogue;

/* Looks beside this program, and then on the PATH. NULL on failure. */
const tool_entry *catalogue_find(catalogue *known, run_paths *paths, const char *name, error *err);

/* The programs that a script would start by the tools' names. */
bool catalogue_callable(catalogue *known, run_paths *paths, file_list *out, error *err);

/* By its name or its letter. NULL if there is none. */
const cli_option *tool_option(const tool_entry *tool, span name);

#endif
