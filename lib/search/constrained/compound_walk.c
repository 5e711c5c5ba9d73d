/* Tabu search over the moves of compound_move.h. A step looks at some candidates and takes the
 * best. While rows are broken, half of the candidates are drawn from those rows. Their number grows
 * as the walk goes on, which cools it as a falling temperature would. */
#include "search/constrained/method.h"

#include "core/base/memory.h"
#include "search/constrained/compound_move.h"
#include "search/constrained/steering.h"

#include <float.h>
#include <math.h>

enum {
    /* Up to so many leaders, a step looks at all. With more, it takes the first that gains. */
    FEW_LEADERS = 128,
    FEWEST_CANDIDATES = 16,
    MOST_CANDIDATES = 2048,
    /* Steps without progress before the candidates double, or the walk ends, for each leader. */
    PATIENCE_PER_LEADER = 1,
    LEAST_PATIENCE = 100,
    /* A step counts as one move, and as one more for so many entries that it looks at. */
    WORK_PER_MOVE = 256,
    /* Draws from a broken row, to find a variable whose flip helps it. */
    DRAWS = 8,
};

typedef struct {
    move_tables tables;
    compound_move *moves; /* for each thread, like the next */
    int64_t **free_at;    /* for each variable, the step from which it may lead again */
    int32_t count;
} compound_data;

typedef struct {
    compound_move *move;
    walk_state *state;
    rng *random;
    scalarisation guide;
    int64_t *free_at, step;
    int32_t cursor, candidates;
} compound_walk;

/* A move that takes the activity of a random broken row towards its limits. */
static move_name choose_repair(compound_walk *c)
{
    const compound_move *const m = c->move;
    const constrained_model *const model = m->tables->shape->model;
    const row_activities *const rows = &m->walker->rows;
    const int32_t r = rows->broken[rng_below(c->random, rows->broken_count)];
    const whole_row *const row = &model->rows.items[r];
    const int64_t wanted = clamp64(rows->activity[r], row->low, row->high) - rows->activity[r];
    for (int32_t k = 0; k < DRAWS && row->count > 0; k++) {
        const row_entry e = row->entries[rng_below(c->random, row->count)];
        const int32_t integer = m->tables->integer_of[e.index];
        if (integer >= 0) {
            const int64_t unit = e.a / (INT64_C(1) << (e.index - model->integers[integer].first));
            const int64_t steps = unit == 0 ? 0 : (abs64(wanted) - 1) / abs64(unit) + 1;
            return move_choose(m, e.index, (wanted > 0) == (unit > 0) ? steps : -steps, c->random);
        }
        if (((e.a > 0) != m->on[e.index]) == (wanted > 0))
            return move_choose(m, e.index, 0, c->random);
    }
    return (move_name){-1, 0};
}

static move_name choose_next(compound_walk *c)
{
    const move_tables *const t = c->move->tables;
    c->cursor = c->cursor + 1 < t->leader_count ? c->cursor + 1 : 0;
    const int32_t i = t->leaders[c->cursor];
    return t->integer_of[i] >= 0 ? move_choose(c->move, i, 0, c->random) : (move_name){i, 0};
}

/* In the unit of the first walker's fields. `is_record` if the point would be the best so far, or
 * would meet the goal. */
static float progress_of(compound_walk *c, bool *is_record)
{
    const row_walker *const w = c->move->walker;
    const score_goal *const goal = c->state->goal;
    if (goal == NULL) {
        const int64_t gain = move_gain(c->move, w->walkers);
        *is_record =
            w->walkers->score + gain * (1 << w->walkers->land->shift) > c->state->best.score;
        return (float)gain;
    }
    int64_t before[MAX_CRITERIA], after[MAX_CRITERIA];
    for (int32_t k = 0; k < goal->count; k++) {
        before[k] = w->walkers[k].score;
        after[k] = before[k] + move_gain(c->move, &w->walkers[k]);
    }
    const double from = distance_to_goal(goal, &c->guide, before);
    const double to = distance_to_goal(goal, &c->guide, after);
    *is_record =
        to == 0 && (from > 0 || w->rows.broken_count > 0) && c->state->finds->met.count == 0;
    return (float)(from - to);
}

static move_name pick(compound_walk *c)
{
    compound_move *const m = c->move;
    const row_activities *const rows = &m->walker->rows;
    const int32_t leaders = m->tables->leader_count;
    const bool few = leaders <= FEW_LEADERS, repairing = rows->broken_count > 0;
    const int32_t tries = !few ? c->candidates : leaders + (repairing ? FEWEST_CANDIDATES : 0);
    move_name best = {-1, 0};
    float best_merit = -FLT_MAX;
    c->cursor = few ? rng_below(c->random, leaders) : c->cursor;
    for (int32_t k = 0; k < tries && (few || best_merit <= 0); k++) {
        const bool focused = repairing && (few ? k >= leaders : k % 2 == 0);
        const move_name name = focused ? choose_repair(c) : choose_next(c);
        m->work += 4;
        if (!move_prepare(m, name))
            continue;
        bool is_record = false;
        const float progress = progress_of(c, &is_record);
        const move_effect effect = move_effect_on_rows(m);
        const float merit = progress - rows->price * effect.penalty_delta;
        const bool aspires = is_record && effect.broken == 0;
        if (merit > best_merit && (aspires || c->free_at[name.leader] <= c->step)) {
            best_merit = merit;
            best = name;
        }
    }
    return best;
}

static void make_move(compound_walk *c, move_name name, tenure_range tenure)
{
    compound_move *const m = c->move;
    if (!move_prepare(m, name))
        return;
    const int64_t until = c->step + 1 + tenure.least + rng_below(c->random, tenure.spread + 1);
    c->free_at[name.leader] = until;
    for (int32_t k = 0; k < m->leader_flips; k++)
        c->free_at[m->flips[k]] = until;
    move_apply(m);
    m->work += (int64_t)m->count * (8 + m->walker->walkers->land->n / 16);
}

static void walk_with_compound_moves(void *data, const walk_job *walk)
{
    const compound_data *const d = data;
    row_walker *const w = walk->walker;
    job_budget *const job = walk->job;
    const int32_t leaders = d->tables.leader_count;
    const int32_t most = (int32_t)min64(leaders, MOST_CANDIDATES);
    compound_walk c = {.move = &d->moves[walk->worker],
                       .state = walk->state,
                       .random = &job->random,
                       .free_at = d->free_at[walk->worker]};
    if (c.state->goal != NULL)
        c.guide = score_goal_scalarise(c.state->goal, c.random);
    c.cursor = rng_below(c.random, leaders);
    c.candidates = (int32_t)max64(most >> rng_below(c.random, 6), FEWEST_CANDIDATES);
    walk_parameters p = draw_parameters(leaders, c.random);
    p.tenure.spread = (int32_t)min64(2 * (int64_t)p.tenure.spread, leaders / 3);
    const int64_t patience = LEAST_PATIENCE + PATIENCE_PER_LEADER * (int64_t)most * walk->length;
    memset(c.free_at, 0, (size_t)w->walkers->land->n * sizeof *c.free_at);
    move_follow_walker(c.move);
    c.move->work = 0;
    for (int64_t deadline = patience;
         !walk_is_over(c.state) && job_spend(job, 1 + c.move->work / WORK_PER_MOVE); c.step++) {
        if (c.step == deadline && (leaders <= FEW_LEADERS || c.candidates >= most))
            break;
        if (c.step == deadline) {
            c.candidates *= 2;
            deadline = c.step + patience;
        }
        c.move->work %= WORK_PER_MOVE;
        const double excess = w->rows.excess;
        make_move(&c, pick(&c), p.tenure);
        if (walk_note_point(c.state, w))
            deadline = c.step + patience;
        adapt_weights(&w->rows, NULL, &p, excess, c.random);
        if (w->rows.price < LEAST_PRICE)
            activities_refresh(&w->rows, w->walkers->x);
    }
    activities_refresh(&w->rows, w->walkers->x);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    const structure *const s = &w->shape;
    compound_data *d = NULL;
    if (s->kept_count == 0 && s->model->integer_count == 0)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    if (!move_tables_build(s, w->task->score_goal, &d->tables, err) ||
        !NEW(d->moves, w->size, err) || !NEW(d->free_at, w->size, err))
        return false;
    while (d->count < w->size) {
        const int32_t k = d->count++;
        if (!move_init(&d->moves[k], &d->tables, &w->row_walkers[k], err) ||
            !NEW(d->free_at[k], w->land->n, err))
            return false;
    }
    /* Single flips hardly get a product and its factors to move together. */
    *fit = s->product_count > d->tables.leader_count ? FIT_WHOLE : FIT_SOME;
    return true;
}

static void release(void *data)
{
    compound_data *const d = data;
    for (int32_t k = 0; k < d->count; k++) {
        move_free(&d->moves[k]);
        free(d->free_at[k]);
    }
    free(d->moves);
    free((void *)d->free_at);
    move_tables_free(&d->tables);
    free(d);
}

const walk_method compound_method = {
    .prepare = prepare, .walk = walk_with_compound_moves, .release = release, .grows = true};
