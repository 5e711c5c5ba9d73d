/* The semidefinite kernels of each instruction set, against plain loops in double precision. */
#include "support.h"

#include "core/base/memory.h"
#include "prove/sdp/lagrangian.h"
#include "prove/sdp/mixing.h"
#include "prove/sdp/relaxation.h"

/* Enough for a product to take its tiles in two goes. */
enum { MOST = 270 };

static double weights[MOST][MOST], products[MOST][MOST], forces[MOST][MOST];

static bool near(double a, double b, double size)
{
    return fabs(a - b) < 1e-4 * size;
}

static spin_graph random_graph(int m, rng *random)
{
    spin_graph g;
    error err;
    CHECK(graph_allocate(&g, m, (size_t)(m * m), &err));
    const int sparseness = 1 + rng_below(random, 12);
    for (int i = 0; i < m; i++)
        for (int j = 0; j < i; j++)
            weights[i][j] = weights[j][i] =
                rng_below(random, sparseness) == 0 ? rng_below(random, 19) - 9 : 0;
    for (int i = 0; i < m; i++) {
        size_t at = g.start[i];
        for (int j = 0; j < m; j++) {
            g.column[at] = j;
            g.weight[at] = (int64_t)weights[i][j];
            at += weights[i][j] != 0;
        }
        g.start[i + 1] = at;
    }
    return g;
}

static double coordinate(const relaxation *r, int i, int k)
{
    return *relaxation_entry(r, i, k);
}

/* Neither a step of length 0 nor the reflections may change the angles. */
static void check_products(relaxation *r)
{
    error err;
    for (int i = 0; i < r->m; i++) {
        for (int j = 0; j < r->m; j++) {
            products[i][j] = 0;
            for (int k = 0; k < r->rank; k++)
                products[i][j] += coordinate(r, i, k) * coordinate(r, j, k);
        }
    }
    const monitor watch = monitor_idle();
    CHECK(relaxation_round(r, 0, &watch, &err) && relaxation_form_x(r, &err));
    for (int i = 0; i < r->m; i++)
        for (int j = 0; j < r->m; j++)
            CHECK(near(r->x[i * r->stride + j],
                       products[i][j] / sqrt(products[i][i] * products[j][j]), 1));
}

static double signed_product(const relaxation *r, literal a, literal b)
{
    return literal_sign(a) * literal_sign(b) *
           (double)r->x[literal_vertex(a) * r->stride + literal_vertex(b)];
}

static void add_random_cuts(relaxation *r, rng *random)
{
    error err;
    CHECK(cuts_index(&r->cuts, 300, &err));
    for (int k = 0; k < 300; k++) {
        cut c = {.size = (uint16_t)(3 + 2 * (k % 3)),
                 .multiplier = 9 * r->scale * rng_unit(random)};
        for (int a = 0; a < c.size; a++)
            c.members[a] = (uint16_t)rng_below(random, 2 * r->m);
        if (cut_normalise(&c))
            cuts_insert(&r->cuts, &c);
    }
}

/* With a penalty of next to nothing, the forces are the multipliers. */
static void check_gradient(relaxation *r)
{
    error err;
    double value = 0;
    r->penalty = 1e-7F;
    CHECK(lagrangian_lay_out(r, &err) && lagrangian_evaluate(r, &value, &err));
    memcpy(forces, weights, sizeof forces);
    for (const cut *c = r->cuts.items; c < r->cuts.items + r->cuts.count; c++)
        for (int a = 0; a < c->size; a++)
            for (int b = 0; b < c->size; b++)
                forces[literal_vertex(c->members[a])][literal_vertex(c->members[b])] +=
                    (a != b) * c->multiplier * literal_sign(c->members[a] ^ c->members[b]);
    for (int i = 0; i < r->m; i++) {
        double along = 0, last = 0, size = 1;
        for (int j = 0; j < r->m; j++) {
            along += forces[i][j] / r->scale * r->x[i * r->stride + j];
            last += forces[i][j] / r->scale * coordinate(r, j, r->rank - 1);
            size += fabs(forces[i][j]) / r->scale;
        }
        const float *const entry = relaxation_entry(r, i, r->rank - 1);
        CHECK(near(r->along[i], along, size));
        CHECK(near(r->pull[entry - r->v], last - along * *entry, size));
    }
}

static void check_forces(const relaxation *r)
{
    const cut *c = r->cuts.items;
    for (int k = 0; k < r->batch_count; k++) {
        const cut_batch *const batch = &r->batches[k].cuts;
        r->kernels->weigh_cuts(batch, r->products, 2);
        for (int t = 0; t < batch->count; t++, c++) {
            double slack = cut_allowance(c);
            for (int a = 0; a < c->size; a++)
                for (int b = 0; b < a; b++)
                    slack += signed_product(r, c->members[a], c->members[b]);
            CHECK(near(batch->forces[t], fmax(0, c->multiplier / r->scale - 2 * slack), 10));
        }
    }
}

static void check_separation(const relaxation *r)
{
    const int i = r->m - 1;
    for (int k = 0; k < r->m; k++)
        r->x[k * r->stride + k] = NAN;
    for (int panel = 0; panel < r->panels; panel++)
        r->kernels->triangle_violations(r->x, r->m, r->stride, panel, r->matrix);
    for (int j = 1; j < i; j++) {
        double worst = -INFINITY;
        for (int t = 0; t < j; t++) {
            const double a = r->x[i * r->stride + j], b = r->x[i * r->stride + t],
                         c = r->x[j * r->stride + t];
            worst = fmax(worst, fmax(fabs(b + c) - a, fabs(b - c) + a) - 1);
        }
        CHECK(near(r->matrix[tiled_row(i) + tiled_column(j)], worst, 1));
    }
    const uint16_t members[] = {0, 3, 5, 6, 9, 10};
    for (int count = 2; count <= 6 && count < r->m; count += 2) {
        float found = 0;
        const literal l = r->kernels->most_opposed(r->x, r->stride, members, count, &found);
        CHECK(literal_vertex(l) >= count && literal_vertex(l) < r->m);
        for (literal t = 2 * count; t < 2 * r->m; t++) {
            double sum = 0;
            for (int a = 0; a < count; a++)
                sum += signed_product(r, members[a], t);
            CHECK(t == l ? near(sum, found, 1) : sum > found - 1e-3);
        }
    }
}

/* One sweep, vertex by vertex in the mixer's order. */
static void check_mixing(const spin_graph *g, int rank, bool single, rng *random)
{
    static double expected[MOST][5 * SDP_LANES], vectors[MOST * 5 * SDP_LANES], y[MOST];
    for (int i = 0; i < g->m; i++)
        for (int k = 0; k < rank; k++)
            expected[i][k] = vectors[i * rank + k] = (2 * rng_below(random, 2) - 1) / sqrt(rank);
    factor v = {g->m, rank, vectors};
    mixer x;
    error err;
    double gradient = 0;
    CHECK(mixer_open(&x, g, &v, NULL, &err) && (!single || mixer_use_singles(&x, &err)));
    CHECK(mixer_sweep(&x, 0.5, &err) && mixer_measure(&x, y, &gradient, &err));
    mixer_use_doubles(&x);
    for (int turn = 0; turn < g->m; turn++) {
        const int i = x.order[turn];
        double pull[5 * SDP_LANES] = {0}, squares = 0, moved = 0;
        for (int k = 0; k < rank; k++) {
            EACH_EDGE (e, g, i)
                pull[k] += (double)g->weight[e] * expected[g->column[e]][k];
            squares += pull[k] * pull[k];
        }
        for (int k = 0; k < rank && squares > 0; k++) {
            expected[i][k] = 1.5 * pull[k] / sqrt(squares) - 0.5 * expected[i][k];
            moved += expected[i][k] * expected[i][k];
        }
        for (int k = 0; k < rank && squares > 0; k++)
            expected[i][k] /= sqrt(moved);
    }
    for (int i = 0; i < g->m; i++) {
        double along = 0;
        for (int k = 0; k < rank; k++) {
            CHECK(near(vectors[i * rank + k], expected[i][k], 1));
            EACH_EDGE (e, g, i)
                along += (double)g->weight[e] * expected[g->column[e]][k] * expected[i][k];
        }
        CHECK(near(y[i], along / 2, 1 + (double)graph_row_size(g, i)));
    }
    mixer_close(&x);
}

int main(void)
{
    rng random = rng_seeded(6);
    relaxation r = {0};
    error err;
    for (trial_number = 0; trial_number < 60; trial_number++) {
        simd_active = (simd_level)(trial_number % SIMD_LEVELS);
        if (!simd_supported(simd_active))
            continue;
        spin_graph g =
            random_graph(trial_number < SIMD_LEVELS ? MOST : 3 + rng_below(&random, 60), &random);
        CHECK(relaxation_load(&r, &g, RANK_STEP * (1 + rng_below(&random, 5)), &err));
        relaxation_perturb(&r, 1, &random);
        check_products(&r);
        add_random_cuts(&r, &random);
        check_gradient(&r);
        check_forces(&r);
        check_separation(&r);
        check_mixing(&g, SDP_LANES * (1 + (int)trial_number % 5), trial_number % 2 == 0, &random);
        graph_free(&g);
    }
    relaxation_free(&r);
    return 0;
}
