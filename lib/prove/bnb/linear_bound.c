#include "prove/bnb/linear_bound.h"

#include "core/base/memory.h"
#include "core/model/grid.h"
#include "prove/bnb/depth_first.h"

#include <math.h>

/* A value nearer than this to 0 or 1 is decided. */
#define WHOLE_ENOUGH 1e-6

bool linear_solve_node(const subproblem *s, const linear_relaxation *l, lp_solver *lp,
                       lp_outcome *outcome, error *err)
{
    const visit *const v = s->visit;
    for (int32_t i = 1; i < v->whole->m; i++) {
        const int64_t value = literal_sign(s->image[i]) > 0;
        if (literal_vertex(s->image[i]) == 0)
            lp_set_range(lp, i - 1, value, value);
    }
    if (v->node->relaxation == RELAXATION_LINEAR && v->node->warm_start != NULL &&
        !lp_set_basis(lp, v->node->warm_start->extra, err))
        return false;
    const int64_t closing = lattice_floor(s->values, v->incumbent) + s->values.step - 1;
    const lp_limits limits = {closing - l->constant, linear_iterations(l), v->rules->watch};
    return lp_solve(lp, &limits, outcome, err);
}

static int64_t graph_bound(const subproblem *s, const linear_relaxation *l, int64_t lp_bound)
{
    if (lp_bound >= graph_trivial_bound(s->visit->whole) - l->constant)
        return INT64_MAX;
    return lattice_floor(s->values, l->constant + max64(lp_bound, -2 * SCORE_LIMIT));
}

bool linear_choose_branch(const subproblem *s, const linear_relaxation *l, const double *point,
                          row_branch *branch, double *fractional, error *err)
{
    restriction r = {0};
    double *values = NULL, *weights = NULL, undecided = 0;
    bool ok = NEW(values, s->graph.m, err) && NEW(weights, s->graph.m, err);
    for (int32_t k = 1; ok && k < s->graph.m; k++) {
        const int32_t i = s->vertices[k] - 1;
        values[k] = fmin(fmax(point[i], 0), 1);
        const double doubt = values[k] * (1 - values[k]);
        /* A variable with a large profit, or in many rows, moves the bound most. */
        weights[k] = doubt * (double)(graph_row_size(&s->graph, k) + 1) *
                     (double)(l->model->start[i + 1] - l->model->start[i] + 1);
        undecided += doubt > WHOLE_ENOUGH;
    }
    *fractional = undecided / (s->graph.m - 1);
    if (ok && undecided > 0)
        ok = restriction_build(&r, &s->graph, l->model, s->image, err) &&
             branch_choose(&r, values, weights, branch, err);
    restriction_free(&r);
    free(values);
    free(weights);
    return ok;
}

static void tie_by_reduced_costs(subproblem *s, const linear_relaxation *l,
                                 const linear_program *program, const dual_bound *dual)
{
    const int64_t trivial = graph_trivial_bound(s->visit->whole) - l->constant;
    const int64_t closing =
        lattice_floor(s->values, s->visit->incumbent) + s->values.step - 1 - l->constant;
    for (int32_t k = 1; k < s->graph.m; k++) {
        for (int64_t value = 0; value <= 1; value++) {
            const int64_t bound = dual_bound_given(program, dual, s->vertices[k] - 1, value);
            if (bound <= closing && bound < trivial)
                s->ties[s->vertices[k]] = literal_of(0, value == 1);
        }
    }
}

static bool prepare_branching(subproblem *s, const linear_relaxation *l, lp_solver *lp,
                              const lp_outcome *outcome, row_branch *branch, error *err)
{
    const linear_program *const program = lp_program(lp);
    tie_by_reduced_costs(s, l, program, outcome->dual);
    /* Some variable must stay free. */
    for (int32_t k = 0; k < branch->count; k++)
        s->ties[branch->vertices[k]] = literal_of(branch->vertices[k], false);
    const size_t bytes = (size_t)program->columns + (size_t)program->row_count;
    return subproblem_keep_warm_start(s, 0, 0, bytes, err) &&
           lp_get_basis(lp, s->warm_start->extra, err);
}

static bool use_outcome(subproblem *s, const linear_relaxation *l, const lp_outcome *outcome,
                        row_branch *branch, double *fractional, error *err)
{
    visit *const v = s->visit;
    v->bound = min64(v->bound, graph_bound(s, l, outcome->bound));
    if (subproblem_is_closed(s) || outcome->status != LP_OPTIMAL)
        return true;
    if (v->rules->heuristics && !depth_first_dive(s, outcome->point, err))
        return false;
    return linear_choose_branch(s, l, outcome->point, branch, fractional, err);
}

bool bound_linearly(subproblem *s, const linear_relaxation *l, row_branch *branch,
                    double *fractional, error *err)
{
    lp_solver *lp = NULL;
    lp_outcome outcome;
    bool ok = linear_open(l, &lp, err) && linear_solve_node(s, l, lp, &outcome, err);
    ok = ok && use_outcome(s, l, &outcome, branch, fractional, err);
    if (ok && !subproblem_is_closed(s))
        ok = prepare_branching(s, l, lp, &outcome, branch, err);
    lp_close(lp);
    return ok;
}
