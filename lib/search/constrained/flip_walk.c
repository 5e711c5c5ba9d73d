/* Tabu search over single flips. It crosses the rows' limits freely, under weights that adapt. */
#include "search/constrained/method.h"

#include "search/constrained/steering.h"

#include <float.h>
#include <math.h>

enum {
    /* After a flip that promised a new best and was none, so many moves take no such promise. */
    DISTRUST = 12,
    LEAST_BALANCE_PERIOD = 500,
};

/* In a large sparse model, a pick sees few variables. Some of them must be able to mend a row. */
static window choose_window(const row_walker *r, rng *random)
{
    window view = walker_window(r->walkers, random);
    const row_activities *const rows = &r->rows;
    const int32_t blocks = r->walkers->arrays.blocks;
    if (view.count == blocks || rows->broken_count == 0)
        return view;
    const whole_row *const row =
        &rows->layout->model->rows.items[rows->broken[rng_below(random, rows->broken_count)]];
    const int32_t block =
        row->count > 0 ? row->entries[rng_below(random, row->count)].index / BLOCK : 0;
    view.first = (int32_t)clamp64(block - view.count / 2, 0, blocks - view.count);
    return view;
}

static void steer_to_best(const walk_state *state, const walker *w, merit_view *view)
{
    view->rise = 0;
    view->fall = view->most = FLT_MAX;
    view->wanted_progress = state->best.score == INT64_MIN
                                ? -FLT_MAX
                                : (float)((state->best.score - w->score + 1) >> w->land->shift);
}

/* Progress is how much nearer to the band a flip leads. */
static void steer_to_band(band scores, const walker *w, merit_view *view)
{
    const int64_t low = min64(scores.low, scores.high) - w->score,
                  high = max64(scores.low, scores.high) - w->score;
    const int64_t distance = max64(0, max64(low, -high));
    view->rise = (float)(distance - low);
    view->fall = (float)(distance + high);
    view->wanted_progress = view->most = (float)distance;
}

/* Progress is how much a flip lessens the joint cost, in the first criterion's scores. */
static void steer_to_all(const score_goal *a, const scalarisation *guide, row_walker *r, window w,
                         merit_view *view)
{
    const double now = score_goal_cost(a, guide, r->walkers);
    const double scale = cost_scale(a, guide);
    const double from = guide->squared ? sqrt(now * scale) : now * scale;
    for (int32_t first = w.first * BLOCK; first < (w.first + w.count) * BLOCK; first += BLOCK) {
        double costs[BLOCK] = {0};
        score_goal_add_costs(a, guide, r->walkers, first, costs);
        for (int32_t j = 0; j < BLOCK; j++)
            r->progress[first + j] =
                (float)(from - (guide->squared ? sqrt(costs[j] * scale) : costs[j] * scale));
    }
    view->progress = r->progress;
    view->wanted_progress = (float)from;
}

static void walk_with_flips(void *data, const walk_job *walk)
{
    (void)data;
    row_walker *const r = walk->walker;
    walk_state *const state = walk->state;
    job_budget *const job = walk->job;
    walker *const w = r->walkers;
    row_activities *const rows = &r->rows;
    const merit_picker pick = kernels_of_rows(simd_active)->pick_merit;
    const walk_parameters t = draw_parameters(w->land->n, &job->random);
    const scalarisation guide =
        state->goal != NULL ? score_goal_scalarise(state->goal, &job->random) : (scalarisation){0};
    const int64_t period = LEAST_BALANCE_PERIOD + (int64_t)rows->layout->model->start[w->land->n];
    tabu_list list;
    tabu_start(&list, job, t.tenure, w->land->n);
    job_pace(job, (double)w->land->n * r->walker_count + (double)period);
    int64_t deadline = job->used + state->patience, balanced = job->used, distrust = 0;
    while (job->used < deadline && !walk_is_over(state) && job_continues(job)) {
        if (++job->used - balanced > period || rows->price < LEAST_PRICE) {
            activities_refresh(rows, w->x);
            balanced = job->used;
        }
        const window seen = choose_window(r, &job->random);
        merit_view view = {.arrays = w->arrays, .type = w->type};
        activities_view(rows, &view);
        if (state->goal == NULL)
            steer_to_best(state, w, &view);
        else if (state->goal->count == 1)
            steer_to_band(state->goal->criteria[0].scores, w, &view);
        else
            steer_to_all(state->goal, &guide, r, seen, &view);
        view.wanted_penalty_delta = job->used < distrust ? -FLT_MAX : view.wanted_penalty_delta;
        const int32_t i = pick(&view, seen);
        const bool was_tabu = i >= 0 && walker_is_tabu(w, i);
        tabu_note(&list, w, was_tabu ? -1 : i, &job->random);
        if (i < 0)
            continue;
        const double excess = rows->excess;
        row_walker_flip(r, i);
        if (walk_note(state, r, i))
            deadline = job->used + state->patience;
        else if (was_tabu)
            distrust = job->used + DISTRUST;
        adapt_weights(rows, w->x, &t, excess, &job->random);
    }
    walk_save_best(state, r);
    activities_refresh(rows, w->x);
    tabu_release_all(&list, w);
}

static bool prepare(const row_workers *w, void **data, method_fit *fit, error *err)
{
    (void)w, (void)data, (void)err;
    *fit = FIT_WHOLE;
    return true;
}

const walk_method flip_method = {.prepare = prepare, .walk = walk_with_flips};
