/* The search for goals, one after the other, each with an equal share of what is left. */
#include "goal/session.h"

#include "base/memory.h"
#include "base/number.h"
#include "feasible/hunt.h"
#include "goal/resolve.h"
#include "search/seek.h"

#include <math.h>

typedef struct {
    working_model model;
    landscape land;
    bool built;
} terrain;

typedef struct {
    int64_t id;
    goal_part parts[MAX_CRITERIA];
    aim aim;
    int64_t moves;
    size_t found;
} goal;

/* Sets `best` to the objective's best value at a feasible solution that came with the problem. */
static bool find_best_given(const session *s, size_t which, double *best, error *err)
{
    const problem *const p = s->problem;
    const objective *const o = &p->objectives[which];
    appraisal a;
    const bool ok = problem_appraise(p, &s->given.points, s->effort.threads, &a, err);
    for (size_t k = 0; ok && k < s->given.points.count; k++) {
        const double value = appraisal_value(&a, which, k);
        if (s->given.items[k].feasible && !((double)o->sense * (value - *best) <= 0))
            *best = value;
    }
    free(a.values);
    return ok && (!isnan(*best) || FAIL_IN(p, NULL, err,
                                           "--best-known found needs a feasible solution in the "
                                           "stream; run qtabu-goal without a goal first"));
}

static bool resolve_part(const session *s, const goal_range *range, terrain *terrains,
                         goal_part *part, error *err)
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
    terrain *const t = &terrains[k];
    if (!t->built &&
        !((session_is_factored(s) ? working_objective : working_build)(p, (size_t)k, NO_FIXINGS,
                                                                       &t->model, err) &&
          landscape_build(&t->model.function, t->model.n, 1, FIDELITY_EXACT, &t->land, err)))
        return false;
    t->built = true;
    *part = goal_resolve(range, known, request->tolerance, &t->model.function, &t->land);
    part->objective = k;
    /* Feasible points then have other values in the working model than for the user. */
    if (t->model.residual > 0)
        part->obstacle = OBSTACLE_NONE;
    return true;
}

/* Along a frontier, each objective is weighed in units of its own typical gain. */
static double frontier_weight(const criterion *c, int32_t part, int32_t step, int32_t steps)
{
    const double share = (step + 0.5) / steps, pull = part == 0 ? 1 - share : share;
    const double typical = c->land->grid.unit * fmax(1, c->land->norm) + c->land->grid.typical;
    return pull * pull / (typical * typical);
}

static bool resolve_goal(const session *s, int32_t which, terrain *terrains, goal *g, error *err)
{
    const search_request *const request = s->request;
    g->aim = (aim){.count = request->joint ? request->range_count : 1,
                   .lexicographic = request->lexicographic};
    for (int32_t k = 0; k < g->aim.count; k++) {
        if (!resolve_part(s, &request->ranges[request->joint ? k : which], terrains, &g->parts[k],
                          err))
            return false;
        criterion *const c = &g->aim.criteria[k];
        *c = g->parts[k].criterion;
        if (request->weight_rows > 0)
            c->weight = request->weights[which][k];
        if (request->frontier > 0)
            c->weight = frontier_weight(c, k, which, request->frontier);
    }
    return true;
}

static void explain_obstacle(const session *s, const goal_part *part)
{
    const landscape *const land = part->criterion.land;
    const char *const name = s->problem->name;
    if (part->obstacle == OBSTACLE_DIVISOR)
        s->request->notice("%s: no solution can meet the goal %s: values go in steps of %s (the "
                           "gcd of the coefficients), so the nearest are %.15g and %.15g",
                           name, SHOW(part->lower), SHOW(land->grid.unit),
                           landscape_value(land, part->criterion.scores.high),
                           landscape_value(land, part->criterion.scores.low));
    else
        s->request->notice("%s: no solution can meet the goal %s: the coefficients do not add up "
                           "to that much",
                           name, SHOW(part->criterion.scores.low > 0 ? part->lower : part->upper));
}

static bool meets(const goal *g, const appraisal *a, size_t point)
{
    for (int32_t k = 0; k < g->aim.count; k++)
        if (!goal_part_holds(&g->parts[k],
                             appraisal_value(a, (size_t)g->parts[k].objective, point)))
            return false;
    return true;
}

static bool add_tagged(session *s, const goal *g, const appraisal *a, size_t point, error *err)
{
    const double value = appraisal_value(a, 0, point);
    record r = solution_start(s->problem, a, point, s->request->tool);
    record_put_int(&r, "goal", g->id);
    if (!meets(g, a, point))
        record_put_flag(&r, "met", false);
    if (isnan(s->value) || problem_prefers(s->problem, value, s->value))
        s->value = value;
    return solution_add(s->problem, r, points_at(a->points, point), &s->known, err);
}

static bool add_met(session *s, goal *g, const point_list *met, error *err)
{
    point_list taken = {.n = met->n};
    appraisal a;
    size_t *const order = problem_appraise(s->problem, met, s->effort.threads, &a, err)
                              ? appraisal_order(s->problem, &a, err)
                              : NULL;
    bool ok = order != NULL;
    for (size_t k = 0; ok && k < met->count; k++) {
        const uint64_t *const x = points_at(met, order[k]);
        bool counts = meets(g, &a, order[k]) && problem_feasible(s->problem, x);
        /* Points of an expanded model may differ in their slack bits alone. */
        if (counts && s->problem->constraint_count > 0 && s->request->expanded)
            ok = points_add_apart(&taken, x, s->request->distance, &counts, err);
        g->found += counts;
        ok = ok && (!counts || add_tagged(s, g, &a, order[k], err));
    }
    points_free(&taken);
    free(order);
    free(a.values);
    return ok;
}

/* `closest` is NULL if the goal was met or never sought. */
static bool add_goal_records(session *s, const goal *g, const appraisal *closest, error *err)
{
    for (int32_t k = 0; k < g->aim.count; k++) {
        const goal_part *const part = &g->parts[k];
        record r = record_start("goal");
        record_put_int(&r, "id", g->id);
        record_put_int(&r, "objective", part->objective + 1);
        record_put_number(&r, "lower", part->lower);
        record_put_number(&r, "upper", part->upper);
        record_put_number(&r, "tolerance", part->tolerance);
        if (g->aim.count > 1)
            record_put_number(&r, g->aim.lexicographic ? "priority" : "weight",
                              g->aim.lexicographic ? k + 1 : g->aim.criteria[k].weight);
        record_put_int(&r, "wanted", (int64_t)s->request->count);
        record_put_int(&r, "found", (int64_t)g->found);
        record_put_int(&r, "moves", g->moves);
        if (closest != NULL)
            record_put_number(&r, "closest", appraisal_value(closest, (size_t)part->objective, 0));
        if (part->obstacle != OBSTACLE_NONE)
            record_put_text(&r, "ruled-out", part->obstacle == OBSTACLE_DIVISOR ? "gcd" : "range");
        if (!records_add(&s->problem->records, r, err))
            return false;
    }
    return true;
}

/* Goals on several objectives often conflict, and then the best compromise is the answer. */
static bool add_outcome(session *s, goal *g, const seek_outcome *outcome, error *err)
{
    if (!add_met(s, g, &outcome->met, err))
        return false;
    if (g->found > 0 || !problem_feasible(s->problem, points_at(&outcome->closest, 0)))
        return add_goal_records(s, g, NULL, err);
    appraisal a;
    const bool ok = problem_appraise(s->problem, &outcome->closest, s->effort.threads, &a, err) &&
                    (g->aim.count == 1 || add_tagged(s, g, &a, 0, err)) &&
                    add_goal_records(s, g, &a, err);
    free(a.values);
    return ok;
}

static bool seek_in_rows(session *s, const goal *g, const factored_model *rows, effort *e,
                         seek_outcome *outcome, error *err)
{
    const hunt_task task = {.model = rows,
                            .aim = &g->aim,
                            .count = s->request->count,
                            .distance = s->request->distance,
                            .stop_at = NAN,
                            .starts = &s->given.points};
    if (session_has_default_effort(s))
        e->budget = hunt_default_moves(&task);
    hunt_outcome found;
    const bool ok = hunt(&task, e, &found, err);
    *outcome = (seek_outcome){found.found, found.closest, found.exhaustive};
    s->status = found.exhaustive && !found.any_feasible ? STATUS_INFEASIBLE : s->status;
    return ok;
}

static bool seek_in_model(session *s, const goal *g, const working_model *w, effort *e,
                          seek_outcome *outcome, error *err)
{
    point_list starts = {.n = w->n};
    const seek_task task = {
        .aim = &g->aim,
        .count = s->request->count,
        .distance = s->request->distance,
        .textbook = s->request->textbook,
        .own_optimiser_budget = session_has_default_effort(s),
        .starts = &starts,
    };
    if (task.own_optimiser_budget)
        e->budget = seek_default_moves(&task);
    seek_outcome found = {0};
    const bool ok = working_from_user(w, &s->given.points, &starts, err) &&
                    seek(&task, e, &found, err) &&
                    working_to_user(w, &found.met, &outcome->met, err) &&
                    working_to_user(w, &found.closest, &outcome->closest, err);
    outcome->exhaustive = found.exhaustive && w->residual == 0;
    points_free(&found.met);
    points_free(&found.closest);
    points_free(&starts);
    return ok;
}

/* `rows` has none unless the search follows them. */
static bool pursue(session *s, goal *g, const terrain *terrains, const factored_model *rows,
                   double share, error *err)
{
    if (g->aim.count == 1 && g->parts[0].obstacle != OBSTACLE_NONE) {
        explain_obstacle(s, &g->parts[0]);
        s->exhaustive = false;
        return add_goal_records(s, g, NULL, err);
    }
    effort part = effort_split(&s->effort, share);
    seek_outcome outcome = {.met.n = s->problem->n, .closest.n = s->problem->n};
    bool ok = rows->rows.count > 0 ? seek_in_rows(s, g, rows, &part, &outcome, err)
                                   : seek_in_model(s, g, &terrains[g->parts[0].objective].model,
                                                   &part, &outcome, err);
    g->moves = part.moves - s->effort.moves;
    effort_rejoin(&s->effort, &part);
    ok = ok && add_outcome(s, g, &outcome, err);
    s->exhaustive &= outcome.exhaustive;
    points_free(&outcome.met);
    points_free(&outcome.closest);
    return ok;
}

bool find_goals(session *s, error *err)
{
    const search_request *const request = s->request;
    const int32_t goals = !request->joint
                              ? request->range_count
                              : (int32_t)max64(1, max64(request->weight_rows, request->frontier));
    const int64_t first_id = problem_last_goal(s->problem) + 1;
    terrain *terrains = NULL;
    if (!NEW(terrains, s->problem->objective_count, err))
        return false;
    factored_model rows = {0};
    bool ok = !session_is_factored(s) || factored_build(s->problem, 0, NO_FIXINGS, &rows, err);
    s->impossible = rows.impossible;
    s->exhaustive = s->impossible == NULL;
    s->status = STATUS_GOAL_MISSED;
    s->wanted = (size_t)goals * request->count;
    for (int32_t k = 0; ok && s->impossible == NULL && k < goals; k++) {
        goal g = {.id = first_id + k};
        ok = resolve_goal(s, k, terrains, &g, err) &&
             pursue(s, &g, terrains, &rows, 1.0 / (goals - k), err);
        s->count += g.found;
    }
    s->status = s->count == s->wanted ? STATUS_GOAL_MET : s->status;
    for (size_t k = 0; k < s->problem->objective_count; k++) {
        landscape_free(&terrains[k].land);
        working_free(&terrains[k].model);
    }
    free(terrains);
    factored_free(&rows);
    return ok;
}
