#include "prove/sparse/reduction.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"

#include <math.h>

enum {
    /* Of a scope inside a piece. The tables of wider ones cost more than they are likely to find.
     */
    PIECE_WIDTH = 7,
    /* Edges that cancel make room for another round, unless fewer than one in so many went. */
    PROGRESS_ONE_IN = 50,
};

/* Some edges are halves. The weights are doubled for them only while they stay far from overflow.
 */
#define MOST_DOUBLED 0x1p50

int64_t reduction_twice_edge(const reduction_round *round, const bucket *piece, int32_t i,
                             int32_t j)
{
    const int64_t *const table = round->work.tables + piece->offset;
    int128 sum = 0;
    for (size_t x = 0; x < 1U << (SEPARATOR_SIZE - 1); x++) {
        const int64_t entry = table[x % bucket_table_size(piece)];
        sum += (2 * x >> i ^ 2 * x >> j) & 1 ? -entry : entry;
    }
    return (int64_t)(sum / 2);
}

/* It is far less than what the whole graph may have, also where tests lower that. */
static int32_t piece_width(void)
{
    return (int32_t)min64(PIECE_WIDTH, ilogb((double)threshold(ELIMINATION_ENTRIES) + 1) / 2);
}

static bool eliminate_narrow(const spin_graph *g, reduction_round *round, error *err)
{
    subgraph all = {.graph = g, .count = g->m};
    bool fits = false;
    bool ok = NEW(all.members, g->m, err) && NEW(all.place, g->m, err);
    for (int32_t i = 0; ok && i < g->m; i++)
        all.members[i] = i;
    ok = ok && min_fill_partial_order(&all, piece_width(), err);
    ok = ok && buckets_build(&all, INT64_MAX, &round->tree, &fits, err) && GUARD(fits, err);
    ok = ok && NEW(round->weights, round->tree.slots, err) && NEW(round->roles, g->m, err);
    if (ok)
        buckets_load(&round->tree, g, all.place, round->weights);
    free(all.members);
    free(all.place);
    int64_t ignored = 0;
    return ok && max_sum_solve(&round->work, &round->tree, round->weights, &ignored, err);
}

/* Chooses the largest pieces, and returns the number of their vertices. */
static int32_t choose_pieces(const reduction_round *round, bool may_double, bool *doubles)
{
    const bucket_tree *const tree = &round->tree;
    int32_t removed = 0;
    for (int32_t v = 1; v < tree->count; v++) {
        const bucket *const b = &tree->buckets[v];
        if (b->width == 0)
            continue;
        if (round->roles[tree->scopes[b->first + b->width - 1]] != BUCKET_KEPT) {
            round->roles[v] = BUCKET_INSIDE;
        } else if (b->width <= SEPARATOR_SIZE) {
            /* The constant and the three edges are all whole, or all halves. */
            const bool has_halves = reduction_twice_edge(round, b, 0, 0) % 2 != 0;
            round->roles[v] = may_double || !has_halves ? BUCKET_PIECE : BUCKET_KEPT;
            *doubles |= may_double && has_halves;
        }
        removed += round->roles[v] != BUCKET_KEPT;
    }
    return removed;
}

/* Before the graph has its arrays, this only counts. Its starts are one place to the right. */
static void put_arc(spin_graph *g, int32_t from, int32_t to, int64_t weight)
{
    if (g->column == NULL) {
        g->start[from + 2]++;
        return;
    }
    const size_t k = g->start[from + 1]++;
    g->column[k] = to;
    g->weight[k] = weight;
}

/* The arcs between the vertices that stay, and those that replace the pieces. */
static void put_arcs(const spin_graph *g, const reduction_round *round, const bool *stays,
                     int64_t factor, spin_graph *out)
{
    const bucket_tree *const tree = &round->tree;
    out->constant = factor * g->constant;
    for (int32_t v = 0; v < g->m; v++)
        EACH_EDGE (k, g, v)
            if (stays[v] && stays[g->column[k]])
                put_arc(out, v, g->column[k], factor * g->weight[k]);
    for (int32_t v = 1; v < tree->count; v++) {
        const bucket *const b = &tree->buckets[v];
        if (round->roles[v] != BUCKET_PIECE)
            continue;
        const int32_t *const scope = tree->scopes + b->first;
        out->constant += factor * reduction_twice_edge(round, b, 0, 0) / 2;
        for (int32_t i = 0; i < b->width; i++)
            for (int32_t j = 0; j < b->width; j++)
                if (i != j)
                    put_arc(out, tree->buckets[scope[i]].vertex, tree->buckets[scope[j]].vertex,
                            factor * reduction_twice_edge(round, b, i, j) / 2);
    }
}

/* With parallel edges, and with the removed vertices still there. */
static bool replace_pieces(const spin_graph *g, const reduction_round *round, const bool *stays,
                           int64_t factor, spin_graph *out, error *err)
{
    *out = (spin_graph){.m = g->m};
    if (!NEW(out->start, g->m + 2, err))
        return false;
    put_arcs(g, round, stays, factor, out);
    for (int32_t v = 0; v < g->m; v++)
        out->start[v + 2] += out->start[v + 1];
    if (!NEW(out->column, out->start[g->m + 1], err) ||
        !NEW(out->weight, out->start[g->m + 1], err))
        return false;
    put_arcs(g, round, stays, factor, out);
    return cancel_point(graph_arcs(g), err);
}

static bool shrink_core(reduction *r, reduction_round *round, bool doubles, error *err)
{
    const int32_t m = r->core.m;
    bucket *const buckets = round->tree.buckets;
    spin_graph replaced = {0};
    literal *image = NULL;
    bool *stays = NULL;
    bool ok = NEW(image, m, err) && NEW(stays, m, err);
    for (int32_t v = 0; ok && v < m; v++)
        stays[buckets[v].vertex] = round->roles[v] == BUCKET_KEPT;
    ok = ok && replace_pieces(&r->core, round, stays, doubles ? 2 : 1, &replaced, err);
    for (int32_t v = 0; ok && v < m; v++)
        buckets[v].vertex = r->vertices[buckets[v].vertex];
    int32_t count = 0;
    for (int32_t v = 0; ok && v < m; v++) {
        if (stays[v]) {
            image[v] = literal_of(count, false);
            r->vertices[count++] = r->vertices[v];
        }
    }
    graph_free(&r->core);
    ok = ok && graph_contract(&replaced, image, count, &r->core, err);
    r->shift += doubles;
    graph_free(&replaced);
    free(image);
    free(stays);
    return ok;
}

static bool copy_graph(const spin_graph *g, reduction *r, error *err)
{
    literal *image = NULL;
    bool ok = NEW(image, g->m, err) && NEW(r->vertices, g->m, err);
    for (int32_t v = 0; ok && v < g->m; v++) {
        image[v] = literal_of(v, false);
        r->vertices[v] = v;
    }
    ok = ok && graph_contract(g, image, g->m, &r->core, err);
    free(image);
    return ok;
}

bool reduction_build(const spin_graph *g, reduction *r, error *err)
{
    *r = (reduction){0};
    if (!copy_graph(g, r, err))
        return false;
    const double size = (double)(graph_trivial_bound(g) - g->constant);
    for (bool again = piece_width() > 0; again && r->round_count < MOST_REDUCTION_ROUNDS;) {
        reduction_round *const round = &r->rounds[r->round_count++];
        round->shift = r->shift;
        if (!eliminate_narrow(&r->core, round, err))
            return false;
        bool doubles = false;
        const bool may_double = ldexp(size + fabs((double)g->constant), r->shift) < MOST_DOUBLED;
        const int32_t removed = choose_pieces(round, may_double, &doubles);
        again = removed > r->core.m / PROGRESS_ONE_IN;
        if (removed > 0 && !shrink_core(r, round, doubles, err))
            return false;
        /* The new edges weigh at most half as much as their piece. */
        r->size = removed > 0 ? ldexp(1.5 * size, r->shift) : r->size;
    }
    return true;
}

void reduction_free(reduction *r)
{
    for (reduction_round *round = r->rounds; round < r->rounds + r->round_count; round++) {
        buckets_free(&round->tree);
        max_sum_free(&round->work);
        free(round->weights);
        free(round->roles);
    }
    graph_free(&r->core);
    free(r->vertices);
    *r = (reduction){0};
}

void reduction_expand(const reduction *r, const spin *core, spin *s)
{
    for (int32_t v = 0; v < r->core.m; v++)
        s[r->vertices[v]] = core[v];
    for (int32_t k = r->round_count - 1; k >= 0; k--) {
        const reduction_round *const round = &r->rounds[k];
        for (int32_t v = 1; v < round->tree.count; v++)
            if (round->roles[v] != BUCKET_KEPT)
                max_sum_choose(&round->work, &round->tree, &round->tree.buckets[v], round->weights,
                               s);
    }
}
