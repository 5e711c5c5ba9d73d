/* Each worker reads a problem, solves it, and then writes all that is ready. So nothing finished
 * waits for the input, and a problem passes between threads only if it finishes out of turn. */
#include "front/cli/batch.h"

#include "core/base/memory.h"
#include "core/base/ordered_jobs.h"
#include "front/cli/console.h"
#include "front/cli/input.h"
#include "front/cli/signals.h"

#include <pthread.h>

/* The memory of a solver on a larger problem is worth having only once. */
enum { SMALL_VARIABLES = 1000, SMALL_TERMS = 20000 };

/* Problems that may be read ahead of a slow one, for each thread. */
enum { IN_FLIGHT_PER_THREAD = 8, SLOTS = IN_FLIGHT_PER_THREAD * JOB_SLOTS };

typedef struct {
    problem problem;
    int64_t number;
    text notices; /* lines that wait for their turn, each with its terminator */
    bool finished, ok;
    error err;
} job;

static struct {
    batch_settings settings;
    input in;
    pthread_mutex_t lock;
    pthread_cond_t vacancy, turn, end;
    pthread_t workers[JOB_SLOTS];
    int32_t worker_count, waiting;
    int32_t reader; /* the worker that waits for input, or -1 */
    int64_t read, written;
    bool input_taken, input_ended, writing;
    const job *failure;
    job jobs[SLOTS];
} batch = {
    .lock = PTHREAD_MUTEX_INITIALIZER,
    .vacancy = PTHREAD_COND_INITIALIZER,
    .turn = PTHREAD_COND_INITIALIZER,
    .end = PTHREAD_COND_INITIALIZER,
};

static _Thread_local job *current;

static int64_t window(void)
{
    return (int64_t)IN_FLIGHT_PER_THREAD * batch.settings.threads;
}

static bool is_small(const problem *p)
{
    size_t terms = 0;
    for (size_t k = 0; k < p->objective_count; k++)
        terms += p->objectives[k].function.count;
    for (size_t k = 0; k < p->constraint_count; k++)
        terms += p->constraints[k].row.count;
    return p->n <= SMALL_VARIABLES && terms <= SMALL_TERMS;
}

static bool hold_notice(const char *line)
{
    if (current == NULL)
        return false;
    pthread_mutex_lock(&batch.lock);
    const bool early = current->number != batch.written;
    if (early)
        text_add_span(&current->notices, (span){line, strlen(line) + 1});
    /* A notice that there is no memory to hold is better out of turn than lost. */
    const bool held = early && !current->notices.failed;
    pthread_mutex_unlock(&batch.lock);
    return held;
}

/* This function and those after it, down to work(), run under the lock. */
static void release_notices(job *j)
{
    for (size_t at = 0; at < j->notices.length; at += strlen(j->notices.data + at) + 1)
        console_error("%s", j->notices.data + at);
    text_free(&j->notices);
}

static bool wait_for_turn(const job *j)
{
    while (batch.written != j->number && batch.failure == NULL)
        pthread_cond_wait(&batch.turn, &batch.lock);
    return batch.failure == NULL;
}

static bool is_over(void)
{
    return batch.failure != NULL || (batch.input_ended && batch.written == batch.read);
}

static void write_finished(void)
{
    while (!batch.writing && batch.failure == NULL && batch.written < batch.read) {
        job *const j = &batch.jobs[batch.written % window()];
        if (!j->finished)
            break;
        batch.writing = true;
        pthread_mutex_unlock(&batch.lock);
        const bool ok = j->ok && batch.settings.write(&j->problem, &j->err);
        problem_free(&j->problem);
        pthread_mutex_lock(&batch.lock);
        batch.writing = j->finished = false;
        if (!ok)
            batch.failure = j;
        else if (++batch.written < batch.read)
            release_notices(&batch.jobs[batch.written % window()]);
        pthread_cond_broadcast(&batch.turn);
        pthread_cond_signal(&batch.vacancy);
    }
    if (is_over())
        pthread_cond_signal(&batch.end);
}

/* The next problem, which may have failed to be read. NULL if there is no more to do. */
static job *read_next(int32_t worker)
{
    batch.waiting++;
    while (batch.failure == NULL && !batch.input_ended &&
           (batch.input_taken || batch.read - batch.written == window()))
        pthread_cond_wait(&batch.vacancy, &batch.lock);
    batch.waiting--;
    if (batch.failure != NULL || batch.input_ended)
        return NULL;
    job *const j = &batch.jobs[batch.read % window()];
    bool found = false;
    batch.input_taken = true;
    batch.reader = worker;
    pthread_mutex_unlock(&batch.lock);
    j->ok = input_next(&batch.in, &j->problem, &found, &j->err);
    pthread_mutex_lock(&batch.lock);
    batch.reader = -1;
    batch.input_ended = !j->ok || !found;
    if (batch.failure != NULL || (j->ok && !found))
        return NULL;
    j->number = batch.read++;
    return j;
}

static void *work(void *slot);

static void add_worker(void)
{
    pthread_t thread;
    /* A thread that cannot start costs time and changes nothing else. */
    if (batch.worker_count < batch.settings.threads && batch.failure == NULL &&
        memory_start_thread(&thread, work, &batch.workers[batch.worker_count]))
        batch.workers[batch.worker_count++] = thread;
}

static void hand_on_input(void)
{
    batch.input_taken = false;
    if (batch.waiting == 0)
        add_worker();
    pthread_cond_signal(&batch.vacancy);
}

static void solve(job *j)
{
    const bool alone = !is_small(&j->problem);
    if (!alone)
        hand_on_input();
    else if (!wait_for_turn(j))
        return;
    pthread_mutex_unlock(&batch.lock);
    current = j;
    jobs_lend_cpus(-1);
    j->ok = batch.settings.solve(&j->problem, &j->err);
    jobs_lend_cpus(1);
    current = NULL;
    pthread_mutex_lock(&batch.lock);
    if (alone)
        hand_on_input();
}

static void *work(void *slot)
{
    const int32_t worker = (int32_t)((pthread_t *)slot - batch.workers);
    pthread_mutex_lock(&batch.lock);
    for (job *j = read_next(worker); j != NULL; j = read_next(worker)) {
        if (j->ok)
            solve(j);
        j->finished = true;
        write_finished();
    }
    if (is_over())
        pthread_cond_signal(&batch.end);
    pthread_mutex_unlock(&batch.lock);
    return NULL;
}

bool batch_await_turn(error *err)
{
    if (current == NULL)
        return true;
    jobs_lend_cpus(1);
    pthread_mutex_lock(&batch.lock);
    const bool ok = wait_for_turn(current);
    pthread_mutex_unlock(&batch.lock);
    jobs_lend_cpus(-1);
    return ok || FAIL(err, "an earlier problem failed");
}

/* Joins all workers but one that waits for input, which may never come. */
static void stop_reader(int32_t reader)
{
    for (int32_t k = 0; k < batch.worker_count; k++) {
        if (k == reader)
            pthread_detach(batch.workers[k]);
        else
            pthread_join(batch.workers[k], NULL);
    }
    if (reader >= 0)
        return;
    input_close(&batch.in);
    for (int64_t k = 0; k < window(); k++) {
        problem_free(&batch.jobs[k].problem);
        text_free(&batch.jobs[k].notices);
    }
}

bool batch_run(const batch_settings *settings, error *err)
{
    batch.settings = *settings;
    batch.in = (input){.paths = settings->paths, .count = settings->count};
    jobs_limit_cpus(settings->threads);
    console_divert(hold_notice);
    pthread_mutex_lock(&batch.lock);
    batch.reader = -1;
    add_worker();
    if (batch.worker_count == 0) {
        pthread_mutex_unlock(&batch.lock);
        work(batch.workers);
        pthread_mutex_lock(&batch.lock);
    }
    while (!is_over())
        pthread_cond_wait(&batch.end, &batch.lock);
    const int32_t reader = batch.reader;
    if (batch.failure != NULL) {
        *err = batch.failure->err;
        signals_halt_work();
    }
    pthread_cond_broadcast(&batch.vacancy);
    pthread_mutex_unlock(&batch.lock);
    stop_reader(reader);
    return batch.failure == NULL;
}
