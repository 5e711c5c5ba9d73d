/* A partial point, and what the rows and the learned clauses force on it. A literal is twice a
 * variable, plus 1 for its opposite. */
#ifndef CONSTRAINED_PROPAGATOR_H
#define CONSTRAINED_PROPAGATOR_H

#include "core/model/constrained.h"

/* One side of a row: the sizes of its true literals add up to at most the capacity. */
typedef struct {
    size_t first; /* of its terms, which go from the largest down */
    int32_t count;
    int64_t capacity, slack;
} knapsack_side;

/* A reason is NO_REASON, the position of a clause, or minus 2 less that of a side. */
enum { NO_REASON = -1 };

/* A clause lies in the arena as these fields, and then its literals. The first two are watched. */
enum { CLAUSE_SIZE, CLAUSE_GLUE, CLAUSE_NEXT, CLAUSE_LITERALS = CLAUSE_NEXT + 2 };

typedef struct {
    int32_t n;
    knapsack_side *sides;
    row_entry *terms;       /* each index is a literal */
    size_t *start;          /* a literal is in the sides start[l] to start[l + 1] of the next */
    row_entry *occurrences; /* each index is a side */

    int32_t *arena, arena_used, arena_size;
    int32_t *watcher; /* for each literal, the first clause that watches it, or -1 */

    int8_t *truth;                      /* of each literal: 1, -1, or 0 while it is free */
    int32_t *level, *position, *reason; /* of each variable that is set */
    int32_t *trail, trail_size, propagated;
    int32_t depth; /* the decisions on the trail */
    int64_t work;  /* entries looked at, which the caller may reset */
} propagator;

/* Free it even after a failure. */
bool propagator_init(propagator *p, const constrained_model *m, error *err);
void propagator_free(propagator *p);

void propagator_assign(propagator *p, int32_t literal, int32_t reason);

/* Frees the latest variable, and returns the literal that was true. */
int32_t propagator_unassign(propagator *p);

/* Sets all that is forced. Returns the reason of a conflict, or NO_REASON. */
int32_t propagate(propagator *p);

/* Lists the true literals by which a reason has forced this one or, for -1, has its conflict.
 * Returns their number. */
int32_t propagator_explain(propagator *p, int32_t reason, int32_t literal, int32_t *causes);

/* The arena must have room. Returns the clause's position. */
int32_t propagator_add_clause(propagator *p, const int32_t *literals, int32_t size, int32_t glue);

/* With no decision on the trail, drops the older clauses of high glue until half of all are left.
 */
void propagator_reduce(propagator *p);

#endif
