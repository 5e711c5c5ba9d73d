#include "search/goal/goal_records.h"

#include "core/base/number.h"

#include <math.h>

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

static void tag_with_goal(const void *context, const objective_values *a, size_t point, record *r)
{
    const posed_goal *const g = context;
    record_put_int(r, "goal", g->id);
    if (!posed_goal_is_met(g, a, point))
        record_put_flag(r, "met", false);
}

static bool add_tagged(search_run *s, const posed_goal *g, const ranked_points *points, error *err)
{
    const solution_writer writer = {s->request->tool, &s->known, tag_with_goal, g};
    for (size_t k = 0; k < points->count; k++)
        if (isnan(s->value) || problem_prefers(s->problem, ranked_value(points, k), s->value))
            s->value = ranked_value(points, k);
    return solutions_add(s->problem, points, &writer, err);
}

/* `closest` is NULL if the goal was met or never sought. */
static bool add_goal_records(search_run *s, const posed_goal *g, const objective_values *closest,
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

bool goal_add_outcome(search_run *s, posed_goal *g, const goal_search_outcome *outcome, error *err)
{
    g->found = outcome->met.count;
    const bool near =
        g->found == 0 && problem_feasible(s->problem, points_at(&outcome->closest, 0));
    ranked_points points;
    bool ok = problem_rank(s->problem, near ? &outcome->closest : &outcome->met, s->budget.threads,
                           &points, err);
    /* Goals on several objectives often conflict, and then the best compromise is the answer. */
    if (ok && (!near || g->score_goal.count > 1))
        ok = add_tagged(s, g, &points, err);
    ok = ok && add_goal_records(s, g, near ? &points.values : NULL, err);
    ranked_points_free(&points);
    return ok;
}

bool goal_add_ruled_out(search_run *s, const posed_goal *g, error *err)
{
    assert(g->score_goal.count == 1 && g->obstacles[0] != OBSTACLE_NONE);
    explain_obstacle(s, &g->parts[0], g->obstacles[0]);
    return add_goal_records(s, g, NULL, err);
}
