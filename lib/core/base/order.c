#include "core/base/order.h"

#include <stdlib.h>

int order_uint64(const void *left, const void *right)
{
    return ORDER(*(const uint64_t *)left, *(const uint64_t *)right);
}

static int by_score(const void *left, const void *right)
{
    const scored_index *const a = left, *const b = right;
    return a->score != b->score ? ORDER(b->score, a->score) : ORDER(a->index, b->index);
}

void sort_by_score(scored_index *items, size_t count)
{
    qsort(items, count, sizeof *items, by_score);
}

int order_spans(span a, span b)
{
    return a.length != b.length || a.length == 0 ? ORDER(a.length, b.length)
                                                 : memcmp(a.text, b.text, a.length);
}
