/* Solutions from other programs: read as they stand, then matched to a problem's variables. */
#ifndef IMPORT_SAMPLES_H
#define IMPORT_SAMPLES_H

#include "convert/import/sample_set.h"
#include "core/model/encoding.h"

/* Reads a dimod SampleSet, a table or bit strings. Free the set even after a failure. */
bool samples_read(const char *path, sample_set *set, error *err);
bool samples_read_json(line_reader *in, sample_set *set, error *err);
bool samples_read_table(line_reader *in, sample_set *set, error *err);
void samples_free(sample_set *set);

/* Takes note of a value of the last sample that is neither 0 nor 1. NaN is for no number. */
bool samples_note_number(sample_set *set, int32_t column, double value, int64_t line, error *err);

/* The column of a variable, or NO_NAME. `room` is scratch space. */
int32_t samples_find_label(const sample_set *set, span name, text *room);

/* Whether the labels name all the user's variables. Sets sources[bit] to the column of the variable
 * that starts there, or to NO_NAME. An empty `missing` gets a name that they lack. */
bool samples_match_values(const problem *p, const bit_encoding *e, const sample_set *set,
                          int32_t *sources, text *missing, bool *found, error *err);

/* Appends the distinct points that those columns spell. */
bool samples_encode(const bit_encoding *e, const sample_set *set, const int32_t *sources,
                    notice_handler notice, point_list *points, error *err);

/* Whose variables the positions of a sample are. The names start with SAMPLES_USER's. */
typedef enum { SAMPLES_UNSAID, SAMPLES_USER, SAMPLES_WORKING, SAMPLES_CUT } sample_space;
extern const char *const sample_space_names[];

/* Adds the distinct samples as solutions, best first, with values from the problem's model. */
bool samples_add(problem *p, const sample_set *set, sample_space space, notice_handler notice,
                 error *err);

#endif
