#include "prove/bnb/with_rows.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/folded_conflicts.h"
#include "prove/bnb/packing.h"
#include "prove/bnb/row_bounds.h"
#include "prove/spin/model.h"
#include "search/constrained/constrained_search.h"

#include <math.h>

enum {
    /* A large model gets so many nodes unasked, in case its proof is cheap: more if a linear
     * relaxation applies, as its nodes then need no matrix. */
    LINEAR_NODES = 100,
    DENSE_NODES = 4,
    /* The linear nodes together have at most so many variables and row entries. */
    LINEAR_WORK = 4000000,
    TABLE_ENTRIES_PER_ENTRY = 8, /* between groups, so many count as one */
    /* Nodes with rows may be cheap, and their bounds say little of the work that is left. */
    NODES_TO_JUDGE = 2000,
};

static int64_t node_budget(const part_model *part, bool asked)
{
    const int32_t m = part->graph->m;
    const row_relaxations *const relaxations = part->prepared;
    const bool grouped = relaxations != NULL && relaxations->groups.model != NULL;
    const bool linear = grouped || is_nearly_linear(part->graph);
    if (!linear && m > threshold(TREE_PART))
        return 0;
    if (asked || m <= threshold(LARGE_PART))
        return UNLIMITED_NODES;
    const size_t tables = grouped ? relaxations->groups.entry_count / TABLE_ENTRIES_PER_ENTRY : 0;
    if (linear)
        return clamp64(LINEAR_WORK / (m + (int64_t)(part->rows->start[m - 1] + tables)), 1,
                       LINEAR_NODES);
    return m <= threshold(LIFTED_PART) ? DENSE_NODES : 1;
}

static bool prepare(const part_model *part, const monitor *watch, void **prepared, error *err)
{
    row_relaxations *relaxations = NULL;
    if (!NEW(relaxations, 1, err))
        return false;
    *prepared = relaxations;
    return row_relaxations_build(relaxations, part->graph, part->rows, watch, err);
}

static void release(void *prepared)
{
    row_relaxations_free(prepared);
    free(prepared);
}

/* The root's linear relaxation is as good and quicker, and its lifted one is better. */
static const spin_graph *relaxed_graph(const part_model *part)
{
    const row_relaxations *const relaxations = part->prepared;
    const bool lifts = relaxations->liftable && part->graph->m <= threshold(LIFTED_PART);
    return lifts || !graph_has_pairs(part->graph) ? NULL : &relaxations->priced;
}

static bool guess(const part_model *part, double effort, search_budget *budget, spin *s, error *err)
{
    if (part->graph->m <= threshold(CONSTRAINED_GUESS))
        return true;
    point_list starts = {.n = part->graph->m - 1};
    const constrained_task task = {
        .model = part->rows, .count = 1, .distance = 1, .stop_at = NAN, .starts = &starts};
    constrained_outcome outcome = {0};
    budget->moves_left = (int64_t)(effort * (double)constrained_default_moves(&task));
    const bool ok =
        spins_add_point(s, &starts, err) && constrained_search(&task, budget, &outcome, err);
    if (ok)
        spins_from_point(points_at(&outcome.closest, 0), starts.n, s);
    constrained_outcome_free(&outcome);
    points_free(&starts);
    return ok;
}

static bool solve_outright(const part_model *part, bool briefly, const monitor *watch, spin *best,
                           bool *proven, error *err)
{
    if (briefly && !eliminate_with_conflicts(part, watch, best, proven, err))
        return false;
    return *proven || solve_packing(part, briefly, watch, best, proven, err);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    return examine_with_rows(s, s->visit->prepared, r, err);
}

static bool looks_hopeless(const part_model *part, tree_progress progress)
{
    (void)part;
    return progress.nodes == NODES_TO_JUDGE && progress.open > NODES_TO_JUDGE / 2;
}

const node_method method_with_rows = {
    .node_budget = node_budget,
    .prepare = prepare,
    .release = release,
    .guess = guess,
    .solve_outright = solve_outright,
    .relaxed_graph = relaxed_graph,
    .examine = examine,
    .looks_hopeless = looks_hopeless,
};
