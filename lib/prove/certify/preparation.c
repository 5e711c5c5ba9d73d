#include "prove/certify/preparation.h"

#include "core/base/cancel.h"
#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/packer.h"
#include "prove/bnb/packing.h"
#include "prove/bnb/sparse_method.h"
#include "prove/certify/conclude.h"
#include "prove/certify/conflict_steps.h"
#include "prove/certify/penalty_steps.h"
#include "prove/certify/region_steps.h"

/* Of the default search effort, for a part that gets a tree, and the most of the time left. */
#define GUESS_EFFORT 0.2
#define GUESS_FRACTION (1.0 / 3)
/* The same for a method's preparation. */
#define PREPARATION_FRACTION 0.25

static const node_method *plain_method(const tree *t)
{
    const certified_part *const part = t->prepared;
    return part->plain;
}

part_model certified_model(const tree *t)
{
    const certified_part *const part = t->prepared;
    return (part_model){&t->graph, t->rows, part->prepared};
}

static bool guess(certified_search *c, tree *t, spin *spins, error *err)
{
    const solver_run *const run = &c->request->run;
    const bool large = t->graph.m > threshold(LARGE_PART);
    search_budget budget = {
        .random = rng_split(&c->plan.random),
        .threads = large ? run->threads : 1,
        .tenure = TENURE_AUTO,
        .watch = monitor_share(&run->watch, GUESS_FRACTION * t->graph.m / c->reduced.piece.m),
        .moves_left = MOVES_UNLIMITED,
    };
    budget.watch.show = NULL;
    memcpy(spins, t->best, (size_t)t->graph.m);
    const part_model part = certified_model(t);
    cancel_scope scope;
    cancel_open(&scope, &run->watch);
    const bool whole = plain_method(t)->guess(&part, large ? 1 : GUESS_EFFORT, &budget, spins, err);
    tree_offer(t, spins);
    return cancel_close(&scope, whole);
}

/* `g` has the optima of the tree's graph, and the script leads to it. That is emptied if
 * elimination would take too long. */
static bool eliminate(const certified_search *c, tree *t, const spin_graph *g, spin *spins,
                      text *script, error *err)
{
    exact_plan plan;
    text items = {0};
    bool proven = false;
    const bool ok = solve_if_cheap(g, &c->request->run.watch, &plan, spins, &proven, err);
    if (ok && proven)
        write_regions(&(sparse_proof){.exact = &plan}, &items);
    if (items.length > 0 && script->length + items.length < MOST_SCRIPT_BYTES && !items.failed) {
        tree_offer(t, spins);
        text_add(script, "regions");
        text_add_span(script, text_span(&items));
    } else {
        script->length = 0;
    }
    exact_close(&plan);
    text_free(&items);
    return ok && text_check(script, err) &&
           GUARD(script->length == 0 || graph_value(g, spins) == t->incumbent, err);
}

static bool eliminate_with_rows(const certified_search *c, int32_t k, spin *spins, text *script,
                                error *err)
{
    const part_model model = certified_model(&c->trees[k]);
    spin_graph relaxed = {0};
    cancel_scope scope;
    cancel_open(&scope, &c->request->run.watch);
    const bool whole = relax_conflicts(&c->parts[k], &model, script, &relaxed, err);
    bool ok = cancel_close(&scope, whole);
    if (whole && relaxed.m > 0)
        ok = eliminate(c, &c->trees[k], &relaxed, spins, script, err);
    else
        script->length = 0;
    graph_free(&relaxed);
    return ok;
}

static bool try_penalties(certified_search *c, int32_t k, text *script, error *err)
{
    const monitor watch = monitor_share(&c->request->run.watch, PREPARATION_FRACTION);
    const tree *const t = &c->trees[k];
    cancel_scope scope;
    cancel_open(&scope, &watch);
    return cancel_close(
        &scope, adopt_penalties(&c->parts[k], &t->graph, t->incumbent, &watch, script, err));
}

/* The root's lemma then leads to the node that the tree starts from. */
static bool turn_penalties_to_rows(certified_search *c, int32_t k, error *err)
{
    const prove_request *const request = c->request;
    const tree *const t = &c->trees[k];
    if (t->rows != NULL || !request->presolve || request->bound == NODE_BOUND_PLANE ||
        request->bound == NODE_BOUND_REGIONS || t->graph.m > threshold(LIFTED_PART))
        return true;
    text script = {0};
    bool ok = try_penalties(c, k, &script, err);
    if (ok && c->parts[k].kind == PART_PENALISED) {
        outline_entry *const root = &c->outline.items[tree_root(t)->share];
        const uint64_t name = hash_span(root->name, text_span(&script));
        text_format(&script, "/@%s", key_show(name).text);
        ok = text_check(&script, err) &&
             lemma_add(&c->problem->records, root->name, text_span(&script), err);
        root->name = name;
        root->depth++;
    }
    text_free(&script);
    return ok;
}

/* The checker goes through the same sets, given the order of the vertices. */
static bool write_packing(const part_model *part, int64_t optimum, text *script, error *err)
{
    packer p;
    bool suits = false;
    const bool ok = packer_open(&p, part, &suits, err) && GUARD(suits, err);
    script_put(script, "packing,", optimum);
    for (int32_t k = 0; ok && k < p.m; k++)
        if (p.order[k] != 0)
            script_put(script, ":", p.order[k]);
    packer_close(&p);
    return ok && text_check(script, err);
}

static bool pack(certified_search *c, int32_t k, bool briefly, spin *spins, text *script,
                 error *err)
{
    const monitor *const watch = &c->request->run.watch;
    tree *const t = &c->trees[k];
    const part_model part = certified_model(t);
    bool packed = false;
    memcpy(spins, t->best, (size_t)t->graph.m);
    if (c->request->presolve && !solve_packing(&part, briefly, watch, spins, &packed, err))
        return false;
    tree_offer(t, spins);
    return !packed || write_packing(&part, t->incumbent, script, err);
}

/* Writes the steps of a whole proof of the part, if it has one that needs no tree. */
static bool solve_outright(certified_search *c, int32_t k, spin *spins, text *script, error *err)
{
    const prove_request *const request = c->request;
    tree *const t = &c->trees[k];
    if (t->rows == NULL && t->graph.m <= request->leaf_size) {
        graph_enumerate(&t->graph, spins);
        tree_offer(t, spins);
        text_add(script, "enumerate");
        return text_check(script, err);
    }
    const bool eliminates = request->presolve && request->bound == NODE_BOUND_AUTO;
    if (eliminates && !(t->rows != NULL ? eliminate_with_rows(c, k, spins, script, err)
                                        : eliminate(c, t, &t->graph, spins, script, err)))
        return false;
    if (script->length == 0 && !pack(c, k, true, spins, script, err))
        return false;
    if (script->length > 0)
        return true;
    if (request->heuristics && !guess(c, t, spins, err))
        return false;
    if (!turn_penalties_to_rows(c, k, err))
        return false;
    return c->parts[k].kind == PART_PENALISED || pack(c, k, false, spins, script, err);
}

static bool prepare_part(certified_search *c, int32_t k, error *err)
{
    tree *const t = &c->trees[k];
    spin *spins = NULL;
    text script = {0};
    bool ok = NEW(spins, t->graph.m, err) && solve_outright(c, k, spins, &script, err);
    if (ok && script.length > 0) {
        ok = lemma_add(&c->problem->records, c->outline.items[tree_root(t)->share].name,
                       text_span(&script), err);
        tree_close(t);
    }
    text_free(&script);
    free(spins);
    return ok && certified_checkpoint(c, err);
}

static bool prepare_method(certified_search *c, int32_t k, bool *ready, error *err)
{
    certified_part *const part = &c->parts[k];
    const monitor watch = monitor_share(&c->request->run.watch, PREPARATION_FRACTION);
    const part_model model = certified_model(&c->trees[k]);
    cancel_scope scope;
    cancel_open(&scope, &watch);
    *ready = part->plain->prepare(&model, &watch, &part->prepared, err);
    return cancel_close(&scope, *ready);
}

/* The lemma with the step is in the stream already. */
static bool resume_penalties(certified_search *c, int32_t k, bool *ready, error *err)
{
    text script = {0};
    const bool ok = try_penalties(c, k, &script, err);
    text_free(&script);
    *ready = c->parts[k].kind == PART_PENALISED;
    return ok && (*ready || monitor_has_deadline(&c->request->run.watch) ||
                  monitor_expired(&c->request->run.watch) ||
                  FAIL_IN(c->problem, NULL, err,
                          "the open nodes rest on penalties that were not found again; remove the "
                          "progress and pending records to start afresh"));
}

bool certified_prepare(certified_search *c, int32_t k, bool *ready, error *err)
{
    const tree *const t = &c->trees[k];
    if (tree_bound(t) <= t->incumbent)
        return true;
    if (c->parts[k].resumes_penalised)
        return resume_penalties(c, k, ready, err);
    if (c->parts[k].plain->prepare != NULL && !prepare_method(c, k, ready, err))
        return false;
    const node *const root = tree_root(t);
    const bool untouched = root != NULL && root->bound == graph_trivial_bound(&t->graph) &&
                           c->outline.items[root->share].depth == 0;
    return !*ready || !untouched || monitor_overdue(&c->request->run.watch, 0) ||
           prepare_part(c, k, err);
}
