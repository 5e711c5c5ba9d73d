/* What the readers of tables and the detection of formats agree on. */
#ifndef FOREIGN_TABLES_H
#define FOREIGN_TABLES_H

#include "io/cells.h"

/* What people call the third column of a list of entries. */
#define VALUE_TITLES "value values val weight w v q bias coefficient coeff coef cost data"

/* Whether the row ends in a word, and not in a number or what is left of one. */
bool row_could_be_header(const cell_row *row);

/* Whether the cells from `first` on are 0, 1, 2 and so on. */
bool row_numbers_columns(const cell_row *row, size_t first);

#endif
