/* The search for the k best points, which may have to lie some distance apart. */
#ifndef TABU_RANKING_H
#define TABU_RANKING_H

#include "search/tabu/budget.h"
#include "search/tabu/landscape.h"
#include "search/tabu/pool.h"

typedef enum {
    RANK_NEARBY,    /* explore around the given points, of which there must be one */
    RANK_ENUMERATE, /* visit all 2^n points */
    RANK_TEXTBOOK,  /* one plain tabu walk, from the first given point or from zero */
} rank_method;

typedef struct {
    rank_method method;
    size_t count;
    int32_t distance;
    const struct bit_encoding *encoding; /* by which distances count, or NULL */
    int64_t stop_at;                     /* a textbook walk ends at this score */
} rank_task;

/* Replaces `points` by the best that it knows afterwards, best first. It can be cancelled, and
 * a failure leaves them as they were. */
bool rank_points(const landscape *land, const rank_task *task, search_budget *budget,
                 point_list *points, error *err);

#endif
