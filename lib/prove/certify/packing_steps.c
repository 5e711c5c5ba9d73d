#include "prove/certify/packing_steps.h"

#include "core/base/memory.h"
#include "verify/checker/leaves.h"

/* Cells of all pieces together before giving up: some seconds. */
#define MOST_WORK 1e8

typedef struct {
    int64_t optimum;
    const monitor *watch;
    text *script;
    double work;
    bool given_up;
} packing_proof;

/* Sets the most profitable vertex, or 0 if the piece needs no branch. */
static bool choose_vertex(packing_proof *w, const piece *p, int32_t *chosen, error *err)
{
    const int32_t broken = piece_broken_row(p);
    *chosen = 0;
    if (broken >= 0) {
        script_put(w->script, "empty,0,p1:0:", 2 * p->m + broken);
        return true;
    }
    span no_multipliers = span_of(",0");
    reduced_costs costs = {0};
    const bool ok = read_reduced_costs(p, &no_multipliers, &costs, err);
    for (int32_t v = 1; ok && costs.total > w->optimum && v < p->m; v++)
        *chosen = *chosen == 0 || costs.gains[v] > costs.gains[*chosen] ? v : *chosen;
    w->given_up |= *chosen == 0 && costs.total > w->optimum;
    if (*chosen == 0)
        text_add(w->script, "terms,0");
    free(costs.gains);
    return ok;
}

static bool fix_vertex(const piece *p, int32_t vertex, bool off, derivation *out, error *err)
{
    literal *image = NULL;
    if (!NEW(image, p->m, err))
        return false;
    for (int32_t v = 0; v < p->m; v++)
        image[v] = v == vertex ? literal_of(0, off) : literal_of(v - (v > vertex), false);
    const bool ok = derivation_open(out, p, image, p->m - 1, err);
    free(image);
    return ok;
}

/* It uses the derivation up. Each level has one more variable on, so there are few. */
static bool write_below(packing_proof *w, derivation *d, error *err)
{
    for (;;) {
        w->work += (double)(d->piece.edges.count + d->piece.rows.count) + d->piece.m;
        w->given_up |= w->work > MOST_WORK || w->script->length > MOST_SCRIPT_BYTES ||
                       monitor_expired(w->watch);
        if (w->given_up)
            return true;
        bool changed = false;
        int32_t vertex = 0;
        if (piece_broken_row(&d->piece) < 0 && !derivation_reduce(d, FOLLOW_ZERO, &changed, err))
            return false;
        text_add_span(w->script, text_span(&d->script));
        if (!choose_vertex(w, &d->piece, &vertex, err))
            return false;
        if (vertex == 0)
            return true;
        script_put(w->script, "branch,0:", vertex);
        text_add(w->script, "/");
        derivation on = {0}, off = {0};
        bool ok = fix_vertex(&d->piece, vertex, false, &on, err) && write_below(w, &on, err);
        derivation_close(&on);
        text_add(w->script, "/");
        ok = ok && fix_vertex(&d->piece, vertex, true, &off, err);
        derivation_close(d);
        *d = off;
        if (!ok)
            return false;
    }
}

bool write_packing_steps(const piece *p, int64_t optimum, const monitor *watch, text *script,
                         error *err)
{
    packing_proof w = {.optimum = optimum, .watch = watch, .script = script};
    derivation d;
    const bool ok = derivation_open(&d, p, NULL, p->m, err) && write_below(&w, &d, err) &&
                    text_check(script, err);
    derivation_close(&d);
    if (w.given_up || script->length > MOST_SCRIPT_BYTES)
        script->length = 0;
    return ok;
}
