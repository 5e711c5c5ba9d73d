/* Files that are no text, told by their first bytes. */
#ifndef IO_SIGNATURE_H
#define IO_SIGNATURE_H

#include "core/base/error.h"
#include "core/base/span.h"

enum { SIGNATURE_BYTES = 6 };

/* Fails if such a file starts so, with its kind and a remedy. */
bool signature_check_text(span start, error *err);

#endif
