/* Odd-cycle inequalities (Barahona and Mahjoub). A cycle is a path of literals, on different
 * vertices, that ends at the opposite of its first. So one of its edges at least joins two literals
 * that differ. */
#ifndef SPARSE_CYCLES_H
#define SPARSE_CYCLES_H

#include "prove/sparse/pairs.h"

typedef struct {
    const literal *literals; /* without the opposite of the first */
    int32_t length;
    double multiplier;
} cycle;

/* The literal after the k-th. */
static inline literal cycle_next(cycle c, int32_t k)
{
    return k + 1 < c.length ? c.literals[k + 1] : c.literals[0] ^ 1;
}

/* The product of the spins of the k-th edge, if its literals agree. */
static inline spin cycle_sign(cycle c, int32_t k)
{
    return literal_sign(c.literals[k] ^ cycle_next(c, k));
}

typedef struct {
    size_t first; /* among the literals */
    int32_t length;
    double multiplier;
} listed_cycle;

/* Starts zeroed. */
typedef struct {
    listed_cycle *items;
    size_t count, capacity;
    literal *literals;
    size_t literal_count, literal_capacity;
} cycle_list;

static inline cycle cycles_at(const cycle_list *list, size_t k)
{
    const listed_cycle *const c = &list->items[k];
    return (cycle){list->literals + c->first, c->length, c->multiplier};
}

bool cycles_add(cycle_list *list, cycle c, error *err);

/* Removes those whose multiplier is below this. The others keep their order. */
void cycles_prune(cycle_list *list, double least);

void cycles_free(cycle_list *list);

/* The place of an edge among the arcs, or -1. */
ptrdiff_t graph_find_arc(const spin_graph *g, int32_t a, int32_t b);

/* Each cycle as its length, its multiplier and its literals, in so many words. */
size_t cycles_packed_size(const cycle_list *list);
void cycles_pack(const cycle_list *list, packed_word *words);

/* Appends what is left of each in a graph in which the old vertices have become these literals, or
 * NO_IMAGE, and whose weights are `scale` times as large. One that needs an edge which that graph
 * lacks is left out. It can be cancelled. */
bool cycles_unpack(const packed_word *words, const literal *image, double scale,
                   const spin_graph *g, cycle_list *list, error *err);

#endif
