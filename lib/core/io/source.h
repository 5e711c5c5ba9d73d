/* The bytes of a file or of standard input, with compression undone. */
#ifndef IO_SOURCE_H
#define IO_SOURCE_H

#include "core/base/error.h"
#include "core/base/span.h"
#include "core/io/codec.h"

typedef struct source source;

/* For the kit's own files, which are plain or gzipped. "-" is standard input. Messages name the
 * cause and leave the place to the caller. */
source *source_open(const char *path, error *err);

/* For other programs' files: it knows the codecs of the list too, and limits the expansion. */
source *source_open_foreign(const char *path, const codec *const *codecs, error *err);

/* Fails if so many bytes are more than so few packed ones may become. */
bool source_check_expansion(const char *kind, uint64_t packed, uint64_t unpacked, error *err);

enum { SOURCE_PEEK_BYTES = 1 << 12 };

/* Before the first read: at least `wanted` of the first SOURCE_PEEK_BYTES bytes if there are so
 * many, left unread. */
bool source_peek(source *s, size_t wanted, span *start, error *err);

/* Waits for at least one byte, and takes what has arrived. `got` is 0 only at the end. */
bool source_read(source *s, char *out, size_t capacity, size_t *got, error *err);

void source_close(source *s);

#endif
