#include "core/model/points.h"

#include "core/base/memory.h"
#include "core/model/encoding.h"

int32_t points_distance(const point_list *list, const uint64_t *a, const uint64_t *b)
{
    if (list->encoding == NULL || encoding_is_plain(list->encoding))
        return bits_distance(a, b, list->n);
    assert(list->encoding->n <= list->n);
    return encoding_distance(list->encoding, a, b);
}

bool points_add(point_list *list, const uint64_t *x, error *err)
{
    ASSERT_COSTLY(x == NULL || list->n % 64 == 0 || x[list->n / 64] >> (list->n % 64) == 0);
    const size_t words = bits_words(list->n);
    if (!RESERVE(list->words, list->capacity, (list->count + 1) * words, err))
        return false;
    uint64_t *const added = points_at(list, list->count++);
    if (x != NULL)
        bits_copy(added, x, list->n);
    else
        memset(added, 0, words * sizeof *added);
    return true;
}

/* The entry that holds x, or the empty one where it belongs. */
static uint32_t *entry_for(const point_list *list, const uint64_t *x)
{
    assert(list->indexed < list->table_size);
    const size_t mask = list->table_size - 1;
    size_t at = bits_hash(x, list->n) & mask;
    while (list->table[at] != 0 && !bits_equal(points_at(list, list->table[at] - 1), x, list->n))
        at = (at + 1) & mask;
    return &list->table[at];
}

static void drop_index(point_list *list)
{
    free(list->table);
    list->table = NULL;
    list->table_size = list->indexed = 0;
}

static bool update_index(point_list *list, error *err)
{
    if (list->table_size <= 2 * list->count) {
        size_t size = 64;
        while (size <= 4 * list->count)
            size *= 2;
        drop_index(list);
        if (!NEW(list->table, size, err))
            return false;
        list->table_size = size;
    }
    for (; list->indexed < list->count; list->indexed++)
        *entry_for(list, points_at(list, list->indexed)) = (uint32_t)list->indexed + 1;
    return true;
}

bool points_find(point_list *list, const uint64_t *x, size_t *position, error *err)
{
    if (!update_index(list, err))
        return false;
    const uint32_t entry = *entry_for(list, x);
    *position = entry != 0 ? entry - 1 : list->count;
    return true;
}

bool points_add_apart(point_list *list, const uint64_t *x, int32_t distance, bool *added,
                      error *err)
{
    size_t clash = 0;
    if (distance <= 1) {
        if (!points_find(list, x, &clash, err))
            return false;
    } else {
        while (clash < list->count && points_distance(list, points_at(list, clash), x) >= distance)
            clash++;
    }
    *added = clash == list->count;
    return !*added || points_add(list, x, err);
}

void points_truncate(point_list *list, size_t count)
{
    assert(count <= list->count);
    list->count = count;
    drop_index(list);
}

void points_free(point_list *list)
{
    drop_index(list);
    free(list->words);
    *list = (point_list){.n = list->n, .encoding = list->encoding};
}
