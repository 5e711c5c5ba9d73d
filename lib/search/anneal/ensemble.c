#include "search/anneal/ensemble.h"

#include "core/base/memory.h"

_Static_assert(REPLICAS == 32, "a slice is a word of 32 bits");

enum {
    RESAMPLING_BLOCK = 128 * REPLICAS,
    /* For each variable, in the units of base/cancel.h. */
    SPREAD_WORK = 8,
};

/* Calls a function that is inlined for each constant type of lane, its last argument. */
#define FOR_LANE_TYPE(e, function, ...)                                   \
    ((e)->model->graph.type == LANE_8    ? function(__VA_ARGS__, LANE_8)  \
     : (e)->model->graph.type == LANE_16 ? function(__VA_ARGS__, LANE_16) \
                                         : function(__VA_ARGS__, LANE_32))

bool ensemble_init(ensemble *e, const replica_model *m, error *err)
{
    const size_t words = bits_words(m->graph.n);
    *e = (ensemble){.model = m};
    e->lanes = memory_new((size_t)m->graph.n, REPLICAS * lane_bytes(m->graph.type), err);
    return e->lanes != NULL && NEW(e->points, REPLICAS * words, err) &&
           NEW(e->slices, 64 * words, err);
}

void ensemble_free(ensemble *e)
{
    free(e->lanes);
    free(e->points);
    free(e->slices);
    *e = (ensemble){0};
}

/* Transposes the two squares of 32 by 32 bits that lie side by side. */
static void transpose(uint64_t rows[REPLICAS])
{
    uint64_t mask = UINT64_C(0x0000FFFF0000FFFF);
#pragma GCC unroll 5
    for (int32_t step = REPLICAS / 2; step > 0; step /= 2) {
        for (int32_t first = 0; first < REPLICAS; first += 2 * step) {
            for (int32_t k = first; k < first + step; k++) {
                const uint64_t swapped = (rows[k] >> step ^ rows[k + step]) & mask;
                rows[k] ^= swapped << step;
                rows[k + step] ^= swapped;
            }
        }
        mask ^= mask << step / 2;
    }
}

#define FOUR_BITS(k) 1U << (k), 2U << (k), 4U << (k), 8U << (k)

/* A table lets the loops over replicas be vectorised without shifts by lane. */
static const uint32_t bit_of[REPLICAS] = {FOUR_BITS(0),  FOUR_BITS(4),  FOUR_BITS(8),
                                          FOUR_BITS(12), FOUR_BITS(16), FOUR_BITS(20),
                                          FOUR_BITS(24), FOUR_BITS(28)};

static inline __attribute__((always_inline)) void spread_as(const ensemble *e, lane type)
{
    const replica_model m = *e->model;
    void *const restrict lanes = e->lanes;
    const uint32_t *const slices = e->slices;
    for (size_t at = 0; at < (size_t)m.graph.n && !cancel_requested(SPREAD_WORK); at++) {
        const uint32_t slice = slices[m.variable[at]];
        for (size_t k = 0; k < REPLICAS; k++)
            lane_set(lanes, type, at * REPLICAS + k, -(int32_t)((slice & bit_of[k]) != 0));
    }
}

static inline __attribute__((always_inline)) void collect_as(const ensemble *e, lane type)
{
    const replica_model m = *e->model;
    const void *const lanes = e->lanes;
    for (size_t at = 0; at < (size_t)m.graph.n; at++) {
        uint32_t slice = 0;
        for (size_t k = 0; k < REPLICAS; k++)
            slice |= (uint32_t)lane_get(lanes, type, at * REPLICAS + k) & bit_of[k];
        e->slices[m.variable[at]] = slice;
    }
}

static void spread(const ensemble *e)
{
    FOR_LANE_TYPE(e, spread_as, e);
}

void ensemble_randomize(ensemble *e, rng *r)
{
    for (int32_t i = 0; i < e->model->graph.n; i++)
        e->slices[i] = (uint32_t)rng_next(r);
    spread(e);
}

void ensemble_load(ensemble *e)
{
    for (size_t word = 0; word < bits_words(e->model->graph.n); word++) {
        uint64_t rows[REPLICAS];
        for (int32_t k = 0; k < REPLICAS; k++)
            rows[k] = ensemble_point(e, k)[word];
        transpose(rows);
        for (size_t k = 0; k < REPLICAS; k++) {
            e->slices[64 * word + k] = (uint32_t)rows[k];
            e->slices[64 * word + REPLICAS + k] = (uint32_t)(rows[k] >> REPLICAS);
        }
    }
    spread(e);
}

void ensemble_unload(ensemble *e)
{
    FOR_LANE_TYPE(e, collect_as, e);
    for (size_t word = 0; word < bits_words(e->model->graph.n); word++) {
        const uint32_t *const slices = e->slices + 64 * word;
        uint64_t rows[REPLICAS];
        for (size_t k = 0; k < REPLICAS; k++)
            rows[k] = slices[k] | (uint64_t)slices[REPLICAS + k] << REPLICAS;
        transpose(rows);
        for (int32_t k = 0; k < REPLICAS; k++)
            ensemble_point(e, k)[word] = rows[k];
    }
}

static inline __attribute__((always_inline)) void resample_as(ensemble *e, int32_t count, lane type)
{
    const size_t end = (size_t)e->model->graph.n * REPLICAS;
    void *const lanes = e->lanes;
    /* In blocks, so that a large model passes through the cache only once. */
    for (size_t first = 0; first < end; first += RESAMPLING_BLOCK) {
        const size_t last = first + RESAMPLING_BLOCK < end ? first + RESAMPLING_BLOCK : end;
        for (int32_t k = 0; k < count; k++) {
            const size_t from = (size_t)e->rank[k], to = (size_t)e->rank[REPLICAS - 1 - k];
#pragma GCC unroll 4
            for (size_t at = first; at < last; at += REPLICAS)
                lane_set(lanes, type, at + to, lane_get(lanes, type, at + from));
        }
    }
}

void ensemble_resample(ensemble *e, int32_t count)
{
    assert(2 * count <= REPLICAS);
    FOR_LANE_TYPE(e, resample_as, e, count);
}

void ensemble_rank(ensemble *e)
{
    e->model->kernels->score(&e->model->graph, e->lanes, e->score);
    for (int32_t k = 0; k < REPLICAS; k++) {
        int32_t at = k;
        for (; at > 0 && e->score[e->rank[at - 1]] < e->score[k]; at--)
            e->rank[at] = e->rank[at - 1];
        e->rank[at] = k;
    }
}
