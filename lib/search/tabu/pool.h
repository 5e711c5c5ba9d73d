/* Points with their scores. */
#ifndef TABU_POOL_H
#define TABU_POOL_H

#include "core/model/points.h"

/* Starts as {.points.n = n}. */
typedef struct {
    point_list points;
    int64_t *scores;
    size_t capacity;
} pool;

bool pool_add(pool *p, const uint64_t *x, int64_t score, error *err);

/* The position of the highest score, the first among equals. The pool must not be empty. */
size_t pool_best(const pool *p);

/* Sorts best first and keeps at most `count` points, each at least `distance` from all better
 * ones. A distance of 1 removes repeats. */
bool pool_select(pool *p, size_t count, int32_t distance, error *err);

void pool_free(pool *p);

#endif
