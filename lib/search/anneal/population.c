#include "search/anneal/population.h"

#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "search/anneal/elimination.h"
#include "search/anneal/evolution.h"
#include "search/tabu/workers.h"

enum {
    /* Elimination is booked as so many sweeps, and a budget must have a few times as many. */
    ELIMINATION_SWEEPS = 20,
    SWEEPS_TO_ELIMINATE = 60,
};

/* The same for a time limit: a few times what elimination takes when the model exceeds the caches.
 */
#define SECONDS_TO_ELIMINATE_PER_TERM 1.5e-6

typedef struct {
    const landscape *land;
    const landscape *core; /* the same, if nothing is eliminated */
    elimination reduced;
    search_budget *budget;
    uint64_t *lifted; /* room for a point */
} sparse_search;

static const uint64_t *lift(const sparse_search *s, const uint64_t *y)
{
    if (s->core == s->land)
        return y;
    elimination_lift(&s->reduced, y, s->lifted);
    return s->lifted;
}

static void show_improvement(void *context, scored_point best)
{
    const sparse_search *const s = context;
    show_best(s->budget, s->land, best.score + s->reduced.gain, lift(s, best.x));
}

static bool eliminate(sparse_search *s, error *err)
{
    const landscape *const land = s->land;
    const double seconds = SECONDS_TO_ELIMINATE_PER_TERM * ((double)land->pairs + land->n);
    const bool affordable = budget_is_timed(s->budget)
                                ? clock_seconds() + seconds < s->budget->watch.deadline
                                : s->budget->moves_left / land->n >= SWEEPS_TO_ELIMINATE;
    if (!affordable || !elimination_is_possible(land))
        return true;
    job_budget job = budget_grant(s->budget, ELIMINATION_SWEEPS * (int64_t)land->n, NULL);
    job.used = job.allowed;
    path_book(job.used);
    budget_refund(s->budget, &job);
    s->core = &s->reduced.core;
    return elimination_build(land, &s->reduced, err);
}

/* Only the best start is used. */
static bool project_start(const sparse_search *s, const pool *found, population *p, pool *elite,
                          error *err)
{
    if (found->points.count == 0)
        return true;
    const size_t best = pool_best(found);
    if (s->core == s->land) {
        bits_copy(p->best.x, points_at(&found->points, best), s->land->n);
        p->best.score = found->scores[best];
    } else {
        elimination_project(&s->reduced, points_at(&found->points, best), p->best.x);
        p->best.score = landscape_sparse_score(s->core, p->best.x);
    }
    return pool_add(elite, p->best.x, p->best.score, err);
}

static bool search_core(population *p, pool *elite, error *err)
{
    if (p->model.land->n > 0)
        return evolve(p, elite, err);
    p->best.score = 0;
    p->tally->solved = true;
    return true;
}

static bool deliver(const sparse_search *s, scored_point best, const pool *elite, pool *found,
                    error *err)
{
    const int64_t gain = s->reduced.gain;
    bool ok = best.score == INT64_MIN || pool_add(found, lift(s, best.x), best.score + gain, err);
    for (size_t k = 0; ok && k < elite->points.count && !cancel_requested((size_t)s->land->n); k++)
        ok = pool_add(found, lift(s, points_at(&elite->points, k)), elite->scores[k] + gain, err);
    return ok;
}

bool anneal_populations(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                        restart_tally *tally, error *err)
{
    sparse_search s = {.land = land, .core = land, .budget = budget};
    population *p = NULL;
    uint64_t *best = NULL;
    bool ok = NEW(p, 1, err) && NEW(best, bits_words(land->n), err) &&
              NEW(s.lifted, bits_words(land->n), err) && eliminate(&s, err);
    pool elite = {.points.n = s.core->n};
    if (ok) {
        *p = (population){.budget = budget,
                          .model.land = s.core,
                          .model.stop_at = stop_at - (stop_at == INT64_MAX ? 0 : s.reduced.gain),
                          .best = {best, INT64_MIN},
                          .tally = tally,
                          .improved = show_improvement,
                          .context = &s};
        ok = project_start(&s, found, p, &elite, err) && search_core(p, &elite, err) &&
             deliver(&s, p->best, &elite, found, err);
    }
    if (tally->restarts > 0)
        tally->best += s.reduced.gain;
    pool_free(&elite);
    elimination_free(&s.reduced);
    free(s.lifted);
    free(best);
    free(p);
    return ok;
}
