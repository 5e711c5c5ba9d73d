#include "search/anneal/evolution.h"

#include "search/anneal/frontier.h"
#include "search/anneal/survivors.h"

#include <math.h>

enum {
    /* The jobs of a generation, and so the members, if the budget allows. */
    FULL_WIDTH = 24,
    /* That takes so many sweeps for each variable of the widest frontier, and for each job. */
    SWEEPS_PER_FRONTIER = 7,
    SWEEPS_PER_JOB = 250,
    /* With fewer sweeps than this, a walk by single flips does better than an anneal. */
    LEAST_SWEEPS = 8,
    /* What a job takes beside its anneal, and a job that recombines members. */
    FINISH_SWEEPS = 50,
    RECOMBINATION_SWEEPS = 40,
    /* The first population's sweeps: if there is a score to stop at, and otherwise at least. */
    HASTY_SWEEPS = 200,
    FIRST_SWEEPS = 25000,
    LONGEST_SWEEPS = 4000000,
    /* Of the best points of earlier populations, so many join each later one. */
    RETURNING = 8,
    /* A graph is like a lattice if no frontier has one in so many of its variables. */
    LATTICE_ONE_IN = 16,
};

/* Of a population's budget: the fresh anneals' share at full width, and the share of the rest after
 * which its members need not be apart, and earlier points join them. */
#define FRESH_SHARE 0.33
#define OPEN_SHARE 0.8
/* The least distance between members at first, as a share of that between fresh anneals. */
#define FIRST_DISTANCE 0.4
/* Times the root of a job's share of sweeps, so that a larger budget goes equally to longer anneals
 * and to more generations. */
#define CROSSED_SWEEPS 2.5
#define RECOMBINED_SWEEPS 1.3

typedef struct {
    population *population;
    pool *elite;
    pool winners;       /* the best start, and the best points of each population, best first */
    double full_sweeps; /* the least budget for which a population of full width does best */
    bool lattice;       /* recombination then improves many places at once */
    /* Under a time limit: what a sweep takes on one thread, and since when that is measured. */
    double sweep_seconds, started;
    int64_t moves_at_start;
    /* Of the current population. Only the last under a time limit goes by the clock. */
    int32_t width;
    double sweeps;
    bool paced;
    int64_t last_move;
    error *err;
} evolution;

static int32_t threads_of(const evolution *e)
{
    return (int32_t)min64(e->population->budget->threads, JOB_SLOTS);
}

/* What is left of the whole budget, in sweeps on all threads together. */
static double sweeps_left(const evolution *e)
{
    const search_budget *const budget = e->population->budget;
    if (!budget_is_timed(budget))
        return (double)budget->moves_left / e->population->model.land->n;
    return fmax(0, budget->watch.deadline - clock_seconds()) / e->sweep_seconds * threads_of(e);
}

/* The sweeps that are left of the current population's budget, for each job. */
static double share_left(const evolution *e)
{
    const population *const p = e->population;
    const double moves = (double)(e->last_move - p->budget->moves);
    return (e->paced ? sweeps_left(e) : moves / p->model.land->n) / e->width;
}

static void measure_speed(evolution *e)
{
    const population *const p = e->population;
    const double sweeps = (double)(p->budget->moves - e->moves_at_start) / p->model.land->n;
    if (budget_is_timed(p->budget) && sweeps > 0)
        e->sweep_seconds = fmax((clock_seconds() - e->started) * threads_of(e) / sweeps, 1e-9);
}

/* Selection and recombination make up for short anneals only so far. Where the budget is small for
 * the model, a few long anneals end better. The jobs come in pairs, so that two threads have work,
 * or under a time limit in one for each thread. */
static int32_t choose_width(const evolution *e)
{
    const double ratio = fmin(1, e->sweeps / e->full_sweeps);
    const int32_t step = budget_is_timed(e->population->budget) ? threads_of(e)
                         : e->sweeps < 4 * LEAST_SWEEPS         ? 1
                                                                : 2;
    return step * (int32_t)max64(1, round64(FULL_WIDTH * ratio * ratio / step));
}

static bool add_points(pool *to, const pool *from, size_t most, error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < from->points.count && k < most; k++)
        ok = pool_add(to, points_at(&from->points, k), from->scores[k], err);
    return ok;
}

/* A narrow population has few members to recombine, so it makes more of its replicas. But a fold
 * that the clock cuts short gains nothing. */
static int32_t choose_folds(const evolution *e, int64_t sweeps)
{
    if (e->paced && !e->lattice && e->sweeps / e->width < 4 * FINISH_SWEEPS)
        return 0;
    const int64_t folds = max64(e->lattice ? FULL_WIDTH / e->width : 1, sweeps / SWEEPS_PER_JOB);
    return (int32_t)clamp64(folds, 1, MOST_FOLDS);
}

/* The children come first, so that the members drift among points of equal score. */
static bool advance(evolution *e, generation plan, int32_t distance)
{
    population *const p = e->population;
    const int32_t n = p->model.land->n;
    pool candidates = {.points.n = n};
    plan.jobs = e->width;
    plan.folds = choose_folds(e, plan.sweeps);
    plan.moves = (int64_t)(share_left(e) * n);
    /* There the clock ends a job, so it must not run out of moves first. */
    if (e->paced)
        plan.moves = 8 * (plan.moves + LEAST_SWEEPS * (int64_t)n);
    const bool ok = generation_run(p, plan, &candidates, e->err) &&
                    add_points(&candidates, &p->members, SIZE_MAX, e->err) &&
                    choose_survivors(&candidates, (size_t)e->width, distance, &p->members, e->err);
    pool_free(&candidates);
    return ok;
}

static bool anneal_afresh(evolution *e)
{
    const double share = e->sweeps / e->width, fullness = fmin(1, (double)e->width / FULL_WIDTH);
    const double finish = fmin(3 * FINISH_SWEEPS, share / (e->lattice ? 3 : 16));
    const double sweeps = fmin(share * (1 - (1 - FRESH_SHARE) * fullness), share - finish);
    /* A long anneal must end in time, however the machine's speed varies. */
    const double seconds = e->paced && sweeps > share / 2 ? sweeps * e->sweep_seconds : 0;
    const generation plan = {OFFSPRING_FRESH, .sweeps = (int64_t)sweeps, .seconds = seconds};
    const bool ok = advance(e, plan, 0);
    measure_speed(e);
    return ok;
}

static generation recombination(const evolution *e)
{
    return (generation){OFFSPRING_RECOMBINED,
                        .sweeps = (int64_t)(RECOMBINED_SWEEPS * sqrt(e->sweeps / e->width))};
}

/* Alternates crossover and recombination until only `reserve` is left for each job. The least
 * distance between members falls to 0 on the way. */
static bool breed_until(evolution *e, double reserve, double distance)
{
    const double first = share_left(e) - reserve;
    const double usual = CROSSED_SWEEPS * sqrt(e->sweeps / e->width);
    bool ok = true;
    for (bool crossing = true; ok && !population_is_done(e->population); crossing = !crossing) {
        const double left = share_left(e) - reserve;
        const double sweeps = fmin(usual, left + reserve - FINISH_SWEEPS - RECOMBINATION_SWEEPS);
        if (left < 1 || (crossing && sweeps < fmax(usual / 3, LEAST_SWEEPS)))
            break;
        const generation crossover = {OFFSPRING_CROSSED, .sweeps = (int64_t)sweeps};
        const double cost = crossing ? sweeps + FINISH_SWEEPS : RECOMBINATION_SWEEPS;
        ok = advance(e, crossing ? crossover : recombination(e),
                     (int32_t)(distance * fmax(0, left - cost) / first));
    }
    return ok;
}

static bool recombine_while_it_helps(evolution *e)
{
    const population *const p = e->population;
    for (int64_t before = INT64_MIN; before < p->best.score;) {
        before = p->best.score;
        if (p->members.points.count < 2 || share_left(e) < 1 || population_is_done(p))
            break;
        if (!advance(e, recombination(e), 0))
            return false;
    }
    return true;
}

/* The winners join the members, and the best member joins the winners. */
static bool exchange_with_winners(evolution *e)
{
    pool *const members = &e->population->members;
    const size_t winners = e->winners.points.count;
    return add_points(&e->winners, members, 1, e->err) &&
           add_points(members, &e->winners, winners, e->err) &&
           pool_select(members, SIZE_MAX, 1, e->err);
}

static bool run_population(evolution *e)
{
    population *const p = e->population;
    const bool independent = p->members.points.count == 0;
    if (!anneal_afresh(e))
        return false;
    if (p->members.points.count == 0)
        return true;
    const int64_t fresh = p->members.scores[0];
    const double distance = FIRST_DISTANCE * mean_separation(&p->members.points);
    if (!breed_until(e, (1 - OPEN_SHARE) * share_left(e), distance))
        return false;
    /* A population that has gone beyond its fresh anneals is a restart of its own. */
    if (independent && p->members.scores[0] > fresh)
        tally_restart(p->tally, p->members.scores[0]);
    if (!exchange_with_winners(e) || !breed_until(e, 0, 0) || !recombine_while_it_helps(e))
        return false;
    return add_points(&e->winners, &p->members, 1, e->err) &&
           pool_select(&e->winners, RETURNING, 1 + (int32_t)(distance / 4), e->err) &&
           add_points(e->elite, &p->members, SIZE_MAX, e->err) &&
           pool_select(e->elite, JOB_SLOTS, 1, e->err);
}

/* Each population has more sweeps than the one before, so that a good point comes early. */
static bool run_populations(evolution *e)
{
    population *const p = e->population;
    const bool timed = budget_is_timed(p->budget);
    const double longest = fmax(LONGEST_SWEEPS, e->full_sweeps);
    /* Under a time limit, more threads make a wider population. */
    const double first = fmax(FIRST_SWEEPS, e->full_sweeps) *
                         (timed ? fmax(1, (double)threads_of(e) / FULL_WIDTH) : 1);
    double sweeps =
        p->model.stop_at == INT64_MAX ? first : HASTY_SWEEPS * (timed ? threads_of(e) : 1);
    bool ok = add_points(&e->winners, e->elite, 1, e->err) &&
              add_points(&p->members, e->elite, 1, e->err);
    for (bool last = false; ok && !last && !population_is_done(p);) {
        const double left = sweeps_left(e);
        last = left < 3 * sweeps;
        e->sweeps = last ? left : sweeps;
        e->paced = last && timed;
        e->last_move = p->budget->moves + (int64_t)(e->sweeps * p->model.land->n);
        e->width = choose_width(e);
        ok = e->sweeps < LEAST_SWEEPS * e->width || run_population(e);
        points_truncate(&p->members.points, 0);
        measure_speed(e);
        sweeps = fmin(sweeps * (sweeps < e->full_sweeps ? 4 : 2), longest);
    }
    return ok;
}

static bool prepare(evolution *e)
{
    population *const p = e->population;
    const landscape *const land = p->model.land;
    const bool timed = budget_is_timed(p->budget);
    ensemble *const replicas = &p->workspaces[0].replicas;
    if (!replicas_build(land, &p->model.model, e->err) ||
        !ensemble_init(replicas, &p->model.model, e->err))
        return false;
    e->sweep_seconds = timed ? seconds_per_sweep(replicas) : 0;
    const double affordable = sweeps_left(e) / (timed ? threads_of(e) : 1);
    p->model.range = calibrate(land, replicas, affordable, p->budget);
    int32_t frontier = land->n;
    if (affordable > 4 * LEAST_SWEEPS && !widest_frontier(land, &frontier, e->err))
        return false;
    e->lattice = frontier < land->n / LATTICE_ONE_IN;
    e->full_sweeps = fmax(FULL_WIDTH * SWEEPS_PER_JOB, SWEEPS_PER_FRONTIER * (double)frontier);
    e->started = timed ? clock_seconds() : 0;
    e->moves_at_start = p->budget->moves;
    return true;
}

/* Takes a budget that is too small for anneals, or the last moments of a time limit. */
static bool walk(evolution *e)
{
    population *const p = e->population;
    pool children = {.points.n = p->model.land->n};
    const generation plan = {OFFSPRING_WALKED, .jobs = 1, .moves = p->budget->moves_left};
    bool ok = p->best.score == INT64_MIN || pool_add(&p->members, p->best.x, p->best.score, e->err);
    ok = ok && generation_run(p, plan, &children, e->err);
    pool_free(&children);
    return ok;
}

bool evolve(population *p, pool *elite, error *err)
{
    const int32_t n = p->model.land->n;
    evolution e = {.population = p, .elite = elite, .winners.points.n = n, .err = err};
    p->members = (pool){.points.n = n};
    const bool anneals = p->budget->moves_left / n >= 2 * LEAST_SWEEPS;
    bool ok = !anneals || (prepare(&e) && run_populations(&e));
    if (ok && (!anneals || budget_is_timed(p->budget)) && !population_is_done(p))
        ok = walk(&e);
    for (int32_t k = 0; k < JOB_SLOTS; k++)
        workspace_free(&p->workspaces[k]);
    replicas_free(&p->model.model);
    pool_free(&p->members);
    pool_free(&e.winners);
    return ok;
}
