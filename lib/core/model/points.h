/* A growing list of points of {0,1}^n, which can keep them distinct. */
#ifndef MODEL_POINTS_H
#define MODEL_POINTS_H

#include "core/base/bits.h"
#include "core/base/error.h"

/* Starts as {.n = n}. */
typedef struct {
    int32_t n;
    const struct bit_encoding *encoding; /* if set, distances count the user's variables */
    size_t count, capacity;
    uint64_t *words;
    uint32_t *table; /* open hashing: 1 + the position of a point, or 0 */
    size_t table_size, indexed;
} point_list;

static inline uint64_t *points_at(const point_list *list, size_t k)
{
    return list->words + k * bits_words(list->n);
}

int32_t points_distance(const point_list *list, const uint64_t *a, const uint64_t *b);

/* Appends a copy of x, or the zero point if x is NULL. */
bool points_add(point_list *list, const uint64_t *x, error *err);

/* Sets `position` to that of a point equal to x, or to list->count. Points that have been looked
 * among must not change until points_truncate(). */
bool points_find(point_list *list, const uint64_t *x, size_t *position, error *err);

/* Appends x unless it is there already or lies less than `distance` from a point that is. */
bool points_add_apart(point_list *list, const uint64_t *x, int32_t distance, bool *added,
                      error *err);

void points_truncate(point_list *list, size_t count);
void points_free(point_list *list);

#endif
