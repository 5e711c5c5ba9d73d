/* A growing string. A failed allocation is remembered, so that callers check once at the end. */
#ifndef BASE_TEXT_H
#define BASE_TEXT_H

#include "core/base/error.h"
#include "core/base/span.h"

typedef struct {
    char *data; /* terminated, unless nothing was added */
    size_t length, capacity;
    bool failed;
} text;

/* Lengthens the text by `length` bytes for the caller to fill; NULL on failure. */
char *text_extend(text *t, size_t length);
void text_add_span(text *t, span s);
void text_add(text *t, const char *string);
void text_format(text *t, const char *format, ...) PRINTF_LIKE(2, 3);
span text_span(const text *t);
bool text_check(const text *t, error *err);
void text_free(text *t);

/* The length of the well-formed UTF-8 character that starts the span, or 0. */
size_t utf8_length(span s);

/* Writes a character, and returns the end. It takes at most 4 bytes. */
char *utf8_write(char *out, uint32_t code);

/* Whether a spreadsheet would run the text, or would after it has dropped leading apostrophes. */
bool looks_like_formula(span s);

/* Replaces control characters and broken UTF-8 by '?', so that a terminal shows one plain line. */
void make_printable(char *string, size_t length);

#endif
