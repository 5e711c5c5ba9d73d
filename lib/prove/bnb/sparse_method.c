#include "prove/bnb/sparse_method.h"

#include "core/base/cancel.h"
#include "core/base/threshold.h"
#include "prove/bnb/by_regions.h"
#include "prove/bnb/packing.h"
#include "prove/bnb/without_rows.h"
#include "prove/sparse/region_bound.h"
#include "prove/spin/heuristic.h"

#include <math.h>

enum {
    /* For a large part. Nearly all of the bound comes from the first. */
    UNASKED_NODES = 4,
    /* In denser graphs the regions are too small. */
    MOST_MEAN_DEGREE = 10,
};

/* With this locality, regions beat the semidefinite bound: planar lattices and Chimera graphs have
 * it. The lower one, that of cubic lattices, is enough where dense nodes take many seconds. */
#define HIGH_LOCALITY 0.63
#define LOW_LOCALITY 0.4
/* Of the default search effort. Margins force ties only against a very good incumbent. */
#define GUESS_EFFORT 2

bool eliminate_if_cheap(const spin_graph *g, const monitor *watch, spin *best, bool *proven,
                        error *err)
{
    const double dense_work = 2 * (double)g->m * g->m * g->m;
    const int64_t entries = (int64_t)fmin(dense_work, (double)elimination_entries());
    int64_t maximum = 0;
    cancel_scope scope;
    cancel_open(&scope, watch);
    return cancel_close(&scope, graph_eliminate(g, entries, proven, &maximum, best, err));
}

static int64_t node_budget(const part_model *part, bool asked)
{
    if (part->graph->m > MAX_REGION_VERTICES)
        return 0;
    return asked || part->graph->m <= threshold(LARGE_PART) ? UNLIMITED_NODES : UNASKED_NODES;
}

static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    return graph_heuristic(part->graph, fmax(effort, GUESS_EFFORT), budget, s, err);
}

static const spin_graph *relaxed_graph(const part_model *part)
{
    return part->graph;
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    return method_without_rows.looks_hopeless(part, progress);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    (void)r;
    return examine_by_regions(s, err);
}

static const node_method method_by_regions = {
    .enumerates = true,
    .node_budget = node_budget,
    .guess = guess,
    .solve_outright = solve_packing,
    .relaxed_graph = relaxed_graph,
    .examine = examine,
    .looks_hopeless = looks_hopeless,
};

const node_method *sparse_method_for(const spin_graph *g, node_bound wanted)
{
    if (wanted != NODE_BOUND_AUTO)
        return wanted == NODE_BOUND_REGIONS ? &method_by_regions : NULL;
    const size_t arcs = graph_arcs(g) - 2 * graph_degree(g, 0);
    if (g->m < threshold(REGIONS_PART) || g->m > MAX_REGION_VERTICES ||
        arcs > (size_t)g->m * MOST_MEAN_DEGREE)
        return NULL;
    double locality = 0;
    error ignored; /* without memory for a sample, the next step fails and says so */
    if (!regions_locality(g, threshold(REGION_ENTRIES), &locality, &ignored))
        return NULL;
    const double needed = g->m > threshold(TREE_PART) / 2 ? LOW_LOCALITY : HIGH_LOCALITY;
    return locality >= needed ? &method_by_regions : NULL;
}
