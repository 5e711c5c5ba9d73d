#include "prove/bnb/priced.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>

enum { MOST_ROUNDS = 60, LEAST_ROUNDS = 12, MOST_DESCENTS = 12, DESCENT_WORK = 20000000 };

/* A price's step shrinks when it turns round, and grows while it does not. */
#define SHRINK 0.6
#define GROW 1.2
/* All prices together add at most this to the sizes of the weights, so that nothing overflows. */
#define MOST_CHARGE 0x1p58

typedef struct {
    double price, step;
} row_price;

typedef struct {
    const spin_graph *graph;
    const constrained_model *model;
    row_price *prices;
    int64_t *field; /* each vertex's edge to vertex 0 */
    spin *best, *trial;
} pricer;

static void add_field_edge(spin_graph *g, size_t *at, int32_t to, int64_t weight)
{
    g->column[*at] = to;
    g->weight[*at] = weight;
    *at += weight != 0;
}

/* A price of 2p adds 2p (limit - the sum of a x), and x = (1 + s) / 2. */
static void apply_prices(const pricer *p, spin_graph *out)
{
    const spin_graph *const g = p->graph;
    memset(p->field, 0, (size_t)g->m * sizeof *p->field);
    EACH_EDGE (k, g, 0)
        p->field[g->column[k]] = g->weight[k];
    out->constant = g->constant;
    for (size_t r = 0; r < p->model->rows.count; r++) {
        const whole_row *const row = &p->model->rows.items[r];
        const int64_t price = round64(p->prices[r].price);
        out->constant += price * (2 * (price > 0 ? row->high : row->low) - row->least - row->most);
        for (int32_t k = 0; k < row->count; k++)
            p->field[row->entries[k].index + 1] -= price * row->entries[k].a;
    }
    size_t at = 0;
    for (int32_t i = 1; i < g->m; i++)
        add_field_edge(out, &at, i, p->field[i]);
    for (int32_t i = 1; i < g->m; i++) {
        out->start[i] = at;
        add_field_edge(out, &at, 0, p->field[i]);
        EACH_EDGE (k, g, i)
            add_field_edge(out, &at, g->column[k], g->column[k] != 0 ? g->weight[k] : 0);
    }
    out->start[g->m] = at;
}

static void find_good_point(const pricer *p, const spin_graph *priced, int64_t descents, rng *r)
{
    const size_t m = (size_t)priced->m;
    int64_t best = graph_descend(priced, p->best);
    for (int64_t k = 0; k < descents && !cancel_requested(m); k++) {
        for (size_t i = 0; i < m; i++)
            p->trial[i] = (spin)(i > 0 && rng_below(r, 4) == 0 ? -p->best[i] : p->best[i]);
        const int64_t value = graph_descend(priced, p->trial);
        if (value > best) {
            best = value;
            memcpy(p->best, p->trial, m);
        }
    }
}

static void adjust_price(const pricer *p, size_t r)
{
    const whole_row *const row = &p->model->rows.items[r];
    row_price *const now = &p->prices[r];
    int64_t activity = 0;
    for (int32_t k = 0; k < row->count; k++)
        activity += p->best[row->entries[k].index + 1] == p->best[0] ? row->entries[k].a : 0;
    const int64_t limit = now->price > 0   ? row->high
                          : now->price < 0 ? row->low
                                           : clamp64(activity, row->low, row->high);
    if (activity == limit)
        return;
    now->step *= (now->step > 0) == (activity > limit) ? GROW : -SHRINK;
    const double next = now->price + now->step;
    const double most =
        MOST_CHARGE / (double)p->model->rows.count / (double)(row->most - row->least);
    /* A price stops at 0 on its way from one limit to the other. */
    now->price = next * now->price < 0 ? 0 : fmin(fmax(next, -most), most);
}

bool price_rows(const spin_graph *g, const constrained_model *m, const monitor *watch,
                spin_graph *priced, int64_t *prices, error *err)
{
    pricer p = {.graph = g, .model = m};
    bool ok = graph_allocate(priced, g->m, graph_arcs(g) + 2 * (size_t)g->m, err) &&
              NEW(p.prices, m->rows.count, err) && NEW(p.field, g->m, err) &&
              NEW(p.best, g->m, err) && NEW(p.trial, g->m, err);
    const double typical = (double)(graph_trivial_bound(g) - g->constant) / g->m / 4;
    const int64_t descents = DESCENT_WORK / (int64_t)(4 * (graph_arcs(g) + (size_t)g->m));
    const int64_t rounds = clamp64(descents, LEAST_ROUNDS, MOST_ROUNDS);
    rng random = rng_seeded(1);
    for (size_t r = 0; ok && r < m->rows.count; r++) {
        const whole_row *const row = &m->rows.items[r];
        p.prices[r].step = typical * row->count / fmax((double)(row->most - row->least), 1);
    }
    if (ok)
        memset(p.best, 1, (size_t)g->m);
    for (int64_t round = 0; ok; round++) {
        ok = cancel_point(graph_arcs(g) + (size_t)g->m, err);
        if (ok)
            apply_prices(&p, priced);
        if (!ok || round == rounds || monitor_expired(watch))
            break;
        find_good_point(&p, priced, min64(descents / rounds, MOST_DESCENTS), &random);
        for (size_t r = 0; r < m->rows.count; r++)
            adjust_price(&p, r);
    }
    for (size_t r = 0; ok && r < m->rows.count; r++)
        prices[r] = round64(p.prices[r].price);
    free(p.trial);
    free(p.best);
    free(p.field);
    free(p.prices);
    return ok;
}
