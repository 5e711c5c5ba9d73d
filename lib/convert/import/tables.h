/* What the reader of lists and the detection of formats agree on. */
#ifndef IMPORT_TABLES_H
#define IMPORT_TABLES_H

#include "core/io/cells.h"

/* Whether the row has titles, and not entries or what is left of them. */
bool row_could_be_header(const cell_row *row);

/* Where a list of entries has its two names and its value. */
typedef struct {
    size_t ends[2], value;
    size_t width; /* of a row, with any other columns */
    bool indexed; /* pandas has numbered the rows in a first column without a title */
    bool certain; /* all three have titles that say what they are */
} list_layout;

/* The layout of a list without a header. */
#define PLAIN_LIST ((list_layout){.ends = {0, 1}, .value = 2, .width = 3})

/* False, with the layout left alone, if the titles cannot be those of a list. */
bool list_layout_of(const cell_row *header, list_layout *layout);

#endif
