#include "front/pipeline/scheduler.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "front/pipeline/local_job.h"
#include "front/pipeline/tasks.h"

#include <errno.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

typedef enum { WAITING, RUNNING, DONE, FAILED } task_state;

typedef struct {
    task_state state;
    size_t met;      /* so many of its needs are done */
    int64_t written; /* the time of a job's file; until it is done, of the newest that it reads */
} task_progress;

typedef struct {
    const schedule_request *request;
    local_setting setting;
    task_list tasks;
    task_progress *progress;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    size_t first_waiting;
    int32_t running, helper_count;
    pthread_t helpers[MOST_SCHEDULED_JOBS];
    bool failed;
} scheduler;

/* This function and the next two run under the lock. */
static bool is_ready(scheduler *s, size_t k)
{
    const task *const t = &s->tasks.items[k];
    task_progress *const own = &s->progress[k];
    for (; own->state == WAITING && own->met < t->needs.count; own->met++) {
        const task_progress *const needed = &s->progress[t->needs.items[own->met]];
        if (needed->state == FAILED)
            own->state = FAILED;
        if (needed->state != DONE)
            return false;
        if (s->tasks.items[t->needs.items[own->met]].kind == TASK_JOB)
            own->written = max64(own->written, needed->written);
    }
    return own->state == WAITING;
}

/* The first task that can start, or the number of tasks. */
static size_t next_ready(scheduler *s)
{
    if ((s->failed && !s->request->keep_going) || local_is_stopping())
        return s->tasks.count;
    while (s->first_waiting < s->tasks.count && s->progress[s->first_waiting].state != WAITING)
        s->first_waiting++;
    size_t k = s->first_waiting;
    while (k < s->tasks.count && !is_ready(s, k))
        k++;
    return k;
}

static void *work(void *context);

/* Keeps one thread free for the next task. One that cannot start costs time and nothing else. */
static void add_helper(scheduler *s)
{
    if (s->running > s->helper_count && s->helper_count + 1 < s->request->jobs &&
        memory_start_thread(&s->helpers[s->helper_count], work, s))
        s->helper_count++;
}

static bool perform(const scheduler *s, const task *t, int64_t *written)
{
    if (t->kind == TASK_JOB)
        return local_update_job(&s->setting, t->file.result, written);
    return t->kind == TASK_OUTPUTS || local_update_output(&s->setting, t->file);
}

static void *work(void *context)
{
    scheduler *const s = context;
    pthread_mutex_lock(&s->lock);
    for (size_t k = next_ready(s); k < s->tasks.count || s->running > 0; k = next_ready(s)) {
        if (k == s->tasks.count) {
            pthread_cond_wait(&s->changed, &s->lock);
            continue;
        }
        s->progress[k].state = RUNNING;
        s->running++;
        add_helper(s);
        /* There may be more to start, and whoever wakes for that wakes the next. */
        pthread_cond_signal(&s->changed);
        pthread_mutex_unlock(&s->lock);
        const bool ok = perform(s, &s->tasks.items[k], &s->progress[k].written);
        pthread_mutex_lock(&s->lock);
        s->progress[k].state = ok ? DONE : FAILED;
        s->failed |= !ok;
        s->running--;
    }
    pthread_cond_broadcast(&s->changed);
    pthread_mutex_unlock(&s->lock);
    return NULL;
}

static bool run_tasks(const schedule_request *request)
{
    error err;
    scheduler s = {
        .request = request, .lock = PTHREAD_MUTEX_INITIALIZER, .changed = PTHREAD_COND_INITIALIZER};
    arena memory = {0};
    const bool ready = local_enter(request->plan, request->events, &s.setting, &err) &&
                       tasks_list(request->plan, &memory, &s.tasks, &err) &&
                       NEW(s.progress, s.tasks.count, &err);
    if (ready)
        work(&s);
    else
        dprintf(request->events, "%s\n", err.message);
    for (int32_t k = 0; k < s.helper_count; k++)
        pthread_join(s.helpers[k], NULL);
    free(s.progress);
    arena_free(&memory);
    return ready && !s.failed && !local_is_stopping();
}

bool scheduler_start(const schedule_request *request, pid_t *pid, error *err)
{
    assert(request->jobs >= 1 && request->jobs <= MOST_SCHEDULED_JOBS);
    *pid = fork();
    if (*pid == 0) {
        prctl(PR_SET_NAME, "job-scheduler");
        _exit(run_tasks(request) ? 0 : 1);
    }
    return *pid > 0 || FAIL(err, "cannot start a process: %s", strerror(errno));
}
