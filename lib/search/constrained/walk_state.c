#include "search/constrained/walk.h"

void row_walker_flip(row_walker *r, int32_t i)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_flip(&r->walkers[k], i);
    activities_flip(&r->row_activities, r->walkers->x, i);
}

void row_walker_move_to(row_walker *r, const uint64_t *x, const row_weights *weights)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_move_to(&r->walkers[k], x);
    activities_reset(&r->row_activities, x, weights);
}

void walk_save_best(walk_state *q, const row_walker *r)
{
    if (q->unsaved)
        bits_copy(q->best.x, r->walkers->x, r->walkers->land->n);
    q->unsaved = false;
}

static bool could_matter(const walk_state *q, int64_t score)
{
    return q->score_goal != NULL || score > q->best.score ||
           (q->list != NULL && score > q->list->observer.threshold);
}

/* True if it is the first point to meet the goal, or the closest so far. */
static bool note_for_goal(walk_state *q, const row_walker *r)
{
    goal_pool *const h = q->finds;
    const size_t before = h->met.count;
    return goal_pool_consider(h, q->score_goal, r->walkers) || h->met.count > before;
}

bool walk_note(walk_state *q, const row_walker *r, int32_t i)
{
    const walker *const w = r->walkers;
    const row_activities *const l = &r->row_activities;
    const bool feasible = l->broken_count == 0 && could_matter(q, w->score) &&
                          constrained_confirms(l->layout->model, w->x);
    const bool best =
        feasible ? w->score > q->best.score : q->best.score == INT64_MIN && l->excess < q->excess;
    /* A climb passes many bests in a row, so each is copied only once it has been left. */
    if (q->unsaved && !best) {
        walk_save_best(q, r);
        bits_flip(q->best.x, i);
    }
    if (best) {
        q->unsaved = true;
        q->best.score = feasible ? w->score : INT64_MIN;
        /* The excess is a running sum, whose noise must not pass for progress. */
        q->excess = l->excess * (1 - 1e-6);
    }
    if (feasible && q->list != NULL)
        shortlist_offer(q->list, w->x, w->score);
    return feasible && q->score_goal != NULL ? note_for_goal(q, r) : best;
}
