#include "search/anneal/memetic.h"

#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/threshold.h"
#include "search/anneal/anneal.h"
#include "search/anneal/method_choice.h"
#include "search/tabu/elite.h"
#include "search/tabu/tabu.h"
#include "search/tabu/workers.h"

enum {
    /* Points that differ in no more than one variable in so many count as one. */
    CLOSE_ONE_IN = 50,
    FIRST_IN_FLIGHT = 4,
    KEPT = 64, /* points that outlive their restart */
    /* Each restart opens with so many fresh trials, and ends after so many without a better point.
     * Later restarts are given longer, as the model has proved hard. */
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
#define FRESH_FRACTION 0.15
#define CROSSED_FRACTION 0.55

typedef enum {
    TRIAL_GIVEN,    /* from a solution that came with the problem */
    TRIAL_FRESH,    /* from a random point */
    TRIAL_CROSSED,  /* from the child of two elite points */
    TRIAL_REHEATED, /* a milder one from an elite point */
} trial_kind;

typedef struct {
    job_budget work;
    trial_kind kind;
    trial_method method;
    int32_t restart, temperature;
    scored_point point; /* the start, and afterwards the outcome */
} trial;

typedef struct {
    const landscape *land;
    int64_t stop_at;
    search_budget *budget;
    ordered_jobs jobs;
    workers workers;
    float *particles; /* room for each worker */
    method_choice methods;
    trial trials[JOB_SLOTS];
    pool *found;
    restart_tally *tally;
    size_t given, next_given;
    scored_point best;
    pool elite;
    int32_t restart; /* how often the elite has been given up */
    int64_t counted; /* the elite's scores up to this are given ones, or in the tally already */
    int64_t planned; /* trials of this restart */
    int64_t stale;   /* trials since the elite's best last rose */
    int64_t fresh;   /* anneals from random points, in all restarts */
    double temperature_total[TEMPERATURES], temperature_trials[TEMPERATURES];
    bool ok;
    error *err;
} memetic_state;

/* Room for an anneal and a tabu walk, which nearly always ends sooner by its patience. */
static int64_t trial_moves(int64_t n)
{
    return 20 * n + 2000;
}

/* A longer walk finds less than the same moves spent on another trial. */
static int64_t trial_patience(int64_t n)
{
    return 2 * n / 3 + 200;
}

/* The temperature whose anneals have done best. Penalty terms make rows large without raising the
 * barriers between solutions, so such models end up on a colder one. */
static int32_t best_temperature(const memetic_state *m)
{
    int32_t best = USUAL_TEMPERATURE;
    for (int32_t k = 0; k < TEMPERATURES; k++)
        if (m->temperature_trials[k] > 0 &&
            m->temperature_total[k] * m->temperature_trials[best] >
                m->temperature_total[best] * m->temperature_trials[k])
            best = k;
    return best;
}

static int32_t choose_temperature(memetic_state *m, trial_kind kind)
{
    const int32_t best = best_temperature(m);
    if (kind != TRIAL_FRESH || ++m->fresh % EXPLORE_ONE_IN != 0)
        return best;
    return (int32_t)clamp64(best + (m->fresh / EXPLORE_ONE_IN % 3 != 0 ? 1 : -1), 0,
                            TEMPERATURES - 1);
}

static trial_kind choose_kind(const memetic_state *m, rng *r)
{
    if (m->next_given < m->given)
        return TRIAL_GIVEN;
    const double draw = rng_unit(r);
    if (m->elite.points.count == 0 || m->planned < OPENING_TRIALS || draw < FRESH_FRACTION)
        return TRIAL_FRESH;
    return m->elite.points.count > 1 && draw < FRESH_FRACTION + CROSSED_FRACTION ? TRIAL_CROSSED
                                                                                 : TRIAL_REHEATED;
}

static void choose_start(memetic_state *m, trial *t)
{
    const int32_t n = m->land->n;
    rng *const r = &t->work.random;
    if (t->kind == TRIAL_FRESH) {
        bits_randomize(t->point.x, n, r);
    } else if (t->kind == TRIAL_GIVEN) {
        bits_copy(t->point.x, points_at(&m->found->points, m->next_given++), n);
    } else {
        const size_t parent = elite_draw(&m->elite, SIZE_MAX, r);
        if (t->kind == TRIAL_CROSSED)
            elite_cross(&m->elite, m->land->symmetric, parent, t->point.x, r);
        else
            bits_copy(t->point.x, points_at(&m->elite.points, parent), n);
    }
}

static bool plan(void *context, int32_t slot)
{
    memetic_state *const m = context;
    if (budget_is_spent(m->budget))
        return false;
    trial *const t = &m->trials[slot];
    t->work = budget_grant(m->budget, trial_moves(m->land->n), &m->jobs);
    t->kind = choose_kind(m, &t->work.random);
    t->point.x = workers_point(&m->workers, slot);
    t->restart = m->restart;
    t->method = t->kind == TRIAL_FRESH      ? method_for_fresh(&m->methods)
                : t->kind == TRIAL_REHEATED ? method_for_reheating(&m->methods, &t->work.random)
                                            : BY_TABU_ALONE;
    t->temperature =
        t->method == BY_ANNEALING ? choose_temperature(m, t->kind) : best_temperature(m);
    choose_start(m, t);
    m->planned++;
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
    memetic_state *const m = context;
    trial *const t = &m->trials[slot];
    walker *const w = &m->workers.walkers[worker];
    t->point.score = INT64_MIN;
    if (job_is_cut(&t->work))
        return;
    walker_move_to(w, t->point.x);
    /* With few moves left, they are better spent on the climb. */
    if (t->work.allowed <= 4 * (int64_t)m->land->n)
        t->method = BY_TABU_ALONE;
    if (t->method == BY_BIFURCATION &&
        !bifurcate(w, springs_for(m->land, t->kind == TRIAL_FRESH, &t->work.random),
                   t->work.allowed * 3 / 4,
                   m->particles + (size_t)worker * bifurcation_room(m->land), &t->work))
        t->method = BY_ANNEALING_INSTEAD;
    if (t->method == BY_ANNEALING || t->method == BY_ANNEALING_INSTEAD)
        anneal(w, schedule_for(t), job_moves_left(&t->work) * 3 / 4, &t->work);
    /* Bifurcation ends nearer to the top than annealing does. */
    const int64_t patience = trial_patience(m->land->n) / (t->method == BY_BIFURCATION ? 2 : 1);
    const tabu_plan walk = {.patience = patience, .stop_at = m->stop_at};
    tabu_improve(w, &walk, &t->work, &t->point);
    path_book(t->work.used);
}

static bool restart_elite(memetic_state *m)
{
    for (size_t k = 0; k < m->elite.points.count; k++)
        if (!pool_add(m->found, points_at(&m->elite.points, k), m->elite.scores[k], m->err))
            return false;
    if (m->elite.points.count > 0 && m->elite.scores[pool_best(&m->elite)] > m->counted)
        tally_restart(m->tally, m->elite.scores[pool_best(&m->elite)]);
    m->counted = INT64_MIN;
    points_truncate(&m->elite.points, 0);
    m->restart++;
    m->planned = m->stale = 0;
    m->given = 0;
    return pool_select(m->found, KEPT, 1, m->err);
}

/* An elite that has stopped improving has settled in one region, and the search starts over. */
static bool compete(memetic_state *m, const scored_point *p)
{
    const bool is_record =
        m->elite.points.count == 0 || p->score > m->elite.scores[pool_best(&m->elite)];
    m->stale = is_record ? 0 : m->stale + 1;
    return elite_admit(&m->elite, m->land->symmetric, 1 + m->land->n / CLOSE_ONE_IN, p->x, p->score,
                       m->err) &&
           (m->stale < STALE_TRIALS + (int64_t)m->restart * STALE_GROWTH || restart_elite(m));
}

static bool merge(void *context, int32_t slot)
{
    memetic_state *const m = context;
    const trial *const t = &m->trials[slot];
    budget_refund(m->budget, &t->work);
    if (t->point.score == INT64_MIN)
        return true;
    if (t->point.score > m->best.score) {
        m->best.score = t->point.score;
        bits_copy(m->best.x, t->point.x, m->land->n);
    }
    show_best(m->budget, m->land, m->best.score, m->best.x);
    if (t->kind == TRIAL_FRESH) {
        method_book(&m->methods, t->method, t->point.score);
        if (t->method != BY_BIFURCATION) {
            m->temperature_total[t->temperature] += (double)t->point.score;
            m->temperature_trials[t->temperature]++;
        }
        tally_restart(m->tally, t->point.score);
        m->counted = max64(m->counted, t->point.score);
    }
    if (t->restart == m->restart || t->kind == TRIAL_FRESH)
        m->ok = compete(m, &t->point);
    return m->ok && m->best.score < m->stop_at;
}

bool memetic_search(const landscape *land, int64_t stop_at, search_budget *budget, pool *found,
                    restart_tally *tally, error *err)
{
    memetic_state m = {
        .land = land,
        .stop_at = stop_at,
        .budget = budget,
        .jobs =
            {.context = &m, .plan = plan, .run = run, .merge = merge, .in_flight = FIRST_IN_FLIGHT},
        .methods = method_choice_start(land),
        .found = found,
        .tally = tally,
        .given = (size_t)min64((int64_t)found->points.count, ELITE_SIZE),
        .best.score = INT64_MIN,
        .counted = found->points.count > 0 ? found->scores[pool_best(found)] : INT64_MIN,
        .elite.points.n = land->n,
        .err = err,
    };
    /* The opening trials need nothing of each other, and a large model repays the threads. */
    if (land->n >= threshold(BIFURCATED_SEARCH))
        m.jobs.in_flight = OPENING_TRIALS;
    m.ok = workers_init(&m.workers, land, budget->threads, err) &&
           NEW(m.particles, (size_t)budget->threads * bifurcation_room(land), err);
    if (m.ok) {
        m.best.x = workers_point(&m.workers, JOB_SLOTS);
        budget_run(budget, &m.jobs);
    }
    const bool ok = m.ok &&
                    (m.best.score == INT64_MIN || pool_add(found, m.best.x, m.best.score, err)) &&
                    restart_elite(&m);
    pool_free(&m.elite);
    free(m.particles);
    workers_free(&m.workers);
    return ok;
}
