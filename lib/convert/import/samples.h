/* Solutions from other programs: read as they stand, then matched to a problem's variables. */
#ifndef IMPORT_SAMPLES_H
#define IMPORT_SAMPLES_H

#include "convert/import/imported.h"
#include "core/model/points.h"

/* What a column of a table has held so far. */
typedef struct {
    int64_t zero_line, minus_line; /* the first with 0, and with -1 */
    int64_t fault_line;            /* the first with anything but those and 1 */
} sample_column;

/* Starts zeroed. A table can have columns of bits, a column of bit strings, or both. */
typedef struct {
    const char *origin;
    name_table labels;      /* of the columns; empty if they go by position */
    point_list points;      /* a bit for each column */
    sample_column *columns; /* NULL if all are sound */
    point_list strings;
    error strings_fault;       /* why a column of strings was dropped */
    bool labels_are_variables; /* so one that the problem lacks is worth a notice */
} sample_set;

/* Reads a dimod SampleSet, a table or bit strings. Free the set even after a failure. */
bool samples_read(const char *path, sample_set *set, error *err);
bool samples_read_json(line_reader *in, sample_set *set, error *err);
bool samples_read_table(line_reader *in, sample_set *set, error *err);
void samples_free(sample_set *set);

/* Whose variables the positions of a sample are. The names start with SAMPLES_USER's. */
typedef enum { SAMPLES_UNSAID, SAMPLES_USER, SAMPLES_WORKING, SAMPLES_CUT } sample_space;
extern const char *const sample_space_names[];

/* Adds the distinct samples as solutions, best first, with values from the problem's model. */
bool samples_add(problem *p, const sample_set *set, sample_space space, notice_handler notice,
                 error *err);

#endif
