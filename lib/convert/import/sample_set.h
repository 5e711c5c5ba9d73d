/* Samples as a file has them, before they are matched to a problem. */
#ifndef IMPORT_SAMPLE_SET_H
#define IMPORT_SAMPLE_SET_H

#include "convert/import/imported.h"
#include "core/model/points.h"

/* What a column of a table has held so far. */
typedef struct {
    int64_t zero_line, minus_line; /* the first with 0, and with -1 */
    int64_t fault_line;            /* the first with anything but those and 1 */
    int64_t fraction_line;         /* the first with no whole number */
} sample_column;

/* A whole number other than 0 and 1, which only an integer can take. */
typedef struct {
    size_t sample;
    int32_t column;
    int64_t value, line;
} sample_number;

/* Starts zeroed. A table can have columns of bits, a column of bit strings, or both. */
typedef struct {
    const char *origin;
    name_table labels;      /* of the columns; empty if they go by position */
    point_list points;      /* a bit for each column */
    sample_column *columns; /* NULL if all are sound */
    sample_number *numbers; /* in the order of the samples */
    size_t number_count, number_capacity;
    point_list strings;
    error strings_fault;       /* why a column of strings was dropped */
    bool omits_zeros;          /* a variable without a label has the last column, which is all 0 */
    bool labels_are_variables; /* so one that the problem lacks is worth a notice */
} sample_set;

/* Gives the last sample its value in a column. */
bool samples_put(sample_set *set, int32_t column, double value, int64_t line, error *err);

#endif
