/* The numbers of a line-oriented file, with its comments skipped. */
#ifndef FOREIGN_SCANNER_H
#define FOREIGN_SCANNER_H

#include "io/lines.h"

typedef struct {
    line_reader *in;
    const char *comment_marks; /* the characters that start a comment line */
    bool free_flow;            /* line breaks mean nothing */
    span rest;                 /* of the current line; its text is NULL at the end of the file */
    /* Some writers put these in comments. The model is scale * (terms + offset). */
    double scale, offset;
} scanner;

scanner scanner_start(line_reader *in, const char *comment_marks);

/* Moves to the next item: the next line, or in free flow the next word. */
bool scan_advance(scanner *s, error *err);

static inline bool scan_at_end(const scanner *s)
{
    return s->rest.text == NULL;
}

/* Whether the line has another word before its end or a comment. */
bool scan_has_word(scanner *s);

/* `what` names the number in messages, as in "a coefficient". */
bool scan_number(scanner *s, const char *what, double *value, error *err);
bool scan_int(scanner *s, const char *what, int64_t low, int64_t high, int64_t *value, error *err);

/* Fails if words are left on the line, unless in free flow. */
bool scan_line_end(scanner *s, error *err);

#endif
