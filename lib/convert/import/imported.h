/* A model while its reader builds it. */
#ifndef IMPORT_IMPORTED_H
#define IMPORT_IMPORTED_H

#include "core/base/names.h"
#include "core/io/lines.h"
#include "core/model/problem.h"

enum { MAX_NAME_BYTES = 4096, MAX_CONSTRAINTS = 10000000 };

/* How many variables or rows a header may count that nothing else in the file mentions, where each
 * would cost memory. */
enum { MAX_UNMENTIONED = 100000 };

typedef enum {
    SENSE_OF_FORMAT, /* the format has only one */
    SENSE_STATED,
    SENSE_ASSUMED, /* the user is told */
} sense_source;

typedef struct {
    text name; /* empty if the file gives none */
    double lower, upper;
    form sum;     /* linear, but in a program; its offset is later moved into the bounds */
    form squares; /* in a program, where the term "i i v" adds v * x_i^2 */
    int64_t line;
} imported_row;

/* Starts zeroed but for the sense. Terms may come in any order, and repeats add. */
typedef struct {
    int32_t n;
    domain domain;
    sense sense;
    sense_source sense_source;
    text title, objective_name; /* either may be empty */
    form function;
    int64_t largest_line;  /* of the entry to blame for an overflow */
    name_table names;      /* of all variables, or of none */
    name_table tuples;     /* those names that are JSON arrays, as dimod writes a tuple */
    name_table aliases;    /* "variable ALIAS" or "row ALIAS", from the comments of qwrite */
    record_list originals; /* the comment for each */
    imported_row *rows;
    size_t row_count, row_capacity;
    record_list records;
} imported_model;

/* Finds the variable, or adds it. */
bool imported_variable(imported_model *m, const line_reader *in, span name, int32_t *index,
                       error *err);

/* Appends a row without bounds, valid until the next one is added. NULL on failure. */
imported_row *imported_add_row(imported_model *m, const line_reader *in, span name, error *err);

void imported_row_free(imported_row *row);

/* Rewrites one form as imported_renumber() does. */
void form_renumber(form *f, const int32_t *place, const double *values);

/* Variable i becomes variable place[i] of `count`, or is replaced by values[i] if its place is
 * negative. Every place must be taken once. */
bool imported_renumber(imported_model *m, const int32_t *place, const double *values, int32_t count,
                       error *err);

/* If every name is the prefix and a whole number, orders the variables by those numbers. Names
 * that then only repeat the index are dropped. */
bool imported_order_by_number(imported_model *m, const char *prefix, error *err);

/* The same, and sets `places` to the new index of each variable, or to NULL if they stay as they
 * are. The caller frees it. */
bool imported_order_with_places(imported_model *m, const char *prefix, int32_t **places,
                                error *err);

/* Takes note of a comment, without its mark, if it gives the original of a name. */
bool imported_note_alias(imported_model *m, span comment, error *err);

/* Appends the original of a "variable" or "row" name, or the name itself. */
void imported_original(const imported_model *m, const char *kind, span name, text *out);

/* Whether qwrite made the variable up, to carry the objective's offset. */
bool imported_is_offset(const imported_model *m, span name);

/* Multiplies the objective. */
void imported_scale(imported_model *m, double factor);

void imported_free(imported_model *m);

#endif
