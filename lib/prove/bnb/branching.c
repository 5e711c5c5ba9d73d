#include "prove/bnb/branching.h"

#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

/* Values are sorted as whole multiples of this. */
#define VALUE_STEP 1e-6

/* Whether the equation says that exactly one of its free variables is 1. */
static bool is_group(const restriction *r, slack_id s)
{
    const double constant = r->terms[r->start[s]].a;
    bool group =
        slack_is_equation(r->model, s) && slack_length(r, s) >= 2 && fabs(constant) < EXACT_LIMIT;
    EACH_TERM(t, r, s)
    group = group && (t->coordinate == 0 || t->a == -constant);
    return group;
}

static slack_id heaviest_group(const restriction *r, const double *weights, double least)
{
    slack_id chosen = SLACK_ONE;
    for (size_t row = 0; row < r->model->rows.count; row++) {
        const slack_id s = slack_of_row(r->model, row, SIDE_HIGH);
        double weight = 0;
        if (!is_group(r, s))
            continue;
        EACH_TERM(t, r, s)
        weight += t->coordinate != 0 ? weights[t->coordinate] : 0;
        if (weight > least) {
            least = weight;
            chosen = s;
        }
    }
    return chosen;
}

/* Deals the members out, largest value first, to the half that has less so far. */
static bool halve_group(const restriction *r, slack_id group, const double *values,
                        row_branch *branch, error *err)
{
    scored_index *members = NULL;
    if (!NEW(members, slack_length(r, group), err))
        return false;
    branch->count = branch->split = 0;
    EACH_TERM(t, r, group)
    if (t->coordinate != 0)
        members[branch->count++] =
            (scored_index){1 + (int64_t)(values[t->coordinate] / VALUE_STEP), t->coordinate};
    sort_by_score(members, (size_t)branch->count);
    int64_t lead = 0;
    for (int32_t k = 0, last = branch->count - 1; k < branch->count; k++) {
        const bool first_half = lead <= 0;
        branch->vertices[first_half ? branch->split++ : last--] = r->vertices[members[k].index];
        lead += first_half ? members[k].score : -members[k].score;
    }
    free(members);
    assert(branch->split > 0 && branch->split < branch->count);
    return true;
}

bool branch_choose(const restriction *r, const double *values, const double *weights,
                   row_branch *branch, error *err)
{
    assert(r->m > 1);
    int32_t heaviest = 1;
    for (int32_t k = 2; k < r->m; k++)
        heaviest = weights[k] > weights[heaviest] ? k : heaviest;
    const slack_id group = heaviest_group(r, weights, weights[heaviest]);
    if (group != SLACK_ONE)
        return halve_group(r, group, values, branch, err);
    branch->vertices[0] = r->vertices[heaviest];
    branch->count = 1;
    return true;
}

bool branch_apply(subproblem *s, const row_branch *branch, error *err)
{
    /* A bound may have settled one of them since they were chosen. */
    for (int32_t k = 0; k < branch->count; k++) {
        const int32_t vertex = branch->vertices[k];
        assert(vertex > 0 && literal_vertex(s->visit->node->ties[vertex]) == vertex);
        s->ties[vertex] = literal_of(vertex, false);
    }
    if (!subproblem_bear_children(s, err))
        return false;
    node *const *const children = s->visit->children;
    const literal on = literal_of(0, false), off = literal_of(0, true);
    if (branch->count == 1) {
        node_tie(children[0], s->visit->whole->m, on, literal_of(branch->vertices[0], false));
        node_tie(children[1], s->visit->whole->m, off, literal_of(branch->vertices[0], false));
        return true;
    }
    for (int32_t k = 0; k < branch->count; k++)
        node_tie(children[k >= branch->split], s->visit->whole->m, off,
                 literal_of(branch->vertices[k], false));
    return true;
}
