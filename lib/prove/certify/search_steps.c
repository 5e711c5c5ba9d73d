#include "prove/certify/search_steps.h"

#include "core/base/memory.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/search_log.h"
#include "prove/certify/multipliers.h"
#include "verify/checker/search.h"

#include <math.h>

/* Rounding the prices raises a bound by at most this, or by this fraction of all weights. */
#define PRICE_ROUNDING (1.0 / 64)
#define RELATIVE_ROUNDING 0x1p-52
/* A price has at most 33 digits. */
#define MOST_PRICE 1e32

typedef struct {
    search_log log; /* first, so that its address is this one's */
    const certified_node *node;
    text items;
    int32_t shift;
    double *prices; /* as last written, for each row of the model; below 0 for its lower limit */
    bool has_flows, too_large;
    int32_t depth;  /* so many of the search's variables are written */
    int32_t open;   /* branches whose first side is under way */
    size_t first;   /* the length before the first branch, or 0 */
    size_t settled; /* the length before the first open branch */
} search_writer;

/* A price of 1 in the proof is worth at most so much of the piece's value, times 2^(shift + 1). */
static double row_size(const certified_part *part, const constrained_model *m, size_t r)
{
    const whole_row *const row = &m->rows.items[r];
    return 4 * part->origins[r].finer * (double)(row->most - row->least + row->count);
}

static int32_t choose_shift(const certified_node *n)
{
    const constrained_model *const m = n->subproblem->visit->rows;
    const double spread = (double)piece_spread(&n->derivation.piece);
    double size = 1;
    for (size_t r = 0; r < m->rows.count; r++)
        size += row_size(n->part, m, r);
    const double scale = size / 4 / fmax(PRICE_ROUNDING, RELATIVE_ROUNDING * spread);
    return (int32_t)clamp64(ilogb(scale) + 1, 0, MOST_SEARCH_SHIFT);
}

/* The search leaves the negative pairs out, and divides the positive ones in its portions. */
static void put_flows(search_writer *w, const partial *p)
{
    const spin_graph *const g = p->graph;
    const literal *const image = w->node->derivation.image;
    text_add(&w->items, ",n");
    for (int32_t i = 1; i < g->m; i++) {
        bool named = false;
        for (size_t k = g->start[i]; p->variables[i - 1].state == UNSET && k < g->start[i + 1];
             k++) {
            const int32_t j = g->column[k];
            if (j < i || g->weight[k] < 0 || p->variables[j - 1].state != UNSET ||
                p->portions[k] == 2 * g->weight[k])
                continue;
            if (!named)
                script_put(&w->items, ",t", literal_vertex(image[i]));
            script_put(&w->items, ":", literal_vertex(image[j]));
            script_put(&w->items, ":", 2 * g->weight[k] - p->portions[k]);
            named = true;
        }
    }
    w->has_flows = true;
}

static void put_price(search_writer *w, size_t r, bool lower, double price)
{
    script_put(&w->items, ",y", piece_row_of(w->node->part, (int32_t)r, lower));
    script_put_real(&w->items, ":", price);
}

static void put_prices(search_writer *w, const constrained_model *m, const pricing *prices)
{
    const certified_part *const part = w->node->part;
    const double scale = ldexp(1, w->shift);
    w->log.rounding = 0;
    for (size_t r = 0; r < m->rows.count; r++) {
        const double before = w->prices[r];
        if (prices->multipliers[r] == 0 && before == 0)
            continue;
        const double exact = prices->multipliers[r] * scale / part->origins[r].finer;
        const double price = round(exact), size = row_size(part, m, r);
        w->log.rounding += fabs(price - exact) * size / (2 * scale);
        w->too_large |= !(fabs(price) < MOST_PRICE &&
                          fabs(price) * size * part->piece->row_count < MOST_PRICED_SIZE / 2);
        if (before != 0 && before * price <= 0)
            put_price(w, r, before < 0, 0);
        if (price != 0 && price != before)
            put_price(w, r, price < 0, fabs(price));
        w->prices[r] = price;
    }
}

/* Those that the node has fixed are not in its piece. */
static void put_literals(search_writer *w, const char *move, const partial *p)
{
    for (; w->depth < p->depth; w->depth++) {
        const int32_t i = p->rows.trail[w->depth];
        const int32_t v = literal_vertex(w->node->derivation.image[i + 1]);
        if (v == 0)
            continue;
        script_put(&w->items, move, literal_of(v, p->variables[i].state == 0));
        move = ":";
    }
}

static void note(search_log *log, search_event event, const partial *p, const pricing *prices)
{
    static const char *const moves[] = {[SEARCH_FORCED] = ",f",
                                        [SEARCH_BOUNDED] = ",v",
                                        [SEARCH_DOMINATED] = ",d",
                                        [SEARCH_BRANCHED] = ",b",
                                        [SEARCH_CLOSED] = ",f"};
    search_writer *const w = (search_writer *)log;
    if (event == SEARCH_BRANCHED && w->open++ == 0) {
        w->settled = w->items.length;
        w->first = w->first == 0 ? w->settled : w->first;
    }
    if (event == SEARCH_PRICED) {
        if (!w->has_flows)
            put_flows(w, p);
        put_prices(w, p->model, prices);
    } else if (event == SEARCH_TURNED) {
        w->open--;
        w->depth = p->depth;
    } else {
        put_literals(w, moves[event], p);
    }
    if (event == SEARCH_CLOSED)
        text_add(&w->items, ",e");
}

static bool leaf_search(const piece *p, span *script, wide *bound, error *err)
{
    division d;
    const bool ok = division_open(&d, p, err) && step_search(p, script, &d, err) &&
                    (d.count == 0 || FAIL(err, "the search leaves a piece"));
    *bound = d.dropped;
    division_close(&d);
    return ok;
}

/* With whole rows the checker's are the same, so it need not go through the moves twice. */
static void take_whole_search(certified_node *n, const search_writer *w, int64_t bound)
{
    if (n->subproblem->visit->rows->exact && !w->too_large)
        node_take_leaf(n, "search", text_span(&w->items), bound);
    else
        node_try_leaf(n, "search", leaf_search, &w->items);
}

/* The bound is that before the first branch, and all before the first open one holds for the node.
 */
static bool take_part_of_search(certified_node *n, const search_writer *w, error *err)
{
    const size_t settled = w->open > 0 ? w->settled : w->items.length;
    text start = {0};
    text_add_span(&start, (span){w->items.data, w->first > 0 ? w->first : settled});
    text_add(&start, ",e");
    node_try_leaf(n, "search", leaf_search, &start);
    text_free(&start);
    int32_t free_vertices = 0;
    for (int32_t v = 0; v < n->derivation.base_m; v++)
        free_vertices += literal_vertex(n->subproblem->ties[v]) == v;
    if (free_vertices < n->derivation.piece.m)
        derivation_try(&n->derivation, "search", step_search, (span){w->items.data, settled},
                       n->subproblem->visit->incumbent);
    node_follow_ties(n);
    return text_check(&n->derivation.script, err);
}

bool certify_search(subproblem *s, int64_t work, int32_t *vertex, error *err)
{
    certified_node *const n = (certified_node *)s->witness;
    search_writer w = {.log.note = note, .node = n, .shift = choose_shift(n)};
    script_put(&w.items, ",", w.shift);
    n->witness.log = &w.log;
    bool ok = NEW(w.prices, s->visit->rows->rows.count, err) &&
              depth_first_search(s, work, vertex, err) && text_check(&w.items, err);
    n->witness.log = NULL;
    if (ok && *vertex == 0)
        take_whole_search(n, &w, s->visit->bound);
    else if (ok)
        ok = take_part_of_search(n, &w, err);
    free(w.prices);
    text_free(&w.items);
    return ok;
}
