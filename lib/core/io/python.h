/* Values as Python and NumPy print them. They are parsed, and nothing is ever evaluated. */
#ifndef IO_PYTHON_H
#define IO_PYTHON_H

#include "core/base/text.h"

enum { MAX_PYTHON_DEPTH = 64 };

/* A terminator must follow somewhere after the text. */
typedef struct {
    span rest;
    const char *file; /* for messages */
    int64_t line;     /* kept up as it reads, unless it is 0 */
    int32_t depth;
} python_reader;

#define FAIL_PYTHON(py, err, ...) FAIL_AT(err, (py)->file, (py)->line, __VA_ARGS__)

/* The next character after any blanks and comments, or 0 at the end. */
char python_peek(python_reader *py);

/* Takes the character if it is next. */
bool python_take(python_reader *py, char mark);
bool python_expect(python_reader *py, char mark, error *err);

/* Fails with what was found instead. Three dots are named as the mark of a shortened print. */
bool python_expected(python_reader *py, const char *what, error *err);

/* Takes "name(" or "module.name(" if the name is one of the blank-separated ones. */
bool python_take_call(python_reader *py, const char *names);

/* Takes "name=" if it is next. */
bool python_take_keyword(python_reader *py);

/* Each must read one item: a value, or a key with its colon and value. */
typedef bool python_item(python_reader *py, void *context, error *err);

/* Reads what follows an opening bracket, to its closing one. Commas separate the items, or in
 * square brackets blanks. */
bool python_items(python_reader *py, char close, python_item *item, void *context, error *err);

/* A finite number or a truth value, also inside np.float64( ), Decimal( ) and the like. */
bool python_number(python_reader *py, double *value, error *err);

/* Appends the text of a string. */
bool python_string(python_reader *py, text *out, error *err);

typedef enum { LABEL_STRING, LABEL_SCALAR, LABEL_TUPLE } label_kind;

/* Appends the name that the same label has in dimod's JSON: see json_label(). */
bool python_label(python_reader *py, text *out, label_kind *kind, error *err);

/* Moves past any value, to the comma or bracket after it. */
bool python_skip(python_reader *py, error *err);

#endif
