#include "core/base/ordered_jobs.h"

#include "core/base/arithmetic.h"
#include "core/base/critical_path.h"
#include "core/base/memory.h"

#include <pthread.h>
#include <sched.h>
#include <unistd.h>

/* The number of jobs in flight grows by one for this many merges: adaptivity early, parallelism in
 * long runs. */
enum { MERGES_PER_GROWTH = 4 };

typedef struct {
    ordered_jobs *jobs;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    int64_t planned, started, merged;
    bool finished[JOB_SLOTS];
    work_amount ready[JOB_SLOTS]; /* the chain of work that each job waits for */
    int32_t workers;
    pthread_t helpers[JOB_SLOTS];
    int32_t helper_count, helper_limit;
} job_queue;

static atomic_int idle_cpus = INT32_MAX / 2;

void jobs_limit_cpus(int32_t count)
{
    idle_cpus = count;
}

void jobs_lend_cpus(int32_t change)
{
    idle_cpus += change;
}

bool jobs_claim_cpu(void)
{
    if (idle_cpus <= 0)
        return false;
    if (idle_cpus-- > 0)
        return true;
    idle_cpus++;
    return false;
}

static int32_t slot_of(int64_t job)
{
    return (int32_t)(job % JOB_SLOTS);
}

static void plan_ahead(job_queue *t)
{
    const int64_t in_flight = min64(JOB_SLOTS, t->jobs->in_flight + t->merged / MERGES_PER_GROWTH);
    while (t->planned - t->merged < in_flight &&
           t->jobs->plan(t->jobs->context, slot_of(t->planned)))
        t->ready[slot_of(t->planned++)] = path_now();
    assert(t->merged <= t->started && t->started <= t->planned);
    if (t->planned == t->merged)
        t->jobs->ended = true;
}

static void merge_finished(job_queue *t)
{
    while (!t->jobs->ended && t->finished[slot_of(t->merged)]) {
        const int32_t slot = slot_of(t->merged++);
        t->finished[slot] = false;
        if (t->jobs->merge(t->jobs->context, slot))
            plan_ahead(t);
        else
            t->jobs->ended = true;
    }
}

static void *help(void *argument);

/* Starts a helper for each job that would otherwise wait. One that cannot start costs time and
 * changes nothing else. */
static void start_helpers(job_queue *t)
{
    while (t->helper_count < t->helper_limit && t->helper_count + 1 < t->planned - t->merged &&
           jobs_claim_cpu()) {
        if (memory_start_thread(&t->helpers[t->helper_count], help, t)) {
            t->helper_count++;
        } else {
            t->helper_limit = t->helper_count;
            jobs_lend_cpus(1);
        }
    }
}

static void work(job_queue *t)
{
    pthread_mutex_lock(&t->lock);
    const int32_t worker = t->workers++;
    assert(worker <= t->helper_count);
    while (!t->jobs->ended) {
        if (t->started == t->planned) {
            pthread_cond_wait(&t->changed, &t->lock);
            continue;
        }
        const int32_t slot = slot_of(t->started++);
        start_helpers(t);
        pthread_mutex_unlock(&t->lock);
        const work_amount merged = path_now();
        path_resume(t->ready[slot]);
        t->jobs->run(t->jobs->context, slot, worker);
        path_join(merged);
        pthread_mutex_lock(&t->lock);
        assert(!t->finished[slot]);
        t->finished[slot] = true;
        merge_finished(t);
        pthread_cond_broadcast(&t->changed);
    }
    pthread_mutex_unlock(&t->lock);
}

static void *help(void *argument)
{
    work(argument);
    jobs_lend_cpus(1);
    return NULL;
}

void jobs_run(ordered_jobs *r, int32_t threads)
{
    job_queue t = {.jobs = r,
                   .lock = PTHREAD_MUTEX_INITIALIZER,
                   .changed = PTHREAD_COND_INITIALIZER,
                   .helper_limit = path_is_counting() ? 0 : (int32_t)min64(threads, JOB_SLOTS) - 1};
    r->ended = false;
    plan_ahead(&t);
    work(&t);
    for (int32_t k = 0; k < t.helper_count; k++)
        pthread_join(t.helpers[k], NULL);
    pthread_cond_destroy(&t.changed);
    pthread_mutex_destroy(&t.lock);
}

typedef struct {
    void (*task)(void *context, size_t item, int32_t worker);
    void *context;
    size_t count, next;
    size_t items[JOB_SLOTS];
} loop;

static bool plan_item(void *context, int32_t slot)
{
    loop *const l = context;
    l->items[slot] = l->next;
    return l->next++ < l->count;
}

static void run_item(void *context, int32_t slot, int32_t worker)
{
    const loop *const l = context;
    l->task(l->context, l->items[slot], worker);
}

static bool merge_item(void *context, int32_t slot)
{
    (void)context;
    (void)slot;
    return true;
}

void parallel_for(size_t count, int32_t threads,
                  void (*task)(void *context, size_t item, int32_t worker), void *context)
{
    loop l = {.task = task, .context = context, .count = count};
    ordered_jobs r = {.context = &l,
                      .plan = plan_item,
                      .run = run_item,
                      .merge = merge_item,
                      .in_flight = JOB_SLOTS};
    jobs_run(&r, (int32_t)min64(threads, (int64_t)count));
}

int32_t available_cpus(void)
{
#ifdef CPU_COUNT
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return CPU_COUNT(&allowed);
#endif
    return (int32_t)max64(1, sysconf(_SC_NPROCESSORS_ONLN));
}
