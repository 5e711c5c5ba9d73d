/* Models as Python prints them. */
#ifndef IMPORT_PRINTED_H
#define IMPORT_PRINTED_H

#include "convert/import/import.h"
#include "core/io/python.h"

/* The calls that may stand around a matrix, a dict, and dimod's four arguments. */
#define MATRIX_CALLS "array matrix asarray"
#define DICT_CALLS "defaultdict OrderedDict Counter dict"
#define BQM_CALLS "BinaryQuadraticModel BQM Float32BQM Float64BQM DictBQM"

/* The text from its first value on, after any "Q =". */
python_reader printed_start(const import *job, span all);

bool printed_is_matrix(python_reader py);
bool printed_is_dict(python_reader py);

/* Reads a list of rows, as JSON, as a list or as NumPy prints it, and gives it its meaning. */
bool printed_matrix(const import *job, python_reader *py, imported_model *model, error *err);

#endif
