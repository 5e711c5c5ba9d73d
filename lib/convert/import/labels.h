/* The names by which variables and rows go in other programs' files. */
#ifndef IMPORT_LABELS_H
#define IMPORT_LABELS_H

#include "core/base/names.h"
#include "core/model/encoding.h"

/* Starts the comment that gives a changed name's original, as in
 * "qubopipe variable alias=x(1) name=x[1]". */
#define ALIAS_MARK "qubopipe"

typedef enum {
    LABELS_LP,     /* what the LP readers of CPLEX, Gurobi, HiGHS, SCIP and dimod all take */
    LABELS_WORD,   /* one word that starts no comment, for MPS and QPLIB */
    LABELS_LP_ROW, /* a row's name follows no coefficient, so it may look like an exponent */
} label_style;

/* Adds the name, lengthened if it is there already. */
bool labels_add(name_table *labels, span name, error *err);

/* A distinct label for each variable: its name, or else "x" and its index. */
bool labels_of_variables(const problem *p, name_table *labels, error *err);

/* The same, but the first bit of an integer has the integer's name. */
bool labels_of_user_variables(const problem *p, const bit_encoding *e, name_table *labels,
                              error *err);

/* A distinct label in the style for each of `plain`, which is unchanged where it can be. */
bool labels_make_safe(const name_table *plain, label_style style, name_table *safe, error *err);

#endif
