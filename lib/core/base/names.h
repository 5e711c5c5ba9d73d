/* Distinct names, numbered in the order in which they came. */
#ifndef BASE_NAMES_H
#define BASE_NAMES_H

#include "core/base/text.h"

enum { NO_NAME = -1 };

/* Starts zeroed. */
typedef struct {
    int32_t count;
    text letters; /* the names, each with its terminator */
    size_t *ends;
    size_t capacity;
    int32_t *slots; /* open hashing: 1 + the number of a name, or 0 */
    size_t slot_count;
} name_table;

/* The name's number, or NO_NAME. */
int32_t names_find(const name_table *table, span name);

/* Sets the name's number, which is the old count if the name is new. */
bool names_add(name_table *table, span name, int32_t *number, error *err);

/* Terminated, and valid until the next name is added. */
span names_at(const name_table *table, int32_t number);

void names_free(name_table *table);

#endif
