#include "search/tabu/tabu.h"

void tabu_start(tabu_list *list, const job_budget *job, tenure_range suggested, int32_t n)
{
    tenure_range t = suggested;
    if (job->tenure != TENURE_AUTO) {
        t = (tenure_range){(int32_t)clamp64(job->tenure, 0, max64(n - 1, 0)), 0};
    } else {
        t.least = (int32_t)min64(t.least, min64(n / 8 + 1, MAX_TENURE / 2));
        t.spread = (int32_t)min64(t.spread, min64(n / 4 + 1, MAX_TENURE / 2));
    }
    list->tenure = t;
    list->clock = 0;
    uint32_t size = 4;
    while (size < (uint32_t)(t.least + t.spread + 2))
        size *= 2;
    assert(size <= TABU_RING);
    list->mask = size - 1;
    memset(list->release, -1, size * sizeof *list->release);
}

void tabu_note(tabu_list *list, walker *w, int32_t i, rng *r)
{
    if (i >= 0) {
        /* Each move frees one variable at most. The last slot of the range is always empty. */
        uint32_t due =
            list->clock + (uint32_t)(list->tenure.least + rng_below(r, list->tenure.spread + 1));
        while (list->release[due & list->mask] >= 0)
            due++;
        list->release[due & list->mask] = i;
        walker_set_tabu(w, i, true);
    }
    int32_t *const freed = &list->release[list->clock++ & list->mask];
    if (*freed >= 0)
        walker_set_tabu(w, *freed, false);
    *freed = -1;
}

void tabu_release_all(tabu_list *list, walker *w)
{
    for (uint32_t k = 0; k <= list->mask; k++) {
        if (list->release[k] >= 0)
            walker_set_tabu(w, list->release[k], false);
        list->release[k] = -1;
    }
}

/* Short and widely spread: long tenures keep a walk too far above the optima, and fixed short ones
 * cycle. */
static tenure_range draw_tenure(int32_t n, rng *r)
{
    return (tenure_range){1 + (int32_t)min64(n / 1000, 20) + rng_below(r, 3), 18};
}

void tabu_improve(walker *w, const tabu_plan *plan, job_budget *job, scored_point *best)
{
    const int32_t n = w->land->n;
    rng *const ties = plan->textbook ? NULL : &job->random;
    tabu_list list;
    tabu_start(&list, job, draw_tenure(n, &job->random), n - plan->locked);
    job_pace(job, plan->textbook || plan->observer != NULL ? n : 1);
    best->score = w->score;
    /* A climb passes many bests in a row, so each is copied only when the walk turns down. */
    bool unsaved = true;
    int64_t deadline = job->used + plan->patience;
    int32_t i = walker_pick_best(w, walker_window(w, ties));
    while (job->used < deadline && best->score < plan->stop_at && job_continues(job)) {
        job->used++;
        tabu_note(&list, w, i, &job->random);
        if (i < 0) {
            i = walker_pick_best(w, walker_window(w, ties));
            continue;
        }
        if (unsaved && walker_gain(w, i) < 0) {
            bits_copy(best->x, w->x, n);
            unsaved = false;
        }
        i = walker_flip_and_pick_best(w, i, walker_window(w, ties));
        if (w->score > best->score) {
            best->score = w->score;
            unsaved = true;
            deadline = job->used + plan->patience;
        }
        if (plan->observer != NULL && w->score > plan->observer->threshold)
            plan->observer->see(plan->observer, w);
    }
    if (unsaved)
        bits_copy(best->x, w->x, n);
    tabu_release_all(&list, w);
}
