#include "prove/spin/graph.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

bool graph_allocate(spin_graph *g, int32_t m, size_t arcs, error *err)
{
    *g = (spin_graph){.m = m};
    return NEW(g->start, m + 2, err) && NEW(g->column, arcs, err) && NEW(g->weight, arcs, err);
}

void graph_free(spin_graph *g)
{
    free(g->start);
    free(g->column);
    free(g->weight);
    *g = (spin_graph){0};
}

typedef struct {
    int32_t *first, *next; /* the old vertices of each new one, as linked lists from 1 */
    int64_t *sum;          /* of the edges to each new vertex, from the one being built */
    int32_t *touched;
    bool *is_touched;
} contraction;

/* Appends the edges of vertex a, and returns twice what the edges inside it add to the constant. */
static int64_t contract_vertex(const spin_graph *g, const literal *image, int32_t a,
                               const contraction *c, spin_graph *out)
{
    int32_t count = 0;
    for (int32_t i = c->first[a] - 1; i >= 0; i = c->next[i] - 1) {
        if (cancel_requested(graph_degree(g, i)))
            break;
        EACH_EDGE (k, g, i) {
            const literal other = image[g->column[k]];
            const int32_t b = literal_vertex(other);
            c->sum[b] += (image[i] ^ other) & 1 ? -g->weight[k] : g->weight[k];
            c->touched[count] = b;
            count += !c->is_touched[b];
            c->is_touched[b] = true;
        }
    }
    const int64_t inside = c->sum[a];
    size_t at = out->start[a];
    for (int32_t k = 0; k < count; k++) {
        const int32_t b = c->touched[k];
        if (b != a && c->sum[b] != 0) {
            out->column[at] = b;
            out->weight[at++] = c->sum[b];
        }
        c->sum[b] = 0;
        c->is_touched[b] = false;
    }
    out->start[a + 1] = at;
    return inside;
}

bool graph_contract(const spin_graph *g, const literal *image, int32_t m, spin_graph *out,
                    error *err)
{
    contraction c = {0};
    const size_t arcs = (size_t)min64((int64_t)graph_arcs(g), (int64_t)m * m);
    bool ok = graph_allocate(out, m, arcs, err) && NEW(c.first, m, err) && NEW(c.next, g->m, err) &&
              NEW(c.sum, m, err) && NEW(c.touched, m + 1, err) && NEW(c.is_touched, m, err);
    for (int32_t i = g->m - 1; ok && i >= 0; i--) {
        assert(image[i] >= 0 && literal_vertex(image[i]) < m);
        c.next[i] = c.first[literal_vertex(image[i])];
        c.first[literal_vertex(image[i])] = i + 1;
    }
    out->constant = g->constant;
    for (int32_t a = 0; ok && a < m; a++) {
        out->constant += contract_vertex(g, image, a, &c, out) / 2;
        ok = cancel_point(1, err);
    }
    free(c.first);
    free(c.next);
    free(c.sum);
    free(c.touched);
    free(c.is_touched);
    return ok;
}

void graph_expand(const literal *image, int32_t count, const spin *contracted, spin *s)
{
    for (int32_t i = 0; i < count; i++)
        s[i] = (spin)(literal_sign(image[i]) * contracted[literal_vertex(image[i])]);
}

static int64_t field_at(const spin_graph *g, const spin *s, int32_t i)
{
    int64_t field = 0;
    EACH_EDGE (k, g, i)
        field += g->weight[k] * s[g->column[k]];
    return field;
}

int64_t graph_value(const spin_graph *g, const spin *s)
{
    int64_t twice = 0;
    for (int32_t i = 0; i < g->m; i++)
        twice += s[i] * field_at(g, s, i);
    return g->constant + twice / 2;
}

int64_t graph_row_size(const spin_graph *g, int32_t i)
{
    int64_t size = 0;
    EACH_EDGE (k, g, i)
        size += abs64(g->weight[k]);
    return size;
}

int64_t graph_trivial_bound(const spin_graph *g)
{
    int64_t twice = 0;
    for (int32_t i = 0; i < g->m; i++)
        twice += graph_row_size(g, i);
    return g->constant + twice / 2;
}

int64_t graph_descend(const spin_graph *g, spin *s)
{
    /* Later passes gain little, and their number has no useful bound. */
    enum { MAX_PASSES = 30 };
    bool improved = true;
    for (int32_t pass = 0; improved && pass < MAX_PASSES; pass++) {
        improved = false;
        for (int32_t i = 0; i < g->m && !cancel_requested(graph_degree(g, i)); i++) {
            if (s[i] * field_at(g, s, i) < 0) {
                s[i] = (spin)-s[i];
                improved = true;
            }
        }
    }
    return graph_value(g, s);
}

lattice graph_lattice(const spin_graph *g)
{
    /* From all +1, flipping a set changes the value by 4 * (its inner edges) - 2 * (its rows). */
    int64_t twice = 0, step = 0;
    for (int32_t i = 0; i < g->m; i++) {
        int64_t row = 0;
        EACH_EDGE (k, g, i) {
            row += g->weight[k];
            if (step == 0 || step > 4)
                step = gcd64(step, 4 * g->weight[k]);
        }
        step = gcd64(step, 2 * row);
        twice += row;
    }
    /* Weights were passed over only once the step was at most 4, and then it must divide 4. */
    return (lattice){g->constant + twice / 2,
                     step == 0 || step > 4 ? max64(step, 1) : gcd64(step, 4)};
}

int64_t lattice_floor(lattice values, int64_t bound)
{
    assert(values.step > 0);
    const int64_t rest = (bound - values.origin) % values.step;
    return bound - (rest < 0 ? rest + values.step : rest);
}

int64_t graph_enumerate(const spin_graph *g, spin *best)
{
    int64_t twice_weight[MAX_ENUMERATED_VERTICES][MAX_ENUMERATED_VERTICES] = {{0}};
    int64_t field[MAX_ENUMERATED_VERTICES] = {0};
    const int32_t m = g->m;
    assert(m >= 1 && m <= MAX_ENUMERATED_VERTICES);
    memset(best, 1, (size_t)m);
    for (int32_t i = 0; i < m; i++) {
        field[i] = field_at(g, best, i);
        EACH_EDGE (k, g, i)
            twice_weight[i][g->column[k]] = 2 * g->weight[k];
    }
    int64_t value = graph_value(g, best), top = value;
    uint32_t down = 0, top_down = 0;
    for (uint32_t step = 1; step < 1U << (m - 1); step++) {
        const int32_t i = 1 + __builtin_ctz(step);
        down ^= 1U << i;
        const int64_t now = down >> i & 1 ? -1 : 1;
        value += 2 * now * field[i];
        for (int32_t j = 1; j < m; j++)
            field[j] += now * twice_weight[i][j];
        top_down = value > top ? down : top_down;
        top = max64(top, value);
    }
    for (int32_t i = 0; i < m; i++)
        best[i] = top_down >> i & 1 ? -1 : 1;
    ASSERT_COSTLY(graph_value(g, best) == top);
    return top;
}
