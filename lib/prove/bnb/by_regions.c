#include "prove/bnb/by_regions.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/sparse_node.h"
#include "prove/sparse/region_bound.h"

#include <math.h>

enum {
    /* Contraction gives a region further edges, so it may grow so many times before it sheds any.
     */
    INHERITED_SLACK = 2,
    /* Without a time limit, the regions of a large part get one in so many of the entries. */
    UNHURRIED_ONE_IN = 4,
    /* For each entry of the regions, dynamic programming takes this much work in the time that
     * wider regions would take, with the next wider ones after them. */
    WORK_OF_WIDENING = 1600,
};

/* Regions are grown anew once ties have left this fraction of the vertices. */
#define REGROW_FRACTION 0.75
/* Cooling ends once it could close no more than this fraction of the gap. */
#define LEAST_PROSPECT 0.5
/* For dynamic programming before any bound. */
#define FIRST_EXACT_WORK 0x1p24

/* The extra part of a warm start. */
typedef struct {
    int64_t region_entries;
    int32_t covered_vertices; /* of the graph for which the regions were grown */
    int32_t shift;            /* of its core */
    packed_word words[];
} stored_regions;

typedef struct {
    sparse_node node;
    region_bound bound;
    int64_t region_entries;
    int32_t covered_vertices;
} node_work;

static bool open_bound(node_work *w, error *err)
{
    const sparse_node *const n = &w->node;
    const spin_graph *const core = &n->reduced.core;
    const stored_regions *const stored = n->from != NULL ? n->from->extra : NULL;
    w->region_entries = stored != NULL ? stored->region_entries : w->region_entries;
    if (stored == NULL || core->m < REGROW_FRACTION * stored->covered_vertices) {
        w->covered_vertices = core->m;
        return region_bound_cover(&w->bound, core, w->region_entries, &n->s->visit->random, err);
    }
    w->covered_vertices = stored->covered_vertices;
    literal *image = NULL;
    const bool ok =
        sparse_node_images(n, &image, err) &&
        region_bound_inherit(&w->bound, core, INHERITED_SLACK * w->region_entries, stored->words,
                             image, ldexp(1, n->reduced.shift - stored->shift), err);
    free(image);
    return ok;
}

static bool store_regions(node_work *w, error *err)
{
    const size_t words = decomposition_packed_size(&w->bound.d);
    if (!sparse_node_keep(&w->node, sizeof(stored_regions) + words * sizeof(packed_word), err))
        return false;
    stored_regions *const stored = w->node.from->extra;
    *stored = (stored_regions){w->region_entries, w->covered_vertices, w->node.reduced.shift};
    decomposition_pack(&w->bound.d, stored->words);
    return true;
}

static sparse_proof proof_of(const region_bound *b)
{
    return (sparse_proof){.regions = &b->d, .split = &b->best};
}

static relaxed_pairs pairs_of(const region_bound *b)
{
    return (relaxed_pairs){b->d.pairs, b->smooth.correlations, b->d.pair_count};
}

static bool tighten(node_work *w, error *err)
{
    const subproblem *const s = w->node.s;
    region_bound *const b = &w->bound;
    const monitor *const watch = s->visit->rules->watch;
    b->d.other_size = w->node.reduced.size;
    for (;;) {
        if (!region_bound_improve(b, watch, err))
            return false;
        sparse_node_take_bound(&w->node, proof_of(b), b->best.bound);
        if (subproblem_is_closed(s) || b->exhausted || monitor_expired(watch))
            return true;
        const double target = (double)sparse_node_cutoff(&w->node, s->visit->allowance);
        const double estimate = region_bound_estimate(b);
        if (b->has_settled &&
            (double)b->best.bound - estimate < LEAST_PROSPECT * ((double)b->best.bound - target))
            return true;
    }
}

/* Wider regions close far more of the gap than a branch does. A child goes on with its parent's. */
static int64_t wider_regions(const node_work *w)
{
    const visit *const v = w->node.s->visit;
    const bool brief =
        v->whole->m > threshold(LARGE_PART) && !monitor_has_deadline(v->rules->watch);
    if (v->node->warm_start != NULL)
        return 0;
    return region_bound_wider(&w->bound, w->region_entries,
                              threshold(COVER_ENTRIES) / (brief ? UNHURRIED_ONE_IN : 1));
}

static bool tie_or_branch(node_work *w, int64_t wider, error *err)
{
    sparse_node *const n = &w->node;
    region_bound *const b = &w->bound;
    spin *forced = NULL;
    bool many = false;
    bool ok = NEW(forced, b->d.pair_count, err) && store_regions(w, err);
    ok = ok &&
         exact_split_forced_pairs(&b->d, &b->work, &b->best, sparse_node_cutoff(n, 0), forced, err);
    ok = ok && sparse_node_divide(n, pairs_of(b), forced, proof_of(b),
                                  wider > 0 ? TIE_ONLY : TIE_OR_BRANCH, &many, err);
    free(forced);
    if (!many && wider > 0) {
        w->region_entries = wider;
        n->from = NULL;
    }
    return ok;
}

static bool run_round(node_work *w, error *err)
{
    sparse_node *const n = &w->node;
    const subproblem *const s = n->s;
    const visit_rules *const rules = s->visit->rules;
    if (!sparse_node_reduce(n, FIRST_EXACT_WORK, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    if (!open_bound(w, err) || !tighten(w, err))
        return false;
    if (!subproblem_is_closed(s) && rules->heuristics &&
        !sparse_node_round(n, pairs_of(&w->bound), err))
        return false;
    if (subproblem_is_closed(s) || monitor_expired(rules->watch))
        return true;
    const int64_t wider = wider_regions(w);
    const double work = wider > 0 ? WORK_OF_WIDENING * (double)w->bound.d.entries : MOST_EXACT_WORK;
    if (s->visit->node->warm_start == NULL &&
        !sparse_node_solve(n, fmin(work, MOST_EXACT_WORK), err))
        return false;
    return subproblem_is_closed(s) || tie_or_branch(w, wider, err);
}

bool examine_by_regions(subproblem *s, error *err)
{
    node_work w = {.node = {.s = s, .from = s->visit->node->warm_start},
                   .region_entries = threshold(REGION_ENTRIES)};
    bool ok = true;
    do {
        ok = run_round(&w, err);
        region_bound_close(&w.bound);
    } while (ok && sparse_node_goes_on(&w.node));
    sparse_node_close(&w.node);
    return ok;
}
