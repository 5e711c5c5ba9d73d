/* A graph with squared penalties taken out of it as rows. The search's recovery only suggests them.
 * The objective is the graph plus those penalties, added up here in whole numbers, so the two agree
 * wherever the rows hold and the slack bits are at their best, whatever was suggested. */
#ifndef BNB_UNFOLDED_H
#define BNB_UNFOLDED_H

#include "prove/spin/graph.h"
#include "search/structure/recover.h"

/* square * d^2 + tilt * d in the graph's units, for d = the sum over the entries less the target.
 */
typedef struct {
    int64_t square, tilt, target;
    const row_entry *entries; /* the slack bits come last */
    int32_t count, slacks;
    int64_t least, most; /* the range of the sum without the slack bits */
    int64_t low, high;   /* the sums for which those can make d = 0 */
} squared_row;

typedef struct {
    int32_t n; /* variable i is vertex i + 1 */
    form original;
    recovered_model recovered;
    squared_row *squares;
    size_t square_count;
    bool *is_slack;
    /* The objective in x: n x n and symmetric, with the linear terms on the diagonal. */
    int64_t *terms, constant;
    spin_graph objective;
    problem source;         /* of the next */
    constrained_model rows; /* over all variables; no row has a slack bit */
} unfolded_graph;

/* Sets `found` if the graph has such penalties. It can be cancelled. Free it even after a failure.
 */
bool unfold(const spin_graph *g, unfolded_graph *u, bool *found, error *err);
void unfolded_free(unfolded_graph *u);

/* The least that a row's penalty falls by, when its sum moves towards its limits and not past them.
 */
static inline int64_t squared_row_step(const squared_row *row)
{
    return row->square - abs64(row->tilt);
}

/* Sets the slack bits of a point that satisfies the rows, so that it pays no penalty. */
void unfolded_set_slacks(const unfolded_graph *u, spin *s);

#endif
