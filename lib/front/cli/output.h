/* Where a tool writes: standard output, or a file that appears only when it is complete. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "core/base/text.h"
#include "core/io/sink.h"

typedef struct {
    sink *sink;
    int fd;
    bool terminal, finished;
    const char *name;
    char *destination; /* set if the file is to replace it */
    text folder;       /* of that */
    text temporary;    /* the name of the file, once it has one */
    bool durable;      /* set it if the commit must outlast a power cut */
} output;

/* NULL or "-" is standard output. A terminal gets plain text. Close it even after a failure. */
bool output_open(output *out, const char *path, bool plain, error *err);

/* Whether the path is for an ordinary file, and not for a pipe, a device or a folder. */
bool output_is_replaceable(const char *path);

bool output_commit(output *out, error *err);

/* Without a commit, the destination stays as it was, and a pipe is marked as failed. */
void output_close(output *out);

#endif
