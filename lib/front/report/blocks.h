/* A report before its layout: labelled facts and tables of plain text, for a terminal or a page. */
#ifndef REPORT_BLOCKS_H
#define REPORT_BLOCKS_H

#include "core/base/text.h"

enum { MAX_COLUMNS = 24 };

typedef enum { BLOCK_FACT, BLOCK_WARNING, BLOCK_TABLE } block_kind;

/* Each line of the body ends with a newline. In a table, tabs separate the cells, and the first
 * line has the headings or is empty. Text from a stream holds neither character. */
typedef struct {
    block_kind kind;
    const char *label; /* empty to continue the block above */
    /* For each column, l or r for its alignment, or n for a name, which is never wrapped.
     * The last letter repeats. */
    char columns[MAX_COLUMNS + 1];
    text body;
} block;

/* Starts zeroed. */
typedef struct {
    block *blocks;
    size_t count, capacity;
    text lost; /* takes the writing once memory has run out */
} block_list;

/* These add a block and return its body, which is valid until the next one is added. */
text *blocks_add_fact(block_list *s, const char *label);
text *blocks_add_warning(block_list *s);
text *blocks_add_table(block_list *s, const char *columns);

char block_column(const block *b, size_t column);

/* Frees the list, and marks `out` as failed if some of it was lost. */
void blocks_close(block_list *s, text *out);

#endif
