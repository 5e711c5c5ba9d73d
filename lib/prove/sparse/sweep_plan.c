#include "prove/sparse/sweep_plan.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <string.h>

enum { UNPLACED = UINT8_MAX, UNREACHED = -1, LABELLINGS = 3 };

/* What a level and a further vertex in the front weigh. The first rule finishes each level before
 * the next, and the last keeps the front small for as long as it can. */
typedef struct {
    int64_t level, growth;
} greedy_rule;

static const greedy_rule rules[] = {{INT64_C(2) * MAX_FRONT, 1}, {1, 1}, {1, 4}};

typedef struct {
    const spin_graph *graph;
    int32_t most_places;
    int64_t most_entries;
    int32_t *queue, *level; /* the vertices by component and level, and then the hubs */
    int32_t *ends;          /* of each component in the queue */
    int32_t components;
    int32_t *unplaced; /* neighbours of each vertex that have not been in the front */
    int32_t front[MAX_FRONT + 1];
    uint32_t taken; /* a bit for each place */
    sweep_plan trial;
} planner;

/* It stays in the front to the end, and brings its neighbours no nearer to each other. */
static bool is_hub(const planner *p, int32_t v)
{
    return graph_degree(p->graph, v) > MAX_FRONT;
}

/* Breadth-first from queue[first] to queue[end - 1]. Returns the end of all that it reaches. */
static int32_t label_from(const planner *p, int32_t first, int32_t end)
{
    const spin_graph *const g = p->graph;
    for (int32_t at = first; at < end; at++)
        p->level[p->queue[at]] = first;
    for (int32_t at = first; at < end; at++) {
        EACH_EDGE (k, g, p->queue[at]) {
            const int32_t u = g->column[k];
            if (p->level[u] == UNREACHED && !is_hub(p, u)) {
                p->level[u] = p->level[p->queue[at]] + 1;
                p->queue[end++] = u;
            }
        }
    }
    return end;
}

static void find_components(planner *p)
{
    const int32_t m = p->graph->m;
    int32_t end = 0;
    for (int32_t v = 0; v < m; v++)
        p->level[v] = UNREACHED;
    for (int32_t v = 0; v < m; v++) {
        if (p->level[v] != UNREACHED || is_hub(p, v))
            continue;
        p->queue[end] = v;
        end = label_from(p, end, end + 1);
        p->ends[p->components++] = end;
    }
    for (int32_t v = 0; v < m; v++) {
        if (is_hub(p, v)) {
            p->level[v] = m + 4 * MAX_FRONT;
            p->queue[end++] = v;
        }
    }
}

/* Labels each component again from its far end: one vertex, or the whole last level. Levels from a
 * vertex are wide near it and straighten out, so those from the last one are narrow throughout. */
static void reverse_levels(const planner *p, bool whole_level)
{
    for (int32_t c = 0; c < p->components; c++) {
        const int32_t first = c > 0 ? p->ends[c - 1] : 0, end = p->ends[c];
        int32_t from = end - 1;
        while (whole_level && from > first &&
               p->level[p->queue[from - 1]] == p->level[p->queue[from]])
            from--;
        for (int32_t at = first; at < end; at++)
            p->level[p->queue[at]] = UNREACHED;
        memmove(p->queue + first, p->queue + from, (size_t)(end - from) * sizeof *p->queue);
        label_from(p, first, first + end - from);
    }
}

static int64_t cost_of(const planner *p, greedy_rule rule, int32_t v)
{
    const int32_t growth = p->unplaced[v] - (p->trial.place[v] != UNPLACED);
    return rule.level * p->level[v] + rule.growth * growth;
}

/* Among the front, its neighbours and the first vertex that is left. */
static int32_t choose_vertex(const planner *p, greedy_rule rule, int32_t first)
{
    const spin_graph *const g = p->graph;
    int32_t best = first;
    for (uint32_t rest = p->taken; rest != 0; rest &= rest - 1) {
        const int32_t v = p->front[__builtin_ctz(rest)];
        best = cost_of(p, rule, v) < cost_of(p, rule, best) ? v : best;
        if (is_hub(p, v))
            continue;
        EACH_EDGE (k, g, v)
            if (p->trial.place[g->column[k]] == UNPLACED &&
                cost_of(p, rule, g->column[k]) < cost_of(p, rule, best))
                best = g->column[k];
    }
    return best;
}

/* Gives it the lowest vacant place, and is false if there is none. */
static bool place_vertex(planner *p, int32_t v)
{
    const int32_t place = __builtin_ctz(~p->taken);
    if (place >= p->most_places)
        return false;
    p->taken |= 1U << place;
    p->front[place] = v;
    p->trial.place[v] = (uint8_t)place;
    EACH_EDGE (k, p->graph, v)
        p->unplaced[p->graph->column[k]]--;
    return true;
}

static bool take_step(planner *p, int32_t v, sweep_step *step)
{
    const spin_graph *const g = p->graph;
    const uint8_t *const place = p->trial.place;
    if (place[v] == UNPLACED && !place_vertex(p, v))
        return false;
    *step = (sweep_step){.vertex = v, .heir = -1};
    const uint32_t own = 1U << place[v];
    EACH_EDGE (k, g, v) {
        const int32_t u = g->column[k];
        if (place[u] != UNPLACED)
            continue;
        if (p->unplaced[v] == 1)
            p->taken &= ~own;
        if (!place_vertex(p, u))
            return false;
        step->heir = place[u] == place[v] ? u : -1;
    }
    step->places = 32 - __builtin_clz(p->taken | own);
    if (step->heir < 0)
        p->taken &= ~own;
    return true;
}

/* Sets `fits` if the trial then is a whole order. */
static bool try_rule(planner *p, greedy_rule rule, bool *fits, error *err)
{
    const spin_graph *const g = p->graph;
    sweep_plan *const trial = &p->trial;
    for (int32_t v = 0; v < g->m; v++) {
        p->unplaced[v] = (int32_t)graph_degree(g, v);
        trial->place[v] = UNPLACED;
        trial->position[v] = g->m;
    }
    p->taken = 0;
    trial->places = 0;
    trial->entries = 0;
    *fits = false;
    for (int32_t t = 0, first = 0; t < g->m; t++) {
        while (trial->position[p->queue[first]] < t)
            first++;
        const int32_t v = choose_vertex(p, rule, p->queue[first]);
        if (!take_step(p, v, &trial->steps[t]))
            return true;
        trial->position[v] = t;
        trial->places = (int32_t)max64(trial->places, trial->steps[t].places);
        trial->entries += (INT64_C(1) << trial->steps[t].places) / 2;
        if (trial->entries > p->most_entries)
            return true;
        if (!cancel_point(MAX_FRONT, err))
            return false;
    }
    *fits = true;
    return true;
}

static bool plan_allocate(sweep_plan *plan, int32_t m, error *err)
{
    return NEW(plan->steps, m, err) && NEW(plan->position, m, err) && NEW(plan->place, m, err);
}

static bool try_rules(planner *p, sweep_plan *best, error *err)
{
    for (size_t k = 0; k < COUNT_OF(rules); k++) {
        bool fits = false;
        if (p->trial.steps == NULL && !plan_allocate(&p->trial, p->graph->m, err))
            return false;
        if (!try_rule(p, rules[k], &fits, err))
            return false;
        if (fits) {
            const sweep_plan worse = *best;
            *best = p->trial;
            p->trial = worse;
            p->most_entries = best->entries - 1;
        }
    }
    return true;
}

bool sweep_plan_find(const spin_graph *g, int32_t most_places, int64_t most_entries,
                     sweep_plan *plan, error *err)
{
    assert(most_places <= MAX_FRONT);
    *plan = (sweep_plan){0};
    /* Each edge joins a vertex to the front that it leaves behind. */
    if ((int64_t)graph_arcs(g) > INT64_C(2) * most_places * g->m)
        return true;
    planner p = {.graph = g, .most_places = most_places, .most_entries = most_entries};
    bool ok = NEW(p.queue, g->m, err) && NEW(p.level, g->m, err) && NEW(p.ends, g->m, err) &&
              NEW(p.unplaced, g->m, err);
    if (ok)
        find_components(&p);
    for (int32_t k = 0; ok && k < LABELLINGS; k++) {
        reverse_levels(&p, k > 0);
        ok = cancel_point(graph_arcs(g), err) && try_rules(&p, plan, err);
    }
    sweep_plan_free(&p.trial);
    free(p.queue);
    free(p.level);
    free(p.ends);
    free(p.unplaced);
    return ok;
}

void sweep_plan_free(sweep_plan *plan)
{
    free(plan->steps);
    free(plan->position);
    free(plan->place);
    *plan = (sweep_plan){0};
}
