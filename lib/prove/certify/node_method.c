#include "prove/certify/node_method.h"

#include "core/base/memory.h"
#include "prove/bnb/without_rows.h"
#include "prove/certify/multipliers.h"
#include "prove/certify/penalty_steps.h"
#include "prove/certify/region_steps.h"
#include "prove/certify/rows_node.h"

static bool open_derivation(certified_node *n, error *err)
{
    const subproblem *const s = n->subproblem;
    if (n->part->kind == PART_PENALISED)
        tie_slack_bits(n->part, s->ties);
    const int32_t m = ties_number(s->ties, s->visit->whole->m, s->image, s->vertices);
    return derivation_open(&n->derivation, n->part->piece, s->image, m, err);
}

static bool reduce(witness *w, error *err)
{
    certified_node *const n = (certified_node *)w;
    for (bool changed = true; changed;)
        if (!derivation_reduce(&n->derivation, FOLLOW_ANY, &changed, err))
            return false;
    return node_follow_derivation(n, err);
}

static void enumerate(certified_node *n)
{
    subproblem *const s = n->subproblem;
    const int64_t value = graph_enumerate(&s->graph, s->spins);
    node_take_leaf(n, "enumerate", span_of(""), value);
    subproblem_offer(s, value);
}

static bool examine_graph(certified_node *n, relaxation *r, error *err)
{
    subproblem *const s = n->subproblem;
    if (!bound_semidefinitely(s, r, err))
        return false;
    if (subproblem_is_closed(s) || s->warm_start == NULL)
        return true;
    node_write_branch(n, s->first, s->second);
    return subproblem_branch(s, err);
}

static bool examine_sparse_graph(certified_node *n, relaxation *r, error *err)
{
    subproblem *const s = n->subproblem;
    const bool ok = n->part->plain->examine(s, r, err);
    if (ok && s->visit->outcome == VISIT_BRANCHED)
        node_write_branch(n, s->first, s->second);
    return ok;
}

static bool bound_and_branch(certified_node *n, relaxation *r, error *err)
{
    subproblem *const s = n->subproblem;
    if (!reduce(&n->witness, err))
        return false;
    const bool leaf = s->graph.m <= s->visit->rules->leaf_size;
    const bool sparse = n->part->kind == PART_SPARSE;
    /* Beside a semidefinite bound, it is worth its time only at the root. */
    if ((leaf || sparse || s->visit->node->warm_start == NULL) && !node_bound_termwise(n, err))
        return false;
    if (leaf && !subproblem_is_closed(s))
        enumerate(n);
    if (subproblem_is_closed(s))
        return true;
    return sparse ? examine_sparse_graph(n, r, err) : examine_graph(n, r, err);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    certified_node n = {.witness = {.take = take_matrix,
                                    .take_regions = take_regions,
                                    .take_ties = take_ties,
                                    .reduce = reduce},
                        .subproblem = s,
                        .part = s->visit->prepared,
                        .proven = s->visit->node->bound};
    if (!NEW(n.scripts, 1, err))
        return false;
    s->visit->scripts = n.scripts;
    s->witness = &n.witness;
    const bool rows = n.part->kind == PART_WITH_ROWS || n.part->kind == PART_PENALISED;
    const bool ok = open_derivation(&n, err) &&
                    (rows ? certify_with_rows(&n, r, err) : bound_and_branch(&n, r, err));
    s->witness = NULL;
    derivation_close(&n.derivation);
    return ok;
}

static void release(void *prepared)
{
    (void)prepared;
}

const node_method method_certified = {.keeps_nodes = true, .examine = examine, .release = release};
