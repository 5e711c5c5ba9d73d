#include "prove/certify/node_method.h"

#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "prove/bnb/by_regions.h"
#include "prove/bnb/lifting.h"
#include "prove/bnb/without_rows.h"
#include "prove/certify/linear_node.h"
#include "prove/certify/multipliers.h"
#include "prove/certify/region_steps.h"
#include "verify/checker/leaves.h"

static bool reduce(certified_node *n, error *err)
{
    const subproblem *const s = n->subproblem;
    const visit *const v = s->visit;
    derivation *const d = &n->derivation;
    const int32_t m = ties_number(s->ties, v->whole->m, s->image, s->vertices);
    if (!derivation_open(d, n->part->piece, s->image, m, err))
        return false;
    for (bool changed = true; changed && piece_broken_row(&d->piece) < 0;)
        if (!derivation_reduce(d, v->rows != NULL ? FOLLOW_ZERO : FOLLOW_ANY, &changed, err))
            return false;
    return node_follow_derivation(n, err);
}

static bool enumerate(certified_node *n, error *err)
{
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    const int64_t value = graph_enumerate(&s->graph, s->spins);
    node_take_leaf(n, "enumerate", span_of(""), value);
    subproblem_offer(s, value);
    /* Only a point that the rounding of a row lets through keeps it above the incumbent. */
    v->outcome = VISIT_CLOSED;
    if (v->rows == NULL || value <= v->incumbent)
        return true;
    uint64_t *x = NULL;
    if (!NEW(x, bits_words(v->whole->m), err))
        return false;
    for (int32_t i = 1; i < v->whole->m; i++)
        bits_put(x, i - 1,
                 literal_sign(s->image[i]) * s->spins[literal_vertex(s->image[i])] == s->spins[0]);
    if (constrained_allows(v->rows, x)) {
        graph_expand(s->image, v->whole->m, s->spins, v->point);
        v->incumbent = value;
        v->improved = true;
    }
    free(x);
    return true;
}

static text *start_branch(const certified_node *n, const char *word)
{
    text *const script = &n->scripts->branch;
    text_add_span(script, text_span(&n->derivation.script));
    text_add(script, word);
    return script;
}

static void write_branch(const certified_node *n, int32_t first, int32_t second)
{
    text *const script = start_branch(n, "branch");
    script_put(script, ",", first);
    script_put(script, ":", second);
}

static bool examine_graph(certified_node *n, relaxation *r, error *err)
{
    subproblem *const s = n->subproblem;
    if (!bound_semidefinitely(s, r, err))
        return false;
    if (subproblem_is_closed(s) || s->warm_start == NULL)
        return true;
    write_branch(n, s->first, s->second);
    return subproblem_branch(s, err);
}

static bool examine_sparse_graph(certified_node *n, error *err)
{
    subproblem *const s = n->subproblem;
    text items = {0};
    int64_t maximum = 0;
    bool ok = write_elimination(&s->graph, elimination_entries(), &maximum, s->spins, &items, err);
    if (ok && items.length > 0) {
        subproblem_offer(s, maximum);
        node_take_leaf(n, "regions", text_span(&items), maximum);
    }
    text_free(&items);
    ok = ok && (subproblem_is_closed(s) || examine_by_regions(s, err));
    if (ok && s->visit->outcome == VISIT_BRANCHED)
        write_branch(n, s->first, s->second);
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
            all = most + 4 * row_weight(p, row, v) < 0;
        }
        if (all)
            return row;
    }
    return -1;
}

static bool branch_on_rows(certified_node *n, row_branch *branch, error *err)
{
    const literal *const image = n->derivation.image;
    const int32_t row = branch->count > 1 ? group_row(n, branch) : -1;
    if (row < 0) {
        branch->count = 1;
        write_branch(n, 0, literal_vertex(image[branch->vertices[0]]));
    } else {
        text *const script = start_branch(n, "group");
        script_put(script, ",", row);
        for (int32_t k = 0; k < branch->count; k++)
            script_put(script, k == 0 || k == branch->split ? "," : ":",
                       literal_vertex(image[branch->vertices[k]]));
    }
    return branch_apply(n->subproblem, branch, err);
}

/* Unless a relaxation knows better: the variable with most weight in the objective and the rows. */
static int32_t heaviest_vertex(const subproblem *s)
{
    const size_t *const start = s->visit->rows->start;
    int32_t chosen = 1;
    double most = 0;
    for (int32_t k = 1; k < s->graph.m; k++) {
        const size_t rows = start[s->vertices[k]] - start[s->vertices[k] - 1];
        const double weight = (double)(graph_row_size(&s->graph, k) + 1) * (double)(rows + 1);
        chosen = weight > most ? k : chosen;
        most = weight > most ? weight : most;
    }
    return s->vertices[chosen];
}

static bool examine_rows(certified_node *n, error *err)
{
    subproblem *const s = n->subproblem;
    visit *const v = s->visit;
    const bool linear = n->part->linear.model != NULL;
    row_branch branch = {.count = 1};
    if (!NEW(branch.vertices, v->whole->m, err))
        return false;
    branch.vertices[0] = heaviest_vertex(s);
    bool ok = true;
    if (linear)
        ok = certify_linearly(n, &branch, err);
    else if (s->graph.m <= threshold(LIFTED_PART))
        ok = bound_by_lifting(s, &branch, err);
    if (ok && !subproblem_is_closed(s))
        ok = branch_on_rows(n, &branch, err);
    for (int32_t side = 0; ok && side < 2 && v->outcome == VISIT_BRANCHED; side++)
        v->children[side]->relaxation = linear ? RELAXATION_LINEAR : RELAXATION_LIFTED;
    free(branch.vertices);
    return ok;
}

/* Without multipliers, or with one on a row that every point breaks. */
static bool bound_termwise(certified_node *n, error *err)
{
    const piece *const p = &n->derivation.piece;
    const int32_t broken = piece_broken_row(p);
    text items = {0};
    text_add(&items, ",0");
    if (broken >= 0)
        script_put(&items, ",p1:0:", 2 * p->m + broken);
    const bool accepted = broken >= 0 ? node_try_leaf(n, "empty", leaf_empty, &items)
                                      : node_try_leaf(n, "terms", leaf_terms, &items);
    text_free(&items);
    return accepted || FAIL(err, "out of memory");
}

static bool bound_and_branch(certified_node *n, relaxation *r, error *err)
{
    subproblem *const s = n->subproblem;
    if (!reduce(n, err))
        return false;
    const bool leaf =
        s->graph.m <= s->visit->rules->leaf_size && !piece_has_binding_row(&n->derivation.piece);
    /* Beside a semidefinite bound, it is worth its time only at the root. */
    const bool termwise =
        leaf || s->visit->rows != NULL || n->part->by_regions || s->visit->node->warm_start == NULL;
    if (termwise && !bound_termwise(n, err))
        return false;
    if (subproblem_is_closed(s))
        return true;
    if (leaf)
        return enumerate(n, err);
    if (n->part->by_regions)
        return examine_sparse_graph(n, err);
    return s->visit->rows != NULL ? examine_rows(n, err) : examine_graph(n, r, err);
}

static bool examine(subproblem *s, relaxation *r, error *err)
{
    certified_node n = {
        .witness = {take_matrix, take_split}, .subproblem = s, .part = s->visit->prepared};
    if (!NEW(n.scripts, 1, err))
        return false;
    s->visit->scripts = n.scripts;
    s->witness = &n.witness;
    const bool ok = bound_and_branch(&n, r, err);
    s->witness = NULL;
    derivation_close(&n.derivation);
    return ok;
}

static void release(void *prepared)
{
    (void)prepared;
}

const node_method method_certified = {.keeps_nodes = true, .examine = examine, .release = release};
