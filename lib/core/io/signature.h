/* Files that are no text, told by their first bytes. */
#ifndef IO_SIGNATURE_H
#define IO_SIGNATURE_H

#include "core/io/source.h"

/* Before the first read: enough of the start to tell such a file, left unread. */
bool signature_peek(source *s, span *start, error *err);

bool signature_starts(span start, const char *magic);

/* Fails if such a file starts so, with its kind and a remedy. */
bool signature_check_text(span start, error *err);

#endif
