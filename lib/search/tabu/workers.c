#include "search/tabu/workers.h"

#include "core/base/memory.h"

bool crew_hire(crew *c, const landscape *land, int32_t threads, error *err)
{
    /* Whole cache lines, as neighbouring slots belong to different threads. */
    *c = (crew){.stride = (bits_words(land->n) + 7) / 8 * 8};
    if (!NEW(c->walkers, threads, err) || !NEW(c->points, (RELAY_SLOTS + 1) * c->stride, err))
        return false;
    while (c->size < threads)
        if (!walker_init(&c->walkers[c->size++], land, err))
            return false;
    return true;
}

void crew_free(crew *c)
{
    for (int32_t k = 0; k < c->size; k++)
        walker_free(&c->walkers[k]);
    free(c->walkers);
    free(c->points);
    *c = (crew){0};
}

void show_best(const effort *e, const landscape *land, int64_t score, const uint64_t *x)
{
    trace_note(e->trace, e->moves, x);
    monitor_show(&e->watch, "best %.12g after %.3g moves", landscape_value(land, score),
                 (double)e->moves);
}
