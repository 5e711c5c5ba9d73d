#include "search/constrained/walk.h"

void row_walker_flip(row_walker *r, int32_t i)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_flip(&r->walkers[k], i);
    activities_flip(&r->rows, r->walkers->x, i);
}

void row_walker_count_flip(row_walker *r, int32_t i)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_flip(&r->walkers[k], i);
    activities_count(&r->rows, r->walkers->x, i);
}

void row_walker_move_to(row_walker *r, const uint64_t *x, const row_weights *weights)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_move_to(&r->walkers[k], x);
    activities_reset(&r->rows, x, weights);
}

void walk_save_best(walk_state *state, const row_walker *r)
{
    if (state->unsaved)
        bits_copy(state->best.x, r->walkers->x, r->walkers->land->n);
    state->unsaved = false;
}

static bool could_matter(const walk_state *state, int64_t score)
{
    return state->goal != NULL || score > state->best.score ||
           (state->list != NULL && score > state->list->observer.threshold);
}

/* True if it is the first point to meet the goal, or the closest so far. */
static bool note_for_goal(walk_state *state, const row_walker *r)
{
    goal_pool *const h = state->finds;
    const size_t before = h->met.count;
    return goal_pool_consider(h, state->goal, r->walkers) || h->met.count > before;
}

bool walk_note(walk_state *state, const row_walker *r, int32_t i)
{
    const walker *const w = r->walkers;
    const row_activities *const rows = &r->rows;
    const bool feasible = rows->broken_count == 0 && could_matter(state, w->score) &&
                          constrained_confirms(rows->layout->model, w->x);
    const bool best = feasible ? w->score > state->best.score
                               : state->best.score == INT64_MIN && rows->excess < state->excess;
    /* A climb passes many bests in a row, so each is copied only once it has been left. */
    if (state->unsaved && !best) {
        walk_save_best(state, r);
        bits_flip(state->best.x, i);
    }
    if (best) {
        state->unsaved = true;
        state->best.score = feasible ? w->score : INT64_MIN;
        /* The excess is a running sum, whose noise must not pass for progress. */
        state->excess = rows->excess * (1 - 1e-6);
    }
    if (feasible && state->list != NULL)
        shortlist_offer(state->list, w->x, w->score);
    return feasible && state->goal != NULL ? note_for_goal(state, r) : best;
}

bool walk_note_point(walk_state *state, const row_walker *r)
{
    assert(!state->unsaved);
    const bool progress = walk_note(state, r, -1);
    walk_save_best(state, r);
    return progress;
}
