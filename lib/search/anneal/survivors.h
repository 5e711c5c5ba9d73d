/* The choice of a population's next members, which keeps them apart (Segura and others). Distances
 * are to the nearer of a point and its complement. */
#ifndef ANNEAL_SURVIVORS_H
#define ANNEAL_SURVIVORS_H

#include "search/tabu/pool.h"

/* The mean distance from each point to the next. */
double mean_separation(const point_list *points);

/* Replaces the members by so many of the candidates, or by all that are distinct. Each is the best
 * that is over `distance` from those before it or, if there is none, the farthest. Among equals,
 * the first wins. */
bool choose_survivors(const pool *candidates, size_t count, int32_t distance, pool *members,
                      error *err);

#endif
