#include "prove/bnb/conclude.h"

#include "core/base/memory.h"
#include "core/model/frontier_records.h"
#include "core/model/share.h"
#include "core/model/solution.h"
#include "prove/bnb/open_nodes.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>

/* A problem that is being given the proof's findings. */
typedef struct {
    proof_state *proof;
    problem *problem;
    bool last; /* it is the output, and no checkpoint */
    double value;
} conclusion;

static bool add_incumbent(conclusion *n, error *err)
{
    proof_state *const proof = n->proof;
    point_list found = {.n = proof->working.base.n}, user = {.n = n->problem->n};
    components_best(&proof->components, proof->spins);
    const bool ok = spins_add_point(proof->spins, &found, err) &&
                    working_to_user(&proof->working.base, &found, &user, err) &&
                    solutions_add_best(n->problem, &user, TOOL, &n->value, err);
    points_free(&found);
    points_free(&user);
    return ok;
}

/* Where nodes with this bound stand, given all else that is known. */
static share_progress assess(const conclusion *n, int64_t nodes_bound)
{
    const proof_state *const proof = n->proof;
    const int64_t bound = min64(nodes_bound, proof->components.presolve_bound);
    share_progress progress = {n->value, spin_model_bound(&proof->model, bound), false};
    if (problem_prefers(n->problem, progress.bound.value, proof->known_bound.value))
        progress.bound = proof->known_bound;
    progress.finished = bound <= components_incumbent(&proof->components) ||
                        proof->known_infeasible ||
                        bound_meets_value(n->problem, progress.bound, n->value);
    return progress;
}

/* The best solution may lie in another share, or outside the fixings. */
static share_progress assess_share(const conclusion *n, const node_listing *listing, int32_t share)
{
    share_progress progress = assess(n, listing_share_bound(listing, share));
    if (problem_prefers(n->problem, n->value, progress.bound.value))
        return (share_progress){n->value, bound_at(n->value), true};
    return progress;
}

static bool add_result(const conclusion *n, const proof_summary *summary, size_t open, error *err)
{
    proof_state *const proof = n->proof;
    const trace_label label = {TOOL, "nodes", NULL,
                               proof->request->run.timings ? &proof->request->run.watch : NULL};
    if (n->last && proof->course != NULL) {
        trace_note_values(proof->course, proof->plan.nodes, summary->value, summary->bound.value);
        if (!trace_add(n->problem, proof->course, &label, err))
            return false;
    }
    record r = proof_result(summary, &proof->request->run.watch);
    record_put_int(&r, "nodes", proof->plan.nodes);
    record_put_int(&r, "open", (int64_t)open);
    return proof_add(n->problem, summary, r, label.timed, err);
}

static int by_index(const void *key, const void *item)
{
    const int64_t index = *(const int64_t *)key, other = ((const share_at_hand *)item)->index;
    return (index > other) - (index < other);
}

/* Leaves one record for each share at hand, and brings it up to date. */
static bool update_shares(const conclusion *n, const node_listing *listing, bool *all_finished,
                          error *err)
{
    const coverage *const covered = listing->covered;
    record_list *const records = &n->problem->records;
    record **first = NULL;
    bool ok = NEW(first, covered->count, err);
    for (record *r = records->items; ok && r < records->items + records->count; r++) {
        int64_t index = 0;
        if (!record_is(r, "share") || !record_has(r, "split", covered->split))
            continue;
        record_int(r, "index", &index);
        const share_at_hand *const share = bsearch(&index, covered->shares, (size_t)covered->count,
                                                   sizeof *covered->shares, by_index);
        if (share != NULL && first[share - covered->shares] != NULL)
            record_free(r);
        else if (share != NULL)
            first[share - covered->shares] = r;
    }
    *all_finished = true;
    for (int32_t k = 0; ok && k < covered->count; k++) {
        const share_progress progress = assess_share(n, listing, k);
        *all_finished &= progress.finished;
        ok = first[k] == NULL || share_update(first[k], progress, err);
    }
    free((void *)first);
    records_compact(records);
    return ok;
}

static bool store_open_work(const conclusion *n, bool *all_finished, error *err)
{
    proof_state *const proof = n->proof;
    record_list *const records = &n->problem->records;
    node_listing listing;
    bool ok = nodes_list(proof, &proof->covered, &listing, err);
    ok = ok && (proof->covered.split == NULL || update_shares(n, &listing, all_finished, err));
    ok = ok && trees_remove_replaced(proof, n->problem, err);
    if (ok && forest_record_find(n->problem, record_find(&listing.forest, "key")) == NULL)
        ok = listing_add_forest(&listing, records, err);
    for (int32_t k = 0; ok && k < proof->covered.count; k++)
        ok = listing_add_tree(&listing, k, records, err);
    node_listing_free(&listing);
    return ok;
}

static void remove_open_work(problem *p)
{
    frontier_records_remove(p);
    records_remove(&p->records, "share");
}

/* A share's bound holds for its own nodes only, so it goes in the share records and nowhere else.
 */
static bool conclude_shares(const conclusion *n, error *err)
{
    bool finished = false;
    if (!store_open_work(n, &finished, err))
        return false;
    const proof_summary summary = {TOOL, finished ? STATUS_DONE : STATUS_LIMIT, n->value, NO_BOUND};
    return add_result(n, &summary, finished ? 0 : components_open_nodes(&n->proof->components),
                      err);
}

/* No node may be open, unless a bound from outside the trees makes it needless. */
static bool guard_closed(const conclusion *n, error *err)
{
    const proof_state *const proof = n->proof;
    const objective_bound outside = assess(n, INT64_MAX).bound;
    const objective_bound inside =
        spin_model_bound(&proof->model, components_bound(&proof->components));
    const bool no_node_is_open = components_open_nodes(&proof->components) == 0;
    const bool nodes_are_needless =
        proof->known_infeasible || bound_within_rounding(n->problem, outside, n->value) ||
        (!proof->model.whole && bound_within_rounding(n->problem, inside, n->value));
    return GUARD(no_node_is_open || nodes_are_needless, err);
}

static bool conclude_finished(const conclusion *n, objective_bound bound, error *err)
{
    const proof_state *const proof = n->proof;
    proof_summary summary = {TOOL, STATUS_OPTIMAL, n->value, bound};
    if (proof->known_infeasible ||
        (isnan(n->value) && !components_has_solution(&proof->components)))
        summary = (proof_summary){TOOL, STATUS_INFEASIBLE, NAN, NO_BOUND};
    else if (!bound_meets_value(n->problem, bound, n->value))
        summary.status = STATUS_LIMIT;
    remove_open_work(n->problem);
    if (!add_result(n, &summary, 0, err) || !guard_closed(n, err))
        return false;
    if (n->last && summary.status == STATUS_LIMIT)
        proof->request->notice(
            "%s: the tree is complete, but the largest coefficients round the "
            "smallest by up to %.3g, so the value is not proven; make the largest "
            "ones smaller, or try qfix first",
            n->problem->name, fabs(bound.value - n->value));
    return true;
}

static bool conclude(conclusion *n, error *err)
{
    proof_state *const proof = n->proof;
    if (!add_incumbent(n, err))
        return false;
    if (proof_is_partial(proof))
        return conclude_shares(n, err);
    const share_progress whole = assess(n, components_bound(&proof->components));
    if (whole.finished)
        return conclude_finished(n, whole.bound, err);
    const proof_summary summary = {TOOL, STATUS_LIMIT, n->value, whole.bound};
    bool finished = false;
    return store_open_work(n, &finished, err) &&
           add_result(n, &summary, components_open_nodes(&proof->components), err);
}

static bool take_snapshot(proof_state *proof, checkpoint_moment moment, error *err)
{
    problem copy = *proof->problem;
    conclusion n = {.proof = proof, .problem = &copy};
    const bool ok = records_copy(&proof->problem->records, &copy.records, err) &&
                    conclude(&n, err) && proof->request->checkpoint->keep(&copy, moment, err);
    records_free(&copy.records);
    return ok;
}

bool proof_checkpoint(proof_state *proof, error *err)
{
    const checkpoint_keeper *const keeper = proof->request->checkpoint;
    return keeper == NULL || !keeper->is_due() || take_snapshot(proof, CHECKPOINT_UNDER_WAY, err);
}

/* Names the split by all that decides which share gets which node. */
static uint64_t split_key(const proof_state *proof)
{
    uint64_t hash = components_fingerprint(&proof->components) + (uint64_t)proof->request->split;
    for (int32_t p = 0; p < proof->components.parts.count; p++) {
        const tree *const t = &proof->components.trees[p];
        const node *n = NULL;
        for (size_t cursor = 0; (n = tree_next_node(t, &cursor)) != NULL;)
            for (int32_t i = 0; i < t->graph.m; i++)
                hash = mix64(hash + (uint64_t)n->ties[i] + (uint64_t)n->bound);
    }
    return hash;
}

static bool write_each_share(const conclusion *n, const node_listing *listing, error *err)
{
    const coverage *const split = listing->covered;
    record_list *const records = &n->problem->records;
    bool ok = true;
    for (int32_t k = 0; ok && k < split->count; k++) {
        share_progress progress = assess_share(n, listing, k);
        /* Even a share without nodes waits for its run, so that all are treated alike. */
        progress.finished = false;
        ok = k == 0 || n->proof->request->emit(n->problem, err);
        remove_open_work(n->problem);
        ok = ok && share_add(records, span_of(split->split), k + 1, split->size, progress, err);
        ok = ok && listing_add_forest(listing, records, err);
        ok = ok && listing_add_tree(listing, k, records, err);
    }
    return ok;
}

static bool write_shares(conclusion *n, error *err)
{
    proof_state *const proof = n->proof;
    const int32_t count = proof->request->split;
    char name[KEY_LENGTH + 1];
    snprintf(name, sizeof name, "%016" PRIx64, split_key(proof));
    coverage split = {name, count, components_largest_open(&proof->components), NULL, count};
    if (!add_incumbent(n, err) || !NEW(split.shares, count, err))
        return false;
    int64_t spent = 0;
    for (int32_t k = 0; k < proof->covered.count; k++)
        spent += proof->covered.shares[k].nodes;
    for (int32_t k = 0; k < count; k++)
        split.shares[k] = (share_at_hand){k + 1, (spent + count - 1) / count};
    const proof_summary summary = {TOOL, STATUS_LIMIT, n->value,
                                   assess(n, components_bound(&proof->components)).bound};
    node_listing listing;
    const bool ok = nodes_list(proof, &split, &listing, err) &&
                    add_result(n, &summary, components_open_nodes(&proof->components), err) &&
                    write_each_share(n, &listing, err);
    node_listing_free(&listing);
    free(split.shares);
    return ok;
}

bool proof_conclude(proof_state *proof, error *err)
{
    const checkpoint_keeper *const keeper = proof->request->checkpoint;
    conclusion n = {.proof = proof, .problem = proof->problem, .last = true};
    if (proof->request->split > 0)
        return (keeper == NULL || take_snapshot(proof, CHECKPOINT_AT_END, err)) &&
               write_shares(&n, err);
    return conclude(&n, err) &&
           (keeper == NULL || keeper->keep(proof->problem, CHECKPOINT_AT_END, err));
}
