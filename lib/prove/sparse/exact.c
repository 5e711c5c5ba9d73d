#include "prove/sparse/exact.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/sparse/max_sum.h"

#include <math.h>

/* Bytes of a memory cap. */
enum { CAP_PER_ENTRY = 128 };

static bool plan_tree(exact_plan *plan, double work, bool *fits, error *err)
{
    const spin_graph *const g = plan->graph;
    const double room = fmin((double)threshold(ELIMINATION_ENTRIES), memory_cap() / CAP_PER_ENTRY);
    subgraph all = {.graph = g, .count = g->m};
    bool ok = NEW(all.members, g->m, err) && NEW(all.place, g->m, err);
    for (int32_t i = 0; ok && i < g->m; i++)
        all.members[i] = i;
    ok = ok && buckets_plan(&all, (int64_t)fmin(work, room), &plan->tree, fits, err);
    free(all.members);
    free(all.place);
    return ok;
}

bool exact_open(exact_plan *plan, const spin_graph *g, double work, error *err)
{
    *plan = (exact_plan){.graph = g};
    sweep *const s = &plan->sweep;
    if (!sweep_open(s, g, (int64_t)(work * SWEEP_BYTES_PER_ENTRY), err))
        return false;
    if (sweep_fits(s))
        work = (double)s->plan.entries * (double)s->kernel->bytes / SWEEP_BYTES_PER_ENTRY;
    if (!plan_tree(plan, work, &plan->fits, err))
        return false;
    if (plan->fits)
        sweep_close(s);
    plan->fits |= sweep_fits(s);
    return true;
}

void exact_close(exact_plan *plan)
{
    sweep_close(&plan->sweep);
    buckets_free(&plan->tree);
}

static bool solve_tree(const exact_plan *plan, int64_t *maximum, spin *best, error *err)
{
    const spin_graph *const g = plan->graph;
    max_sum work = {0};
    int64_t *weights = NULL;
    int32_t *place = NULL;
    bool ok = NEW(weights, plan->tree.slots, err) && NEW(place, g->m, err);
    if (ok)
        buckets_load(&plan->tree, g, place, weights);
    ok = ok && max_sum_solve(&work, &plan->tree, weights, maximum, err);
    if (ok) {
        *maximum += g->constant;
        best[0] = 1;
        for (int32_t v = 1; v < g->m; v++)
            max_sum_choose(&work, &plan->tree, &plan->tree.buckets[v], weights, best);
        ok = GUARD(graph_value(g, best) == *maximum, err);
    }
    free(weights);
    free(place);
    max_sum_free(&work);
    return ok;
}

bool exact_solve(const exact_plan *plan, int64_t known, int64_t *maximum, spin *best, error *err)
{
    assert(plan->fits);
    return sweep_fits(&plan->sweep) ? sweep_solve(&plan->sweep, known, maximum, best, err)
                                    : solve_tree(plan, maximum, best, err);
}
