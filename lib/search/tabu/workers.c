#include "search/tabu/workers.h"

#include "core/base/memory.h"

bool workers_init(workers *c, const landscape *land, int32_t threads, error *err)
{
    /* Whole cache lines, as neighbouring slots belong to different threads. */
    *c = (workers){.stride = (bits_words(land->n) + 7) / 8 * 8};
    if (!NEW(c->walkers, threads, err) || !NEW(c->points, (JOB_SLOTS + 1) * c->stride, err))
        return false;
    while (c->size < threads)
        if (!walker_init(&c->walkers[c->size++], land, err))
            return false;
    return true;
}

void workers_free(workers *c)
{
    for (int32_t k = 0; k < c->size; k++)
        walker_free(&c->walkers[k]);
    free(c->walkers);
    free(c->points);
    *c = (workers){0};
}

void show_best(const search_budget *budget, const landscape *land, int64_t score, const uint64_t *x)
{
    trace_note(budget->trace, budget->moves, x);
    monitor_show(&budget->watch, "best %.12g after %.3g moves", landscape_value(land, score),
                 (double)budget->moves);
}
