/* What a search may spend, and how that is divided among its jobs. */
#ifndef TABU_BUDGET_H
#define TABU_BUDGET_H

#include "core/base/arithmetic.h"
#include "core/base/monitor.h"
#include "core/base/ordered_jobs.h"
#include "core/base/random.h"
#include "core/model/trace.h"

#include <stddef.h>

/* A budget that only the clock ends. It leaves room to add a few. */
#define MOVES_UNLIMITED (INT64_MAX / 4)

enum {
    TENURE_AUTO = -1,
    /* Between two looks at the clock: the most moves, and the most entries that they may touch. */
    MOVES_PER_LOOK = 256,
    WORK_PER_LOOK = 1 << 23,
};

typedef struct {
    rng random;
    int32_t threads;
    int32_t tenure;
    monitor watch;
    /* No phase has a deadline of its own, so all goes as without a limit until `watch` expires. */
    bool repeatable;
    trace *trace;       /* may be NULL */
    int64_t moves_left; /* less those promised to running jobs */
    int64_t moves;      /* made so far */
} search_budget;

/* One job's part of a budget. */
typedef struct __attribute__((aligned(64))) {
    rng random;
    int32_t tenure;
    const monitor *watch;
    const atomic_bool *cancelled; /* may be NULL */
    int64_t allowed, used;
    int64_t look_mask; /* it looks at the clock when `used` has none of these bits */
} job_budget;

static inline bool budget_is_spent(const search_budget *budget)
{
    return budget->moves_left <= 0 || monitor_expired(&budget->watch);
}

static inline bool budget_is_timed(const search_budget *budget)
{
    return monitor_has_deadline(&budget->watch) && budget->moves_left > MOVES_UNLIMITED / 1024;
}

/* Promises a job up to `moves`. */
static inline job_budget budget_grant(search_budget *budget, int64_t moves,
                                      const ordered_jobs *jobs)
{
    const job_budget job = {
        .random = rng_split(&budget->random),
        .tenure = budget->tenure,
        .watch = &budget->watch,
        .cancelled = jobs != NULL ? &jobs->ended : NULL,
        .allowed = min64(moves, budget->moves_left),
        .look_mask = MOVES_PER_LOOK - 1,
    };
    budget->moves_left -= job.allowed;
    return job;
}

/* Takes back what the job left. Each job costs something, so that a budget always runs out. */
static inline void budget_refund(search_budget *budget, const job_budget *job)
{
    assert(job->used >= 0);
    const int64_t cost = min64(max64(job->used, 1), job->allowed);
    budget->moves_left += job->allowed - cost;
    budget->moves += cost;
}

/* Runs the jobs. Those that are dropped get no refund, so their promises are taken back here. */
static inline void budget_run(search_budget *budget, ordered_jobs *jobs)
{
    const int64_t total = budget->moves_left + budget->moves;
    jobs_run(jobs, budget->threads);
    budget->moves_left = total - budget->moves;
}

/* A fraction of the remaining moves and time, for one phase. budget_merge() books what it used. */
static inline search_budget budget_split(search_budget *budget, double fraction)
{
    assert(fraction >= 0 && fraction <= 1);
    search_budget part = *budget;
    part.random = rng_split(&budget->random);
    part.watch = monitor_share(&budget->watch, budget->repeatable ? 1 : fraction);
    if (fraction < 1 && !budget_is_timed(budget))
        part.moves_left = (int64_t)(fraction * (double)budget->moves_left);
    return part;
}

static inline void budget_merge(search_budget *budget, const search_budget *part)
{
    assert(part->moves >= budget->moves);
    budget->moves_left -= part->moves - budget->moves;
    budget->moves = part->moves;
}

static inline int64_t job_moves_left(const job_budget *job)
{
    return job->allowed - job->used;
}

/* Reads the clock, so ask only every so often. */
static inline bool job_is_cut(const job_budget *job)
{
    return (job->cancelled != NULL && atomic_load_explicit(job->cancelled, memory_order_relaxed)) ||
           monitor_expired(job->watch);
}

/* Makes a job whose moves touch so many entries each look at the clock more often. */
static inline void job_pace(job_budget *job, double work)
{
    while (job->look_mask > 0 && (double)job->look_mask * work > WORK_PER_LOOK)
        job->look_mask /= 2;
}

/* Whether to make another move. It reads the clock once in many calls. */
static inline bool job_continues(const job_budget *job)
{
    return job->used < job->allowed && ((job->used & job->look_mask) != 0 || !job_is_cut(job));
}

/* Books a step that costs so many moves, and tells whether to make it. */
static inline bool job_spend(job_budget *job, int64_t moves)
{
    if (job->used >= job->allowed)
        return false;
    const int64_t next_look = (job->used | job->look_mask) + 1;
    job->used = min64(job->used + moves, job->allowed);
    return job->used < next_look || !job_is_cut(job);
}

/* The same for work of which `per_move` makes one move. It leaves the remainder in `work`. */
static inline bool job_spend_work(job_budget *job, int64_t *work, int64_t per_move)
{
    const int64_t moves = *work < per_move ? 0 : *work / per_move;
    *work -= moves * per_move;
    return job_spend(job, moves);
}

#endif
