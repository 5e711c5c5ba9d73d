#include "prove/certify/state.h"

#include "core/base/cancel.h"
#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/model/grid.h"
#include "prove/bnb/methods.h"
#include "prove/bnb/without_rows.h"
#include "prove/certify/node_method.h"
#include "prove/certify/presolve_steps.h"
#include "prove/spin/parts.h"

#include <float.h>
#include <math.h>

/* The proof keeps so many times more of a row's reals than the relaxations do. Those only propose,
 * but a point that the proof's row lets through would stay open. */
#define FINER_ROWS 0x1p16
/* The cells that the root's rounds of dominance may look at: some seconds. */
#define MOST_ROOT_WORK 2e8
/* After presolve and so many cells, a round must leave less than this fraction of the vertices. */
#define CHEAP_ROOT_WORK 1e6
#define WORTHWHILE_ROUND 0.9
/* The most of the time left for presolve, whose steps are then checked and applied. */
#define ROOT_FRACTION 0.5

/* Appends the proof's scale for a constraint, given the whole row that the relaxations have. */
static row_origin choose_scale(const problem *p, size_t k, const whole_row *row, text *head)
{
    const form *const f = &p->constraints[k].row;
    const grid g = grid_choose(f);
    double scale = g.kind == GRID_DECIMAL ? number_powers[g.places] : 1, finer = 1;
    if (g.kind == GRID_ROUNDED) {
        /* That row's scale is the power of two that is nearest to the ratio of their sizes. */
        const double ratio = fmax((double)(row->most - row->least), 1) / form_measure(f).magnitude;
        scale = ldexp(1, (int)min64(ilogb(ratio * M_SQRT2), DBL_MAX_EXP - 1));
        finer = isfinite(scale * FINER_ROWS) ? FINER_ROWS : 1;
    }
    text_format(head, "%s%s", k == 0 ? " scales=" : ",", SHOW(scale * finer));
    return (row_origin){(int32_t)k, finer};
}

/* The constrained model leaves out the exact rows that every point satisfies. */
static bool choose_scales(certified_search *c, error *err)
{
    const problem *const p = c->problem;
    row_list all = {0};
    const bool ok = rows_build(p->constraints, p->constraint_count, &all, err) &&
                    NEW(c->origins, p->constraint_count, err);
    for (size_t k = 0; ok && k < all.count; k++) {
        const whole_row *const row = &all.items[k];
        c->origins[c->origin_count] = choose_scale(p, k, row, &c->head.line);
        c->origin_count += !row->exact || row_has_lower(row) || row_has_upper(row);
    }
    rows_free(&all);
    return ok && text_check(&c->head.line, err);
}

static uint64_t hash_cells(uint64_t hash, const cell_list *list)
{
    EACH_CELL (c, list)
        hash = mix64(mix64(hash + ((uint64_t)c->i << 32) + (uint64_t)c->j) + (uint64_t)c->weight);
    return hash;
}

bool certified_start_head(certified_search *c, error *err)
{
    const problem *const p = c->problem;
    c->head = record_start("proof");
    const grid g = grid_choose(&p->objectives[0].function);
    record_put_number(&c->head, "unit", g.unit);
    /* A term that is 0 at the optimum then adds nothing to the gap. */
    if (g.kind == GRID_ROUNDED && p->constraint_count > 0)
        record_put_flag(&c->head, "upwards", true);
    return choose_scales(c, err);
}

static bool build_root(certified_search *c, error *err)
{
    if (!root_build(c->problem, &c->head, &c->root, err))
        return false;
    const piece *const root = &c->root.piece;
    const uint64_t hash = hash_number(record_hash(&c->head), (uint64_t)root->m);
    c->root_name = hash_cells(hash_cells(hash, &root->edges), &root->rows);
    record_put_text(&c->head, "root", key_show(c->root_name).text);
    return text_check(&c->head.line, err);
}

/* The two sides of a constraint may leave nothing between them. */
static void look_for_impossible_row(certified_search *c)
{
    const piece *const p = &c->root.piece;
    text *const script = &c->reduced.script;
    for (int32_t row = 0; !c->impossible && row < p->row_count; row += 2) {
        c->impossible = row_weight(p, row, 0) + row_weight(p, row + 1, 0) < 0;
        if (c->impossible)
            text_format(script, "empty,0,p1:0:%d,p1:0:%d", 2 * p->m + row, 2 * p->m + row + 1);
    }
}

static bool build_rows(certified_search *c, error *err)
{
    const problem *const p = c->problem;
    const bool ok = constrained_build(p, 0, NO_FIXINGS, &c->rows, err);
    if (ok && c->rows.impossible != NULL)
        return FAIL_IN(
            p, NULL, err,
            "no point satisfies the constraint %s, but by too little for a proof to show",
            c->rows.impossible->name);
    return ok && GUARD(c->origin_count == c->rows.rows.count, err);
}

static uint64_t basis_of(const certified_search *c)
{
    return hash_span(c->root_name, text_span(&c->reduced.script));
}

static bool has_state(const certified_search *c)
{
    const record_list *const all = &c->problem->records;
    const key_text basis = key_show(basis_of(c));
    for (size_t k = 0; k < all->count; k++)
        if (record_is(&all->items[k], "progress") &&
            record_has(&all->items[k], "basis", basis.text))
            return true;
    return false;
}

/* Replaces the root's steps: `presolve` comes first unless it is NULL, and then rounds of ties. */
static bool derive_root(certified_search *c, const monitor *presolve, const monitor *watch,
                        error *err)
{
    derivation *const d = &c->reduced;
    derivation_close(d);
    if (!derivation_open(d, &c->root.piece, NULL, c->root.piece.m, err) ||
        (presolve != NULL && !derivation_presolve(d, presolve, err)))
        return false;
    const follow_rule rule = d->piece.row_count > 0 ? FOLLOW_ZERO : FOLLOW_ANY;
    double work = 0;
    for (bool changed = c->request->presolve;
         changed && work < MOST_ROOT_WORK && !monitor_expired(watch);) {
        const int32_t before = d->piece.m;
        work += (double)d->piece.edges.count + d->base_m;
        if (!derivation_reduce(d, rule, &changed, err))
            return false;
        changed &=
            presolve == NULL || work < CHEAP_ROOT_WORK || d->piece.m < WORTHWHILE_ROUND * before;
    }
    text_add(&d->script, "parts");
    return true;
}

/* Stored nodes fit only the outcome of all rounds, and those of release 0.3.0 had no presolve. */
static bool reduce_root(certified_search *c, error *err)
{
    const bool stored = records_last(&c->problem->records, "progress") != NULL;
    const monitor watch =
        stored ? monitor_idle() : monitor_share(&c->request->run.watch, ROOT_FRACTION);
    const monitor *const presolve = c->request->presolve ? &watch : NULL;
    if (!derive_root(c, presolve, &watch, err))
        return false;
    if (stored && presolve != NULL && !has_state(c) &&
        (!derive_root(c, NULL, &watch, err) ||
         (!has_state(c) && !derive_root(c, presolve, &watch, err))))
        return false;
    c->constant = (int64_t)c->reduced.piece.constant;
    return piece_divide(&c->reduced.piece, &c->divided, err);
}

static bool build_part(certified_search *c, int32_t k, error *err)
{
    certified_part *const part = &c->parts[k];
    tree *const t = &c->trees[k];
    const bool rows = c->rows.rows.count > 0;
    *part = (certified_part){.piece = rows ? &c->reduced.piece : &c->divided.items[k],
                             .origins = c->origins};
    *t = (tree){.rows = rows ? &c->rows : NULL, .method = &method_certified, .prepared = part};
    if (!piece_to_graph(part->piece, &t->graph, err) || !tree_init(t, c->request->memory, err))
        return false;
    const part_model model = tree_model(t);
    part->plain = method_for(&model, &c->plan.rules);
    part->kind = rows                                  ? PART_WITH_ROWS
                 : part->plain == &method_without_rows ? PART_DENSE
                                                       : PART_SPARSE;
    text *const script = &c->reduced.script;
    if (!rows && t->graph.m <= TINY_PART) {
        spin best[TINY_PART];
        graph_enumerate(&t->graph, best);
        tree_offer(t, best);
        text_add(script, "/enumerate");
    } else {
        text_format(script, "%s@%s", rows ? "" : "/", key_show(certified_part_name(c, k)).text);
    }
    return cancel_point(PART_WORK, err);
}

bool certified_open(certified_search *c, error *err)
{
    if (!build_root(c, err))
        return false;
    look_for_impossible_row(c);
    if (!c->impossible && c->problem->constraint_count > 0 && !build_rows(c, err))
        return false;
    const bool rows = c->rows.rows.count > 0;
    const piece *const root = &c->root.piece;
    if (!c->impossible &&
        !(rows ? derivation_open(&c->reduced, root, NULL, root->m, err) : reduce_root(c, err)))
        return false;
    c->basis = basis_of(c);
    const int32_t count = rows ? 1 : c->divided.count;
    if (!NEW(c->parts, count, err) || !NEW(c->trees, count, err))
        return false;
    while (c->count < count)
        if (!build_part(c, c->count++, err))
            return false;
    return text_check(&c->reduced.script, err);
}

void certified_free(certified_search *c)
{
    for (int32_t k = 0; k < c->count; k++) {
        certified_part *const part = &c->parts[k];
        if (part->prepared != NULL)
            part->plain->release(part->prepared);
        piece_free(&part->own_piece);
        free(part->own_origins);
        tree_free(&c->trees[k]);
    }
    free(c->trees);
    free(c->parts);
    free(c->origins);
    free(c->held.items);
    outline_free(&c->outline);
    piece_list_free(&c->divided);
    derivation_close(&c->reduced);
    constrained_free(&c->rows);
    piece_free(&c->root.piece);
    record_free(&c->head);
    trace_free(&c->course);
}

/* Of a vertex of the reduced piece, from 1. */
static int32_t part_of(const certified_search *c, int32_t v)
{
    return c->divided.part != NULL ? c->divided.part[v] : 0;
}

static int32_t place_of(const certified_search *c, int32_t v)
{
    return c->divided.part != NULL ? c->divided.place[v] : v;
}

bool certified_offer(certified_search *c, const uint64_t *x, error *err)
{
    spin *spins = NULL;
    size_t *first = NULL;
    const bool ok = NEW(spins, c->reduced.piece.m + c->count, err) && NEW(first, c->count + 1, err);
    for (int32_t k = 0; ok && k < c->count; k++) {
        first[k + 1] = first[k] + (size_t)c->trees[k].graph.m;
        spins[first[k]] = 1;
    }
    for (int32_t i = 0; ok && c->count > 0 && i < c->problem->n; i++) {
        const literal l = c->reduced.image[i + 1];
        const int32_t v = literal_vertex(l);
        if (v != 0)
            spins[first[part_of(c, v)] + (size_t)place_of(c, v)] =
                (spin)(bits_get(x, i) ? literal_sign(l) : -literal_sign(l));
    }
    for (int32_t k = 0; ok && k < c->count; k++) {
        tree_offer(&c->trees[k], spins + first[k]);
        /* The root may have chosen the other side of a symmetry. */
        spins[first[k]] = -1;
        tree_offer(&c->trees[k], spins + first[k]);
    }
    free(spins);
    free(first);
    return ok;
}

bool certified_best(const certified_search *c, point_list *points, error *err)
{
    if (!points_add(points, NULL, err))
        return false;
    for (int32_t i = 0; !c->impossible && i < c->problem->n; i++) {
        const literal l = c->reduced.image[i + 1];
        const int32_t v = literal_vertex(l);
        const spin s = v == 0 ? 1 : c->trees[part_of(c, v)].best[place_of(c, v)];
        bits_put(points_at(points, points->count - 1), i, s == literal_sign(l));
    }
    return true;
}

int64_t certified_incumbent(const certified_search *c)
{
    int64_t sum = c->constant;
    for (int32_t k = 0; k < c->count; k++)
        sum += c->trees[k].incumbent;
    return sum;
}

int64_t certified_bound(const certified_search *c)
{
    int64_t sum = c->constant;
    for (int32_t k = 0; k < c->count; k++)
        sum += tree_bound(&c->trees[k]);
    return sum;
}

size_t certified_open_nodes(const certified_search *c)
{
    size_t count = 0;
    for (int32_t k = 0; k < c->count; k++)
        count += tree_count_nodes(&c->trees[k]);
    return count;
}
