/* Reads terms as the tools write them, straight from a reader's buffer. They are nearly all of a
 * large stream, and splitting them into lines first would take as long as parsing them. */
#ifndef STREAM_PLAIN_TERMS_H
#define STREAM_PLAIN_TERMS_H

#include "core/io/lines.h"
#include "core/model/form.h"

/* Appends at most `most` terms on n variables, and returns their number. It stops at the end of the
 * buffer or of the form's room, and at any line that is not a valid term with a plain decimal. */
size_t plain_terms_take(line_reader *in, int32_t n, bool linear, size_t most, form *f);

#endif
