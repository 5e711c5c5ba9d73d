/* A table holds the scores of all settings of the low variables. The high ones go through a Gray
 * code, and each of their flips adds one row to the table. */
#include "search/tabu/gray.h"

#include "core/base/memory.h"
#include "core/model/grid.h"
#include "search/tabu/kernels.h"
#include "search/tabu/lanes.h"

enum {
    /* The table and the rows that are used most fit the first cache. */
    LOW_BITS = 10,
    TABLE = 1 << LOW_BITS,
    STEPS_PER_LOOK = 4096,
};

/* Leaves room for the difference of a score and a limit. */
#define NARROW_LIMIT (INT64_C(1) << 29)

typedef struct {
    int64_t pairs[MOST_GRAY_VARIABLES][MOST_GRAY_VARIABLES]; /* 0 on the diagonal */
    int64_t fields[MOST_GRAY_VARIABLES];                     /* from the high variables alone */
    lane type;
    char *rows; /* the table, and then a row for each high variable */
    uint64_t high, best_point;
    int64_t high_score, best;
} gray_state;

static void *row_at(const gray_state *g, int32_t k)
{
    return g->rows + (size_t)k * TABLE * lane_bytes(g->type);
}

/* Also scores the given point. */
static void load_terms(gray_state *g, const form *f, double sign)
{
    const grid on = grid_choose(f);
    int64_t size = 0;
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        const int64_t q = grid_round(&on, sign * t.value);
        if (t.i == t.j)
            g->fields[t.i] = q;
        else
            g->pairs[t.i][t.j] = g->pairs[t.j][t.i] = q;
        size += abs64(q);
        g->best += (g->best_point >> t.i & g->best_point >> t.j & 1) != 0 ? q : 0;
    }
    g->type = size < NARROW_LIMIT ? LANE_32 : LANE_64;
}

/* Each entry follows from the one without its lowest bit. Variables past n have no terms. */
static void fill_rows(gray_state *g, int32_t high_count)
{
    for (uint32_t low = 1; low < TABLE; low++) {
        const int32_t i = __builtin_ctz(low);
        const uint32_t rest = low & (low - 1);
        int64_t gain = g->fields[i];
        for (uint32_t bits = rest; bits != 0; bits &= bits - 1)
            gain += g->pairs[i][__builtin_ctz(bits)];
        for (int32_t k = 0; k <= high_count; k++) {
            const int64_t step = k == 0 ? gain : g->pairs[LOW_BITS + k - 1][i];
            lane_set(row_at(g, k), g->type, low, lane_get(row_at(g, k), g->type, rest) + step);
        }
    }
}

static void take_best(gray_state *g)
{
    for (uint32_t low = 0; low < TABLE; low++) {
        const int64_t score = g->high_score + lane_get(g->rows, g->type, low);
        if (score > g->best) {
            g->best = score;
            g->best_point = g->high | low;
        }
    }
}

static void flip_high(gray_state *g, int32_t i, int32_t n, const kernel_table *kernels)
{
    const bool was_on = (g->high >> i & 1) != 0;
    const int64_t sign = was_on ? -1 : 1;
    g->high ^= UINT64_C(1) << i;
    g->high_score += sign * g->fields[i];
    for (int32_t j = LOW_BITS; j < n; j++)
        g->fields[j] += sign * g->pairs[i][j];
    if (kernels->add_and_exceed[g->type == LANE_64](g->rows, row_at(g, i - LOW_BITS + 1), TABLE,
                                                    was_on, g->best - g->high_score))
        take_best(g);
}

bool gray_search(const form *f, int32_t n, double sign, search_budget *budget, uint64_t *x,
                 bool *complete, error *err)
{
    assert(n > 0 && n <= MOST_GRAY_VARIABLES);
    const int32_t high_count = (int32_t)max64(n - LOW_BITS, 0);
    gray_state g = {.best_point = *x};
    load_terms(&g, f, sign);
    g.rows = memory_new((size_t)(high_count + 1) * TABLE, lane_bytes(g.type), err);
    if (g.rows == NULL)
        return false;
    fill_rows(&g, high_count);
    take_best(&g);
    const kernel_table *const kernels = kernels_for(simd_active);
    uint64_t step = 1;
    for (; step >> high_count == 0; step++) {
        if (step % STEPS_PER_LOOK == 0 && monitor_expired(&budget->watch))
            break;
        flip_high(&g, LOW_BITS + __builtin_ctzll(step), n, kernels);
    }
    free(g.rows);
    *complete = step >> high_count != 0;
    *x = g.best_point;
    budget->moves += (int64_t)(step << (n - high_count)) - 1;
    return true;
}
