/* The walk under a single limit on the number of variables that are on. A step past the limit is
 * followed by the best step back, which the plain search's kernels can pick. */
#include "search/constrained/method.h"

bool is_cardinality_model(const constrained_model *m)
{
    const whole_row *const row = m->rows.items;
    return m->rows.count == 1 && row->count == m->base.n && (row->least == 0 || row->most == 0) &&
           row->most - row->least == row->count * row->divisor;
}

static pick_side side_at(const whole_row *row, int64_t activity)
{
    if (row_violation(row, activity) == 0)
        return SIDE_ANY;
    return (activity > row->high) == (row->most > 0) ? SIDE_ON : SIDE_OFF;
}

/* Half of the tabu variables are on either side, and each side must keep some that are free. */
static tenure_range draw_tenure(const whole_row *row, rng *r)
{
    const int64_t scarce = min64(row->high - row->least, row->most - row->low) / row->divisor;
    const int32_t least = 1 + rng_below(r, 3);
    return (tenure_range){least, (int32_t)clamp64(scarce, 2, 6 << rng_below(r, 3))};
}

static void walk_with_cardinality(void *data, const walk_job *walk)
{
    (void)data;
    row_walker *const r = walk->walker;
    walk_state *const state = walk->state;
    job_budget *const job = walk->job;
    walker *const w = r->walkers;
    row_activities *const rows = &r->rows;
    const whole_row *const row = rows->layout->model->rows.items;
    const int64_t step = row->entries[0].a;
    tabu_list list;
    tabu_start(&list, job, draw_tenure(row, &job->random), w->land->n);
    job_pace(job, w->land->n);
    int64_t deadline = job->used + state->patience;
    int32_t i = -1;
    while (job->used < deadline && !walk_is_over(state) && job_continues(job)) {
        job->used++;
        tabu_note(&list, w, i, &job->random);
        window view = walker_window(w, &job->random);
        const int32_t flipped = i;
        view.side = side_at(row, *rows->activity + (i < 0 ? 0 : bits_get(w->x, i) ? -step : step));
        i = i < 0 ? walker_pick_best(w, view) : walker_flip_and_pick_best(w, i, view);
        if (flipped < 0)
            continue;
        activities_count(rows, w->x, flipped);
        if (walk_note(state, r, flipped))
            deadline = job->used + state->patience;
    }
    walk_save_best(state, r);
    tabu_release_all(&list, w);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    (void)data, (void)err;
    const constrained_model *const m = w->task->model;
    if (w->task->score_goal == NULL && is_cardinality_model(m) && m->integer_count == 0)
        *fit = FIT_WHOLE;
    return true;
}

const walk_method cardinality_method = {.prepare = prepare, .walk = walk_with_cardinality};
