#include "prove/certify/rows_node.h"

#include "core/base/memory.h"
#include "prove/bnb/row_bounds.h"
#include "prove/bnb/without_rows.h"
#include "prove/certify/linear_node.h"
#include "prove/certify/multipliers.h"
#include "prove/certify/search_steps.h"
#include "verify/checker/leaves.h"

/* A price of p adds 2 p times the slack of the row's upper limit, or below 0 of its lower one. */
static bool certify_priced(subproblem *s, const int64_t *prices, relaxation *r, error *err)
{
    certified_node *const n = (certified_node *)s->witness;
    const constrained_model *const m = s->visit->rows;
    text items = {0};
    if (!NEW(n->prices.items, m->rows.count, err))
        return false;
    for (size_t row = 0; row < m->rows.count; row++)
        n->prices.items[n->prices.count++] =
            (slack_product){SLACK_ONE, slack_of_row(m, row, prices[row] > 0 ? SIDE_HIGH : SIDE_LOW),
                            2 * (double)abs64(prices[row])};
    /* The checker rounds to a value of the objective, and not of the priced graph. */
    s->values = graph_lattice(s->visit->whole);
    write_termwise(n, &n->prices, false, &items);
    node_try_leaf(n, "terms", leaf_terms, &items);
    text_free(&items);
    const bool ok = !graph_has_pairs(&s->graph) || bound_semidefinitely(s, r, err);
    free(n->prices.items);
    n->prices = (product_list){0};
    return ok;
}

/* A row of the piece that lets no two of the branch's variables be 1, or -1. */
static int32_t group_row(const certified_node *n, const row_branch *branch)
{
    const piece *const p = &n->derivation.piece;
    EACH_ROW_OF (e, n->subproblem->visit->rows, branch->vertices[0] - 1) {
        const int32_t row = piece_row_of(n->part, e->index, e->a > 0 ? SIDE_HIGH : SIDE_LOW);
        const wide most = row_most(p, row);
        bool all = true;
        for (int32_t k = 0; all && k < branch->count; k++) {
            const int32_t v = literal_vertex(n->derivation.image[branch->vertices[k]]);
            all = v != 0 && most + 4 * row_weight(p, row, v) < 0;
        }
        if (all)
            return row;
    }
    return -1;
}

/* The free variable with most weight in the objective and the rows, or 0. */
static int32_t heaviest_vertex(const certified_node *n)
{
    const visit *const v = n->subproblem->visit;
    int32_t chosen = 0;
    double most = 0;
    for (int32_t k = 1; k < v->whole->m; k++) {
        const size_t rows = v->rows->start[k] - v->rows->start[k - 1];
        const double weight = (double)(graph_row_size(v->whole, k) + 1) * (double)(rows + 1);
        if (literal_vertex(n->derivation.image[k]) != 0 && weight > most) {
            chosen = k;
            most = weight;
        }
    }
    return chosen;
}

/* The children get only the bound and the ties that are written down. */
static bool certify_branch(subproblem *s, const row_branch *branch, error *err)
{
    certified_node *const n = (certified_node *)s->witness;
    const literal *const image = n->derivation.image;
    const int32_t row = branch->count > 1 ? group_row(n, branch) : -1;
    s->visit->bound = max64(s->visit->bound, n->proven);
    node_follow_ties(n);
    if (row < 0) {
        int32_t vertex = branch->vertices[0];
        vertex = literal_vertex(image[vertex]) != 0 ? vertex : heaviest_vertex(n);
        node_write_branch(n, 0, literal_vertex(image[vertex]));
        return branch_apply(s, &(row_branch){.vertices = &vertex, .count = 1}, err);
    }
    text *const script = node_start_branch(n, "group");
    script_put(script, ",", row);
    for (int32_t k = 0; k < branch->count; k++)
        script_put(script, k == 0 || k == branch->split ? "," : ":",
                   literal_vertex(image[branch->vertices[k]]));
    return branch_apply(s, branch, err);
}

/* A point that the rounding of a row lets through may keep the bound above the incumbent. */
static bool bound_single_point(certified_node *n, error *err)
{
    n->subproblem->visit->outcome = VISIT_CLOSED;
    return node_bound_termwise(n, err);
}

bool certify_with_rows(certified_node *n, relaxation *r, error *err)
{
    static const row_steps steps = {.search = certify_search,
                                    .bound_linearly = certify_linearly,
                                    .bound_priced = certify_priced,
                                    .take_terms = certify_terms,
                                    .branch = certify_branch};
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    n->witness.rows = &steps;
    v->prepared = n->part->prepared;
    const bool ok = n->part->plain->examine(s, r, err);
    const bool claims_closed = ok && v->outcome != VISIT_BRANCHED && subproblem_is_closed(s);
    v->bound = max64(v->bound, n->proven);
    if (!claims_closed || subproblem_is_closed(s))
        return ok;
    /* What closed it could not be written down, so its children get another try. */
    int32_t vertex = heaviest_vertex(n);
    free(s->warm_start);
    s->warm_start = NULL;
    return vertex == 0 ? bound_single_point(n, err)
                       : certify_branch(s, &(row_branch){.vertices = &vertex, .count = 1}, err);
}
