#include "search/constrained/compound_walk.h"

#include "core/base/memory.h"

bool compound_prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    compound_data *d = NULL;
    if (w->tables.shape == NULL)
        return true;
    if (!NEW(d, 1, err))
        return false;
    *data = d;
    d->tables = &w->tables;
    if (!NEW(d->moves, w->size, err) || !NEW(d->free_at, w->size, err))
        return false;
    while (d->count < w->size) {
        const int32_t k = d->count++;
        if (!move_init(&d->moves[k], d->tables, &w->row_walkers[k], err) ||
            !NEW(d->free_at[k], w->land->n, err))
            return false;
    }
    *fit = FIT_SOME;
    return true;
}

void compound_release(void *data)
{
    compound_data *const d = data;
    for (int32_t k = 0; k < d->count; k++) {
        move_free(&d->moves[k]);
        free(d->free_at[k]);
    }
    free(d->moves);
    free((void *)d->free_at);
    free(d);
}

compound_walk compound_begin(const compound_data *d, const walk_job *walk)
{
    rng *const r = &walk->job->random;
    compound_walk c = {
        .move = &d->moves[walk->worker], .state = walk->state, .job = walk->job, .random = r};
    if (c.state->goal != NULL)
        c.guide = score_goal_scalarise(c.state->goal, r);
    c.parameters = draw_parameters(d->tables->leader_count, r);
    c.cursor = rng_below(r, d->tables->leader_count);
    c.first_move = walk->job->used;
    c.move_work = walk->move_work;
    c.move->work = 0;
    job_pace(walk->job, 8.0 * (double)walk->move_work);
    move_follow_walker(c.move);
    return c;
}

double compound_elapsed(const compound_walk *c)
{
    return (double)(c->job->used - c->first_move) / (double)(c->job->allowed - c->first_move + 1);
}

bool compound_continues(compound_walk *c)
{
    return !walk_is_over(c->state) && job_spend_work(c->job, &c->move->work, c->move_work);
}

move_name compound_choose_repair(compound_walk *c)
{
    const row_activities *const rows = &c->move->walker->rows;
    const int32_t r = rows->broken[rng_below(c->random, rows->broken_count)];
    const whole_row *const row = &rows->layout->model->rows.items[r];
    const int64_t wanted = clamp64(rows->activity[r], row->low, row->high) - rows->activity[r];
    return move_choose_for_row(c->move, r, wanted, -1, c->random);
}

move_name compound_choose_next(compound_walk *c)
{
    const move_tables *const t = c->move->tables;
    c->cursor = c->cursor + 1 < t->leader_count ? c->cursor + 1 : 0;
    const int32_t i = t->leaders[c->cursor];
    const bool has_choice = t->integer_of[i] >= 0 || t->shape->places[i].role == ROLE_RELATION;
    return has_choice ? move_choose(c->move, i, 0, c->random) : (move_name){i, 0};
}

float compound_progress(compound_walk *c, bool *is_record)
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

void compound_apply(compound_walk *c)
{
    compound_move *const m = c->move;
    const landscape *const land = m->walker->walkers->land;
    const int64_t row =
        land->layout == LAYOUT_DENSE ? land->n / 32 : (int64_t)land->pairs / land->n;
    move_apply(m);
    m->work += m->count * (8 + row);
    walk_note_point(c->state, m->walker);
}

void compound_adapt(compound_walk *c, double excess_before)
{
    row_walker *const w = c->move->walker;
    if (c->move->tables->row_start[w->walkers->land->n] == 0)
        return;
    adapt_weights(&w->rows, NULL, &c->parameters, excess_before, c->random);
    if (w->rows.price < LEAST_PRICE)
        activities_refresh(&w->rows, w->walkers->x);
}
