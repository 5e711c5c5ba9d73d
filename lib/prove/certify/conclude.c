#include "prove/certify/conclude.h"

#include "core/base/hash.h"
#include "core/base/memory.h"
#include "core/model/solution.h"
#include "prove/certify/progress.h"
#include "prove/spin/termwise.h"

#include <math.h>

#define TOOL "qbnb"

typedef enum { CLAIM_WHOLE, CLAIM_SHARES, CLAIM_NOTHING } claim_scope;

/* A share's bound holds for its own nodes only, so only the whole problem has one. */
static void judge(const certified_search *c, const problem *p, claim_scope scope,
                  proof_summary *summary)
{
    const bool closed = certified_open_nodes(c) == 0;
    if (scope != CLAIM_WHOLE) {
        summary->status = closed && scope == CLAIM_SHARES ? STATUS_DONE : STATUS_LIMIT;
    } else if (c->impossible || root_is_infeasible(&c->root, certified_bound(c))) {
        summary->status = STATUS_INFEASIBLE;
    } else {
        summary->bound = root_user_bound(p, &c->root, certified_bound(c));
        if (closed && bound_meets_value(p, summary->bound, summary->value))
            summary->status = STATUS_OPTIMAL;
    }
}

static bool add_result(certified_search *c, problem *p, claim_scope scope, error *err)
{
    const solver_run *const run = &c->request->run;
    const trace_label label = {TOOL, "nodes", NULL, run->timings ? &run->watch : NULL};
    proof_summary summary = {TOOL, STATUS_LIMIT, NAN, NO_BOUND};
    point_list best = {.n = p->n};
    const bool ok = certified_best(c, &best, err) &&
                    solutions_add_best(p, &best, TOOL, &summary.value, err) &&
                    outline_add_bounds(&c->outline, &p->records, err);
    points_free(&best);
    if (!ok)
        return false;
    judge(c, p, scope, &summary);
    const size_t open = certified_open_nodes(c);
    const bool last = p == c->problem;
    if (last && scope == CLAIM_WHOLE && summary.status == STATUS_LIMIT && open == 0)
        c->request->notice("%s: the tree is complete, but the largest coefficients round the "
                           "smallest by up to %.3g, so the value is not proven",
                           p->name, fabs(summary.bound.value - summary.value));
    if (last && c->request->trace) {
        trace_note_values(&c->course, c->plan.nodes, summary.value, summary.bound.value);
        if (!trace_add(p, &c->course, &label, err))
            return false;
    }
    record r = proof_result(&summary, &run->watch);
    record_put_int(&r, "nodes", c->plan.nodes);
    record_put_int(&r, "open", (int64_t)open);
    record_put_text(&r, "proof", key_show(c->root_name).text);
    return proof_add(p, &summary, r, label.timed, err);
}

static bool write_state(certified_search *c, problem *p, error *err)
{
    for (int32_t k = 0; k < c->held.count; k++)
        if (!progress_store(c, &c->held, k, &p->records, err))
            return false;
    return add_result(c, p, certified_is_partial(c) ? CLAIM_SHARES : CLAIM_WHOLE, err);
}

static bool take_snapshot(certified_search *c, checkpoint_moment moment, error *err)
{
    problem copy = *c->problem;
    const bool ok = records_copy(&c->problem->records, &copy.records, err) &&
                    write_state(c, &copy, err) && c->request->checkpoint->keep(&copy, moment, err);
    records_free(&copy.records);
    return ok;
}

bool certified_checkpoint(certified_search *c, error *err)
{
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    return keeper == NULL || !keeper->is_due() || take_snapshot(c, CHECKPOINT_UNDER_WAY, err);
}

/* Returns a name for the way in which the nodes have been dealt out. */
static key_text deal_nodes(certified_search *c, int32_t count)
{
    uint64_t hash = hash_number(c->basis, (uint64_t)count);
    int32_t next = 0;
    for (int32_t part = 0; part < c->count; part++) {
        const node *n = NULL;
        for (size_t cursor = 0; (n = tree_next_node(&c->trees[part], &cursor)) != NULL;) {
            c->outline.items[n->share].share = next;
            next = (next + 1) % count;
            hash = hash_number(hash, c->outline.items[n->share].name);
        }
    }
    return key_show(hash);
}

/* The lemmas so far go with the first share alone, and the join has them all again. */
static bool write_shares(certified_search *c, error *err)
{
    problem *const p = c->problem;
    const int32_t count = c->request->split;
    held_shares shares = {deal_nodes(c, count), count, NULL, count};
    bool ok = NEW(shares.items, count, err) && add_result(c, p, CLAIM_NOTHING, err);
    for (int32_t k = 0; ok && k < count; k++) {
        shares.items[k] = (held_share){k + 1, c->held.items[0].nodes / count};
        if (k > 0) {
            ok = c->request->emit(p, err);
            progress_remove(&p->records);
            records_remove(&p->records, "lemma");
        }
        ok = ok && progress_store(c, &shares, k, &p->records, err);
    }
    free(shares.items);
    return ok;
}

bool certified_conclude(certified_search *c, error *err)
{
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    if (c->request->split > 0)
        return (keeper == NULL || take_snapshot(c, CHECKPOINT_AT_END, err)) && write_shares(c, err);
    return write_state(c, c->problem, err) &&
           (keeper == NULL || keeper->keep(c->problem, CHECKPOINT_AT_END, err));
}

/* A root without a lemma has that bound. */
bool certified_conclude_unbuilt(certified_search *c, error *err)
{
    problem *const p = c->problem;
    const solver_run *const run = &c->request->run;
    const checkpoint_keeper *const keeper = c->request->checkpoint;
    proof_summary summary = {TOOL, STATUS_LIMIT, NAN, termwise_bound(p)};
    record head = record_copy(text_span(&c->head.line), 0);
    record_remove(&head, "root");
    record_remove(&head, "upwards");
    record_put_text(&head, "root", "terms");
    point_list zero = {.n = p->n};
    const bool ok =
        records_add(&p->records, head, err) && solutions_best_value(p, &summary.value, err) &&
        (!isnan(summary.value) ||
         (points_add(&zero, NULL, err) && solutions_add_best(p, &zero, TOOL, &summary.value, err)));
    points_free(&zero);
    if (!ok)
        return false;
    record r = proof_result(&summary, &run->watch);
    record_put_int(&r, "nodes", 0);
    record_put_text(&r, "proof", "terms");
    return proof_add(p, &summary, r, run->timings ? &run->watch : NULL, err) &&
           (keeper == NULL || keeper->keep(p, CHECKPOINT_AT_END, err));
}
