#include "prove/sparse/cycles.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

bool cycles_add(cycle_list *list, cycle c, error *err)
{
    const size_t first = list->literal_count, end = first + (size_t)c.length;
    if (!RESERVE(list->literals, list->literal_capacity, end, err) ||
        !RESERVE(list->items, list->capacity, list->count + 1, err))
        return false;
    memcpy(list->literals + first, c.literals, (size_t)c.length * sizeof *c.literals);
    list->items[list->count++] = (listed_cycle){first, c.length, c.multiplier};
    list->literal_count = end;
    return true;
}

void cycles_prune(cycle_list *list, double least)
{
    const size_t count = list->count;
    list->count = 0;
    list->literal_count = 0;
    for (size_t k = 0; k < count; k++) {
        const cycle c = cycles_at(list, k);
        if (c.multiplier < least)
            continue;
        memmove(list->literals + list->literal_count, c.literals,
                (size_t)c.length * sizeof *c.literals);
        list->items[list->count++] = (listed_cycle){list->literal_count, c.length, c.multiplier};
        list->literal_count += (size_t)c.length;
    }
}

void cycles_free(cycle_list *list)
{
    free(list->literals);
    free(list->items);
    *list = (cycle_list){0};
}

ptrdiff_t graph_find_arc(const spin_graph *g, int32_t a, int32_t b)
{
    const int32_t from = graph_degree(g, a) <= graph_degree(g, b) ? a : b, to = a + b - from;
    EACH_EDGE (k, g, from)
        if (g->column[k] == to)
            return (ptrdiff_t)k;
    return -1;
}

size_t cycles_packed_size(const cycle_list *list)
{
    return 1 + 2 * list->count + list->literal_count;
}

void cycles_pack(const cycle_list *list, packed_word *words)
{
    for (size_t k = 0; k < list->count; k++) {
        const cycle c = cycles_at(list, k);
        (words++)->number = c.length;
        (words++)->weight = (float)c.multiplier;
        for (int32_t j = 0; j < c.length; j++)
            (words++)->number = c.literals[j];
    }
    words->number = 0;
}

/* Walks along the images. A loop back to the same literal is cut out, and one back to its opposite
 * is a shorter cycle. `place` is 1 more than a vertex's last position in the path. */
static cycle follow_images(const packed_word *words, const literal *image, literal *path,
                           int32_t *place)
{
    int32_t length = 0;
    for (int32_t k = 0; k < words[0].number; k++) {
        const literal old = words[2 + k].number;
        const literal own = image[literal_vertex(old)];
        if (own == NO_IMAGE)
            continue;
        const literal l = own ^ (old & 1);
        const int32_t at = place[literal_vertex(l)] - 1;
        if (at < 0 || at >= length || literal_vertex(path[at]) != literal_vertex(l)) {
            path[length++] = l;
            place[literal_vertex(l)] = length;
        } else if (path[at] == l) {
            length = at + 1;
        } else {
            return (cycle){path + at, length - at, words[1].weight};
        }
    }
    return (cycle){path, length, words[1].weight};
}

static bool lies_in(cycle c, const spin_graph *g)
{
    for (int32_t k = 0; k < c.length; k++)
        if (graph_find_arc(g, literal_vertex(c.literals[k]), literal_vertex(cycle_next(c, k))) < 0)
            return false;
    return c.length >= 3;
}

bool cycles_unpack(const packed_word *words, const literal *image, double scale,
                   const spin_graph *g, cycle_list *list, error *err)
{
    literal *path = NULL;
    int32_t *place = NULL;
    bool ok = NEW(path, g->m, err) && NEW(place, g->m, err);
    for (; ok && words->number > 0; words += 2 + words->number) {
        cycle c = follow_images(words, image, path, place);
        c.multiplier *= scale;
        ok = cancel_point((size_t)words->number, err) &&
             (!lies_in(c, g) || cycles_add(list, c, err));
    }
    free(path);
    free(place);
    return ok;
}
