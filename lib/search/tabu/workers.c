#include "search/tabu/workers.h"

#include "core/base/memory.h"

bool workers_init(workers *w, const landscape *land, int32_t threads, error *err)
{
    /* Whole cache lines, as neighbouring slots belong to different threads. */
    *w = (workers){.stride = (bits_words(land->n) + 7) / 8 * 8};
    if (!NEW(w->walkers, threads, err) || !NEW(w->points, (JOB_SLOTS + 1) * w->stride, err))
        return false;
    while (w->size < threads)
        if (!walker_init(&w->walkers[w->size++], land, err))
            return false;
    return true;
}

void workers_free(workers *w)
{
    for (int32_t k = 0; k < w->size; k++)
        walker_free(&w->walkers[k]);
    free(w->walkers);
    free(w->points);
    *w = (workers){0};
}

void show_best(const search_budget *budget, const landscape *land, int64_t score, const uint64_t *x)
{
    trace_note(budget->trace, budget->moves, x);
    monitor_show(&budget->watch, "best %.12g after %.3g moves", landscape_value(land, score),
                 (double)budget->moves);
}
