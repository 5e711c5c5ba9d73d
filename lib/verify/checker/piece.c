#include "verify/checker/piece.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

bool cells_add(cell_list *list, int32_t i, int32_t j, wide weight, error *err)
{
    if (!cancel_step(list->count, err))
        return false;
    if (list->count == list->capacity &&
        !RESERVE(list->items, list->capacity, list->count + 1, err))
        return false;
    list->items[list->count++] = (cell){i, j, weight};
    return true;
}

/* Adds up the repeats among cells of one i. `sums` is all 0 before and afterwards. */
static size_t merge_run(const cell *from, size_t count, wide *sums, cell *to)
{
    size_t kept = 0;
    for (size_t k = 0; k < count; k++)
        sums[from[k].j] += from[k].weight;
    for (size_t k = 0; k < count; k++) {
        if (sums[from[k].j] != 0)
            to[kept++] = (cell){from[k].i, from[k].j, sums[from[k].j]};
        sums[from[k].j] = 0;
    }
    return kept;
}

bool cells_merge(cell_list *list, int32_t height, int32_t width, error *err)
{
    cell *sorted = NULL;
    size_t *ends = NULL;
    wide *sums = NULL;
    free(list->start);
    list->start = NULL;
    bool ok = cancel_point(list->count, err) && RESERVE(list->items, list->capacity, 1, err) &&
              NEW(list->start, height + 1, err) && NEW(ends, height + 1, err) &&
              NEW(sorted, list->count, err) && NEW(sums, width, err);
    if (ok) {
        EACH_CELL (c, list)
            ends[c->i + 1]++;
        for (int32_t i = 0; i < height; i++)
            ends[i + 1] += ends[i];
        EACH_CELL (c, list)
            sorted[ends[c->i]++] = *c;
        list->count = 0;
        for (int32_t i = 0; ok && i < height; i++) {
            const size_t first = i == 0 ? 0 : ends[i - 1];
            list->count +=
                merge_run(sorted + first, ends[i] - first, sums, list->items + list->count);
            list->start[i + 1] = list->count;
            ok = cancel_point(ends[i] - first + 1, err);
        }
    }
    free(sorted);
    free(ends);
    free(sums);
    return ok;
}

bool piece_add(piece *p, int32_t i, int32_t j, wide weight, error *err)
{
    if (i != j)
        return cells_add(&p->edges, i < j ? i : j, i < j ? j : i, weight, err);
    p->constant += weight;
    return true;
}

bool piece_complete(piece *p, error *err)
{
    return cells_merge(&p->edges, p->m, p->m, err) &&
           cells_merge(&p->rows, p->row_count, p->m, err);
}

void piece_free(piece *p)
{
    free(p->edges.items);
    free(p->edges.start);
    free(p->rows.items);
    free(p->rows.start);
    *p = (piece){0};
}

bool piece_contract(const piece *p, const int32_t *image, int32_t m, piece *out, error *err)
{
    assert(image[0] == 0);
    *out = (piece){.m = m, .row_count = p->row_count, .constant = p->constant};
    EACH_CELL (c, &p->edges) {
        const int32_t a = image[c->i], b = image[c->j];
        if (!piece_add(out, a / 2, b / 2, sign_of(a ^ b) * c->weight, err))
            return false;
    }
    EACH_CELL (c, &p->rows)
        if (!cells_add(&out->rows, c->i, image[c->j] / 2, sign_of(image[c->j]) * c->weight, err))
            return false;
    return piece_complete(out, err);
}

static int32_t least_connected(int32_t *link, int32_t v)
{
    while (link[v] != v)
        v = link[v] = link[link[v]];
    return v;
}

static void label_parts(const piece *p, piece_list *parts)
{
    int32_t *const link = parts->place;
    for (int32_t v = 0; v < p->m; v++)
        link[v] = v;
    EACH_CELL (c, &p->edges) {
        const int32_t a = least_connected(link, c->i), b = least_connected(link, c->j);
        if (c->i != 0)
            link[a > b ? a : b] = a > b ? b : a;
    }
    for (int32_t v = 1; v < p->m; v++)
        parts->part[v] = link[v] == v ? parts->count++ : parts->part[link[v]];
}

bool piece_divide(const piece *p, piece_list *parts, error *err)
{
    *parts = (piece_list){0};
    if (!NEW(parts->part, p->m, err) || !NEW(parts->place, p->m, err))
        return false;
    label_parts(p, parts);
    if (!NEW(parts->items, parts->count, err))
        return false;
    for (int32_t k = 0; k < parts->count; k++)
        parts->items[k].m = 1;
    for (int32_t v = 1; v < p->m; v++)
        parts->place[v] = parts->items[parts->part[v]].m++;
    EACH_CELL (c, &p->edges)
        if (!piece_add(&parts->items[parts->part[c->j]], parts->place[c->i], parts->place[c->j],
                       c->weight, err))
            return false;
    for (int32_t k = 0; k < parts->count; k++)
        if (!piece_complete(&parts->items[k], err))
            return false;
    return true;
}

void piece_list_free(piece_list *parts)
{
    for (int32_t k = 0; parts->items != NULL && k < parts->count; k++)
        piece_free(&parts->items[k]);
    free(parts->items);
    free(parts->part);
    free(parts->place);
    *parts = (piece_list){0};
}

wide piece_spread(const piece *p)
{
    wide spread = 0;
    EACH_CELL (c, &p->edges)
        spread += wide_abs(c->weight);
    return spread;
}

static wide common_divisor(wide a, wide b)
{
    while (a != 0) {
        const wide rest = b % a;
        b = a;
        a = rest;
    }
    return wide_abs(b);
}

/* From all spins at 1, flipping a set adds 4 * (its inner weights) - 2 * (its vertices' sums). */
wide piece_round_down(const piece *p, wide bound, wide *room_for_each_vertex)
{
    wide *const sums = room_for_each_vertex, origin = p->constant, weights = 0;
    for (int32_t v = 0; v < p->m; v++)
        sums[v] = 0;
    EACH_CELL (c, &p->edges) {
        origin += c->weight;
        sums[c->i] += c->weight;
        sums[c->j] += c->weight;
        weights = weights == 1 ? 1 : common_divisor(weights, c->weight);
    }
    wide step = 4 * weights;
    for (int32_t v = 0; v < p->m; v++)
        step = common_divisor(step, 2 * sums[v]);
    step = wide_max(step, 1);
    return bound - ((bound - origin) % step + step) % step;
}

wide row_most(const piece *p, int32_t row)
{
    wide most = 0;
    EACH_CELL_OF (c, &p->rows, row)
        most += c->j == 0 ? c->weight : wide_abs(c->weight);
    return most;
}

wide row_least(const piece *p, int32_t row)
{
    return 2 * row_weight(p, row, 0) - row_most(p, row);
}

wide row_weight(const piece *p, int32_t row, int32_t vertex)
{
    EACH_CELL_OF (c, &p->rows, row)
        if (c->j == vertex)
            return c->weight;
    return 0;
}

bool row_excludes(const piece *p, int32_t row, int32_t a, int32_t b)
{
    wide most = 0;
    EACH_CELL_OF (c, &p->rows, row)
        most += c->j == 0       ? c->weight
                : c->j == a / 2 ? sign_of(a) * c->weight
                : c->j == b / 2 ? sign_of(b) * c->weight
                                : wide_abs(c->weight);
    return most < 0;
}
