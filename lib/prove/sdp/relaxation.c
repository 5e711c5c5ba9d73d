#include "prove/sdp/relaxation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/ascent.h"
#include "prove/sdp/lagrangian.h"

#include <math.h>
#include <string.h>

enum { MAX_CUT_RANK = 128 };

/* In root mean square weights. A greater one moves the multipliers faster and stiffens the steps.
 */
#define PENALTY 6.5F
/* Times sqrt(m). Cuts raise the rank of the optimum. With too few columns the estimate still
 * falls, but y stays far from a certificate. */
#define RANK_PER_ROOT 4.7

int32_t relaxation_rank(int32_t m)
{
    const int32_t rank = (int32_t)fmin(m, fmin(RANK_PER_ROOT * sqrt(m), MAX_CUT_RANK));
    return (rank + RANK_STEP - 1) / RANK_STEP * RANK_STEP;
}

team *relaxation_team(int32_t m, int32_t threads)
{
    const size_t products = (size_t)m * (size_t)m * (size_t)relaxation_rank(m);
    return team_open(threads, products / PRODUCTS_PER_UNIT);
}

static float *take(float **next, size_t count)
{
    *next += count;
    return *next - count;
}

static bool allocate(relaxation *r, error *err)
{
    const size_t stride = (size_t)r->stride, tiled = tile_at(r->panels, 0),
                 tall = stride * (size_t)r->rank;
    float **const tiles[] = {&r->weights, &r->matrix, &r->products};
    float **const talls[] = {&r->v, &r->pull, &r->origin, &r->scales, &r->gradient};
    float **const rows[] = {&r->norms, &r->along, &r->crowding};
    const size_t total = stride * stride + COUNT_OF(tiles) * tiled +
                         (COUNT_OF(talls) + 2 * HISTORY) * tall + COUNT_OF(rows) * stride +
                         (size_t)r->panels * STEP_PRODUCTS;
    if (total > r->block_capacity) {
        free(r->block);
        r->block_capacity = 0;
        if (!NEW(r->block, total, err))
            return false;
        r->block_capacity = total;
    } else {
        memset(r->block, 0, total * sizeof *r->block);
    }
    float *next = r->block;
    r->x = take(&next, stride * stride);
    for (size_t k = 0; k < COUNT_OF(tiles); k++)
        *tiles[k] = take(&next, tiled);
    for (size_t k = 0; k < COUNT_OF(talls); k++)
        *talls[k] = take(&next, tall);
    for (size_t k = 0; k < HISTORY; k++) {
        r->steps[k] = take(&next, tall);
        r->changes[k] = take(&next, tall);
    }
    for (size_t k = 0; k < COUNT_OF(rows); k++)
        *rows[k] = take(&next, stride);
    r->step_products = next;
    return RESERVE(r->y, r->y_capacity, stride, err);
}

/* The root mean square weight of a typical row. A geometric mean keeps fields and merged vertices
 * from dominating, as the cuts among the others set the pace. */
static double typical_weight(const spin_graph *g)
{
    double logs = 0, rows = 0;
    for (int32_t i = 0; i < g->m; i++) {
        double squares = 0;
        EACH_EDGE (k, g, i)
            squares += g->column[k] != 0 ? (double)g->weight[k] * (double)g->weight[k] : 0;
        logs += squares > 0 ? log(squares) : 0;
        rows += squares > 0;
    }
    return rows > 0 ? sqrt(exp(logs / rows) / g->m) : 1;
}

bool relaxation_load(relaxation *r, const spin_graph *g, int32_t rank, error *err)
{
    r->kernels = sdp_kernels();
    r->m = g->m;
    r->stride = round_to_lanes(g->m);
    r->panels = r->stride / SDP_LANES;
    r->rank = rank;
    r->cuts.count = 0;
    r->iterations = 0;
    r->barrier = 0;
    r->penalty = PENALTY;
    /* Floats must hold the squares of the largest weights too. */
    r->scale = fmax(typical_weight(g), 1e-9 * (double)(graph_trivial_bound(g) - g->constant));
    if (!allocate(r, err))
        return false;
    for (int32_t i = 0; i < g->m; i++) {
        float *const row = r->weights + tiled_row(i);
        if (!cancel_point(graph_degree(g, i), err))
            return false;
        EACH_EDGE (k, g, i)
            if (g->column[k] < i)
                row[tiled_column(g->column[k])] = (float)((double)g->weight[k] / r->scale);
    }
    return true;
}

void relaxation_perturb(relaxation *r, float size, rng *random)
{
    for (int32_t i = 0; i < r->m; i++)
        for (int32_t k = 0; k < r->rank; k++)
            *relaxation_entry(r, i, k) += size * (float)(rng_unit(random) - 0.5);
}

bool relaxation_round(relaxation *r, int32_t steps, const monitor *watch, error *err)
{
    double value = 0;
    if (!lagrangian_lay_out(r, err) || !ascend(r, steps, watch, &value, err))
        return false;
    r->lagrangian = r->scale * (value - r->barrier_value);
    r->estimate = 0;
    for (int32_t i = 0; i < r->m; i++) {
        r->estimate += r->y[i];
    }
    const double squares = r->kernels->dot(r->pull, r->pull, (size_t)r->panels * panel_size(r));
    r->residual = r->scale * sqrt(squares * r->m) / 2;
    for (size_t k = 0; k < r->cuts.count; k++) {
        cut *const c = &r->cuts.items[k];
        c->multiplier =
            r->mean_forces[k] > 0 && isfinite(r->mean_forces[k]) ? r->scale * r->mean_forces[k] : 0;
        r->estimate += c->multiplier * cut_allowance(c);
    }
    cuts_drop_idle(&r->cuts);
    return true;
}

void relaxation_free(relaxation *r)
{
    cuts_free(&r->cuts);
    free(r->block);
    free(r->batches);
    free(r->members);
    free(r->multipliers);
    free(r->y);
    *r = (relaxation){0};
}
