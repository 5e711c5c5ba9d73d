#include "prove/certify/linear_node.h"

#include "core/base/memory.h"
#include "prove/bnb/depth_first.h"
#include "prove/bnb/linear_bound.h"
#include "prove/certify/multipliers.h"
#include "verify/checker/leaves.h"

/* Appends the vertices whose other value cannot beat the incumbent, but for those of the branch. */
static void list_fixed(const certified_node *n, reduced_costs *costs, const row_branch *branch,
                       text *items)
{
    const subproblem *const s = n->subproblem;
    const wide beating = lattice_floor(s->values, s->visit->incumbent) + s->values.step;
    for (int32_t k = 0; k < branch->count; k++)
        costs->gains[literal_vertex(s->image[branch->vertices[k]])] = 0;
    for (int32_t v = 1; v < s->graph.m; v++)
        if (costs->gains[v] != 0 &&
            (costs->total - wide_abs(costs->gains[v])) >> costs->shift < beating)
            script_put(items, ",v", v);
}

static bool fix_by_reduced_costs(certified_node *n, const row_branch *branch, text *items,
                                 error *err)
{
    const size_t length = items->length;
    span rest = text_span(items);
    reduced_costs costs = {0};
    const bool ok = read_reduced_costs(&n->derivation.piece, &rest, &costs, err);
    if (ok)
        list_fixed(n, &costs, branch, items);
    free(costs.gains);
    if (!ok || !text_check(items, err))
        return false;
    return items->length == length ||
           (derivation_apply(&n->derivation, "fix", step_fix, text_span(items), err) &&
            node_follow_derivation(n, err));
}

bool certify_terms(subproblem *s, const product_list *products, const row_branch *kept, error *err)
{
    certified_node *const n = (certified_node *)s->witness;
    text items = {0};
    write_termwise(n, products, false, &items);
    const bool fixes = node_try_leaf(n, "terms", leaf_terms, &items) && !subproblem_is_closed(s) &&
                       n->derivation.script.length + items.length < MOST_SCRIPT_BYTES / 2;
    const bool ok = !fixes || fix_by_reduced_costs(n, kept, &items, err);
    text_free(&items);
    return ok;
}

static bool use_outcome(certified_node *n, const linear_relaxation *l, const lp_outcome *outcome,
                        row_branch *branch, double *fractional, error *err)
{
    subproblem *const s = n->subproblem;
    const bool ray = outcome->status == LP_INFEASIBLE;
    product_list products = {0};
    text items = {0};
    bool ok = linear_products(l, outcome->y, &products, err);
    write_termwise(n, &products, ray, &items);
    const bool accepted =
        node_try_leaf(n, ray ? "empty" : "terms", ray ? leaf_empty : leaf_terms, &items);
    if (ok && !subproblem_is_closed(s) && outcome->status == LP_OPTIMAL) {
        ok = !s->visit->rules->heuristics || depth_first_dive(s, outcome->point, err);
        ok = ok && linear_choose_branch(s, l, outcome->point, branch, fractional, err);
    }
    if (ok && accepted && !subproblem_is_closed(s))
        ok = fix_by_reduced_costs(n, branch, &items, err);
    free(products.items);
    text_free(&items);
    return ok;
}

bool certify_linearly(subproblem *s, const linear_relaxation *l, row_branch *branch,
                      double *fractional, error *err)
{
    certified_node *const n = (certified_node *)s->witness;
    lp_solver *lp = NULL;
    lp_outcome outcome;
    bool ok = linear_open(l, &lp, err) && linear_solve_node(s, l, lp, &outcome, err) &&
              use_outcome(n, l, &outcome, branch, fractional, err);
    if (ok && !subproblem_is_closed(s)) {
        const linear_program *const program = lp_program(lp);
        const size_t bytes = (size_t)program->columns + (size_t)program->row_count;
        ok = subproblem_keep_warm_start(s, 0, 0, bytes, err) &&
             lp_get_basis(lp, s->warm_start->extra, err);
    }
    lp_close(lp);
    return ok;
}
