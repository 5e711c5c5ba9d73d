/* Buffered output to a descriptor, gzipped or plain. The first failure is kept for the next flush.
 */
#ifndef IO_SINK_H
#define IO_SINK_H

#include "core/base/error.h"
#include "core/base/span.h"

typedef struct sink sink;

/* The name is for messages and must outlive the sink. The descriptor stays the caller's. */
sink *sink_open(int fd, const char *name, bool gzip, error *err);

void sink_write(sink *s, span bytes);

/* Makes all that was written readable at the other end. The gzip member stays open, so a writer
 * that is killed after a flush still leaves something that its reader knows to be cut short. */
bool sink_flush(sink *s, error *err);

/* Flushes and completes the gzip member. */
bool sink_finish(sink *s, error *err);

void sink_free(sink *s);

#endif
