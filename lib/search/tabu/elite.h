/* A small pool of good points that are kept apart, so that crossing them makes new ones. */
#ifndef TABU_ELITE_H
#define TABU_ELITE_H

#include "search/tabu/pool.h"

/* A larger pool is slower to converge, and a smaller one settles too early. */
enum { ELITE_SIZE = 12 };

/* In a `symmetric` model, a point and its complement are the same solution. */

/* The newcomer competes with a member that is at most `close` from it, or else with the worst. */
bool elite_admit(pool *elite, bool symmetric, int32_t close, const uint64_t *x, int64_t score,
                 error *err);

/* The better of two random members, and not `other_than`. */
size_t elite_draw(const pool *elite, size_t other_than, rng *r);

/* Keeps what the parent and another member agree on, and draws the rest. */
void elite_cross(const pool *elite, bool symmetric, size_t parent, uint64_t *child, rng *r);

#endif
