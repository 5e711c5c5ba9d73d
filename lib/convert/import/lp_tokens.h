/* The tokens of an LP file. Line breaks mean nothing, except that a section starts a line. */
#ifndef IMPORT_LP_TOKENS_H
#define IMPORT_LP_TOKENS_H

#include "convert/import/imported.h"

typedef enum {
    TOKEN_NUMBER, /* without a sign; "inf" is a name */
    TOKEN_NAME,
    TOKEN_LABEL,    /* a name and a colon */
    TOKEN_SIGN,     /* its value is 1 or -1 */
    TOKEN_RELATION, /* its value is -1 for <=, 0 for = and 1 for >= */
    TOKEN_MARK,     /* any other character */
    /* From here on, each ends the section before it. */
    TOKEN_SENSE, /* its value is the sense */
    TOKEN_ROWS,
    TOKEN_BOUNDS,
    TOKEN_BINARIES,
    TOKEN_GENERALS,
    TOKEN_CUTS,
    TOKEN_OTHER_SECTION,
    TOKEN_END,
    TOKEN_EOF,
} token_kind;

/* Starts zeroed, but for `in` and `model`. */
typedef struct {
    line_reader *in;
    imported_model *model; /* a variable may be named like a section, and a comment the model */
    span rest;
    bool started; /* a token has been read */
    bool spaced;  /* Gurobi wrote the file, with blanks between all tokens */
    /* The present token. */
    token_kind kind;
    span word; /* valid until the next token */
    double value;
    bool starts_line, after_bracket;
} lp_tokens;

bool lp_next(lp_tokens *t, error *err);

static inline bool lp_at_mark(const lp_tokens *t, char mark)
{
    return t->kind == TOKEN_MARK && t->word.text[0] == mark;
}

static inline bool lp_at_section(const lp_tokens *t)
{
    return t->kind >= TOKEN_SENSE;
}

/* Fails, saying what was expected in place of the present token. */
bool lp_expected(const lp_tokens *t, const char *what, error *err);

/* Whether a line can be the first of an LP file that is not a comment. */
bool lp_opens_file(span line);

#endif
