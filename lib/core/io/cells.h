/* Tables as spreadsheets, NumPy, pandas and R save them: any separator, quotes, decimal commas,
 * blank rows and columns, and comments. */
#ifndef IO_CELLS_H
#define IO_CELLS_H

#include "core/io/lines.h"

/* The cells of one line, trimmed and unquoted, without the empty ones at its end. */
typedef struct {
    span *cells; /* each is terminated */
    size_t count, capacity;
    text letters;
} cell_row;

void row_free(cell_row *row);

/* Whether a cell is spelled like a number, with either decimal mark. */
bool cell_is_number(span cell);

/* False unless the cell is a number that a double holds. */
bool cell_parse(span cell, double *value);

/* A name without the apostrophe that kept a spreadsheet from running it. */
span cell_name(span cell);

/* The start of a table: whole lines, enough to judge it by, left unread. */
typedef struct {
    span lines;
    bool complete; /* nothing follows */
    char separator;
    size_t margin; /* columns on the left that are empty in every row */
    size_t width;  /* the most cells in a row, after the margin */
} table_head;

bool cells_peek(line_reader *in, table_head *head, error *err);

/* Splits the next row of the head that has cells. At the end, row->count is 0. */
bool head_next(table_head *head, cell_row *row, error *err);

typedef struct {
    line_reader *in;
    char separator;
    size_t margin, width; /* as in the head */
    cell_row row;
    text joined;
    /* The first line with a decimal comma, with a number like 1,234, and with one like 1.234. */
    int64_t comma_line, doubtful_line, point_line;
    bool plain_points; /* some points can only be decimal ones */
} cell_reader;

/* Close it even after a failure. */
bool cells_open(cell_reader *r, line_reader *in, error *err);

/* Moves to the next row that has cells. At the end, r->row.count is 0. */
bool cells_next(cell_reader *r, error *err);

/* The number in a column of the present row, from 0. */
bool cells_number(cell_reader *r, size_t column, double *value, error *err);

/* After the last row: fails if a comma or point could have been a separator of thousands. */
bool cells_check_decimals(const cell_reader *r, error *err);

void cells_close(cell_reader *r);

#endif
