#include "search/anneal/memetic.h"

#include "search/anneal/anneal.h"
#include "search/tabu/elite.h"
#include "search/tabu/tabu.h"
#include "search/tabu/workers.h"

enum {
    FIRST_IN_FLIGHT = 4,
    KEPT = 64, /* points that outlive their restart */
    /* Each restart opens with so many fresh trials, and ends after so many without a better point.
     * Later eras are given longer, as the model has proved hard. */
    OPENING_TRIALS = 8,
    STALE_TRIALS = 60,
    STALE_GROWTH = 15,
    /* Tabu search does the fine work, so longer anneals only cost time. */
    SWEEPS = 15,
    /* Temperatures are tried a factor of TEMPERATURE_RATIO apart, from hot to cold. */
    TEMPERATURES = 8,
    USUAL_TEMPERATURE = 1,
    EXPLORE_ONE_IN = 5,
};

#define TEMPERATURE_RATIO 3.0
/* In row norms, at the usual temperature. Hotter anneals flip much and learn little. */
#define HOT 0.18
#define COLD 0.04
/* Fresh trials bring variety and crossed ones depth. The rest are reheated. */
#define FRESH_SHARE 0.15
#define CROSSED_SHARE 0.55

typedef enum {
    TRIAL_GIVEN,    /* from a solution that came with the problem */
    TRIAL_FRESH,    /* an anneal from a random point */
    TRIAL_CROSSED,  /* from the child of two elite points */
    TRIAL_REHEATED, /* a cooler anneal from an elite point */
} trial_kind;

typedef struct {
    job_budget work;
    trial_kind kind;
    int32_t restart, temperature;
    scored_point point; /* the start, and afterwards the outcome */
} trial;

typedef struct {
    const landscape *land;
    int64_t stop_at;
    search_budget *budget;
    ordered_jobs jobs;
    workers workers;
    trial trials[JOB_SLOTS];
    pool *found;
    size_t given, next_given;
    scored_point best;
    pool elite;
    int32_t restart; /* how often the elite has been given up */
    int64_t planned; /* trials of this restart */
    int64_t stale;   /* trials since the elite's best last rose */
    int64_t fresh;   /* trials from random points, in all eras */
    double temperature_total[TEMPERATURES], temperature_trials[TEMPERATURES];
    bool ok;
    error *err;
} memetic_state;

/* The temperature whose anneals have done best. Penalty terms make rows large without raising the
 * barriers between solutions, so such models end up on a colder one. */
static int32_t best_temperature(const memetic_state *ev)
{
    int32_t best = USUAL_TEMPERATURE;
    for (int32_t k = 0; k < TEMPERATURES; k++)
        if (ev->temperature_trials[k] > 0 &&
            ev->temperature_total[k] * ev->temperature_trials[best] >
                ev->temperature_total[best] * ev->temperature_trials[k])
            best = k;
    return best;
}

static int32_t choose_temperature(memetic_state *ev, trial_kind kind)
{
    const int32_t best = best_temperature(ev);
    if (kind != TRIAL_FRESH || ++ev->fresh % EXPLORE_ONE_IN != 0)
        return best;
    return (int32_t)clamp64(best + (ev->fresh / EXPLORE_ONE_IN % 3 != 0 ? 1 : -1), 0,
                            TEMPERATURES - 1);
}

static trial_kind choose_kind(const memetic_state *ev, rng *r)
{
    if (ev->next_given < ev->given)
        return TRIAL_GIVEN;
    const double draw = rng_unit(r);
    if (ev->elite.points.count == 0 || ev->planned < OPENING_TRIALS || draw < FRESH_SHARE)
        return TRIAL_FRESH;
    return ev->elite.points.count > 1 && draw < FRESH_SHARE + CROSSED_SHARE ? TRIAL_CROSSED
                                                                            : TRIAL_REHEATED;
}

static void choose_start(memetic_state *ev, trial *t)
{
    const int32_t n = ev->land->n;
    rng *const r = &t->work.random;
    if (t->kind == TRIAL_FRESH) {
        bits_randomize(t->point.x, n, r);
    } else if (t->kind == TRIAL_GIVEN) {
        bits_copy(t->point.x, points_at(&ev->found->points, ev->next_given++), n);
    } else {
        const size_t parent = elite_draw(&ev->elite, SIZE_MAX, r);
        if (t->kind == TRIAL_CROSSED)
            elite_cross(&ev->elite, ev->land, parent, t->point.x, r);
        else
            bits_copy(t->point.x, points_at(&ev->elite.points, parent), n);
    }
}

static bool plan(void *context, int32_t slot)
{
    memetic_state *const ev = context;
    if (budget_is_spent(ev->budget))
        return false;
    trial *const t = &ev->trials[slot];
    t->work = budget_grant(ev->budget, 20 * (int64_t)ev->land->n + 2000, &ev->jobs);
    t->kind = choose_kind(ev, &t->work.random);
    t->point.x = workers_point(&ev->workers, slot);
    t->restart = ev->restart;
    t->temperature = choose_temperature(ev, t->kind);
    choose_start(ev, t);
    ev->planned++;
    return true;
}

static schedule schedule_for(trial *t)
{
    double warmth = TEMPERATURE_RATIO;
    for (int32_t k = 0; k < t->temperature; k++)
        warmth /= TEMPERATURE_RATIO;
    const double hot = t->kind == TRIAL_FRESH ? HOT : HOT * (1 + rng_unit(&t->work.random)) / 2;
    return (schedule){warmth * hot, warmth * COLD, SWEEPS};
}

static void run(void *context, int32_t slot, int32_t worker)
{
    memetic_state *const ev = context;
    trial *const t = &ev->trials[slot];
    walker *const w = &ev->workers.walkers[worker];
    t->point.score = INT64_MIN;
    if (job_is_cut(&t->work))
        return;
    walker_move_to(w, t->point.x);
    /* With few moves left, they are better spent on the climb. */
    if ((t->kind == TRIAL_FRESH || t->kind == TRIAL_REHEATED) &&
        t->work.allowed > 4 * (int64_t)ev->land->n)
        anneal(w, schedule_for(t), t->work.allowed * 3 / 4, &t->work);
    const tabu_plan walk = {.patience = 2 * (int64_t)ev->land->n / 3 + 200, .stop_at = ev->stop_at};
    tabu_improve(w, &walk, &t->work, &t->point);
}

static bool restart_elite(memetic_state *ev)
{
    for (size_t k = 0; k < ev->elite.points.count; k++)
        if (!pool_add(ev->found, points_at(&ev->elite.points, k), ev->elite.scores[k], ev->err))
            return false;
    points_truncate(&ev->elite.points, 0);
    ev->restart++;
    ev->planned = ev->stale = 0;
    ev->given = 0;
    return pool_select(ev->found, KEPT, 1, ev->err);
}

/* An elite that has stopped improving has settled in one region, and the search starts over. */
static bool compete(memetic_state *ev, const scored_point *p)
{
    const bool is_record =
        ev->elite.points.count == 0 || p->score > ev->elite.scores[pool_best(&ev->elite)];
    ev->stale = is_record ? 0 : ev->stale + 1;
    return elite_admit(&ev->elite, ev->land, p->x, p->score, ev->err) &&
           (ev->stale < STALE_TRIALS + (int64_t)ev->restart * STALE_GROWTH || restart_elite(ev));
}

static bool merge(void *context, int32_t slot)
{
    memetic_state *const ev = context;
    const trial *const t = &ev->trials[slot];
    budget_refund(ev->budget, &t->work);
    if (t->point.score == INT64_MIN)
        return true;
    if (t->point.score > ev->best.score) {
        ev->best.score = t->point.score;
        bits_copy(ev->best.x, t->point.x, ev->land->n);
    }
    show_best(ev->budget, ev->land, ev->best.score, ev->best.x);
    if (t->kind == TRIAL_FRESH) {
        ev->temperature_total[t->temperature] += (double)t->point.score;
        ev->temperature_trials[t->temperature]++;
    }
    if (t->restart == ev->restart || t->kind == TRIAL_FRESH)
        ev->ok = compete(ev, &t->point);
    return ev->ok && ev->best.score < ev->stop_at;
}

bool memetic_search(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                    error *err)
{
    memetic_state ev = {
        .land = land,
        .stop_at = stop_at,
        .budget = budget,
        .jobs = {.context = &ev,
                 .plan = plan,
                 .run = run,
                 .merge = merge,
                 .in_flight = FIRST_IN_FLIGHT},
        .found = found,
        .given = (size_t)min64((int64_t)found->points.count, ELITE_SIZE),
        .best.score = INT64_MIN,
        .elite.points.n = land->n,
        .err = err,
    };
    ev.ok = workers_init(&ev.workers, land, budget->threads, err);
    if (ev.ok) {
        ev.best.x = workers_point(&ev.workers, JOB_SLOTS);
        budget_run(budget, &ev.jobs);
    }
    const bool ok =
        ev.ok && (ev.best.score == INT64_MIN || pool_add(found, ev.best.x, ev.best.score, err)) &&
        restart_elite(&ev);
    pool_free(&ev.elite);
    workers_free(&ev.workers);
    return ok;
}
