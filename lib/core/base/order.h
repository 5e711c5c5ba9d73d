/* Orders for qsort() and bsearch() that do not depend on how the C library sorts. */
#ifndef BASE_ORDER_H
#define BASE_ORDER_H

#include "core/base/span.h"

#include <stddef.h>
#include <stdint.h>

/* -1, 0 or 1 as a is below, equal to or above b. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

int order_uint64(const void *left, const void *right);

/* By length, and then by bytes. */
int order_spans(span a, span b);

typedef struct {
    int64_t score;
    int32_t index;
} scored_index;

/* The highest score first, and among equals the lowest index. */
void sort_by_score(scored_index *items, size_t count);

#endif
