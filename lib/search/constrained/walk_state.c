#include "search/constrained/walk.h"

void rover_flip(rover *r, int32_t i)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_flip(&r->walkers[k], i);
    ledger_flip(&r->ledger, r->walkers->x, i);
}

void rover_move_to(rover *r, const uint64_t *x, const row_weights *weights)
{
    for (int32_t k = 0; k < r->walker_count; k++)
        walker_move_to(&r->walkers[k], x);
    ledger_open(&r->ledger, x, weights);
}

void quest_settle(quest *q, const rover *r)
{
    if (q->unsaved)
        bits_copy(q->best.x, r->walkers->x, r->walkers->land->n);
    q->unsaved = false;
}

static bool could_matter(const quest *q, int64_t score)
{
    return q->aim != NULL || score > q->best.score ||
           (q->list != NULL && score > q->list->observer.threshold);
}

/* True if it is the first point to meet the goal, or the closest so far. */
static bool note_for_goal(quest *q, const rover *r)
{
    harvest *const h = q->finds;
    const size_t before = h->met.count;
    return harvest_consider(h, q->aim, r->walkers) || h->met.count > before;
}

bool quest_note(quest *q, const rover *r, int32_t i)
{
    const walker *const w = r->walkers;
    const ledger *const l = &r->ledger;
    const bool feasible = l->broken_count == 0 && could_matter(q, w->score) &&
                          factored_confirms(l->chart->model, w->x);
    const bool best =
        feasible ? w->score > q->best.score : q->best.score == INT64_MIN && l->excess < q->excess;
    /* A climb passes many bests in a row, so each is copied only once it has been left. */
    if (q->unsaved && !best) {
        quest_settle(q, r);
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
    return feasible && q->aim != NULL ? note_for_goal(q, r) : best;
}
