#include "prove/sdp/lagrangian.h"

#include "core/base/critical_path.h"
#include "core/base/memory.h"

#include <math.h>
#include <string.h>

/* The pairs in a batch of cuts, which is one thread's task. */
enum { BATCH_PAIRS = 2048 };

/* In weights of the barrier. It stays finite for a column that is 0, and goes on as a line. */
#define BARRIER_SOFTNESS 0.03

static size_t pairs_in(size_t size)
{
    return size * (size - 1) / 2;
}

/* Moves the cuts of one size to the front of those from `first` on, and returns where they end. */
static size_t gather_size(cut_list *cuts, size_t first, size_t size)
{
    for (size_t k = first; k < cuts->count; k++) {
        if (cuts->items[k].size == size) {
            const cut moved = cuts->items[k];
            cuts->items[k] = cuts->items[first];
            cuts->items[first++] = moved;
        }
    }
    return first;
}

/* A large cut has many pairs, so the full penalty would make it the stiffest by far. */
static float penalty_share(int32_t size)
{
    return size == 3 ? 1 : size == 5 ? 0.5F : 0.35F;
}

static cut_member *lay_out_cut(relaxation *r, size_t k, cut_member *member)
{
    const cut *const c = &r->cuts.items[k];
    r->multipliers[k] = (float)(c->multiplier / r->scale);
    for (int32_t a = 0; a < c->size; a++) {
        const int32_t i = literal_vertex(c->members[a]);
        *member++ = (cut_member){tiled_row(i), tiled_column(i), member_sign(c->members[a])};
        r->crowding[i]++;
    }
    r->pair_count += pairs_in(c->size);
    return member;
}

bool lagrangian_lay_out(relaxation *r, error *err)
{
    const size_t count = r->cuts.count;
    const size_t most_batches = count / (BATCH_PAIRS / pairs_in(MAX_CUT_SIZE)) + MAX_CUT_SIZE;
    if (!RESERVE(r->members, r->member_capacity, MAX_CUT_SIZE * count, err) ||
        !RESERVE(r->batches, r->batch_capacity, most_batches, err) ||
        !RESERVE(r->multipliers, r->multiplier_capacity, 3 * count, err))
        return false;
    r->forces = r->multipliers + count;
    r->mean_forces = r->forces + count;
    r->batch_count = 0;
    r->pair_count = 0;
    memset(r->crowding, 0, (size_t)r->stride * sizeof *r->crowding);
    cut_member *member = r->members;
    for (size_t size = 3, k = 0; size <= MAX_CUT_SIZE; size += 2) {
        for (const size_t end = gather_size(&r->cuts, k, size); k < end;) {
            const int32_t taken =
                (int32_t)min64((int64_t)(end - k), (int64_t)(BATCH_PAIRS / pairs_in(size)));
            r->batches[r->batch_count++].cuts =
                (cut_batch){member, r->multipliers + k, r->forces + k, (int32_t)size, taken};
            for (int32_t left = taken; left > 0; left--)
                member = lay_out_cut(r, k++, member);
        }
    }
    return true;
}

static void form_products(void *context, int32_t panel)
{
    const relaxation *const r = context;
    const size_t first = tile_at(panel, 0), end = tile_at(panel + 1, 0);
    memcpy(r->matrix + first, r->weights + first, (end - first) * sizeof *r->matrix);
    r->kernels->form_products(r->v, r->m, r->rank, panel, r->products);
}

static void weigh_batch(void *context, int32_t batch)
{
    const relaxation *const r = context;
    weighed_batch *const b = &r->batches[batch];
    b->value =
        r->kernels->weigh_cuts(&b->cuts, r->products, r->penalty * penalty_share(b->cuts.size));
}

static void multiply(void *context, int32_t panel)
{
    const relaxation *const r = context;
    const gradient_terms terms = {
        r->batch_count > 0 ? r->matrix : r->weights, r->v, r->origin, r->push, r->m, r->rank};
    r->kernels->multiply(&terms, panel, r->pull + (size_t)panel * panel_size(r),
                         r->along + panel * SDP_LANES);
}

static void overlap_columns(void *context, int32_t group)
{
    relaxation *const r = context;
    r->kernels->column_products(r->v, r->origin, r->panels, r->rank, group * RANK_STEP,
                                r->overlaps + group * RANK_STEP);
}

/* Sets the pushes, and returns what they add to the sum of `along`, halved. */
static double weigh_barrier(relaxation *r)
{
    const double weight = r->barrier / r->scale / r->rank,
                 softness = weight * BARRIER_SOFTNESS + 1e-9;
    double added = 0, logs = 0;
    for (int32_t first = 0; first < r->rank; first += RANK_STEP) {
        double product = 1;
        for (int32_t k = first; k < first + RANK_STEP; k++) {
            const double overlap = fmax(r->overlaps[k], 0) + softness;
            r->push[k] = (float)(2 * weight / overlap);
            added += r->push[k] * r->overlaps[k] / 2;
            logs += fmin(r->overlaps[k], 0) / softness;
            product *= overlap;
        }
        logs += log(product);
    }
    r->barrier_value = 2 * weight * logs;
    return added;
}

static size_t product_work(const relaxation *r)
{
    return panel_size(r) * (size_t)r->m / PRODUCTS_PER_UNIT;
}

bool lagrangian_evaluate(relaxation *r, double *result, error *err)
{
    if (!team_for(r->team, r->rank / RANK_STEP, 2 * RANK_STEP * (size_t)r->panels, overlap_columns,
                  r, err))
        return false;
    double value = -weigh_barrier(r);
    value += r->barrier_value;
    if (r->batch_count > 0) {
        const size_t batch_work = r->pair_count / (size_t)r->batch_count;
        if (!team_for(r->team, r->panels, product_work(r) / 2, form_products, r, err) ||
            !team_for(r->team, r->batch_count, batch_work, weigh_batch, r, err))
            return false;
    }
    for (int32_t k = 0; k < r->batch_count; k++) {
        value += r->batches[k].value;
        r->kernels->add_forces(&r->batches[k].cuts, r->matrix);
    }
    path_book((int64_t)r->pair_count);
    if (!team_for(r->team, r->panels, product_work(r), multiply, r, err))
        return false;
    for (int32_t i = 0; i < r->m; i++)
        value += 0.5 * r->along[i];
    *result = value;
    return true;
}

static void form_rows(void *context, int32_t panel)
{
    const relaxation *const r = context;
    r->kernels->form_products(r->v, r->m, r->rank, panel, r->products);
    r->kernels->unpack(r->products, panel, r->x, r->stride);
}

bool relaxation_form_x(relaxation *r, error *err)
{
    return team_for(r->team, r->panels, product_work(r), form_rows, r, err);
}
