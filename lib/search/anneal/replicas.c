#include "search/anneal/replicas.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

enum {
    /* Weights are rounded to fit 16 bits only if nine in ten keep at least this size. */
    LEAST_ROUNDED_WEIGHT = 16,
    /* Variables are reordered within runs of this length, which keeps a large model's locality. */
    ORDER_RUN = 1 << 14,
    /* Shorter rows are unrolled with their weights, which beats a loop for each sign. */
    LEAST_UNIT_DEGREE = 8,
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

/* The size of all weights, or 0 if they differ or exceed 2. */
static int32_t unit_weight_of(const landscape *land)
{
    const int64_t size = land->pairs > 0 ? abs64(land->weight[0]) : 1;
    for (size_t k = 0; k < 2 * land->pairs; k++)
        if (abs64(land->weight[k]) != size)
            return 0;
    return size <= 2 ? (int32_t)size : 0;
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
    m->graph.unit_weight = unit_weight_of(land);
    if (scale_to_fit(m->graph.unit_weight != 0 ? LANE_32 : LANE_8, reach, degree) == 1)
        return;
    m->graph.unit_weight = 0;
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

static replica_run shape_of(const landscape *land, const replica_graph *g, int32_t i)
{
    replica_run shape = {1, (uint32_t)(land->start[i + 1] - land->start[i]), 0, ARCS_WEIGHTED};
    if (g->unit_weight == 0)
        return shape;
    if (max64(reach_of(land, i), shape.degree) >= INT8_MAX)
        shape.format = ARCS_HUB;
    else if (shape.degree >= LEAST_UNIT_DEGREE)
        shape.format = ARCS_UNIT;
    for (size_t k = land->start[i]; shape.format != ARCS_WEIGHTED && k < land->start[i + 1]; k++)
        shape.positive += land->weight[k] > 0;
    return shape;
}

/* One pass of a radix sort, by the byte at this shift. */
static void sort_by_byte(const uint32_t *from, int32_t count, int32_t shift, uint32_t *to)
{
    int32_t next[UINT8_MAX + 2] = {0};
    for (int32_t k = 0; k < count; k++)
        next[(from[k] >> shift & UINT8_MAX) + 1]++;
    for (int32_t byte = 0; byte < UINT8_MAX; byte++)
        next[byte + 1] += next[byte];
    for (int32_t k = 0; k < count; k++)
        to[next[from[k] >> shift & UINT8_MAX]++] = from[k];
}

/* Rows of one shape go together, unless they are so long that it does not matter. */
static bool order_variables(const landscape *land, replica_model *m, error *err)
{
    const int64_t most = min64(land->n, ORDER_RUN);
    uint32_t *keys = NULL;
    if (!NEW(keys, 2 * most, err))
        return false;
    bool ok = true;
    for (int32_t first = 0; ok && first < land->n; first += ORDER_RUN) {
        const int32_t count = (int32_t)min64(land->n - first, ORDER_RUN);
        for (int32_t k = 0; k < count; k++) {
            const replica_run shape = shape_of(land, &m->graph, first + k);
            keys[k] = (uint32_t)(min64(shape.degree, UINT8_MAX) << 24 |
                                 min64(shape.positive, UINT8_MAX) << 16 | k);
        }
        sort_by_byte(keys, count, 16, keys + most);
        sort_by_byte(keys + most, count, 24, keys);
        for (int32_t k = 0; k < count; k++)
            m->variable[first + k] = first + (int32_t)(keys[k] % ORDER_RUN);
        ok = cancel_point(land->start[first + count] - land->start[first], err);
    }
    free(keys);
    return ok;
}

static uint32_t repeated(const replica_model *m, int64_t coefficient)
{
    const uint32_t value =
        (uint32_t)(m->scale == 1 ? coefficient : round64(m->scale * (double)coefficient));
    if (m->graph.type == LANE_8)
        return (value & UINT8_MAX) * 0x01010101U;
    return m->graph.type == LANE_16 ? (value & UINT16_MAX) * 0x00010001U : value;
}

static void copy_row(const landscape *land, const replica_model *m, const int32_t *place, int32_t i,
                     replica_run shape, uint32_t *row)
{
    *row++ = shape.format == ARCS_HUB ? (uint32_t)land->linear[i] : repeated(m, land->linear[i]);
    uint32_t *next[2] = {row + shape.positive, row};
    for (size_t k = land->start[i]; k < land->start[i + 1]; k++) {
        const uint32_t neighbour = (uint32_t)place[land->column[k]] * REPLICAS;
        if (shape.format == ARCS_WEIGHTED) {
            *row++ = neighbour;
            *row++ = repeated(m, land->weight[k]);
        } else {
            *next[land->weight[k] > 0]++ = neighbour;
        }
    }
}

static bool add_to_runs(replica_graph *g, size_t *capacity, replica_run shape, error *err)
{
    replica_run *const last = g->run_count > 0 ? &g->runs[g->run_count - 1] : NULL;
    if (last != NULL && last->count < REPLICA_RUN && last->degree == shape.degree &&
        last->positive == shape.positive && last->format == shape.format) {
        last->count++;
        return true;
    }
    if (!RESERVE(g->runs, *capacity, (size_t)g->run_count + 1, err))
        return false;
    g->runs[g->run_count++] = shape;
    return true;
}

bool replicas_build(const landscape *land, replica_model *m, error *err)
{
    *m = (replica_model){.graph.n = land->n};
    replica_graph *const g = &m->graph;
    if (!cancel_point(land->pairs, err))
        return false;
    choose_type(land, m);
    /* A sweep waits for its neighbours' cache lines, so wider vectors gain little. */
    m->kernels = &kernels_for(simd_up_to(SIMD_AVX2))->replica[g->type];
    int32_t *place = NULL;
    if (!NEW(g->words, (size_t)land->n + 4 * land->pairs, err) || !NEW(m->variable, land->n, err) ||
        !order_variables(land, m, err) || !NEW(place, land->n, err))
        return false;
    for (int32_t at = 0; at < land->n; at++)
        place[m->variable[at]] = at;
    uint32_t *row = g->words;
    size_t capacity = 0;
    bool ok = true;
    for (int32_t at = 0; ok && at < land->n; at++) {
        const replica_run shape = shape_of(land, g, m->variable[at]);
        copy_row(land, m, place, m->variable[at], shape, row);
        row += replica_row_words(shape);
        ok = add_to_runs(g, &capacity, shape, err) && cancel_point(1 + shape.degree, err);
    }
    free(place);
    return ok;
}

void replicas_free(replica_model *m)
{
    free(m->graph.runs);
    free(m->graph.words);
    free(m->variable);
    *m = (replica_model){0};
}
