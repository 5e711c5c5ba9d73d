#include "search/constrained/portfolio.h"

#include "core/base/memory.h"

#include <math.h>

/* The most special first. */
static const walk_method *const methods[] = {
    &tour_method,        &swap_method,          &conflict_method,
    &cardinality_method, &wedelin_method,       &hot_anneal_method,
    &cool_anneal_method, &compound_tabu_method, &flip_method};

/* A method that does badly keeps this much weight beside the best one's 1, to show if it improves.
 */
#define LEAST_WEIGHT 0.1
/* What is left of a method's record after each further walk of it. */
#define MEMORY 0.9

static void release(const walk_method *method, void *data)
{
    if (data != NULL)
        method->release(data);
}

bool portfolio_build(const row_workers *w, portfolio *p, error *err)
{
    static_assert(COUNT_OF(methods) <= METHOD_COUNT, "each method needs an entry");
    *p = (portfolio){0};
    method_fit fit = FIT_NONE;
    for (size_t k = 0; k < COUNT_OF(methods) && fit != FIT_WHOLE; k++) {
        void *data = NULL;
        fit = FIT_NONE;
        const bool ok = methods[k]->prepare(w, &data, &fit, err);
        if (ok && fit != FIT_NONE)
            p->entries[p->count++] = (portfolio_entry){.method = methods[k], .data = data};
        else
            release(methods[k], data);
        if (!ok)
            return false;
    }
    assert(p->count > 0);
    return true;
}

void portfolio_free(portfolio *p)
{
    for (int32_t k = 0; k < p->count; k++) {
        release(p->entries[k].method, p->entries[k].data);
        free(p->entries[k].weights);
    }
}

static double success_rate(const portfolio_entry *e)
{
    return e->successes / fmax(e->moves, 1);
}

/* Each method gets moves in proportion to its weight: a walk puts its next turn off by the moves
 * that its walks usually take, over that weight. */
portfolio_entry *portfolio_choose(portfolio *p)
{
    int32_t next = 0;
    double best_rate = 0;
    bool all_known = true;
    for (int32_t k = 0; k < p->count; k++) {
        next = p->entries[k].turn < p->entries[next].turn ? k : next;
        best_rate = fmax(best_rate, success_rate(&p->entries[k]));
        all_known &= p->entries[k].walks > 0;
    }
    portfolio_entry *const e = &p->entries[next];
    const double weight = best_rate > 0 ? fmax(success_rate(e) / best_rate, LEAST_WEIGHT) : 1;
    e->turn += all_known ? e->moves / e->walks / weight : 1;
    return e;
}

void portfolio_learn(portfolio_entry *e, int64_t moves, double success)
{
    e->walks = MEMORY * e->walks + 1;
    e->moves = MEMORY * e->moves + (double)moves + 1;
    e->successes = MEMORY * e->successes + success;
}
