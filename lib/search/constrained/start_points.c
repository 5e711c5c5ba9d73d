/* A blend of two feasible points nearly satisfies every linear row. */
#include "search/constrained/start_points.h"

#include "search/tabu/elite.h"

#include <math.h>

enum {
    /* Walks without a better point that end the first restart, and the longest, for each method. */
    FEWEST_STALE_WALKS = 20,
    MOST_STALE_WALKS = 80,
    FRESH_ONE_IN = 8,
    FIRST_STARTS = 18,
    /* Points that differ in less than one in so many of their variables are near each other. */
    NEAR_ONE_IN = 8,
};

start_chooser starts_begin(const row_workers *workers)
{
    return (start_chooser){.workers = workers, .elite.points.n = workers->land->n};
}

void starts_free(start_chooser *c)
{
    pool_free(&c->elite);
}

static int32_t minority(const uint64_t *x, int32_t n)
{
    int32_t on = 0;
    for (size_t k = 0; k < bits_words(n); k++)
        on += __builtin_popcountll(x[k]);
    return (int32_t)min64(on, n - on);
}

/* Exchanges the values of random pairs, which keeps the number of variables that are on. */
static void shuffle(uint64_t *x, int32_t n, int64_t exchanges, rng *r)
{
    for (int64_t k = 0; k < exchanges; k++) {
        const int32_t i = rng_below(r, n), j = rng_below(r, n);
        const bool kept = bits_get(x, i);
        bits_put(x, i, bits_get(x, j));
        bits_put(x, j, kept);
    }
}

void starts_choose(start_chooser *c, const walk_state *all, uint64_t *start, rng *r)
{
    const uint64_t *const best = all->best.x;
    const bool is_feasible = walk_was_feasible(all);
    const constrained_task *const task = c->workers->task;
    const point_list *const elite = &c->elite.points;
    const int32_t n = elite->n;
    if (c->chosen < (int64_t)task->starts->count && (task->local || c->chosen < FIRST_STARTS)) {
        bits_copy(start, points_at(task->starts, (size_t)c->chosen), n);
    } else if (elite->count == 0 && !is_feasible && rng_below(r, 2) == 0) {
        bits_copy(start, best, n);
    } else if (elite->count < ELITE_SIZE / 2 || rng_below(r, FRESH_ONE_IN) == 0) {
        bits_copy(start, best, n);
        shuffle(start, n, 2 * (int64_t)n, r);
    } else {
        elite_cross(&c->elite, false, (size_t)rng_below(r, (int32_t)elite->count), start, r);
        shuffle(start, n, rng_below(r, n / NEAR_ONE_IN + 2), r);
    }
    c->chosen++;
}

/* The part of the elite that a score beats. */
static double rank_among(const pool *elite, int64_t score)
{
    double beaten = 1;
    for (size_t k = 0; k < elite->points.count; k++)
        beaten += score > elite->scores[k] ? 1 : score == elite->scores[k] ? 0.5 : 0;
    return beaten / (double)(elite->points.count + 1);
}

/* A walk enters the elite with its best point or, under a goal, with its closest. */
bool starts_learn(start_chooser *c, const walk_results *walk, bool met_more, double *success,
                  error *err)
{
    c->stale = met_more ? 0 : c->stale + 1;
    *success = 0;
    if (!walk_was_feasible(&walk->state))
        return true;
    const bool for_goal = walk->state.goal != NULL;
    const uint64_t *const x = for_goal ? walk->finds.closest : walk->state.best.x;
    const double miss = walk->finds.shortfall.parts[0] / c->workers->land->grid.unit;
    const int64_t score = for_goal ? -(int64_t)fmin(miss, 0x1p60) : walk->state.best.score;
    const double rank = rank_among(&c->elite, score);
    *success = met_more ? 1 : rank * rank * rank;
    if (score > starts_best_score(c))
        c->stale = 0;
    const int32_t near = 1 + minority(x, c->elite.points.n) / NEAR_ONE_IN;
    return elite_admit(&c->elite, false, near, x, score, err);
}

bool starts_are_stale(const start_chooser *c, int64_t restart, int32_t methods)
{
    return c->stale >= min64(FEWEST_STALE_WALKS * (1 + restart), MOST_STALE_WALKS) * methods;
}

int64_t starts_best_score(const start_chooser *c)
{
    return c->elite.points.count > 0 ? c->elite.scores[pool_best(&c->elite)] : INT64_MIN;
}

void starts_restart(start_chooser *c)
{
    points_truncate(&c->elite.points, 0);
    c->stale = 0;
}
