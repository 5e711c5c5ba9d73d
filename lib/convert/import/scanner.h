/* The numbers of a line-oriented file, with its comments skipped. */
#ifndef IMPORT_SCANNER_H
#define IMPORT_SCANNER_H

#include "convert/import/import.h"

typedef struct {
    line_reader *in;
    notice_handler notice;
    int32_t title_lines; /* how many lines of prose may still be skipped above the numbers */
    imported_model
        *aliased; /* if set, comments give its aliases and nothing else, and only blanks separate */
    char separator; /* ';' or ',' if a spreadsheet saved the file, ' ' if not, 0 until known */
    const char *comment_marks; /* the characters that start a comment line */
    bool free_flow;            /* line breaks mean nothing */
    span rest;                 /* of the current line; its text is NULL at the end of the file */
    /* Some writers put these in comments. The model is scale * (terms + offset). */
    double scale, offset;
    entry_meaning vartype;
    int64_t vartype_line;
} scanner;

scanner scanner_start(import *job, const char *comment_marks);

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

/* Reads "i j value" with indices from `low` to `high`, to the end of the line. */
bool scan_entry(scanner *s, int64_t low, int64_t high, int64_t *i, int64_t *j, double *value,
                error *err);

/* Fails if words are left on the line, unless in free flow. */
bool scan_line_end(scanner *s, error *err);

#endif
