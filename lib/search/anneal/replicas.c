#include "search/anneal/replicas.h"

#include "core/base/bits.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

enum {
    /* Weights are rounded to fit 16 bits only if nine in ten keep at least this size. */
    LEAST_ROUNDED_WEIGHT = 16,
    /* Variables are reordered within runs of this length, which keeps a large model's locality. */
    ORDER_RUN = 1 << 14,
    /* For each of them, in the units of base/cancel.h. */
    SORTING_WORK = 8,
};

/* The largest size of the variable's field, or of any one of its weights. */
static int64_t reach_of(const landscape *land, int32_t i)
{
    int64_t low = land->linear[i], high = low, heaviest = 0;
    for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
        low += min64(land->weight[k], 0);
        high += max64(land->weight[k], 0);
        heaviest = max64(heaviest, abs64(land->weight[k]));
    }
    return max64(heaviest, max64(-low, high));
}

static bool has_unit_weights(const landscape *land, int32_t *unit)
{
    const int64_t size = land->pairs > 0 ? abs64(land->weight[0]) : 1;
    for (size_t k = 0; k < 2 * land->pairs; k++)
        if (abs64(land->weight[k]) != size)
            return false;
    *unit = (int32_t)min64(size, 3);
    return size <= 2;
}

/* Leaves room for the rounding of each weight in a row, and for the sum of field and linear. */
static double scale_to_fit(lane type, int64_t reach, size_t degree)
{
    const double room = (double)(type == LANE_32 ? 1 << 29 : lane_max(type) - 1);
    return (double)reach <= room ? 1 : (room - (double)degree / 2 - 1) / (double)reach;
}

static void choose_type(const landscape *land, replica_model *m)
{
    int64_t reach = 0;
    size_t degree = 0;
    for (int32_t i = 0; i < land->n; i++) {
        reach = max64(reach, reach_of(land, i));
        degree = (size_t)max64((int64_t)degree, (int64_t)(land->start[i + 1] - land->start[i]));
    }
    m->scale = 1;
    m->graph.type = LANE_8;
    if (has_unit_weights(land, &m->graph.unit_weight) && scale_to_fit(LANE_32, reach, degree) == 1)
        return;
    m->scale = scale_to_fit(LANE_16, reach, degree);
    m->graph.type = LANE_16;
    size_t blurred = 0;
    for (size_t k = 0; m->scale < 1 && k < 2 * land->pairs; k++)
        blurred += (double)abs64(land->weight[k]) * m->scale < LEAST_ROUNDED_WEIGHT;
    if (m->scale <= 0 || blurred > 2 * land->pairs / 10) {
        m->scale = scale_to_fit(LANE_32, reach, degree);
        m->graph.type = LANE_32;
    }
}

static uint32_t count_positive(const landscape *land, int32_t i)
{
    uint32_t count = 0;
    for (size_t k = land->start[i]; k < land->start[i + 1]; k++)
        count += land->weight[k] > 0;
    return count;
}

/* Rows of one shape go together, so that the kernel's loops are predicted. */
static bool order_variables(const landscape *land, replica_model *m, error *err)
{
    uint64_t *keys = NULL;
    if (!NEW(keys, min64(land->n, ORDER_RUN), err))
        return false;
    bool ok = true;
    for (int32_t first = 0; ok && first < land->n; first += ORDER_RUN) {
        const int32_t count = (int32_t)min64(land->n - first, ORDER_RUN);
        for (int32_t k = 0; k < count; k++) {
            const int32_t i = first + k;
            const uint64_t degree = land->start[i + 1] - land->start[i];
            const uint64_t positive = m->graph.type == LANE_8 ? count_positive(land, i) : 0;
            keys[k] = (degree << 25 | positive) * ORDER_RUN + (uint64_t)k;
        }
        qsort(keys, (size_t)count, sizeof *keys, order_uint64);
        for (int32_t k = 0; k < count; k++)
            m->variable[first + k] = first + (int32_t)(keys[k] % ORDER_RUN);
        ok = cancel_point(SORTING_WORK * (size_t)count, err);
    }
    free(keys);
    return ok;
}

static int64_t scaled(const replica_model *m, int64_t weight)
{
    return round64(m->scale * (double)weight);
}

static void copy_row(const landscape *land, const int32_t *place, int32_t at, size_t first,
                     replica_model *m)
{
    replica_graph *const g = &m->graph;
    const int32_t i = m->variable[at];
    replica_row *const row = &g->rows[at];
    row->degree = (uint32_t)(land->start[i + 1] - land->start[i]);
    row->positive = count_positive(land, i);
    row->linear = (int32_t)scaled(m, land->linear[i]);
    row->hub = g->type == LANE_8 && max64(reach_of(land, i), row->degree) > INT8_MAX;
    size_t next[2] = {first + row->positive, first};
    for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
        const size_t slot = next[land->weight[k] > 0]++;
        g->neighbours[slot] = (uint32_t)place[land->column[k]] * REPLICAS;
        if (g->type != LANE_8)
            lane_set(g->weights, g->type, slot, scaled(m, land->weight[k]));
    }
}

bool replicas_build(const landscape *land, replica_model *m, error *err)
{
    *m = (replica_model){.graph.n = land->n};
    replica_graph *const g = &m->graph;
    if (!cancel_point(land->pairs, err))
        return false;
    choose_type(land, m);
    m->kernels = &kernels_for(simd_active)->replica[g->type];
    g->weights = memory_new(g->type == LANE_8 ? 0 : 2 * land->pairs, lane_bytes(g->type), err);
    int32_t *place = NULL;
    if (g->weights == NULL || !NEW(g->rows, land->n, err) ||
        !NEW(g->neighbours, 2 * land->pairs, err) || !NEW(m->variable, land->n, err) ||
        !order_variables(land, m, err) || !NEW(place, land->n, err))
        return false;
    for (int32_t at = 0; at < land->n; at++)
        place[m->variable[at]] = at;
    size_t first = 0;
    bool ok = true;
    for (int32_t at = 0; ok && at < land->n; at++) {
        copy_row(land, place, at, first, m);
        first += g->rows[at].degree;
        ok = cancel_point(1 + g->rows[at].degree, err);
    }
    free(place);
    return ok;
}

void replicas_free(replica_model *m)
{
    free(m->graph.rows);
    free(m->graph.neighbours);
    free(m->graph.weights);
    free(m->variable);
    *m = (replica_model){0};
}

static size_t group_bytes(const replica_model *m)
{
    return REPLICAS * lane_bytes(m->graph.type);
}

void *replicas_new_state(const replica_model *m, error *err)
{
    return memory_new((size_t)m->graph.n, group_bytes(m), err);
}

void replicas_randomize(const replica_model *m, void *state, rng *r)
{
    for (size_t at = 0; at < (size_t)m->graph.n; at++) {
        if (cancel_requested(REPLICAS))
            return;
        const uint64_t draws = rng_next(r);
        for (size_t k = 0; k < REPLICAS; k++)
            lane_set(state, m->graph.type, at * REPLICAS + k, -(int64_t)(draws >> k & 1));
    }
}

void replicas_load(const replica_model *m, void *state, const uint64_t *x)
{
    for (size_t at = 0; at < (size_t)m->graph.n; at++)
        memset((char *)state + at * group_bytes(m), bits_get(x, m->variable[at]) ? -1 : 0,
               group_bytes(m));
}

void replicas_unload(const replica_model *m, const void *state, uint64_t *points)
{
    const size_t words = bits_words(m->graph.n), step = lane_bytes(m->graph.type);
    memset(points, 0, REPLICAS * words * sizeof *points);
    for (size_t at = 0; at < (size_t)m->graph.n; at++) {
        if (cancel_requested(REPLICAS))
            return;
        const uint8_t *const group = (const uint8_t *)state + at * group_bytes(m);
        const size_t i = (size_t)m->variable[at];
        for (size_t k = 0; k < REPLICAS; k++)
            points[k * words + i / 64] |= (uint64_t)(group[k * step] & 1) << (i % 64);
    }
}

void replicas_unload_one(const replica_model *m, const void *state, int32_t replica, uint64_t *x)
{
    const uint8_t *const lanes =
        (const uint8_t *)state + (size_t)replica * lane_bytes(m->graph.type);
    for (size_t at = 0; at < (size_t)m->graph.n; at++)
        bits_put(x, m->variable[at], lanes[at * group_bytes(m)] & 1);
}

void replicas_copy(const replica_model *m, void *state, int32_t to, int32_t from)
{
    const lane type = m->graph.type;
    for (size_t at = 0; at < (size_t)m->graph.n * REPLICAS; at += REPLICAS)
        lane_set(state, type, at + (size_t)to, lane_get(state, type, at + (size_t)from));
}
