/* The records of one kind, from any number of problems, as the rows of a table. */
#ifndef EXPORT_TABLE_H
#define EXPORT_TABLE_H

#include "core/base/names.h"
#include "core/model/problem.h"

/* The order of the columns. A column's key is this letter and its name. */
typedef enum {
    GROUP_PROBLEM = 'p',
    GROUP_OPTION = 'o', /* the name is "tool.option" */
    GROUP_FIELD = 'f',
    GROUP_VARIABLE = 'v',
} column_group;

typedef struct {
    int32_t column, value; /* their numbers in the table's `keys` and `values` */
} table_cell;

/* Starts zeroed, but for the kind. A row starts with the problem's name, which is column 0. */
typedef struct {
    const char *kind;
    name_table keys, values;
    table_cell *cells;
    size_t count, capacity;
    name_table kinds; /* of all records seen, to help with a misspelt one */
} record_table;

bool table_add_problem(record_table *t, const problem *p, error *err);

/* These append the whole table. */
bool table_write_csv(const record_table *t, text *out, error *err);
bool table_write_jsonl(const record_table *t, text *out, error *err);

/* Names the kinds of record that there are. */
void table_explain_empty(const record_table *t, notice_handler notice);

void table_free(record_table *t);

#endif
