#include "core/base/team.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"
#include "core/base/threshold.h"

#include <sched.h>

/* A helper yields its CPU so many times, about a millisecond on an idle machine, and then sleeps.
 */
enum { YIELDS_BEFORE_SLEEP = 2000 };

/* On a busy machine a yield loses the CPU for milliseconds, and the last items of a loop mostly end
 * within a tenth of one. So the caller first looks so many times. */
enum { LOOKS_BEFORE_YIELD = 200000 };

/* Each member starts on the same items in every loop, whose data is then in its cache. After those
 * it takes what the others have left, so nobody waits for a thread that has no CPU. */
typedef struct __attribute__((aligned(64))) {
    _Atomic uint64_t items; /* the end in the upper half, and the next one in the lower */
    team *team;
    pthread_t thread;
} member;

struct team {
    member members[JOB_SLOTS];
    /* These two may be read only while holding an item, which keeps the loop from ending. */
    team_task task;
    void *context;
    atomic_int size, unfinished, sleepers;
    atomic_uint loops;
    atomic_bool cancelled, closing;
    pthread_mutex_t lock;
    pthread_cond_t started;
};

static bool take_item(member *m, int32_t *item)
{
    uint64_t items = m->items;
    while ((uint32_t)items < items >> 32) {
        if (atomic_compare_exchange_weak(&m->items, &items, items + 1)) {
            *item = (int32_t)(uint32_t)items;
            return true;
        }
    }
    return false;
}

/* Only the first member has the caller's cancel scope. */
static void take_part(team *t, int32_t self, size_t work)
{
    const int32_t size = t->size;
    int32_t done = 0;
    for (int32_t k = 0; k < size; k++) {
        for (int32_t item = 0; take_item(&t->members[(self + k) % size], &item); done++) {
            if (self == 0 && cancel_requested(work))
                t->cancelled = true;
            if (!t->cancelled)
                t->task(t->context, item);
        }
    }
    t->unfinished -= done;
}

static void await_loop(team *t, unsigned seen)
{
    for (int32_t k = 0; k < YIELDS_BEFORE_SLEEP && t->loops == seen; k++)
        sched_yield();
    if (t->loops != seen)
        return;
    pthread_mutex_lock(&t->lock);
    t->sleepers++;
    while (t->loops == seen)
        pthread_cond_wait(&t->started, &t->lock);
    t->sleepers--;
    pthread_mutex_unlock(&t->lock);
}

static void *help(void *argument)
{
    member *const m = argument;
    team *const t = m->team;
    for (unsigned seen = t->loops; !t->closing; seen = t->loops) {
        take_part(t, (int32_t)(m - t->members), 0);
        await_loop(t, seen);
    }
    return NULL;
}

static void announce(team *t)
{
    t->loops++;
    if (t->sleepers == 0)
        return;
    pthread_mutex_lock(&t->lock);
    pthread_cond_broadcast(&t->started);
    pthread_mutex_unlock(&t->lock);
}

team *team_open(int32_t threads, size_t loop_work)
{
    team *t = NULL;
    error unused;
    if (loop_work < (size_t)threshold(TEAM_WORK) || !NEW(t, 1, &unused))
        return NULL;
    pthread_mutex_init(&t->lock, NULL);
    pthread_cond_init(&t->started, NULL);
    t->size = 1;
    while (!path_is_counting() && t->size < min64(threads, JOB_SLOTS) && jobs_claim_cpu()) {
        member *const m = &t->members[t->size];
        m->team = t;
        if (!memory_start_thread(&m->thread, help, m)) {
            jobs_lend_cpus(1);
            break;
        }
        t->size++;
    }
    return t;
}

void team_close(team *t)
{
    if (t == NULL)
        return;
    t->closing = true;
    announce(t);
    for (int32_t k = 1; k < t->size; k++)
        pthread_join(t->members[k].thread, NULL);
    jobs_lend_cpus(t->size - 1);
    pthread_cond_destroy(&t->started);
    pthread_mutex_destroy(&t->lock);
    free(t);
}

static bool run_alone(bool shareable, int32_t count, size_t work, team_task task, void *context,
                      error *err)
{
    const bool counts = shareable && path_is_counting();
    const work_amount start = counts ? path_now() : (work_amount){0};
    for (int32_t item = 0; item < count; item++) {
        if (!cancel_point(work, err))
            return false;
        const work_amount others = counts ? path_now() : start;
        if (counts)
            path_resume(start);
        task(context, item);
        path_book((int64_t)work);
        if (counts)
            path_join(others);
    }
    return true;
}

bool team_for(team *t, int32_t count, size_t work, team_task task, void *context, error *err)
{
    if (t == NULL || t->size == 1 || count == 1)
        return run_alone(t != NULL, count, work, task, context, err);
    const uint64_t size = (uint64_t)t->size, items = (uint64_t)count;
    t->task = task;
    t->context = context;
    t->cancelled = false;
    t->unfinished = count;
    for (uint64_t k = 0; k < size; k++)
        t->members[k].items = items * (k + 1) / size << 32 | items * k / size;
    announce(t);
    take_part(t, 0, work);
    for (int64_t looks = 0; t->unfinished > 0; looks++)
        if (looks >= LOOKS_BEFORE_YIELD)
            sched_yield();
    return !t->cancelled || cancel_failure(err);
}
