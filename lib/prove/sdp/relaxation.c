#include "prove/sdp/relaxation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/lagrangian.h"

#include <math.h>
#include <string.h>

enum { MAX_BACKTRACKS = 6, MAX_CUT_RANK = 128 };

/* In root mean square weights. A greater one moves the multipliers faster and stiffens the steps.
 */
#define PENALTY 9.0F
/* How much each cut at a vertex stiffens it, in penalties. */
#define CUT_STIFFNESS 0.1F
/* Times sqrt(m). Cuts raise the rank of the optimum. With too few columns the estimate still
 * falls, but y stays far from a certificate. */
#define RANK_PER_ROOT 4.3
#define FIRST_STEP 0.4F
#define SUFFICIENT_ASCENT 1e-4

int32_t relaxation_rank(int32_t m)
{
    return round_to_lanes((int32_t)fmin(m, fmin(RANK_PER_ROOT * sqrt(m), MAX_CUT_RANK)));
}

static float *take(float **next, size_t count)
{
    *next += count;
    return *next - count;
}

static bool allocate(relaxation *r, error *err)
{
    const size_t stride = (size_t)r->stride, square = stride * stride,
                 tall = stride * (size_t)r->rank;
    const size_t total = 3 * square + (7 + 2 * HISTORY) * tall + 3 * stride;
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
    float **const squares[] = {&r->weights, &r->matrix, &r->x};
    float **const talls[] = {
        &r->v, &r->w, &r->w_next, &r->gradient, &r->gradient_next, &r->direction, &r->transposed};
    float **const rows[] = {&r->inverse_norms, &r->along, &r->row};
    for (size_t k = 0; k < COUNT_OF(squares); k++)
        *squares[k] = take(&next, square);
    for (size_t k = 0; k < COUNT_OF(talls); k++)
        *talls[k] = take(&next, tall);
    for (size_t k = 0; k < HISTORY; k++) {
        r->steps[k] = take(&next, tall);
        r->changes[k] = take(&next, tall);
    }
    for (size_t k = 0; k < COUNT_OF(rows); k++)
        *rows[k] = take(&next, stride);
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
    r->rank = rank;
    r->cuts.count = r->pair_count = 0;
    r->iterations = 0;
    r->penalty = PENALTY;
    /* Floats must hold the squares of the largest weights too. */
    r->scale = fmax(typical_weight(g), 1e-9 * (double)(graph_trivial_bound(g) - g->constant));
    if (!allocate(r, err))
        return false;
    for (int32_t i = 0; i < g->m; i++) {
        const size_t row = (size_t)i * (size_t)r->stride;
        if (!cancel_point((size_t)r->stride, err))
            return false;
        EACH_EDGE (k, g, i)
            r->weights[row + (size_t)g->column[k]] = (float)((double)g->weight[k] / r->scale);
        memcpy(r->matrix + row, r->weights + row, (size_t)r->stride * sizeof *r->matrix);
    }
    return true;
}

void relaxation_perturb(relaxation *r, float size, rng *random)
{
    for (size_t k = 0; k < (size_t)r->m * (size_t)r->rank; k++)
        r->v[k] += size * (float)(rng_unit(random) - 0.5);
}

static size_t tall_size(const relaxation *r)
{
    return (size_t)r->stride * (size_t)r->rank;
}

static void swap(float **a, float **b)
{
    float *const kept = *a;
    *a = *b;
    *b = kept;
}

/* The search runs on rows w_i of any length, with v_i their directions. Giving each the root of its
 * curvature as length makes all about equally stiff. */
static bool precondition(relaxation *r, double *value, error *err)
{
    const size_t rank = (size_t)r->rank;
    memcpy(r->w, r->v, tall_size(r) * sizeof *r->w);
    if (!lagrangian_evaluate(r, r->w, r->gradient, value, err))
        return false;
    float *const stiffness = r->row;
    for (int32_t i = 0; i < r->m; i++)
        stiffness[i] = fabsf(r->along[i]) + 1;
    for (size_t k = 0; k < r->cuts.count; k++)
        for (int32_t a = 0; a < r->cuts.items[k].size; a++)
            stiffness[literal_vertex(r->cuts.items[k].members[a])] += CUT_STIFFNESS * r->penalty;
    for (size_t i = 0; i < (size_t)r->m; i++) {
        const float length = sqrtf(stiffness[i]), shrink = 1 / (length * r->inverse_norms[i]);
        for (size_t k = i * rank; k < (i + 1) * rank; k++) {
            r->w[k] = length * r->v[k];
            r->gradient[k] *= shrink;
        }
        r->inverse_norms[i] = 1 / length;
    }
    return true;
}

typedef struct {
    float curvature[HISTORY]; /* step . change */
    int32_t count;
    float first_step;
} memory;

/* The two loops of L-BFGS, with each update fused with the next product. Returns the slope. */
static float choose_direction(relaxation *r, const memory *h)
{
    const sdp_kernel_table *const k = r->kernels;
    const size_t size = tall_size(r);
    const int32_t used = h->count < HISTORY ? h->count : HISTORY;
    float *const d = r->direction;
    if (used == 0)
        return k->combine(d, h->first_step, r->gradient, 0, r->gradient, r->gradient, size);
    int32_t at[HISTORY] = {0};
    float alpha[HISTORY];
    for (int32_t age = 0; age < used; age++)
        at[age] = (h->count - 1 - age) % HISTORY;
    float product = k->dot(r->gradient, r->steps[at[0]], size);
    for (int32_t age = 0; age < used; age++) {
        const bool last = age == used - 1;
        const float scale = last ? h->first_step : 1;
        alpha[age] = product / h->curvature[at[age]];
        product = k->combine(d, scale, age == 0 ? r->gradient : d, -scale * alpha[age],
                             r->changes[at[age]],
                             last ? r->changes[at[age]] : r->steps[at[age + 1]], size);
    }
    for (int32_t age = used - 1; age >= 0; age--)
        product =
            k->combine(d, 1, d, alpha[age] - product / h->curvature[at[age]], r->steps[at[age]],
                       age > 0 ? r->changes[at[age - 1]] : r->gradient, size);
    return product;
}

static bool take_step(relaxation *r, memory *h, double *value, bool *moved, error *err)
{
    const sdp_kernel_table *const k = r->kernels;
    const size_t size = tall_size(r);
    const float slope = choose_direction(r, h);
    float length = 1;
    for (int32_t tries = 0; slope > 0 && tries < MAX_BACKTRACKS; tries++) {
        k->combine(r->w_next, 1, r->w, length, r->direction, r->w, size);
        double next = 0;
        if (!lagrangian_evaluate(r, r->w_next, r->gradient_next, &next, err))
            return false;
        /* Floats blur the value, so a step that loses within that blur is taken. */
        if (!(next >= *value + SUFFICIENT_ASCENT * length * slope - 2e-7 * fabs(*value))) {
            length *= 0.3F;
            continue;
        }
        const int32_t at = h->count % HISTORY;
        const float squares =
            k->combine(r->changes[at], 1, r->gradient, -1, r->gradient_next, r->changes[at], size);
        h->curvature[at] =
            k->combine(r->steps[at], length, r->direction, 0, r->direction, r->changes[at], size);
        const bool convex = h->curvature[at] > 0 && squares > 0;
        h->first_step = convex ? h->curvature[at] / squares : h->first_step;
        h->count = convex ? h->count + 1 : 0;
        swap(&r->w, &r->w_next);
        swap(&r->gradient, &r->gradient_next);
        *value = next;
        *moved = true;
        return true;
    }
    *moved = false;
    return lagrangian_evaluate(r, r->w, r->gradient, value, err);
}

bool relaxation_round(relaxation *r, int32_t steps, const monitor *watch, error *err)
{
    double value = 0;
    if (!lagrangian_lay_out(r, err) || !precondition(r, &value, err))
        return false;
    memory h = {.first_step = FIRST_STEP};
    bool moved = true;
    for (int32_t k = 0; moved && k < steps && !monitor_expired(watch); k++) {
        if (!take_step(r, &h, &value, &moved, err))
            return false;
        r->iterations += moved;
    }
    r->lagrangian = r->scale * value;
    r->estimate = 0;
    double squares = 0;
    for (size_t i = 0; i < (size_t)r->m; i++) {
        r->y[i] = r->scale * r->along[i] / 2;
        r->estimate += r->y[i];
        float row = 0;
        for (size_t k = i * (size_t)r->rank; k < (i + 1) * (size_t)r->rank; k++)
            row += r->gradient[k] * r->gradient[k];
        squares += row / (r->inverse_norms[i] * r->inverse_norms[i]);
    }
    r->residual = r->scale * sqrt(squares * r->m) / 2;
    for (size_t k = 0; k < r->cuts.count; k++) {
        cut *const c = &r->cuts.items[k];
        c->multiplier = r->updated[k] > 0 && isfinite(r->updated[k]) ? r->scale * r->updated[k] : 0;
        r->estimate += c->multiplier * cut_allowance(c);
    }
    cuts_drop_idle(&r->cuts);
    return true;
}

void relaxation_free(relaxation *r)
{
    cuts_free(&r->cuts);
    free(r->block);
    free(r->pairs);
    free(r->pair_at);
    free(r->entries);
    free(r->pair_values);
    free(r->multipliers);
    free(r->y);
    *r = (relaxation){0};
}
