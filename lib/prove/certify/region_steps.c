#include "prove/certify/region_steps.h"

#include "core/base/memory.h"
#include "prove/certify/multipliers.h"
#include "verify/checker/regions.h"

/* Writes regions of a graph whose vertices and unit may differ from the piece's. */
typedef struct {
    text *items;
    const int32_t *vertices; /* or NULL if they are the piece's */
    int64_t factor;
    bool is_empty; /* the region at hand has no member yet */
} region_writer;

static int32_t piece_vertex(const region_writer *w, int32_t v)
{
    return w->vertices != NULL ? w->vertices[v] : v;
}

static void put_member(region_writer *w, int32_t v)
{
    assert(v != 0);
    script_put(w->items, w->is_empty ? ",r" : ",", piece_vertex(w, v));
    w->is_empty = false;
}

/* Between the last member and an earlier one. */
static void put_weight(const region_writer *w, int32_t other, int64_t weight)
{
    if (weight == 0)
        return;
    script_put(w->items, ":", piece_vertex(w, other));
    script_put(w->items, ":", weight * w->factor);
}

static void put_bucket(region_writer *w, const bucket_tree *tree, const bucket *b,
                       const int64_t *weights)
{
    put_member(w, b->vertex);
    for (int32_t slot = b->first; slot < b->first + b->width; slot++)
        put_weight(w, tree->buckets[tree->scopes[slot]].vertex, weights[slot]);
}

/* The next bucket of a piece, each before those below it, or 0 after the last. */
static int32_t next_inside(const reduction_round *round, int32_t v)
{
    const bucket *const buckets = round->tree.buckets;
    if (buckets[v].child != 0)
        return buckets[v].child;
    while (round->roles[v] == BUCKET_INSIDE && buckets[v].sibling == 0)
        v = round->tree.scopes[buckets[v].first + buckets[v].width - 1];
    return round->roles[v] == BUCKET_INSIDE ? buckets[v].sibling : 0;
}

/* A piece less the edges that replace it is a region that loses nothing, whatever its separator. */
static void put_piece(text *items, const reduction_round *round, int32_t top, int32_t shift)
{
    const bucket_tree *const tree = &round->tree;
    const bucket *const b = &tree->buckets[top];
    const int32_t *const scope = tree->scopes + b->first;
    const int64_t factor = INT64_C(1) << (shift - round->shift);
    region_writer w = {items, NULL, 1, true};
    for (int32_t i = scope[0] == 0; i < b->width; i++) {
        put_member(&w, tree->buckets[scope[i]].vertex);
        for (int32_t j = 0; j < i; j++)
            put_weight(&w, tree->buckets[scope[j]].vertex,
                       (int64_t)((int128)-factor * reduction_twice_edge(round, b, i, j) / 2));
    }
    w.factor = factor;
    for (int32_t v = top; v != 0; v = next_inside(round, v))
        put_bucket(&w, tree, &tree->buckets[v], round->weights);
}

static void put_pieces(text *items, const reduction *r, int32_t shift)
{
    for (const reduction_round *round = r->rounds; round < r->rounds + r->round_count; round++)
        for (int32_t v = 1; v < round->tree.count; v++)
            if (round->roles[v] == BUCKET_PIECE)
                put_piece(items, round, v, shift);
}

static void put_whole(region_writer *w, const exact_plan *plan)
{
    const spin_graph *const g = plan->graph;
    bool *is_member = NULL;
    error ignored;
    if (!NEW(is_member, g->m, &ignored)) {
        w->items->failed = true;
        return;
    }
    is_member[0] = true;
    for (int32_t k = 0; k < g->m; k++) {
        const int32_t v = exact_vertex(plan, k);
        if (v == 0)
            continue;
        put_member(w, v);
        is_member[v] = true;
        EACH_EDGE (e, g, v)
            if (is_member[g->column[e]])
                put_weight(w, g->column[e], g->weight[e]);
    }
    free(is_member);
}

static void put_decomposition(region_writer *w, const decomposition *d, const int64_t *weights)
{
    for (const bucket_tree *tree = d->regions.items; tree < d->regions.items + d->regions.count;
         weights += tree++->slots) {
        w->is_empty = true;
        for (int32_t v = 1; v < tree->count; v++)
            put_bucket(w, tree, &tree->buckets[v], weights);
    }
}

/* It starts from vertex 0, if it has that, which no other member can come before. */
static void put_cycle(region_writer *w, cycle c, int64_t multiplier)
{
    int32_t first = 0;
    for (int32_t k = 0; k < c.length; k++)
        first = literal_vertex(c.literals[k]) == 0 ? k : first;
    w->is_empty = true;
    if (literal_vertex(c.literals[first]) != 0)
        put_member(w, literal_vertex(c.literals[first]));
    for (int32_t step = 0; step < c.length; step++) {
        const int32_t k = (first + step) % c.length;
        const literal from = c.literals[k], to = cycle_next(c, k);
        const bool closes = step == c.length - 1;
        if (!closes)
            put_member(w, literal_vertex(to));
        put_weight(w, literal_vertex(closes ? to : from), cycle_sign(c, k) * multiplier);
    }
}

void write_regions(const sparse_proof *proof, text *items)
{
    const reduction *const reduced = proof->reduced;
    const cycle_bound *const cycles = proof->cycles;
    const int32_t own = cycles != NULL ? cycles->shift : proof->split ? proof->split->shift : 0;
    const int32_t shift = own + (reduced != NULL ? reduced->shift : 0);
    script_put(items, ",", shift);
    if (reduced != NULL)
        put_pieces(items, reduced, shift);
    region_writer w = {items, reduced != NULL ? reduced->vertices : NULL, 1, true};
    if (proof->exact != NULL)
        put_whole(&w, proof->exact);
    if (proof->split != NULL)
        put_decomposition(&w, proof->regions, proof->split->weights);
    for (size_t k = 0; cycles != NULL && k < cycles->program.cycles.count; k++)
        if (cycles->multipliers[k] > 0)
            put_cycle(&w, cycles_at(&cycles->program.cycles, k), cycles->multipliers[k]);
    for (int32_t k = 0; k < proof->tie_count; k++) {
        const vertex_pair *const pair = &proof->tied[k];
        script_put(items, ",t", pair->a);
        script_put(items, ":", literal_of(pair->b, pair->weight < 0));
    }
}

void take_regions(witness *w, const sparse_proof *proof, int64_t bound)
{
    certified_node *const n = (certified_node *)w;
    text items = {0};
    write_regions(proof, &items);
    if (!items.failed)
        node_take_leaf(n, "regions", text_span(&items), bound);
    text_free(&items);
}

bool take_ties(witness *w, sparse_proof *proof, error *err)
{
    certified_node *const n = (certified_node *)w;
    text items = {0};
    write_regions(proof, &items);
    /* A leaf of the same size must still fit after it. */
    if (items.failed || n->derivation.script.length + 2 * items.length > MOST_SCRIPT_BYTES)
        proof->tie_count = 0;
    const bool ok = proof->tie_count == 0 ||
                    derivation_apply(&n->derivation, "tie", step_tie, text_span(&items), err);
    text_free(&items);
    return ok && node_follow_derivation(n, err);
}
