/* What the readers of lists and the detection of formats agree on. */
#ifndef IMPORT_TABLES_H
#define IMPORT_TABLES_H

#include "convert/import/imported.h"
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

/* The same for a list of edges, whose value is SIZE_MAX if it has no weights. */
bool edge_layout_of(const cell_row *header, list_layout *layout);

/* pandas titles columns without names 0, 1 and 2, which looks like an entry. */
typedef enum { HEADER_ABSENT, HEADER_POSSIBLE, HEADER_CERTAIN } numbered_header;

/* Whether the first row is such a header. The input is left unread. */
bool list_find_numbered_header(line_reader *in, numbered_header *found, error *err);

/* Finds or adds the variable that a column of the present row names. */
bool list_read_name(cell_reader *r, size_t column, imported_model *model, int32_t *index,
                    error *err);

#endif
