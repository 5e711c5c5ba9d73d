/* Tabu search over compound moves. A step looks at some candidates and takes the best. While rows
 * are broken, some of the candidates are drawn from those rows. Their number grows as the walk goes
 * on, which cools it as a falling temperature would. */
#include "search/constrained/compound_walk.h"

#include <float.h>

enum {
    /* Up to so many leaders, a step looks at all. With more, it takes the first that gains. */
    FEW_LEADERS = 128,
    FEWEST_CANDIDATES = 16,
    MOST_CANDIDATES = 2048,
    /* The candidates double up to so often during a walk. */
    MOST_DOUBLINGS = 5,
};

typedef struct {
    compound_walk walk;
    int64_t *free_at, step;
    int32_t candidates;
} tabu_walk;

static move_name pick(tabu_walk *t)
{
    compound_walk *const c = &t->walk;
    compound_move *const m = c->move;
    const row_activities *const rows = &m->walker->rows;
    const int32_t leaders = m->tables->leader_count;
    const bool few = leaders <= FEW_LEADERS, repairing = rows->broken_count > 0;
    const int32_t tries = !few ? t->candidates : leaders + (repairing ? FEWEST_CANDIDATES : 0);
    move_name best = {-1, 0};
    float best_merit = -FLT_MAX;
    c->cursor = few ? rng_below(c->random, leaders) : c->cursor;
    for (int32_t k = 0; k < tries && (few || best_merit <= 0); k++) {
        const bool focused = repairing && (few ? k >= leaders : k % 2 == 0);
        const move_name name = focused ? compound_choose_repair(c) : compound_choose_next(c);
        if (!move_prepare(m, name))
            continue;
        bool is_record = false;
        const float progress = compound_progress(c, &is_record);
        const move_effect effect = move_effect_on_rows(m);
        const float merit = progress - rows->price * effect.penalty_delta;
        const bool aspires = is_record && effect.broken == 0;
        if (merit > best_merit && (aspires || t->free_at[name.leader] <= t->step)) {
            best_merit = merit;
            best = name;
        }
    }
    return best;
}

static void take_step(tabu_walk *t)
{
    compound_walk *const c = &t->walk;
    compound_move *const m = c->move;
    const move_name name = pick(t);
    if (!move_prepare(m, name))
        return;
    const tenure_range tenure = c->parameters.tenure;
    const int32_t spread = (int32_t)min64(2 * tenure.spread, m->tables->leader_count / 3);
    const int64_t until = t->step + 1 + tenure.least + rng_below(c->random, spread + 1);
    t->free_at[name.leader] = until;
    for (int32_t k = 0; k < m->leader_flips; k++)
        t->free_at[m->flips[k]] = until;
    compound_apply(c);
}

static void walk_with_tabu(void *data, const walk_job *walk)
{
    const compound_data *const d = data;
    row_walker *const w = walk->walker;
    const int32_t leaders = d->tables->leader_count,
                  most = (int32_t)min64(leaders, MOST_CANDIDATES);
    tabu_walk t = {.walk = compound_begin(d, walk), .free_at = d->free_at[walk->worker]};
    const int32_t doublings = rng_below(t.walk.random, MOST_DOUBLINGS + 1);
    memset(t.free_at, 0, (size_t)w->walkers->land->n * sizeof *t.free_at);
    for (; compound_continues(&t.walk); t.step++) {
        const int32_t left = (int32_t)((doublings + 1) * (1 - compound_elapsed(&t.walk)) * 0.999);
        t.candidates = (int32_t)max64(most >> left, FEWEST_CANDIDATES);
        const double excess = w->rows.excess;
        take_step(&t);
        compound_adapt(&t.walk, excess);
    }
    activities_refresh(&w->rows, w->walkers->x);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    if (!compound_prepare(w, data, fit, err))
        return false;
    /* Single flips hardly get a factor and many products to move together. */
    if (2 * w->shape.product_count > w->land->n)
        *fit = FIT_WHOLE;
    return true;
}

const walk_method compound_tabu_method = {.prepare = prepare,
                                          .walk = walk_with_tabu,
                                          .release = compound_release,
                                          .keeps_structure = true,
                                          .pace = PACE_BUDGET};
