#include "prove/bnb/tree.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"

#include <assert.h>
#include <string.h>

/* Nodes take very different times, and their results are merged in order. */
enum { FIRST_IN_FLIGHT = 16 };

/* Deferred nodes may take one part in so many of the memory for open ones. */
enum { DEFERRED_ONE_IN = 8 };

bool tree_init(tree *t, size_t most_bytes, error *err)
{
    const size_t m = (size_t)t->graph.m;
    t->open =
        (frontier){.node_bytes = sizeof(node) + m * sizeof(literal) + 64, .most_bytes = most_bytes};
    t->deferred_bound = INT64_MIN;
    if (!NEW(t->best, m, err) || (t->rows != NULL && !NEW(t->bits, bits_words(t->graph.m), err)))
        return false;
    memset(t->best, -1, m);
    t->best[0] = 1;
    t->incumbent = INT64_MIN;
    if (t->rows != NULL)
        t->incumbent = lattice_floor(graph_lattice(&t->graph),
                                     2 * t->graph.constant - graph_trivial_bound(&t->graph) - 1);
    tree_offer(t, t->best);
    return true;
}

void tree_free(tree *t)
{
    if (t->prepared != NULL)
        t->method->release(t->prepared);
    graph_free(&t->graph);
    free(t->best);
    free(t->bits);
    tree_close(t);
}

bool tree_open_root(tree *t, error *err)
{
    node *const root = node_new(t->graph.m, graph_trivial_bound(&t->graph), err);
    return root != NULL && frontier_add(&t->open, root, err);
}

node *tree_root(const tree *t)
{
    const bool alone = frontier_size(&t->open) == 1 && t->deferred.count == 0;
    node *const n = alone ? frontier_at(&t->open, 0) : NULL;
    return n != NULL && node_is_root(n, t->graph.m) ? n : NULL;
}

void tree_close(tree *t)
{
    frontier_free(&t->open);
    for (size_t k = 0; k < t->deferred.count; k++)
        node_free(t->deferred.items[k]);
    free(t->deferred.items);
    t->deferred = (node_list){0};
    t->deferred_bound = INT64_MIN;
}

void tree_offer(tree *t, const spin *s)
{
    const int64_t value = graph_value(&t->graph, s);
    if (value <= t->incumbent)
        return;
    for (int32_t i = 1; t->rows != NULL && i < t->graph.m; i++)
        bits_put(t->bits, i - 1, s[i] == s[0]);
    if (t->rows != NULL && !constrained_allows(t->rows, t->bits))
        return;
    t->found = true;
    t->incumbent = value;
    for (int32_t i = 0; i < t->graph.m; i++)
        t->best[i] = (spin)(s[0] * s[i]);
}

int64_t tree_bound(const tree *t)
{
    int64_t bound = max64(max64(t->incumbent, t->deferred_bound), frontier_bound(&t->open));
    for (int32_t k = 0; t->visits != NULL && k < JOB_SLOTS; k++)
        bound = t->visits[k].node != NULL ? max64(bound, t->visits[k].node->bound) : bound;
    return bound;
}

const node *tree_next_node(const tree *t, size_t *cursor)
{
    const size_t open = frontier_size(&t->open), resting = open + t->deferred.count;
    while (*cursor < resting + (t->visits != NULL ? JOB_SLOTS : 0)) {
        const size_t k = (*cursor)++;
        const node *const n = k < open      ? frontier_at(&t->open, k)
                              : k < resting ? t->deferred.items[k - open]
                                            : t->visits[k - resting].node;
        if (n != NULL && n->bound > t->incumbent)
            return n;
    }
    return NULL;
}

size_t tree_count_nodes(const tree *t)
{
    size_t count = 0;
    for (size_t cursor = 0; tree_next_node(t, &cursor) != NULL;)
        count++;
    return count;
}

/* When they fill their memory, the last node of the same share gives up its ties and stands for
 * both. A narrower allowance then has more to search again, and misses nothing. */
static bool fold_into_deferred(tree *t, const node *n)
{
    if (t->method->keeps_nodes ||
        t->deferred.count * t->open.node_bytes <= t->open.most_bytes / DEFERRED_ONE_IN)
        return false;
    for (size_t k = t->deferred.count; k-- > 0;) {
        node *const other = t->deferred.items[k];
        if (other->share != n->share)
            continue;
        other->bound = max64(other->bound, n->bound);
        for (int32_t i = 0; i < t->graph.m; i++)
            other->ties[i] = literal_of(i, false);
        return true;
    }
    return false;
}

/* Takes over a node that is within the allowance, and keeps it if it may beat the incumbent. */
static bool set_aside(tree *t, node *n, error *err)
{
    if (n->bound > t->incumbent)
        t->deferred_bound = max64(t->deferred_bound, n->bound);
    if (n->bound <= t->incumbent || fold_into_deferred(t, n)) {
        node_free(n);
        return true;
    }
    node_drop_warm_start(n);
    return node_list_append(&t->deferred, n, err);
}

static bool reopen_deferred(tree *t, int64_t allowance, error *err)
{
    size_t kept = 0;
    bool ok = true;
    t->deferred_bound = INT64_MIN;
    for (size_t k = 0; k < t->deferred.count; k++) {
        node *const n = t->deferred.items[k];
        if (ok && n->bound > t->incumbent + allowance) {
            ok = frontier_add(&t->open, n, err);
        } else {
            t->deferred.items[kept++] = n;
            t->deferred_bound = max64(t->deferred_bound, n->bound);
        }
    }
    t->deferred.count = kept;
    return ok;
}

typedef struct {
    tree *tree;
    tree_plan *plan;
    visit *visits;
    spin *points;
    relaxation *workspaces;
    int64_t under_way;
    bool ok;
    error *err;
} search;

static bool plan_visit(void *context, int32_t slot)
{
    search *const s = context;
    tree *const t = s->tree;
    tree_plan *const plan = s->plan;
    while (s->ok && plan->nodes + s->under_way < plan->most_nodes && frontier_size(&t->open) > 0 &&
           frontier_size(&t->open) + 2 * (size_t)s->under_way < plan->most_open &&
           !monitor_expired(plan->rules.watch)) {
        node *const n = frontier_take(&t->open);
        if (n->bound <= t->incumbent + plan->allowance) {
            s->ok = set_aside(t, n, s->err);
            continue;
        }
        s->visits[slot] = (visit){
            .whole = &t->graph,
            .rows = t->rows,
            .prepared = t->prepared,
            .rules = &plan->rules,
            .node = n,
            .incumbent = t->incumbent,
            .allowance = plan->allowance,
            .lesson = t->lesson,
            .random = rng_split(&plan->random),
            .point = s->points + (size_t)slot * (size_t)t->graph.m,
        };
        s->under_way++;
        return true;
    }
    return false;
}

static void visit_node(visit *v, const node_method *method, relaxation *workspace)
{
    v->outcome = VISIT_STOPPED;
    v->bound = v->node->bound;
    if (monitor_expired(v->rules->watch))
        return;
    subproblem s;
    cancel_scope scope;
    cancel_open(&scope, v->rules->watch);
    const bool whole = subproblem_open(&s, v, &v->err) && method->examine(&s, workspace, &v->err);
    v->failed = !cancel_close(&scope, whole) || (!whole && v->outcome != VISIT_STOPPED);
    if (!whole)
        v->bound = min64(v->bound, v->node->bound);
    else if (v->outcome != VISIT_BRANCHED && subproblem_is_closed(&s))
        v->outcome = VISIT_CLOSED;
    assert(v->bound <= v->node->bound);
    subproblem_close(&s);
}

static void run_visit(void *context, int32_t slot, int32_t worker)
{
    const search *const s = context;
    visit_node(&s->visits[slot], s->tree->method, &s->workspaces[worker]);
}

static void reopen(search *s, node *n)
{
    if (n != NULL && s->ok)
        s->ok = frontier_add(&s->tree->open, n, s->err);
    else
        node_free(n);
}

/* A bound that the visit has lowered holds for the node, so the incumbent cannot refute it. */
static bool guard_visit(const tree *t, const visit *v, error *err)
{
    const bool incumbent_refutes_bound = t->found &&
                                         v->bound < min64(v->node->bound, t->incumbent) &&
                                         node_contains(v->node, t->graph.m, t->best);
    return GUARD(!incumbent_refutes_bound, err);
}

static bool merge_visit(void *context, int32_t slot)
{
    search *const s = context;
    tree *const t = s->tree;
    visit *const v = &s->visits[slot];
    node *const n = v->node;
    assert(n != NULL && s->under_way > 0);
    s->under_way--;
    if (v->failed && s->ok) {
        s->ok = false;
        *s->err = v->err;
    }
    t->lesson = t->lesson.chosen != RELAXATION_UNKNOWN ? t->lesson : v->lesson;
    if (v->improved)
        tree_offer(t, v->point);
    if (s->plan->note != NULL && !s->plan->note(s->plan, v, s->ok ? s->err : &v->err))
        s->ok = false;
    s->ok = s->ok && guard_visit(t, v, s->err);
    n->bound = v->bound;
    v->node = NULL;
    s->plan->nodes += v->outcome != VISIT_STOPPED;
    if (v->outcome == VISIT_STOPPED)
        reopen(s, n);
    else if (v->outcome == VISIT_CLOSED && s->ok)
        s->ok = set_aside(t, n, s->err);
    else
        node_free(n);
    assert(!s->ok || (v->outcome == VISIT_BRANCHED) == (v->children[1] != NULL));
    reopen(s, v->children[0]);
    reopen(s, v->children[1]);
    s->ok = s->ok && s->plan->observe(s->plan, t, s->err);
    return true;
}

bool tree_search(tree *t, tree_plan *plan, error *err)
{
    if (!reopen_deferred(t, plan->allowance, err))
        return false;
    if (frontier_size(&t->open) == 0 || plan->nodes >= plan->most_nodes)
        return true;
    search s = {.tree = t, .plan = plan, .err = err};
    const int32_t threads = (int32_t)clamp64(plan->most_nodes - plan->nodes, 1, plan->threads);
    s.ok = NEW(s.visits, JOB_SLOTS, err) &&
           NEW(s.points, (size_t)JOB_SLOTS * (size_t)t->graph.m, err) &&
           NEW(s.workspaces, threads, err);
    ordered_jobs jobs = {.context = &s,
                         .plan = plan_visit,
                         .run = run_visit,
                         .merge = merge_visit,
                         .in_flight = FIRST_IN_FLIGHT};
    t->visits = s.visits;
    if (s.ok)
        jobs_run(&jobs, threads);
    t->visits = NULL;
    for (int32_t k = 0; s.workspaces != NULL && k < threads; k++)
        relaxation_free(&s.workspaces[k]);
    free(s.workspaces);
    free(s.points);
    free(s.visits);
    return s.ok;
}
