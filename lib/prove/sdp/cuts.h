/* Odd clique inequalities. The sum of an odd number of literals is never 0, so its square is at
 * least 1: the products of their pairs add up to at least -(size - 1) / 2. Three literals give the
 * triangle inequalities, five the pentagonal and seven the heptagonal ones. */
#ifndef SDP_CUTS_H
#define SDP_CUTS_H

#include "prove/spin/graph.h"

enum { MAX_CUT_SIZE = 7, MAX_CUT_VERTICES = 5000 };

/* The members have distinct vertices, in increasing order, and the first is not an opposite. */
typedef struct {
    uint16_t size;
    uint16_t members[MAX_CUT_SIZE];
    double multiplier; /* at least 0 */
} cut;

/* literal_sign() without a branch, which random signs would mispredict. */
static inline float member_sign(literal l)
{
    return (float)(1 - 2 * (l & 1));
}

static inline int32_t cut_allowance(const cut *c)
{
    return (c->size - 1) / 2;
}

/* Starts zeroed. */
typedef struct {
    cut *items;
    size_t count, capacity;
    uint32_t *table; /* open hashing, valid from cuts_index() until the list is next changed */
    size_t table_size, table_capacity;
} cut_list;

/* Brings the members into the standard form, and cancels opposite pairs. False if what is left is
 * no cut. */
bool cut_normalise(cut *c);

/* Prepares for up to `more` calls of cuts_insert(). */
bool cuts_index(cut_list *list, size_t more, error *err);

/* Appends a normalised cut or, if it is there already, adds to its multiplier and is false. */
bool cuts_insert(cut_list *list, const cut *c);

void cuts_drop_idle(cut_list *list);
void cuts_free(cut_list *list);

#endif
