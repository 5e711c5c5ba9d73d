#include "prove/bnb/linearisation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>

enum { MOST_SWEEPS = 24, LEAST_SWEEPS = 2, SWEEP_WORK = 3000000, SWEEPS_PER_PRICING = 4 };

/* The size of a variable that is in no row, where a mean one has 1. */
#define LEAST_SIZE 0.01

/* A positive pair of free variables, and the part of it that the first has. */
typedef struct {
    int32_t i, j;
    size_t arc;
    int64_t whole, portion;
} positive_pair;

static size_t list_pairs(const partial *p, positive_pair *pairs)
{
    const spin_graph *const g = p->graph;
    size_t count = 0;
    for (int32_t i = 0; i + 1 < g->m; i++) {
        EACH_EDGE (k, g, i + 1) {
            const int32_t j = g->column[k] - 1;
            if (j > i && g->weight[k] > 0 && p->variables[i].state == UNSET &&
                p->variables[j].state == UNSET)
                pairs[count++] = (positive_pair){i, j, k, 4 * g->weight[k], p->portions[k]};
        }
    }
    return count;
}

static void measure_sizes(const constrained_model *m, double *size)
{
    for (int32_t i = 0; i < m->base.n; i++) {
        size[i] = LEAST_SIZE;
        EACH_ROW_OF (e, m, i) {
            const whole_row *const row = &m->rows.items[e->index];
            size[i] += (double)abs64(e->a) * row->count / fmax((double)(row->most - row->least), 1);
        }
    }
}

static void sweep(partial *p, double *reduced, const double *size, positive_pair *pairs,
                  size_t count)
{
    for (positive_pair *e = pairs; e < pairs + count; e++) {
        const double even =
            (reduced[e->j] * size[e->i] - reduced[e->i] * size[e->j]) / (size[e->i] + size[e->j]);
        const double least = (double)-e->portion, most = (double)(e->whole - e->portion);
        const int64_t moved = clamp64((int64_t)(even < least  ? least
                                                : even > most ? most
                                                              : even),
                                      -e->portion, e->whole - e->portion);
        e->portion += moved;
        reduced[e->i] += (double)moved;
        reduced[e->j] -= (double)moved;
        p->variables[e->i].slope += moved;
        p->variables[e->j].slope -= moved;
    }
}

/* Sorts the pairs by their second variable j. Its pairs then end at ends[j], which starts zeroed.
 */
static void sort_by_second(const positive_pair *pairs, size_t count, int32_t n, size_t *ends,
                           size_t *order)
{
    for (size_t k = 0; k < count; k++)
        ends[pairs[k].j + 1]++;
    for (int32_t j = 0; j < n; j++)
        ends[j + 1] += ends[j];
    for (size_t k = 0; k < count; k++)
        order[ends[pairs[k].j]++] = k;
}

static bool store(partial *p, const positive_pair *pairs, size_t count, error *err)
{
    const spin_graph *const g = p->graph;
    const int32_t n = p->model->base.n;
    size_t *ends = NULL, *order = NULL;
    int64_t *theirs = NULL;
    bool ok = NEW(ends, n + 1, err) && NEW(order, count, err) && NEW(theirs, n, err);
    if (ok)
        sort_by_second(pairs, count, n, ends, order);
    for (size_t k = 0; ok && k < count;) {
        const int32_t j = pairs[order[k]].j;
        for (; k < ends[j]; k++) {
            const positive_pair *const pair = &pairs[order[k]];
            p->portions[pair->arc] = theirs[pair->i] = pair->portion;
        }
        EACH_EDGE (arc, g, j + 1) {
            const int32_t i = g->column[arc] - 1;
            if (i >= 0 && i < j && g->weight[arc] > 0 && p->variables[i].state == UNSET)
                p->portions[arc] = 4 * g->weight[arc] - theirs[i];
        }
        ok = cancel_point(graph_degree(g, j + 1), err);
    }
    free(theirs);
    free(order);
    free(ends);
    return ok;
}

bool balance_linearisation(partial *p, pricing *prices, error *err)
{
    const int32_t n = p->model->base.n;
    positive_pair *pairs = NULL;
    double *size = NULL;
    bool ok = NEW(pairs, graph_arcs(p->graph) / 2, err) && NEW(size, n, err);
    const size_t count = ok ? list_pairs(p, pairs) : 0;
    const int64_t sweeps = clamp64(SWEEP_WORK / (int64_t)(count + 1), LEAST_SWEEPS, MOST_SWEEPS);
    if (count > 0)
        measure_sizes(p->model, size);
    for (int64_t k = 0; ok && count > 0 && k < sweeps; k++) {
        if (k % SWEEPS_PER_PRICING == 0)
            pricing_bound(prices, p);
        sweep(p, prices->reduced, size, pairs, count);
        ok = cancel_point(count, err);
    }
    ok = ok && (count == 0 || store(p, pairs, count, err));
    free(size);
    free(pairs);
    return ok;
}
