/* The solution files of SCIP, HiGHS, CPLEX and Gurobi. Most leave out the variables that are 0. */
#ifndef IMPORT_SOLVER_FILES_H
#define IMPORT_SOLVER_FILES_H

#include "convert/import/sample_set.h"

/* Reads the input if `head`, its start, is that of such a file, and says whether it is. */
bool samples_read_solver(line_reader *in, span head, sample_set *set, bool *found, error *err);

#endif
