#include "search/constrained/conflict_set.h"

#include "core/base/bits.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

enum {
    /* A vector pass over a whole row is as quick as a scalar one over one entry in so many. */
    DENSE_ONE_IN = 16,
    /* Once the mean weight is half the number of variables, all shrink to so many tenths. */
    REMEMBERED_TENTHS = 3,
};

bool conflict_set_init(conflict_set *s, const conflict_graph *g, int32_t n, error *err)
{
    const int32_t padded = (n + BLOCK - 1) / BLOCK * BLOCK, arcs = g->start[n];
    const int64_t cells = (int64_t)n * padded;
    const bool dense = n <= threshold(DENSE_CONFLICTS) && cells <= DENSE_ONE_IN * (int64_t)arcs;
    *s = (conflict_set){.graph = *g, .n = n, .padded = padded, .dense = dense};
    return NEW(s->weight, dense ? cells : arcs, err) && NEW(s->x, bits_words(padded), err) &&
           NEW(s->cost, padded, err) && NEW(s->disturbed, n, err) && NEW(s->broken, arcs / 2, err);
}

void conflict_set_free(conflict_set *s)
{
    free(s->weight);
    free(s->x);
    free(s->cost);
    free(s->disturbed);
    free(s->broken);
}

/* Keeps so many tenths of each weight, and adds 1. */
static void fade(conflict_set *s, int32_t tenths)
{
    s->total_weight = 0;
    for (int32_t i = 0; i < s->n; i++) {
        s->cost[i] = 0;
        for (int32_t arc = s->graph.start[i]; arc < s->graph.start[i + 1]; arc++) {
            const int32_t j = s->graph.head[arc];
            int16_t *const weight = &s->weight[s->dense ? i * s->padded + j : arc];
            *weight = (int16_t)(1 + *weight * tenths / 10);
            s->total_weight += *weight;
            s->cost[i] += bits_get(s->x, j) ? *weight : 0;
        }
    }
}

void conflict_set_reset(conflict_set *s)
{
    memset(s->x, 0, bits_words(s->n) * sizeof *s->x);
    s->broken_count = 0;
    fade(s, 0);
}

static void add_row(const conflict_set *s, int32_t i, bool subtract)
{
    if (s->dense) {
        const walk_arrays costs = {.field = s->cost, .blocks = s->padded / BLOCK};
        kernels_for(simd_active)
            ->walk[ROWS_16_FIELDS_32]
            .add_row(&costs, s->weight + i * s->padded, subtract);
        return;
    }
    const int32_t sign = subtract ? -1 : 1, *const head = s->graph.head;
    for (ptrdiff_t arc = s->graph.start[i], end = s->graph.start[i + 1]; arc < end; arc++)
        s->cost[head[arc]] += sign * s->weight[arc];
}

/* Returns the conflict's weight. */
static int32_t note_broken(conflict_set *s, broken_conflict c)
{
    s->broken[s->broken_count++] = c;
    s->disturbed[c.ends[1]] = true;
    return s->weight[c.weights[0]];
}

void conflict_set_add(conflict_set *s, int32_t i)
{
    assert(!bits_get(s->x, i));
    add_row(s, i, false);
    /* The cost tells when all of its conflicts have been found. */
    int32_t left = s->cost[i];
    for (int32_t word = 0; s->dense && left > 0; word++) {
        for (uint64_t members = s->x[word]; members != 0; members &= members - 1) {
            const int32_t j = 64 * word + __builtin_ctzll(members), at = i * s->padded + j;
            if (s->weight[at] != 0)
                left -= note_broken(s, (broken_conflict){{i, j}, {at, j * s->padded + i}});
        }
    }
    for (int32_t arc = s->graph.start[i]; left > 0; arc++) {
        const int32_t j = s->graph.head[arc];
        if (bits_get(s->x, j))
            left -= note_broken(s, (broken_conflict){{i, j}, {arc, s->graph.twin[arc]}});
    }
    s->disturbed[i] = false;
    bits_flip(s->x, i);
}

void conflict_set_drop(conflict_set *s, int32_t i)
{
    assert(bits_get(s->x, i));
    add_row(s, i, true);
    for (int32_t k = s->broken_count; k-- > 0;) {
        const int32_t *const ends = s->broken[k].ends;
        if (ends[0] == i || ends[1] == i) {
            s->disturbed[ends[ends[0] == i]] = true;
            s->broken[k] = s->broken[--s->broken_count];
        }
    }
    bits_flip(s->x, i);
}

void conflict_set_raise(conflict_set *s)
{
    bool full = false;
    for (const broken_conflict *c = s->broken; c < s->broken + s->broken_count; c++) {
        for (int32_t end = 0; end < 2; end++) {
            full |= ++s->weight[c->weights[end]] == INT16_MAX;
            s->cost[c->ends[end]]++;
        }
    }
    s->total_weight += 2 * (int64_t)s->broken_count;
    /* No cost exceeds the total, so the last limit keeps them all in range. */
    if (full || s->total_weight > min64((int64_t)s->graph.start[s->n] * s->n / 2, INT32_MAX / 2))
        fade(s, REMEMBERED_TENTHS);
}
