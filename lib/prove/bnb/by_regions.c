#include "prove/bnb/by_regions.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/base/threshold.h"
#include "prove/bnb/without_rows.h"
#include "prove/sparse/region_bound.h"

#include <math.h>

enum {
    /* Contraction gives a region further edges, so it may grow so many times before it sheds any.
     */
    INHERITED_SLACK = 2,
    /* With a tie for one in so many vertices, a node is bounded again before it is divided. */
    TIES_ONE_IN = 20,
    /* Without a time limit, the regions of a large part get one in so many of the entries. */
    UNHURRIED_ONE_IN = 4,
    /* Bytes of a memory cap. */
    CAP_PER_ENTRY = 128,
};

/* Regions are grown anew once ties have left this fraction of the vertices. */
#define REGROW_FRACTION 0.75
/* Cooling ends once it could close no more than this fraction of the gap. */
#define LEAST_PROSPECT 0.5

/* The extra part of a warm start. */
typedef struct {
    int64_t region_entries;
    int32_t covered_vertices; /* of the graph for which the regions were grown */
    packed_word words[];
} stored_regions;

typedef struct {
    subproblem *s;
    region_bound bound;
    int64_t region_entries;
    int32_t covered_vertices;
    const warm_start *from; /* the parent's, or the subproblem's own */
    bool has_tied;          /* points that are no better than the incumbent have been left out */
} node_work;

static void lower_bound(const node_work *w, int64_t bound)
{
    visit *const v = w->s->visit;
    bound = lattice_floor(w->s->values, bound);
    v->bound = min64(v->bound, w->has_tied ? max64(bound, v->incumbent) : bound);
}

int64_t elimination_entries(void)
{
    return (int64_t)fmin((double)threshold(ELIMINATION_ENTRIES), memory_cap() / CAP_PER_ENTRY);
}

static bool eliminate(const node_work *w, error *err)
{
    subproblem *const s = w->s;
    bool solved = false;
    int64_t maximum = 0;
    if (!graph_eliminate(&s->graph, elimination_entries(), &solved, &maximum, s->spins, err))
        return false;
    if (solved) {
        subproblem_offer(s, maximum);
        lower_bound(w, maximum);
    }
    return true;
}

static bool open_bound(node_work *w, error *err)
{
    subproblem *const s = w->s;
    const stored_regions *const stored = w->from != NULL ? w->from->extra : NULL;
    w->region_entries = stored != NULL ? stored->region_entries : w->region_entries;
    if (stored == NULL || s->graph.m < REGROW_FRACTION * stored->covered_vertices) {
        w->covered_vertices = s->graph.m;
        return region_bound_cover(&w->bound, &s->graph, w->region_entries, &s->visit->random, err);
    }
    w->covered_vertices = stored->covered_vertices;
    literal *image = NULL;
    if (!NEW(image, w->from->m, err))
        return false;
    for (int32_t a = 0; a < w->from->m; a++)
        image[a] = s->image[w->from->vertices[a]];
    const bool ok = region_bound_inherit(&w->bound, &s->graph, INHERITED_SLACK * w->region_entries,
                                         stored->words, image, err);
    free(image);
    return ok;
}

static bool store_regions(node_work *w, error *err)
{
    subproblem *const s = w->s;
    const size_t words = decomposition_packed_size(&w->bound.d);
    free(s->warm_start);
    if (!subproblem_keep_warm_start(s, 0, 0, sizeof(stored_regions) + words * sizeof(packed_word),
                                    err))
        return false;
    stored_regions *const stored = s->warm_start->extra;
    stored->region_entries = w->region_entries;
    stored->covered_vertices = w->covered_vertices;
    decomposition_pack(&w->bound.d, stored->words);
    w->from = s->warm_start;
    return true;
}

/* Follows a spanning forest of the most decided pairs. */
static bool round_to_point(const node_work *w, error *err)
{
    subproblem *const s = w->s;
    const decomposition *const d = &w->bound.d;
    const double *const correlations = w->bound.smooth.correlations;
    scored_index *order = NULL;
    literal *ties = NULL;
    const bool ok = NEW(order, d->pair_count, err) && NEW(ties, s->graph.m, err);
    if (ok) {
        int32_t count = 0;
        for (int32_t p = 0; p < d->pair_count; p++)
            if (d->pairs[p].weight != 0)
                order[count++] = (scored_index){(int64_t)(1e9 * fmin(fabs(correlations[p]), 1)), p};
        sort_by_score(order, (size_t)count);
        for (int32_t i = 0; i < s->graph.m; i++)
            ties[i] = literal_of(i, false);
        for (int32_t k = 0; k < count; k++) {
            const int32_t p = order[k].index;
            ties_join(ties, literal_of(d->pairs[p].a, false),
                      literal_of(d->pairs[p].b, correlations[p] < 0));
        }
        ties_flatten(ties, s->graph.m);
        for (int32_t i = 0; i < s->graph.m; i++)
            s->spins[i] = literal_sign(ties[i]);
        subproblem_offer(s, graph_descend(&s->graph, s->spins));
    }
    free(order);
    free(ties);
    return ok;
}

static bool tighten(node_work *w, error *err)
{
    subproblem *const s = w->s;
    region_bound *const b = &w->bound;
    const monitor *const watch = s->visit->rules->watch;
    for (;;) {
        if (!region_bound_improve(b, watch, err))
            return false;
        if (s->witness != NULL)
            s->witness->take_split(s->witness, &b->d, &b->best);
        else
            lower_bound(w, b->best.bound);
        if (subproblem_is_closed(s) || b->exhausted || monitor_expired(watch))
            return true;
        const double target = subproblem_target(s, s->visit->allowance) + (double)s->graph.constant;
        const double estimate = region_bound_estimate(b);
        if (b->has_settled &&
            (double)b->best.bound - estimate < LEAST_PROSPECT * ((double)b->best.bound - target))
            return true;
    }
}

static bool tie_forced_pairs(node_work *w, int32_t *tied, error *err)
{
    subproblem *const s = w->s;
    region_bound *const b = &w->bound;
    const int64_t known = lattice_floor(s->values, s->visit->incumbent) + s->values.step - 1;
    spin *forced = NULL;
    const bool ok = NEW(forced, b->d.pair_count, err) &&
                    exact_split_forced_pairs(&b->d, &b->work, &b->best, known, forced, err);
    for (int32_t p = 0; ok && p < b->d.pair_count; p++)
        if (forced[p] != 0)
            *tied += ties_join(s->ties, literal_of(s->vertices[b->d.pairs[p].a], false),
                               literal_of(s->vertices[b->d.pairs[p].b], forced[p] < 0));
    w->has_tied |= *tied > 0;
    free(forced);
    return ok;
}

/* The pair that is least decided, and whose vertices weigh most. It is not one that is tied. */
static bool choose_pair(const node_work *w)
{
    subproblem *const s = w->s;
    const decomposition *const d = &w->bound.d;
    double best = -1;
    ties_flatten(s->ties, s->visit->whole->m);
    for (int32_t p = 0; p < d->pair_count; p++) {
        const int32_t a = d->pairs[p].a, b = d->pairs[p].b;
        const double correlation = w->bound.smooth.correlations[p];
        const double weight =
            (double)graph_row_size(&s->graph, a) + (double)graph_row_size(&s->graph, b);
        const double merit = fmax(1 - correlation * correlation, 1e-3) * weight;
        if (merit > best &&
            literal_vertex(s->ties[s->vertices[a]]) != literal_vertex(s->ties[s->vertices[b]])) {
            best = merit;
            s->first = a;
            s->second = b;
        }
    }
    return best >= 0;
}

/* Wider regions close far more of the gap than a branch does. A child goes on with its parent's. */
static int64_t wider_regions(const node_work *w)
{
    const visit *const v = w->s->visit;
    const bool brief =
        v->whole->m > threshold(LARGE_PART) && !monitor_has_deadline(v->rules->watch);
    if (v->node->warm_start != NULL)
        return 0;
    return region_bound_wider(&w->bound, w->region_entries,
                              threshold(COVER_ENTRIES) / (brief ? UNHURRIED_ONE_IN : 1));
}

/* Sets `again` if it has not branched, as ties or wider regions promise more. */
static bool tie_or_branch(node_work *w, bool *again, error *err)
{
    subproblem *const s = w->s;
    int32_t tied = 0;
    /* A proof has no step for those ties. */
    if ((s->witness == NULL && !tie_forced_pairs(w, &tied, err)) || !store_regions(w, err))
        return false;
    const int64_t wider = wider_regions(w);
    *again = true;
    if (tied > s->graph.m / TIES_ONE_IN)
        return true;
    if (wider > 0) {
        w->region_entries = wider;
        w->from = NULL;
        return true;
    }
    *again = !choose_pair(w);
    assert(!*again || tied > 0);
    return *again || subproblem_branch(s, err);
}

static bool run_round(node_work *w, bool *again, error *err)
{
    subproblem *const s = w->s;
    const visit_rules *const rules = s->visit->rules;
    *again = false;
    if (!reduce_by_dominance(s, err))
        return false;
    lower_bound(w, graph_trivial_bound(&s->graph));
    if (!subproblem_is_closed(s) && s->graph.m <= rules->leaf_size) {
        const int64_t maximum = graph_enumerate(&s->graph, s->spins);
        subproblem_offer(s, maximum);
        lower_bound(w, maximum);
    }
    if (!subproblem_is_closed(s) && s->witness == NULL && !eliminate(w, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    if (!open_bound(w, err) || !tighten(w, err))
        return false;
    if (!subproblem_is_closed(s) && rules->heuristics && !round_to_point(w, err))
        return false;
    return subproblem_is_closed(s) || monitor_expired(rules->watch) || tie_or_branch(w, again, err);
}

bool examine_by_regions(subproblem *s, error *err)
{
    node_work w = {
        .s = s, .region_entries = threshold(REGION_ENTRIES), .from = s->visit->node->warm_start};
    bool ok = true;
    for (bool again = true; ok && again;) {
        ok = run_round(&w, &again, err);
        region_bound_close(&w.bound);
    }
    return ok;
}
