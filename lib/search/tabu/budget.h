/* What a search may spend, and how its jobs share that. */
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
    trace *trace;   /* may be NULL */
    int64_t budget; /* moves left, less those promised to running jobs */
    int64_t moves;  /* made so far */
} effort;

/* One job's part of an effort. */
typedef struct __attribute__((aligned(64))) {
    rng random;
    int32_t tenure;
    const monitor *watch;
    const atomic_bool *cancelled; /* may be NULL */
    int64_t allowed, used;
    int64_t look_mask; /* it looks at the clock when `used` has none of these bits */
} stint;

static inline bool effort_is_spent(const effort *e)
{
    return e->budget <= 0 || monitor_expired(&e->watch);
}

static inline bool effort_is_timed(const effort *e)
{
    return monitor_has_deadline(&e->watch) && e->budget > MOVES_UNLIMITED / 1024;
}

/* Promises a job up to `moves`. */
static inline stint effort_grant(effort *e, int64_t moves, const relay *jobs)
{
    const stint s = {
        .random = rng_split(&e->random),
        .tenure = e->tenure,
        .watch = &e->watch,
        .cancelled = jobs != NULL ? &jobs->ended : NULL,
        .allowed = min64(moves, e->budget),
        .look_mask = MOVES_PER_LOOK - 1,
    };
    e->budget -= s.allowed;
    return s;
}

/* Takes back what the job left. Each job costs something, so that a budget always runs out. */
static inline void effort_settle(effort *e, const stint *s)
{
    const int64_t cost = min64(max64(s->used, 1), s->allowed);
    e->budget += s->allowed - cost;
    e->moves += cost;
}

/* Runs the relay. Jobs that it drops never settle, so their promises are taken back here. */
static inline void effort_run(effort *e, relay *jobs)
{
    const int64_t total = e->budget + e->moves;
    relay_run(jobs, e->threads);
    e->budget = total - e->moves;
}

/* A share of the remaining moves and time, for one phase. effort_rejoin() books what it used. */
static inline effort effort_split(effort *e, double share)
{
    effort part = *e;
    part.random = rng_split(&e->random);
    part.watch = monitor_share(&e->watch, e->repeatable ? 1 : share);
    if (share < 1 && !effort_is_timed(e))
        part.budget = (int64_t)(share * (double)e->budget);
    return part;
}

static inline void effort_rejoin(effort *e, const effort *part)
{
    e->budget -= part->moves - e->moves;
    e->moves = part->moves;
}

static inline int64_t stint_left(const stint *s)
{
    return s->allowed - s->used;
}

/* Reads the clock, so ask only every so often. */
static inline bool stint_is_cut(const stint *s)
{
    return (s->cancelled != NULL && atomic_load_explicit(s->cancelled, memory_order_relaxed)) ||
           monitor_expired(s->watch);
}

/* Makes a job whose moves touch so many entries each look at the clock more often. */
static inline void stint_pace(stint *s, double work)
{
    while (s->look_mask > 0 && (double)s->look_mask * work > WORK_PER_LOOK)
        s->look_mask /= 2;
}

/* Whether to make another move. It reads the clock once in many calls. */
static inline bool stint_continues(const stint *s)
{
    return s->used < s->allowed && ((s->used & s->look_mask) != 0 || !stint_is_cut(s));
}

#endif
