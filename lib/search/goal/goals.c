/* The search for goals, one after the other, each with an equal share of what is left. */
#include "search/goal/search_run.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "search/constrained/constrained_search.h"
#include "search/goal/goal_search.h"
#include "search/goal/resolve.h"
#include "search/tabu/enumerate.h"

#include <math.h>

/* A search that has returned points which miss the goal is repeated with room for spare ones. */
enum { FIRST_SPARES = 16, SPARES_GROWTH = 16, MOST_SPARES = 4096 };

typedef struct {
    working_model model;
    landscape land;
    bool built;
} objective_layout;

typedef struct {
    int64_t id;
    goal_limits parts[MAX_CRITERIA];
    obstacle obstacles[MAX_CRITERIA];
    score_goal score_goal;
    int64_t moves;
    size_t found;
} goal;

/* What one search is to collect. */
typedef struct {
    size_t count;
    int32_t distance;
} goal_quota;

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
    objective_layout *const t = &layouts[k];
    if (!t->built &&
        !((run_is_constrained(s) ? working_objective : working_build)(p, (size_t)k, NO_FIXINGS,
                                                                      &t->model, err) &&
          landscape_build(&t->model.function, t->model.n, 1, FIDELITY_EXACT, &t->land, err)))
        return false;
    t->built = true;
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
    const double share = (step + 0.5) / steps, pull = part == 0 ? 1 - share : share;
    const double typical = c->land->grid.unit * fmax(1, c->land->norm) + c->land->grid.typical;
    return pull * pull / (typical * typical);
}

static bool resolve_goal(const search_run *s, int32_t which, objective_layout *layouts, goal *g,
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

static void explain_obstacle(const search_run *s, const goal_limits *part, obstacle why)
{
    const form *const f = &s->problem->objectives[part->objective].function;
    const grid on = grid_choose(f);
    const score_range scores = goal_scores(part, &on, f->offset, 0);
    const char *const name = s->problem->name;
    if (why == OBSTACLE_DIVISOR)
        s->request->notice("%s: no solution can meet the goal %s: values go in steps of %s (the "
                           "gcd of the coefficients), so the nearest are %.15g and %.15g",
                           name, SHOW(part->lower), SHOW(on.unit),
                           f->offset + on.unit * (double)scores.high,
                           f->offset + on.unit * (double)scores.low);
    else
        s->request->notice("%s: no solution can meet the goal %s: the coefficients do not add up "
                           "to that much",
                           name, SHOW(scores.low > 0 ? part->lower : part->upper));
}

static bool meets(const goal *g, const objective_values *a, size_t point)
{
    for (int32_t k = 0; k < g->score_goal.count; k++)
        if (!goal_holds(&g->parts[k], objective_value_at(a, g->parts[k].objective, point)))
            return false;
    return true;
}

static bool add_tagged(search_run *s, const goal *g, const objective_values *a, size_t point,
                       error *err)
{
    const double value = objective_value_at(a, 0, point);
    record r = solution_start(s->problem, a, point, s->request->tool);
    record_put_int(&r, "goal", g->id);
    if (!meets(g, a, point))
        record_put_flag(&r, "met", false);
    if (isnan(s->value) || problem_prefers(s->problem, value, s->value))
        s->value = value;
    return solution_add(s->problem, r, points_at(a->points, point), &s->known, err);
}

/* Adds to `taken` those of the candidates that meet the goal, best first. A search knows only its
 * grid's scores, which in an expanded model include penalties and slack bits. */
static bool take_met(const search_run *s, const goal *g, const point_list *candidates,
                     int32_t distance, point_list *taken, error *err)
{
    const search_request *const request = s->request;
    objective_values a;
    size_t *const order = problem_evaluate(s->problem, candidates, s->budget.threads, &a, err)
                              ? objective_values_order(s->problem, &a, err)
                              : NULL;
    bool ok = order != NULL, added = false;
    for (size_t k = 0; ok && k < candidates->count && taken->count < request->count; k++) {
        const uint64_t *const x = points_at(candidates, order[k]);
        if (meets(g, &a, order[k]) && problem_feasible(s->problem, x))
            ok = points_add_apart(taken, x, distance, &added, err);
    }
    free(order);
    free(a.values);
    return ok;
}

static bool add_met(search_run *s, goal *g, const point_list *met, error *err)
{
    objective_values a;
    size_t *const order = problem_evaluate(s->problem, met, s->budget.threads, &a, err)
                              ? objective_values_order(s->problem, &a, err)
                              : NULL;
    bool ok = order != NULL;
    for (size_t k = 0; ok && k < met->count; k++)
        ok = add_tagged(s, g, &a, order[k], err);
    g->found = met->count;
    free(order);
    free(a.values);
    return ok;
}

/* `closest` is NULL if the goal was met or never sought. */
static bool add_goal_records(search_run *s, const goal *g, const objective_values *closest,
                             error *err)
{
    for (int32_t k = 0; k < g->score_goal.count; k++) {
        const goal_limits *const part = &g->parts[k];
        record r = record_start("goal");
        record_put_int(&r, "id", g->id);
        record_put_int(&r, "objective", (int64_t)part->objective + 1);
        record_put_number(&r, "lower", part->lower);
        record_put_number(&r, "upper", part->upper);
        record_put_number(&r, "tolerance", part->tolerance);
        if (g->score_goal.count > 1)
            record_put_number(&r, g->score_goal.lexicographic ? "priority" : "weight",
                              g->score_goal.lexicographic ? k + 1
                                                          : g->score_goal.criteria[k].weight);
        record_put_int(&r, "wanted", (int64_t)s->request->count);
        record_put_int(&r, "found", (int64_t)g->found);
        record_put_int(&r, "moves", g->moves);
        if (closest != NULL)
            record_put_number(&r, "closest", objective_value_at(closest, part->objective, 0));
        if (g->obstacles[k] != OBSTACLE_NONE)
            record_put_text(&r, "ruled-out", obstacle_names[g->obstacles[k]]);
        if (!records_add(&s->problem->records, r, err))
            return false;
    }
    return true;
}

/* Goals on several objectives often conflict, and then the best compromise is the answer. */
static bool add_outcome(search_run *s, goal *g, const goal_search_outcome *outcome, error *err)
{
    if (!add_met(s, g, &outcome->met, err))
        return false;
    if (g->found > 0 || !problem_feasible(s->problem, points_at(&outcome->closest, 0)))
        return add_goal_records(s, g, NULL, err);
    objective_values a;
    const bool ok = problem_evaluate(s->problem, &outcome->closest, s->budget.threads, &a, err) &&
                    (g->score_goal.count == 1 || add_tagged(s, g, &a, 0, err)) &&
                    add_goal_records(s, g, &a, err);
    free(a.values);
    return ok;
}

static bool goal_search_in_rows(search_run *s, const goal *g, const constrained_model *rows,
                                goal_quota q, search_budget *budget, goal_search_outcome *outcome,
                                error *err)
{
    const constrained_task task = {.model = rows,
                                   .score_goal = &g->score_goal,
                                   .count = q.count,
                                   .distance = q.distance,
                                   .stop_at = NAN,
                                   .starts = &s->given.points};
    if (run_has_default_budget(s))
        budget->moves_left = constrained_default_moves(&task);
    constrained_outcome found;
    const bool ok = constrained_search(&task, budget, &found, err);
    *outcome = (goal_search_outcome){found.found, found.closest, found.exhaustive};
    s->status = found.exhaustive && !found.any_feasible ? STATUS_INFEASIBLE : s->status;
    return ok;
}

static bool goal_search_in_model(search_run *s, const goal *g, const working_model *w, goal_quota q,
                                 search_budget *budget, goal_search_outcome *outcome, error *err)
{
    point_list starts = {.n = w->n};
    const goal_search_task task = {
        .score_goal = &g->score_goal,
        .count = q.count,
        .distance = q.distance,
        .textbook = s->request->textbook,
        .own_optimiser_budget = run_has_default_budget(s),
        .starts = &starts,
    };
    if (task.own_optimiser_budget)
        budget->moves_left = goal_search_default_moves(&task);
    goal_search_outcome found = {0};
    const bool ok = working_from_user(w, &s->given.points, &starts, err) &&
                    goal_search(&task, budget, &found, err) &&
                    working_to_user(w, &found.met, &outcome->met, err) &&
                    working_to_user(w, &found.closest, &outcome->closest, err);
    outcome->exhaustive = found.exhaustive && w->residual == 0;
    points_free(&found.met);
    points_free(&found.closest);
    points_free(&starts);
    return ok;
}

/* What the points that a search took for solutions, and were none, have done to it. */
typedef enum { HARM_NONE, HARM_CROWDED_OUT, HARM_ENDED_EARLY } harm;

/* One search. It adds to total->met and replaces the rest. */
static bool search_once(search_run *s, const goal *g, const working_model *w,
                        const constrained_model *rows, goal_quota q, search_budget *budget,
                        goal_search_outcome *total, harm *done, error *err)
{
    goal_search_outcome found = {.met.n = s->problem->n, .closest.n = s->problem->n};
    const size_t before = total->met.count;
    bool ok = rows->rows.count > 0 ? goal_search_in_rows(s, g, rows, q, budget, &found, err)
                                   : goal_search_in_model(s, g, w, q, budget, &found, err);
    /* Points of an expanded model may differ in their slack bits alone. */
    const bool apart = before == 0 && q.distance == s->request->distance && w->n == w->kept;
    ok = ok && take_met(s, g, &found.met, apart ? 1 : s->request->distance, &total->met, err);
    if (total->met.count - before == found.met.count)
        *done = HARM_NONE;
    else if (found.met.count == q.count)
        *done = HARM_ENDED_EARLY;
    else
        *done = q.distance > 1 ? HARM_CROWDED_OUT : HARM_NONE;
    /* Its penalties may have kept a point that meets the goal from counting. */
    ok = ok && (total->met.count > 0 || take_met(s, g, &found.closest, 1, &total->met, err));
    total->exhaustive = found.exhaustive && *done == HARM_NONE;
    points_free(&total->closest);
    total->closest = found.closest;
    points_free(&found.met);
    return ok;
}

static bool search_goal(search_run *s, const goal *g, const working_model *w,
                        const constrained_model *rows, search_budget *budget,
                        goal_search_outcome *total, error *err)
{
    const search_request *const request = s->request;
    const bool by_default = run_has_default_budget(s);
    goal_quota q = {request->count, request->distance};
    for (size_t spares = FIRST_SPARES;; spares *= SPARES_GROWTH) {
        harm done = HARM_NONE;
        if (!search_once(s, g, w, rows, q, budget, total, &done, err))
            return false;
        if (done == HARM_NONE || total->met.count == request->count || spares > MOST_SPARES ||
            (by_default ? monitor_expired(&budget->watch) : budget_is_spent(budget)))
            return true;
        if (!request->textbook &&
            enumeration_fits(w->n, by_default ? MOVES_UNLIMITED : budget->moves_left))
            q = (goal_quota){((size_t)1 << w->n) + 1, 1};
        else if (done == HARM_ENDED_EARLY)
            q.count = request->count + spares;
        else
            return true;
    }
}

/* `rows` has none unless the search follows them. */
static bool search_and_record(search_run *s, goal *g, const objective_layout *layouts,
                              const constrained_model *rows, double share, error *err)
{
    if (g->score_goal.count == 1 && g->obstacles[0] != OBSTACLE_NONE) {
        explain_obstacle(s, &g->parts[0], g->obstacles[0]);
        s->exhaustive = false;
        return add_goal_records(s, g, NULL, err);
    }
    search_budget part = budget_split(&s->budget, share);
    goal_search_outcome outcome = {.met.n = s->problem->n, .closest.n = s->problem->n};
    bool ok = search_goal(s, g, &layouts[g->parts[0].objective].model, rows, &part, &outcome, err);
    g->moves = part.moves - s->budget.moves;
    budget_merge(&s->budget, &part);
    ok = ok && add_outcome(s, g, &outcome, err);
    s->exhaustive &= outcome.exhaustive;
    points_free(&outcome.met);
    points_free(&outcome.closest);
    return ok;
}

/* Builds what the goal's search needs, and the rows for the first. `built` is false if the time ran
 * out. */
static bool build_in_time(search_run *s, int32_t which, objective_layout *layouts,
                          constrained_model *rows, goal *g, bool *built, error *err)
{
    cancel_scope scope;
    cancel_open(&scope, &s->budget.watch);
    *built = cancel_point((size_t)s->problem->n, err) &&
             (which > 0 || !run_is_constrained(s) ||
              constrained_build(s->problem, 0, NO_FIXINGS, rows, err)) &&
             (rows->impossible != NULL || resolve_goal(s, which, layouts, g, err));
    return cancel_close(&scope, *built);
}

bool find_goals(search_run *s, error *err)
{
    const search_request *const request = s->request;
    const int32_t goals = !request->joint
                              ? request->range_count
                              : (int32_t)max64(1, max64(request->weight_rows, request->frontier));
    const int64_t first_id = problem_last_goal(s->problem) + 1;
    objective_layout *layouts = NULL;
    if (!NEW(layouts, s->problem->objective_count, err))
        return false;
    constrained_model rows = {0};
    bool ok = true;
    s->exhaustive = true;
    s->status = STATUS_GOAL_MISSED;
    s->wanted = (size_t)goals * request->count;
    for (int32_t k = 0; ok && k < goals; k++) {
        goal g = {.id = first_id + k};
        bool built = false;
        ok = build_in_time(s, k, layouts, &rows, &g, &built, err);
        s->impossible = rows.impossible;
        if (!built || s->impossible != NULL) {
            s->exhaustive = false;
            break;
        }
        ok = search_and_record(s, &g, layouts, &rows, 1.0 / (goals - k), err);
        s->count += g.found;
    }
    s->status = s->count == s->wanted ? STATUS_GOAL_MET : s->status;
    for (size_t k = 0; k < s->problem->objective_count; k++) {
        landscape_free(&layouts[k].land);
        working_free(&layouts[k].model);
    }
    free(layouts);
    constrained_free(&rows);
    return ok;
}
