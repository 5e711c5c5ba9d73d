#include "bnb/plane_shares.h"

#include "base/memory.h"
#include "base/order.h"

#include <math.h>

enum { MOST_SWEEPS = 24, LEAST_SWEEPS = 2, SWEEP_WORK = 3000000, SWEEPS_PER_PRICING = 4 };

/* The size of a variable that is in no row, where a mean one has 1. */
#define LEAST_SIZE 0.01

/* A positive pair of free variables, and the part of it that the first has. */
typedef struct {
    int32_t i, j;
    size_t arc;
    int64_t whole, share;
} shared_pair;

static size_t list_pairs(const partial *p, shared_pair *pairs)
{
    const spin_graph *const g = p->graph;
    size_t count = 0;
    for (int32_t i = 0; i + 1 < g->m; i++) {
        EACH_EDGE (k, g, i + 1) {
            const int32_t j = g->column[k] - 1;
            if (j > i && g->weight[k] > 0 && p->variables[i].state == UNSET &&
                p->variables[j].state == UNSET)
                pairs[count++] = (shared_pair){i, j, k, 4 * g->weight[k], p->shares[k]};
        }
    }
    return count;
}

static void measure_sizes(const factored_model *m, double *size)
{
    for (int32_t i = 0; i < m->base.n; i++) {
        size[i] = LEAST_SIZE;
        EACH_ROW_OF (e, m, i) {
            const whole_row *const row = &m->rows.items[e->index];
            size[i] += (double)abs64(e->a) * row->count / fmax((double)(row->most - row->least), 1);
        }
    }
}

static void sweep(partial *p, double *reduced, const double *size, shared_pair *pairs, size_t count)
{
    for (shared_pair *e = pairs; e < pairs + count; e++) {
        const double even =
            (reduced[e->j] * size[e->i] - reduced[e->i] * size[e->j]) / (size[e->i] + size[e->j]);
        const double least = (double)-e->share, most = (double)(e->whole - e->share);
        const int64_t moved = clamp64((int64_t)(even < least  ? least
                                                : even > most ? most
                                                              : even),
                                      -e->share, e->whole - e->share);
        e->share += moved;
        reduced[e->i] += (double)moved;
        reduced[e->j] -= (double)moved;
        p->variables[e->i].plane += moved;
        p->variables[e->j].plane -= moved;
    }
}

static int by_second(const void *left, const void *right)
{
    const shared_pair *const a = left, *const b = right;
    return ORDER(a->j, b->j);
}

/* `theirs` has room for a share for each variable. */
static void store(partial *p, shared_pair *pairs, size_t count, int64_t *theirs)
{
    const spin_graph *const g = p->graph;
    qsort(pairs, count, sizeof *pairs, by_second);
    for (size_t k = 0; k < count;) {
        const int32_t j = pairs[k].j;
        for (; k < count && pairs[k].j == j; k++)
            p->shares[pairs[k].arc] = theirs[pairs[k].i] = pairs[k].share;
        EACH_EDGE (arc, g, j + 1) {
            const int32_t i = g->column[arc] - 1;
            if (i >= 0 && i < j && g->weight[arc] > 0 && p->variables[i].state == UNSET)
                p->shares[arc] = 4 * g->weight[arc] - theirs[i];
        }
    }
}

bool balance_shares(partial *p, pricing *prices, error *err)
{
    const int32_t n = p->model->base.n;
    shared_pair *pairs = NULL;
    double *size = NULL;
    int64_t *theirs = NULL;
    const bool ok =
        NEW(pairs, graph_arcs(p->graph) / 2, err) && NEW(size, n, err) && NEW(theirs, n, err);
    const size_t count = ok ? list_pairs(p, pairs) : 0;
    const int64_t sweeps = clamp64(SWEEP_WORK / (int64_t)(count + 1), LEAST_SWEEPS, MOST_SWEEPS);
    if (count > 0)
        measure_sizes(p->model, size);
    for (int64_t k = 0; count > 0 && k < sweeps; k++) {
        if (k % SWEEPS_PER_PRICING == 0)
            pricing_bound(prices, p);
        sweep(p, prices->reduced, size, pairs, count);
    }
    if (count > 0)
        store(p, pairs, count, theirs);
    free(theirs);
    free(size);
    free(pairs);
    return ok;
}
