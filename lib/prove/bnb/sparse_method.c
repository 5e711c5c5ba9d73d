#include "prove/bnb/sparse_method.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/by_cycles.h"
#include "prove/bnb/by_regions.h"
#include "prove/bnb/packing.h"
#include "prove/bnb/without_rows.h"
#include "prove/sparse/region_bound.h"
#include "prove/spin/heuristic.h"

#include <math.h>

enum {
    /* For a large part. Nearly all of the bound comes from the first. */
    UNASKED_NODES = 4,
    /* In denser graphs the regions are too small, unless a few edges have most of the weight. */
    MOST_MEAN_DEGREE = 10,
    MOST_UNEVEN_DEGREE = 30,
    UNEVEN_RATIO = 3, /* of the degree to the effective one */
};

/* With this locality, regions beat the semidefinite bound: planar lattices and Chimera graphs have
 * it. The lower one, that of cubic lattices, is enough where dense nodes take many seconds. */
#define HIGH_LOCALITY 0.6
#define LOW_LOCALITY 0.4
/* Cycles give the optimum of a planar graph, and nearly that of a square lattice on a torus, whose
 * degree grows a little with ties. Edges to vertex 0 spoil this, unless few vertices have one. */
#define PLANAR_DEGREE 4.9
#define PLANAR_FIELDS 0.25
/* They also beat the semidefinite bound up to this effective degree, that of a cubic lattice with
 * Gaussian weights, or if reductions leave less than this fraction of the vertices. */
#define CYCLE_DEGREE 4.4
#define REDUCED_FRACTION 0.5
/* Of the default search effort. Margins force ties only against a very good incumbent. */
#define GUESS_EFFORT 2
/* For dynamic programming before there is an incumbent, in the units of sparse/exact.h. */
#define CHEAP_WORK 0x1p28
/* The most of the time left for that, since it gives nothing unless it ends. */
#define CHEAP_FRACTION 0.5

bool solve_if_cheap(const spin_graph *g, const monitor *watch, exact_plan *plan, spin *best,
                    bool *proven, error *err)
{
    const double work = fmin(2 * (double)g->m * g->m * g->m, CHEAP_WORK);
    int64_t maximum = 0;
    const monitor share = monitor_share(watch, CHEAP_FRACTION), alone = monitor_alone(&share);
    cancel_scope scope;
    cancel_open(&scope, &alone);
    const bool whole = exact_open(plan, g, work, err) &&
                       (!plan->fits || exact_solve(plan, INT64_MIN, &maximum, best, err));
    *proven = whole && plan->fits;
    return cancel_close(&scope, whole);
}

bool eliminate_if_cheap(const spin_graph *g, const monitor *watch, spin *best, bool *proven,
                        error *err)
{
    exact_plan plan;
    const bool ok = solve_if_cheap(g, watch, &plan, best, proven, err);
    exact_close(&plan);
    return ok;
}

static int64_t node_budget(const part_model *part, bool asked)
{
    if (part->graph->m > MAX_REGION_VERTICES)
        return 0;
    return asked || part->graph->m <= threshold(LARGE_PART) ? UNLIMITED_NODES : UNASKED_NODES;
}

/* A flip in the core moves whole pieces of the graph. */
static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    reduction r;
    spin *core = NULL;
    bool ok = reduction_build(part->graph, &r, err) && NEW(core, r.core.m, err);
    for (int32_t v = 0; ok && v < r.core.m; v++)
        core[v] = s[r.vertices[v]];
    if (ok && r.core.m > 1)
        ok = graph_heuristic(&r.core, effort, budget, core, err);
    if (ok)
        reduction_expand(&r, core, s);
    reduction_free(&r);
    free(core);
    return ok;
}

static bool guess_hard(const part_model *part, double effort, search_budget *budget, spin *s,
                       error *err)
{
    return guess(part, fmax(effort, GUESS_EFFORT), budget, s, err);
}

static const spin_graph *relaxed_graph(const part_model *part)
{
    return part->graph;
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    return method_without_rows.looks_hopeless(part, progress);
}

static bool examine_regions(subproblem *s, relaxation *r, error *err)
{
    (void)r;
    return examine_by_regions(s, err);
}

static bool examine_cycles(subproblem *s, relaxation *r, error *err)
{
    (void)r;
    return examine_by_cycles(s, err);
}

static const node_method method_by_cycles = {
    .enumerates = true,
    .node_budget = node_budget,
    .guess = guess,
    .solve_outright = solve_packing,
    .relaxed_graph = relaxed_graph,
    .examine = examine_cycles,
    .looks_hopeless = looks_hopeless,
};

static const node_method method_by_regions = {
    .enumerates = true,
    .node_budget = node_budget,
    .guess = guess_hard,
    .solve_outright = solve_packing,
    .relaxed_graph = relaxed_graph,
    .examine = examine_regions,
    .looks_hopeless = looks_hopeless,
};

/* Without the edges to vertex 0. */
static double mean_degree(const spin_graph *g)
{
    return (double)(graph_arcs(g) - 2 * graph_degree(g, 0)) / g->m;
}

/* The mean number of edges that carry a vertex's weight: its participation ratio. */
static double effective_degree(const spin_graph *g)
{
    double sum = 0;
    for (int32_t v = 1; v < g->m; v++) {
        double size = 0, squares = 0;
        EACH_EDGE (k, g, v) {
            const double weight = g->column[k] != 0 ? (double)g->weight[k] : 0;
            size += fabs(weight);
            squares += weight * weight;
        }
        sum += size * size / fmax(squares, 1);
    }
    return sum / g->m;
}

static bool is_narrow(const spin_graph *g, bool *narrow, error *err)
{
    sweep s;
    const bool ok = sweep_open(&s, g, (int64_t)(MOST_EXACT_WORK * SWEEP_BYTES_PER_ENTRY), err);
    *narrow = sweep_fits(&s);
    sweep_close(&s);
    return ok;
}

static bool choose_for_core(const spin_graph *g, const spin_graph *core, const node_method **method,
                            error *err)
{
    double locality = 0;
    bool narrow = false;
    if (!regions_locality(core, threshold(REGION_ENTRIES), &locality, err) ||
        (core->m > threshold(LARGE_PART) && !is_narrow(core, &narrow, err)))
        return false;
    const bool is_thin =
        effective_degree(core) <= CYCLE_DEGREE || core->m < REDUCED_FRACTION * g->m;
    const bool is_flat = mean_degree(core) <= PLANAR_DEGREE &&
                         (double)graph_degree(core, 0) <= PLANAR_FIELDS * core->m;
    if (locality >= HIGH_LOCALITY)
        *method = is_flat ? &method_by_cycles : &method_by_regions;
    else if (is_thin && !narrow)
        *method = &method_by_cycles;
    else if (narrow || (locality >= LOW_LOCALITY && core->m > threshold(TREE_PART) / 2))
        *method = &method_by_regions;
    return true;
}

const node_method *sparse_method_for(const spin_graph *g, const visit_rules *rules)
{
    const node_bound wanted = rules->bound;
    if (wanted == NODE_BOUND_REGIONS || wanted == NODE_BOUND_CYCLES)
        return wanted == NODE_BOUND_REGIONS ? &method_by_regions : &method_by_cycles;
    if (wanted != NODE_BOUND_AUTO || g->m < threshold(REGIONS_PART) || g->m > MAX_REGION_VERTICES ||
        mean_degree(g) > MOST_UNEVEN_DEGREE)
        return NULL;
    if (mean_degree(g) > MOST_MEAN_DEGREE)
        return mean_degree(g) >= UNEVEN_RATIO * effective_degree(g) ? &method_by_regions : NULL;
    const node_method *method = NULL;
    reduction r;
    error ignored; /* without memory for this, the next step fails and says so */
    cancel_scope scope;
    cancel_open(&scope, rules->watch);
    cancel_close(&scope, reduction_build(g, &r, &ignored) &&
                             choose_for_core(g, &r.core, &method, &ignored));
    reduction_free(&r);
    return method;
}
