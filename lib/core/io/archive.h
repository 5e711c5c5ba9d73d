/* A zip archive, held in memory and read through minizip. */
#ifndef IO_ARCHIVE_H
#define IO_ARCHIVE_H

#include "core/base/names.h"
#include "core/io/binary.h"

typedef struct archive archive;

/* Takes the rest of the input, after the bytes `before` that were read from it already. Refuses an
 * archive whose members together are past the limit on expansion. NULL on failure. */
archive *archive_open(const byte_reader *in, span before, error *err);

/* The members, in the order of the archive. */
const name_table *archive_names(const archive *a);

/* The reader is valid until the next member is opened. It checks the checksum at the end. */
bool archive_member(archive *a, span name, byte_reader *member, error *err);

void archive_close(archive *a);

#endif
