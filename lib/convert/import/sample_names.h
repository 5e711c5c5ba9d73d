/* The labels of samples, as a problem spells them. */
#ifndef IMPORT_SAMPLE_NAMES_H
#define IMPORT_SAMPLE_NAMES_H

#include "convert/import/sample_set.h"
#include "core/model/encoding.h"

/* Adds a label for each of the set's to the empty table, which the caller frees. A tuple as Python
 * prints it becomes the JSON that names it. Where a missing name means 0, every other name must be
 * accounted for, so those that qwrite changed are changed back, and unknown ones are reported. */
bool samples_respell(const problem *p, const bit_encoding *e, const sample_set *set,
                     notice_handler notice, name_table *labels, error *err);

#endif
