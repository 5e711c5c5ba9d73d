/* The problems of a list of streams, one at a time. An empty stream is an error. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "core/io/lines.h"
#include "core/model/problem.h"

/* Starts zeroed, but for the paths, which must outlive the problems. "-" is standard input. */
typedef struct {
    const char *const *paths;
    int32_t count, next;
    line_reader lines;
    bool open;
} input;

/* Reads into a zeroed `p`, which the caller frees even after a failure. After the last problem of
 * the last stream, `found` is false. */
bool input_next(input *in, problem *p, bool *found, error *err);
void input_close(input *in);

/* Calls `take` for each problem. It may keep one by moving it and leaving it zeroed. */
bool input_each(const char *const *paths, int32_t count, bool (*take)(problem *p, error *err),
                error *err);

/* Reads a stream that must hold exactly one problem. Free `p` even after a failure. */
bool input_single(const char *path, problem *p, error *err);

#endif
