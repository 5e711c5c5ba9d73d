/* Recognises a permutation whose value is the length of a tour or a path: the objective joins only
 * neighbouring positions, and all of them by the same distances. */
#ifndef STRUCTURE_TOUR_H
#define STRUCTURE_TOUR_H

#include "core/model/grid.h"
#include "search/structure/description.h"

/* Swaps do as well on fewer positions. */
enum { LEAST_TOUR = 6 };

/* A path is a tour through one more city, the last, which has no position. */
typedef struct {
    int32_t positions, cities;
    int32_t *variable; /* variable[position * positions + city] */
    int64_t *distance; /* distance[from * cities + to], in the grid's unit, up to a constant */
    bool symmetric;
} tour_model;

/* Leaves `cities` at 0 unless the whole model is such a tour. It can be cancelled. Free it even
 * after a failure. */
bool tour_recognise(const structure *s, const grid *g, tour_model *t, error *err);
void tour_free(tour_model *t);

#endif
