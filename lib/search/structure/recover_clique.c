#include "search/structure/recover_clique.h"

#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

enum {
    LEVELS_TRIED = 6,
    /* A pivot with many times more pairs on a level than its clique has is in a dense graph. */
    MOST_GROUPS_OF_VARIABLE = 8,
};

/* As fractions: the least value that is tried as one level with a higher one, and the least that
 * the objective may leave of a pair in a group. */
#define SAME_LEVEL 0.85
#define LEAST_PAIR 0.75

bool clique_finder_init(clique_finder *c, const residual *r, error *err)
{
    int64_t longest = 0;
    for (int32_t i = 0; i < r->n; i++)
        longest = max64(longest, (int64_t)(r->start[i + 1] - r->start[i]));
    *c = (clique_finder){.residual = r};
    return NEW(c->members, longest + 1, err) && NEW(c->trial, longest + 1, err) &&
           NEW(c->neighbours, longest, err) && NEW(c->candidates, longest, err);
}

void clique_finder_free(clique_finder *c)
{
    free(c->members);
    free(c->trial);
    free(c->neighbours);
    free(c->candidates);
}

static int by_falling_value(const void *left, const void *right)
{
    const clique_candidate *const a = left, *const b = right;
    return a->value != b->value ? ORDER(b->value, a->value) : ORDER(a->index, b->index);
}

static int by_index(const void *left, const void *right)
{
    return ORDER(((const row_entry *)left)->index, ((const row_entry *)right)->index);
}

/* Keeps the candidates that the new member reaches the level with. */
static int32_t narrow(clique_finder *c, int32_t count, int32_t member, double level)
{
    const residual *const r = c->residual;
    size_t at = r->start[member];
    int32_t kept = 0;
    for (int32_t k = 0; k < count; k++) {
        const clique_candidate next = c->candidates[k];
        const double pair = residual_next_pair(r, member, next.index, &at);
        if (pair >= LEAST_PAIR * level)
            c->candidates[kept++] = (clique_candidate){next.index, next.value + fabs(pair - level)};
    }
    return kept;
}

/* Grows a clique in `trial`, always by the candidate whose pairs are nearest to the level. Returns
 * its size, or 0. */
static int32_t grow(clique_finder *c, int32_t pivot, double level)
{
    const residual *const r = c->residual;
    int32_t count = 0, size = 0, on_level = 0;
    for (size_t k = r->start[pivot]; k < r->start[pivot + 1]; k++) {
        const double off = fabs(r->value[k] - level);
        if (r->value[k] >= LEAST_PAIR * level)
            c->candidates[count++] = (clique_candidate){r->column[k], off};
        on_level += off <= (1 - SAME_LEVEL) * level;
    }
    c->trial[size++] = (row_entry){pivot, 1};
    while (count > 0) {
        int32_t nearest = 0;
        for (int32_t k = 1; k < count; k++)
            nearest = c->candidates[k].value < c->candidates[nearest].value ? k : nearest;
        c->trial[size++] = (row_entry){c->candidates[nearest].index, 1};
        count = narrow(c, count, c->candidates[nearest].index, level);
    }
    return on_level <= MOST_GROUPS_OF_VARIABLE * (size - 1) ? size : 0;
}

/* The most frequent of the sorted values, or else their median. */
static double typical_value(const clique_candidate *items, int32_t count)
{
    int32_t best = count / 2, longest = 1;
    for (int32_t first = 0, end = 0; first < count; first = end) {
        while (end < count && items[end].value == items[first].value)
            end++;
        if (end - first > longest) {
            longest = end - first;
            best = first;
        }
    }
    return items[best].value;
}

void clique_find(clique_finder *c, int32_t pivot, double highest)
{
    const residual *const r = c->residual;
    int32_t count = 0;
    for (size_t k = r->start[pivot]; k < r->start[pivot + 1]; k++)
        if (r->value[k] > 0 && r->value[k] <= highest)
            c->neighbours[count++] = (clique_candidate){r->column[k], r->value[k]};
    qsort(c->neighbours, (size_t)count, sizeof *c->neighbours, by_falling_value);
    c->count = 0;
    c->level = 0;
    for (int32_t first = 0, end = 0, tried = 0; first < count && tried < LEVELS_TRIED; tried++) {
        while (end < count && c->neighbours[end].value >= SAME_LEVEL * c->neighbours[first].value)
            end++;
        const double level = typical_value(c->neighbours + first, end - first);
        const int32_t size = grow(c, pivot, level);
        first = end;
        if (size > 0 && (size - 1) * level > (c->count - 1) * c->level) {
            memcpy(c->members, c->trial, (size_t)size * sizeof *c->members);
            c->count = size;
            c->level = level;
        }
    }
    qsort(c->members, (size_t)c->count, sizeof *c->members, by_index);
}
