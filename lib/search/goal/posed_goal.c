#include "search/goal/posed_goal.h"

#include "search/goal/resolve.h"
#include "search/qubo/recovered_search.h"
#include "search/tabu/enumerate.h"

#include <math.h>
#include <stdlib.h>

/* Sets `best` to the objective's best value at a feasible solution that came with the problem. */
static bool find_best_given(const search_run *s, size_t which, double *best, error *err)
{
    const problem *const p = s->problem;
    const objective *const o = &p->objectives[which];
    objective_values a;
    const bool ok = problem_evaluate(p, &s->given.points, s->budget.threads, &a, err);
    for (size_t k = 0; ok && k < s->given.points.count; k++) {
        const double value = objective_value_at(&a, which, k);
        if (s->given.items[k].feasible && !((double)o->sense * (value - *best) <= 0))
            *best = value;
    }
    free(a.values);
    return ok && (!isnan(*best) || FAIL_IN(p, NULL, err,
                                           "--best-known found needs a feasible solution in the "
                                           "stream; run qtabu-goal without a goal first"));
}

static bool lay_out(const search_run *s, size_t which, objective_layout *t, error *err)
{
    working_model *const w = &t->model;
    if (!(run_is_constrained(s) ? working_objective : working_build)(s->problem, which, NO_FIXINGS,
                                                                     w, err))
        return false;
    t->built = landscape_build(&w->function, w->n, 1, FIDELITY_EXACT, &t->land, err);
    const bool single = !s->request->joint || s->request->range_count == 1;
    if (!t->built || !single || !run_recovers(s) || run_is_constrained(s) ||
        enumeration_fits(w->n, s->budget.moves_left))
        return t->built;
    return recover_in_time(&w->function, w->n, w->sign, &s->budget, &t->recovered, err);
}

static bool resolve_part(const search_run *s, const goal_range *range, objective_layout *layouts,
                         goal_limits *part, error *err)
{
    const problem *const p = s->problem;
    const search_request *const request = s->request;
    const int32_t k = request->joint ? problem_find_objective(p, range->objective) : 0;
    if (k < 0)
        return FAIL_IN(p, NULL, err,
                       "there is no objective \"%.*s\"; give a name such as \"%s\", or a number "
                       "from 1 to %zu",
                       SPAN_SHOWN(range->objective), p->objectives[0].name, p->objective_count);
    double known = k < request->best_known_count ? request->best_known[k] : NAN;
    if (request->best_found && !find_best_given(s, (size_t)k, &known, err))
        return false;
    if ((range->low.percent || range->high.percent) && isnan(known))
        return FAIL_IN(p, NULL, err, "a percentage of objective %d needs %d values in --best-known",
                       k + 1, k + 1);
    if (!layouts[k].built && !lay_out(s, (size_t)k, &layouts[k], err))
        return false;
    *part = goal_resolve(p, (size_t)k, range, known, request->tolerance);
    return true;
}

static criterion criterion_for(const goal_limits *part, const objective_layout *t)
{
    const form *const f = &t->model.function;
    const score_range scores = goal_scores(part, &t->land.grid, f->offset, t->model.rounding);
    return (criterion){
        .function = f, .land = &t->land, .scores = {scores.low, scores.high}, .weight = 1};
}

/* Along a frontier, each objective is weighed in units of its own typical gain. */
static double frontier_weight(const criterion *c, int32_t part, int32_t step, int32_t steps)
{
    const double fraction = (step + 0.5) / steps, pull = part == 0 ? 1 - fraction : fraction;
    const double typical = c->land->grid.unit * fmax(1, c->land->norm) + c->land->grid.typical;
    return pull * pull / (typical * typical);
}

bool goal_pose(const search_run *s, int32_t which, objective_layout *layouts, posed_goal *g,
               error *err)
{
    const search_request *const request = s->request;
    g->score_goal = (score_goal){.count = request->joint ? request->range_count : 1,
                                 .lexicographic = request->lexicographic};
    for (int32_t k = 0; k < g->score_goal.count; k++) {
        if (!resolve_part(s, &request->ranges[request->joint ? k : which], layouts, &g->parts[k],
                          err))
            return false;
        criterion *const c = &g->score_goal.criteria[k];
        *c = criterion_for(&g->parts[k], &layouts[g->parts[k].objective]);
        g->obstacles[k] = goal_obstacle(s->problem, &g->parts[k]);
        if (request->weight_rows > 0)
            c->weight = request->weights[which][k];
        if (request->frontier > 0)
            c->weight = frontier_weight(c, k, which, request->frontier);
    }
    return true;
}

bool posed_goal_is_met(const posed_goal *g, const objective_values *a, size_t point)
{
    for (int32_t k = 0; k < g->score_goal.count; k++)
        if (!goal_holds(&g->parts[k], objective_value_at(a, g->parts[k].objective, point)))
            return false;
    return true;
}
