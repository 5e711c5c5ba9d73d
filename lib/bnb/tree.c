#include "bnb/tree.h"

#include "base/memory.h"
#include "base/relay.h"

#include <string.h>

/* Nodes take very different times, and their results are merged in order. */
enum { LEAD = 16 };

bool tree_init(tree *t, size_t most_bytes, error *err)
{
    const size_t m = (size_t)t->graph.m;
    t->open =
        (frontier){.node_bytes = sizeof(node) + m * sizeof(literal) + 64, .most_bytes = most_bytes};
    t->closed = INT64_MIN;
    if (!NEW(t->best, m, err) || (t->rows != NULL && !NEW(t->bits, bits_words(t->graph.m), err)))
        return false;
    memset(t->best, -1, m);
    t->best[0] = 1;
    t->incumbent = INT64_MIN;
    if (t->rows != NULL)
        t->incumbent = lattice_floor(graph_lattice(&t->graph),
                                     2 * t->graph.constant - graph_ceiling(&t->graph) - 1);
    tree_offer(t, t->best);
    return true;
}

void tree_free(tree *t)
{
    graph_free(&t->graph);
    free(t->best);
    free(t->bits);
    frontier_free(&t->open);
}

bool tree_plant(tree *t, error *err)
{
    node *const root = node_new(t->graph.m, graph_ceiling(&t->graph), err);
    return root != NULL && frontier_add(&t->open, root, err);
}

void tree_close(tree *t, int64_t bound)
{
    t->closed = bound;
    frontier_free(&t->open);
}

void tree_offer(tree *t, const spin *s)
{
    const int64_t value = graph_value(&t->graph, s);
    if (value <= t->incumbent)
        return;
    for (int32_t i = 1; t->rows != NULL && i < t->graph.m; i++)
        bits_put(t->bits, i - 1, s[i] == s[0]);
    if (t->rows != NULL && !factored_allows(t->rows, t->bits))
        return;
    t->found = true;
    t->incumbent = value;
    for (int32_t i = 0; i < t->graph.m; i++)
        t->best[i] = (spin)(s[0] * s[i]);
}

int64_t tree_bound(const tree *t)
{
    return max64(max64(t->incumbent, t->closed), frontier_bound(&t->open));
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
            t->closed = max64(t->closed, n->bound);
            node_free(n);
            continue;
        }
        s->visits[slot] = (visit){
            .whole = &t->graph,
            .rules = &plan->rules,
            .node = n,
            .incumbent = t->incumbent,
            .allowance = plan->allowance,
            .random = rng_split(&plan->random),
            .point = s->points + (size_t)slot * (size_t)t->graph.m,
        };
        s->under_way++;
        return true;
    }
    return false;
}

static void run_visit(void *context, int32_t slot, int32_t worker)
{
    const search *const s = context;
    visit_node(&s->visits[slot], &s->workspaces[worker]);
}

static void reopen(search *s, node *n)
{
    if (n != NULL && s->ok)
        s->ok = frontier_add(&s->tree->open, n, s->err);
    else
        node_free(n);
}

static bool merge_visit(void *context, int32_t slot)
{
    search *const s = context;
    tree *const t = s->tree;
    visit *const v = &s->visits[slot];
    s->under_way--;
    if (v->failed && s->ok) {
        s->ok = false;
        *s->err = v->err;
    }
    if (v->improved)
        tree_offer(t, v->point);
    v->node->bound = v->bound;
    if (v->outcome == VISIT_CLOSED)
        t->closed = max64(t->closed, v->bound);
    s->plan->nodes += v->outcome != VISIT_STOPPED;
    if (v->outcome == VISIT_STOPPED)
        reopen(s, v->node);
    else
        node_free(v->node);
    v->node = NULL;
    reopen(s, v->children[0]);
    reopen(s, v->children[1]);
    if (s->plan->observe != NULL) {
        int64_t bound = tree_bound(t);
        for (int32_t k = 0; k < RELAY_SLOTS; k++)
            bound = s->visits[k].node != NULL ? max64(bound, s->visits[k].node->bound) : bound;
        s->plan->observe(s->plan, t, bound);
    }
    return true;
}

bool tree_search(tree *t, tree_plan *plan, error *err)
{
    if (frontier_size(&t->open) == 0)
        return true;
    search s = {.tree = t, .plan = plan, .err = err};
    const int32_t threads = (int32_t)clamp64(plan->most_nodes - plan->nodes, 1, plan->threads);
    s.ok = NEW(s.visits, RELAY_SLOTS, err) &&
           NEW(s.points, (size_t)RELAY_SLOTS * (size_t)t->graph.m, err) &&
           NEW(s.workspaces, threads, err);
    relay jobs = {
        .context = &s, .plan = plan_visit, .run = run_visit, .merge = merge_visit, .lead = LEAD};
    if (s.ok)
        relay_run(&jobs, threads);
    for (int32_t k = 0; s.workspaces != NULL && k < threads; k++)
        relaxation_free(&s.workspaces[k]);
    free(s.workspaces);
    free(s.points);
    free(s.visits);
    return s.ok;
}
