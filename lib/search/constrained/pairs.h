/* Single entries of a landscape, for moves that flip several variables at once. */
#ifndef CONSTRAINED_PAIRS_H
#define CONSTRAINED_PAIRS_H

#include "search/tabu/landscape.h"

/* The coefficient of x_i x_j, in the unit of the fields. */
static inline int64_t landscape_pair(const landscape *land, int32_t i, int32_t j)
{
    if (land->layout == LAYOUT_DENSE)
        return lane_get(land->rows, row_lane(land->widths),
                        (size_t)i * (size_t)land->padded + (size_t)j);
    size_t first = land->start[i], count = land->start[i + 1] - first;
    if (count == 0)
        return 0;
    for (; count > 1; count -= count / 2)
        first += land->column[first + count / 2] <= j ? count / 2 : 0;
    return land->column[first] == j ? land->weight[first] : 0;
}

#endif
