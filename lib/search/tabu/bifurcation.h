/* Discrete simulated bifurcation, after Goto and others. Each variable is a particle between two
 * walls, driven by its field and pulled to the middle by a spring that slackens. The walker stands
 * at the signs of the positions, so only a particle that crosses the middle costs a row, and all
 * rows of a step are added together. */
#ifndef TABU_BIFURCATION_H
#define TABU_BIFURCATION_H

#include "search/tabu/budget.h"
#include "search/tabu/walker.h"

/* The spring slackens linearly. Both ends are in row norms: a variable whose field is weaker than
 * the spring leaves its wall. */
typedef struct {
    double tight, slack;
    int32_t steps;
} spring_schedule;

/* The floats of room that a walker on this landscape needs: whole cache lines. */
static inline size_t bifurcation_room(const landscape *land)
{
    return 2 * (size_t)land->padded + (size_t)(land->padded / BLOCK + 7) / 8 * 16;
}

/* Moves a walker on a dense landscape, and hurries if `most` moves would not do. `room` starts on a
 * cache line. False if the particles swing together and never settle, as they do when one pattern
 * dominates the pairs; the walker is then at no good point. */
bool bifurcate(walker *w, spring_schedule plan, int64_t most, float *room, job_budget *job);

#endif
