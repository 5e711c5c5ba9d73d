/* The lines of an MPS file, fixed or free, cut into headings and fields. */
#ifndef IMPORT_MPS_LINES_H
#define IMPORT_MPS_LINES_H

#include "convert/import/imported.h"

typedef enum {
    MPS_START,
    MPS_NAME,
    MPS_OBJSENSE,
    MPS_OBJNAME,
    MPS_ROWS,
    MPS_USERCUTS,
    MPS_COLUMNS,
    MPS_RHS,
    MPS_RANGES,
    MPS_BOUNDS,
    MPS_QUADOBJ,
    MPS_QMATRIX,
    MPS_QSECTION,
    MPS_QCMATRIX,
    MPS_ENDATA,
    MPS_OTHER,
} mps_section;

/* The writers whose files mean something of their own, as their first comments give them away. */
typedef enum { MPS_BY_ANY, MPS_BY_GLPK, MPS_BY_CPLEX } mps_writer;

enum { MPS_FIELDS = 6 };

/* Starts zeroed, but for `in` and `model`. */
typedef struct {
    line_reader *in;
    imported_model *model;
    mps_writer writer;
    mps_section section;
    bool heading; /* the line opens that section, and `fields` is what follows the keyword */
    span line;    /* trimmed, and without that keyword */
    span fields[MPS_FIELDS];
    size_t count;
} mps_lines;

/* Moves to the next line that is not a comment. The end of the file is a failure. */
bool mps_next(mps_lines *m, error *err);

/* The section that a line opens, or MPS_START. */
mps_section mps_heading(span line);

#endif
