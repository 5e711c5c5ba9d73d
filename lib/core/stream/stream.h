/* The stream format, as formats/stream.md specifies it. */
#ifndef STREAM_STREAM_H
#define STREAM_STREAM_H

#include "core/io/lines.h"
#include "core/io/sink.h"
#include "core/model/problem.h"

#define STREAM_HEADER "qst 1"

/* Reads the next problem into a zeroed `p`, which the caller frees even after a failure. At the
 * end of the input, `found` is false. Every record of a known kind has been checked for the fields
 * that the specification requires. */
bool stream_read(line_reader *in, problem *p, bool *found, error *err);

/* Writes one problem and flushes. */
bool stream_write(sink *out, const problem *p, error *err);

/* Opens a problem that never ends, so that no reader takes what precedes it for the whole. */
void stream_abandon(sink *out);

#endif
