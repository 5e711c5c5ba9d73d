/* Whether a search has reached the value of --stop-at. */
#include "search/goal/search_run.h"

#include "core/model/goal.h"

/* The most by which the point that is best on the grid can miss the optimum. */
static double enumeration_loss(const problem *p)
{
    const form *const f = &p->objectives[0].function;
    /* Fixings break ties on one grid, and what they leave has another. */
    if (records_last(&p->records, "fix") != NULL)
        return 2 * grid_optimum_loss(f);
    const grid g = grid_choose(f);
    const grid_residual r = grid_measure_residual(&g, f, 1);
    return r.above + r.below;
}

result_status stop_status(const search_run *s)
{
    const objective *const o = &s->problem->objectives[0];
    const goal_limits stop = goal_of_stop(s->problem, s->request->stop_at);
    if (goal_holds(&stop, s->value))
        return STATUS_GOAL_MET;
    const double reach = s->value + (double)o->sense * enumeration_loss(s->problem);
    return s->exhaustive && !goal_holds(&stop, reach) ? STATUS_GOAL_MISSED : STATUS_LIMIT;
}
