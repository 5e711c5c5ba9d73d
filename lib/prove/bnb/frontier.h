/* The open nodes of a tree. They come out best bound first while they fit in memory. Beyond that,
 * new ones are stacked and come out first, so the search goes depth first and stops growing. */
#ifndef BNB_FRONTIER_H
#define BNB_FRONTIER_H

#include "prove/bnb/node.h"

typedef struct {
    node **items;
    size_t count, capacity;
} node_list;

/* Takes the node over, even on failure. */
bool node_list_append(node_list *list, node *n, error *err);

/* Starts zeroed, but for the first two. */
typedef struct {
    size_t node_bytes, most_bytes;
    node_list heap, stack;
    size_t bytes;
    int64_t serial;
} frontier;

static inline size_t frontier_size(const frontier *f)
{
    return f->heap.count + f->stack.count;
}

/* In no particular order. */
static inline node *frontier_at(const frontier *f, size_t k)
{
    return k < f->heap.count ? f->heap.items[k] : f->stack.items[k - f->heap.count];
}

/* Takes the node over, even on failure. */
bool frontier_add(frontier *f, node *n, error *err);

/* NULL if there is none. */
node *frontier_take(frontier *f);

/* The greatest bound, or INT64_MIN. */
int64_t frontier_bound(const frontier *f);

void frontier_free(frontier *f);

#endif
