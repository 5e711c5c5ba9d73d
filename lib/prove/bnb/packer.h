/* The steps of a depth-first search over sets, for a model whose variables only harm each other.
 * Two variables are rivals if together they lose the smaller profit. The candidates are covered
 * with classes of mutual rivals, each of which can add no more than its greatest gain. This is the
 * colouring bound of the searches for a maximum clique. */
#ifndef BNB_PACKER_H
#define BNB_PACKER_H

#include "prove/bnb/visit.h"

/* The checker of proofs forms its classes in the same way, so that its search is no longer. */
enum { LARGEST_CLASS = 64 };

typedef struct {
    int64_t gain;    /* of switching it on, above 0 */
    int64_t promise; /* the most that it and those before it can add */
    int32_t vertex;
} candidate;

typedef struct {
    candidate *candidates; /* class by class; the one after the last is on at the next depth */
    int32_t count;
    int64_t value;
} packing_level;

typedef struct {
    int32_t m;
    size_t words;
    int64_t *losses;           /* m x m; a conflict takes the second vertex's profit away */
    int32_t *order, *position; /* classes are filled in this order of the vertices */
    uint64_t *rivals;          /* for each position, a set of positions */
    int64_t *gains;            /* by position, of the set that is being covered */
    uint64_t *uncovered, *fitting;
    candidate *room;
    packing_level *levels; /* for each depth */
} packer;

/* Sets `suits`, and then the level of depth 0, if the part has no rows but conflicts and so many
 * losses that few variables can be on. Close it even after a failure. */
bool packer_open(packer *p, const part_model *part, bool *suits, error *err);
void packer_close(packer *p);

/* No set at this level has a higher value. */
static inline int64_t packing_bound(const packing_level *l)
{
    return l->value + (l->count > 0 ? l->candidates[l->count - 1].promise : 0);
}

/* Takes the last candidate from the level, and sets up the next level with it on. */
void packer_descend(const packer *p, packing_level *l);

/* Whether each row says just that at most one of its variables is 1. */
bool rows_are_conflicts(const constrained_model *m);

/* What switching the vertex on gains while all others are off. */
int64_t vertex_profit(const spin_graph *g, int32_t i);

#endif
