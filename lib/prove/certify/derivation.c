#include "prove/certify/derivation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/bnb/node.h"

#include <math.h>

void script_put(text *script, const char *separator, int64_t number)
{
    char digits[2 * NUMBER_CAPACITY], *end = digits;
    while (*separator != '\0')
        *end++ = *separator++;
    end = number_write_int(end, number);
    text_add_span(script, (span){digits, (size_t)(end - digits)});
}

void script_put_real(text *script, const char *separator, double value)
{
    if (fabs(value) < 0x1p62)
        script_put(script, separator, round64(value));
    else
        text_format(script, "%s%.0f", separator, value);
}

bool derivation_open(derivation *d, const piece *base, const literal *image, int32_t m, error *err)
{
    *d = (derivation){.base_m = base->m};
    if (!NEW(d->image, base->m, err))
        return false;
    for (int32_t v = 0; v < base->m; v++)
        d->image[v] = image != NULL ? image[v] : literal_of(v, false);
    return piece_contract(base, d->image, m, &d->piece, err);
}

void derivation_close(derivation *d)
{
    piece_free(&d->piece);
    free(d->image);
    text_free(&d->script);
}

static bool take_step(derivation *d, const char *word, tying_step step, span items, wide limit,
                      error *err)
{
    division tied;
    piece smaller = {0};
    span rest = items;
    const bool ok = division_open(&tied, &d->piece, err) && step(&d->piece, &rest, &tied, err) &&
                    GUARD(tied.count == 1 && tied.dropped <= limit, err) &&
                    division_take(&tied, 0, &d->piece, &smaller, err);
    if (ok) {
        for (int32_t v = 0; v < d->base_m; v++)
            d->image[v] = tied.ties[0][literal_vertex(d->image[v])] ^ (d->image[v] & 1);
        const piece larger = d->piece;
        d->piece = smaller;
        smaller = larger;
        text_add(&d->script, word);
        text_add_span(&d->script, items);
        text_add(&d->script, "/");
    }
    piece_free(&smaller);
    division_close(&tied);
    return ok && text_check(&d->script, err);
}

bool derivation_apply(derivation *d, const char *word, tying_step step, span items, error *err)
{
    return take_step(d, word, step, items, -NO_POINT_BOUND, err);
}

void derivation_try(derivation *d, const char *word, tying_step step, span items, wide limit)
{
    error refusal;
    if (d->script.length + items.length < MOST_SCRIPT_BYTES / 2)
        take_step(d, word, step, items, limit, &refusal);
}

typedef struct {
    wide size, heaviest; /* of its edges */
    int32_t leader;
} vertex_facts;

static void note_edge(vertex_facts *f, int32_t other, wide weight, follow_rule rule)
{
    f->size += wide_abs(weight);
    if (wide_abs(weight) > wide_abs(f->heaviest) && (rule == FOLLOW_ANY || other == 0)) {
        f->heaviest = weight;
        f->leader = other;
    }
}

static void list_followers(const piece *p, follow_rule rule, vertex_facts *facts, literal *ties,
                           text *items)
{
    EACH_CELL (c, &p->edges) {
        note_edge(&facts[c->i], c->j, c->weight, rule);
        note_edge(&facts[c->j], c->i, c->weight, rule);
    }
    facts[0].leader = facts[0].size == 0 && p->m > 1 ? 1 : facts[0].leader;
    for (int32_t v = rule == FOLLOW_ANY ? 0 : 1; v < p->m; v++) {
        const vertex_facts *const f = &facts[v];
        const literal leader = literal_of(f->leader, f->heaviest < 0);
        if (2 * wide_abs(f->heaviest) >= f->size && ties_join(ties, literal_of(v, false), leader)) {
            script_put(items, ",", v);
            script_put(items, ":", leader);
        }
    }
}

bool derivation_reduce(derivation *d, follow_rule rule, bool *changed, error *err)
{
    const piece *const p = &d->piece;
    assert(rule == FOLLOW_ZERO || p->row_count == 0);
    literal *ties = NULL;
    vertex_facts *facts = NULL;
    text items = {0};
    bool ok = NEW(ties, p->m, err) && NEW(facts, p->m, err);
    for (int32_t v = 0; ok && v < p->m; v++)
        ties[v] = literal_of(v, false);
    if (ok)
        list_followers(p, rule, facts, ties, &items);
    ok = ok && text_check(&items, err);
    *changed = items.length > 0;
    if (ok && *changed)
        ok = derivation_apply(d, "follow", step_follow, text_span(&items), err);
    text_free(&items);
    free(facts);
    free(ties);
    return ok;
}

int32_t piece_broken_row(const piece *p)
{
    for (int32_t row = 0; row < p->row_count; row++)
        if (row_most(p, row) < 0)
            return row;
    return -1;
}

bool piece_to_graph(const piece *p, spin_graph *g, error *err)
{
    if (!cancel_point(p->edges.count, err) || !graph_allocate(g, p->m, 2 * p->edges.count, err))
        return false;
    g->constant = (int64_t)p->constant;
    EACH_CELL (c, &p->edges) {
        g->start[c->i + 2]++;
        g->start[c->j + 2]++;
    }
    for (int32_t v = 0; v < p->m; v++)
        g->start[v + 2] += g->start[v + 1];
    size_t *const next = g->start + 1;
    EACH_CELL (c, &p->edges) {
        g->column[next[c->i]] = c->j;
        g->weight[next[c->i]++] = (int64_t)c->weight;
        g->column[next[c->j]] = c->i;
        g->weight[next[c->j]++] = (int64_t)c->weight;
    }
    return true;
}
