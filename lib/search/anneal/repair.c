#include "search/anneal/repair.h"

#include "core/base/cancel.h"
#include "search/tabu/tabu.h"
#include "search/tabu/workers.h"

enum {
    FIRST_IN_FLIGHT = 2,
    KEPT = 64,
    /* The flips of one move. A longer descent has left the neighbourhood. */
    LONGEST_REPAIR = 128,
    /* The flips of the first anneal for each variable. Later ones are longer, as the model has
     * proved hard, and one in so many starts from the best point. */
    FIRST_SWEEPS = 200,
    WARM_ONE_IN = 4,
    STAGES = 8,
};

/* Neither the size of the terms nor their norm tells the scale of the repaired moves, so the
 * temperature is steered to accept a fraction of those that lose. That falls by a ratio at each
 * stage, and each move changes the temperature by at most a step. */
#define FIRST_ACCEPTANCE 0.2
#define WARM_ACCEPTANCE 0.04
#define ACCEPTANCE_RATIO 0.55
#define STEERING_STEP 0.1

typedef struct {
    job_budget work;
    bool warm;
    scored_point point; /* the start if warm, and afterwards the outcome */
} repair_job;

typedef struct {
    const landscape *land;
    int64_t stop_at;
    search_budget *budget;
    ordered_jobs jobs;
    workers workers;
    repair_job slots[JOB_SLOTS];
    int64_t planned;
    pool *found; /* best first */
    restart_tally *tally;
    bool ok;
    error *err;
} repair_state;

typedef struct {
    int32_t flips[LONGEST_REPAIR];
    int32_t count;
} repaired_move;

/* The best flip among the neighbours of those made, the latest first. */
static int32_t pick_nearby(const walker *w, const repaired_move *move)
{
    const landscape *const land = w->land;
    int32_t best = -1;
    int64_t most = 0;
    for (int32_t k = move->count - 1; k >= 0 && best < 0; k--) {
        for (size_t m = land->start[move->flips[k]]; m < land->start[move->flips[k] + 1]; m++) {
            const int32_t j = land->column[m];
            if (walker_gain(w, j) > most && j != move->flips[0]) {
                most = walker_gain(w, j);
                best = j;
            }
        }
    }
    return best;
}

static void flip_and_repair(walker *w, repaired_move *move, rng *r)
{
    const int32_t held = rng_below(r, w->land->n);
    walker_set_tabu(w, held, true);
    move->count = 0;
    for (int32_t i = held; i >= 0 && move->count < LONGEST_REPAIR;) {
        const window view = walker_window(w, r);
        move->flips[move->count++] = i;
        if (view.count == w->arrays.blocks) {
            i = walker_flip_and_pick_best(w, i, view);
        } else {
            walker_flip(w, i);
            i = pick_nearby(w, move);
        }
        i = i >= 0 && walker_gain(w, i) > 0 ? i : -1;
    }
    walker_set_tabu(w, held, false);
}

/* Decides on a move that loses, and steers the temperature, which starts as 0. */
static bool accepts(double loss, double acceptance, double *temperature, rng *r)
{
    if (*temperature == 0)
        *temperature = loss / 4;
    const bool accepted = loss <= -*temperature * steady_log(rng_unit(r));
    *temperature *= 1 + STEERING_STEP * (acceptance - accepted);
    return accepted;
}

static void anneal_once(walker *w, repair_job *job, int64_t stop_at)
{
    job_budget *const work = &job->work;
    double acceptance = job->warm ? WARM_ACCEPTANCE : FIRST_ACCEPTANCE, temperature = 0;
    int64_t stage = 1, next_look = 0;
    job_pace(work, w->land->n);
    while (job_moves_left(work) > 0 && job->point.score < stop_at) {
        if (work->used >= next_look) {
            if (job_is_cut(work))
                return;
            next_look = work->used + work->look_mask;
        }
        const int64_t before = w->score;
        repaired_move move;
        flip_and_repair(w, &move, &work->random);
        work->used += move.count;
        if (w->score > job->point.score) {
            job->point.score = w->score;
            bits_copy(job->point.x, w->x, w->land->n);
        } else if (w->score < before &&
                   !accepts((double)(before - w->score), acceptance, &temperature, &work->random)) {
            work->used += move.count;
            while (move.count > 0)
                walker_flip(w, move.flips[--move.count]);
        }
        if (work->used * STAGES >= stage * work->allowed) {
            stage++;
            acceptance *= ACCEPTANCE_RATIO;
        }
    }
}

static bool plan(void *context, int32_t slot)
{
    repair_state *const s = context;
    if (budget_is_spent(s->budget))
        return false;
    repair_job *const job = &s->slots[slot];
    const int64_t sweeps = FIRST_SWEEPS + FIRST_SWEEPS * s->planned / 2;
    job->work = budget_grant(s->budget, sweeps * s->land->n, &s->jobs);
    job->warm = s->found->points.count > 0 && s->planned % WARM_ONE_IN == 0;
    job->point.x = workers_point(&s->workers, slot);
    if (job->warm)
        bits_copy(job->point.x, points_at(&s->found->points, 0), s->land->n);
    else
        bits_randomize(job->point.x, s->land->n, &job->work.random);
    s->planned++;
    return true;
}

static void run(void *context, int32_t slot, int32_t worker)
{
    repair_state *const s = context;
    repair_job *const job = &s->slots[slot];
    walker *const w = &s->workers.walkers[worker];
    job->point.score = INT64_MIN;
    if (job_is_cut(&job->work))
        return;
    cancel_scope scope;
    cancel_open(&scope, job->work.watch);
    walker_move_to(w, job->point.x);
    job->work.used += walker_descend(w, job_moves_left(&job->work));
    cancel_close(&scope, true);
    job->point.score = w->score;
    bits_copy(job->point.x, w->x, s->land->n);
    anneal_once(w, job, s->stop_at);
}

static bool merge(void *context, int32_t slot)
{
    repair_state *const s = context;
    const repair_job *const job = &s->slots[slot];
    budget_refund(s->budget, &job->work);
    if (job->point.score == INT64_MIN)
        return true;
    if (!job->warm)
        tally_restart(s->tally, job->point.score);
    s->ok = pool_add(s->found, job->point.x, job->point.score, s->err) &&
            pool_select(s->found, KEPT, 1, s->err);
    if (s->ok)
        show_best(s->budget, s->land, s->found->scores[0], points_at(&s->found->points, 0));
    return s->ok && job->point.score < s->stop_at;
}

bool anneal_with_repairs(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                         restart_tally *tally, error *err)
{
    repair_state s = {
        .land = land,
        .stop_at = stop_at,
        .budget = budget,
        .jobs =
            {.context = &s, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT},
        .found = found,
        .tally = tally,
        .err = err,
    };
    s.ok = workers_init(&s.workers, land, budget->threads, err);
    if (s.ok)
        budget_run(budget, &s.jobs);
    workers_free(&s.workers);
    return s.ok;
}
