/* The bytes of a file or of standard input, with gzip undone. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "core/base/error.h"

#include <stddef.h>

typedef struct source source;

/* "-" is standard input. Messages name the cause and leave the place to the caller. */
source *source_open(const char *path, error *err);

/* Waits for at least one byte, and takes what has arrived. `got` is 0 only at the end. */
bool source_read(source *s, char *out, size_t capacity, size_t *got, error *err);

void source_close(source *s);

#endif
