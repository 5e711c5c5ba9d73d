/* The points at which a stage runs: each of its files with each combination of its sweep. */
#ifndef PIPELINE_SWEEP_H
#define PIPELINE_SWEEP_H

#include "front/pipeline/run_paths.h"

enum { MAX_JOBS = 100000 };

typedef struct {
    word_list files;
    struct {
        binding *items;
        size_t count;
    } axes;
    size_t points;
} sweep;

bool sweep_read(run_paths *paths, const scope *values, const stage *s, sweep *out, error *err);

/* Defines the variables of one point in `values`, and appends them to the label as NAME=VALUE. The
 * files vary slowest, and the last axis fastest. */
bool sweep_enter(const sweep *w, size_t point, scope *values, text *label, error *err);

/* The file of a point, in a stage that has files. */
command_word sweep_file(const sweep *w, size_t point);

/* Whether the node uses a variable that the sweep defines; with `files_only`, one about the file.
 */
bool sweep_shows_in(const sweep *w, const doc_node *n, bool files_only);

#endif
