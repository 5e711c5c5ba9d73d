#include "core/base/abandon.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <stdio.h>
#include <unistd.h>

/* Abandoned calls still take memory and a CPU, so a new call waits while there are so many. */
enum { MOST_ABANDONED = 2 };

typedef struct {
    library_call call;
    bool returned, abandoned;
} pending_call;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t call_returned = PTHREAD_COND_INITIALIZER;
static atomic_int abandoned_calls;

/* The destructors of a library would unmap the memory in which an abandoned call is working. */
static void skip_destructors(int status, void *unused)
{
    (void)unused;
    if (abandoned_calls > 0) {
        fflush(NULL);
        _exit(status);
    }
}

static void install_exit_handler(void)
{
    on_exit(skip_destructors, NULL);
}

static void *make_call(void *argument)
{
    pending_call *const pending = argument;
    pending->call.run(pending->call.context);
    pthread_mutex_lock(&lock);
    pending->returned = true;
    const bool abandoned = pending->abandoned;
    pthread_mutex_unlock(&lock);
    if (abandoned) {
        pending->call.discard(pending->call.context);
        free(pending);
        abandoned_calls--;
    }
    pthread_cond_broadcast(&call_returned);
    return NULL;
}

/* Waits under the lock for a call to return, or for a moment. False if the scope is cancelled. */
static bool wait_briefly(void)
{
    if (cancel_unless_time_for(0))
        return false;
    const struct timespec wake = cancel_next_look();
    pthread_cond_timedwait(&call_returned, &lock, &wake);
    return true;
}

static bool await_room(error *err)
{
    pthread_mutex_lock(&lock);
    while (abandoned_calls >= MOST_ABANDONED && wait_briefly())
        continue;
    pthread_mutex_unlock(&lock);
    return !cancel_unless_time_for(0) || cancel_failure(err);
}

/* If the call is abandoned, its thread frees `pending`. */
static bool await_return(pending_call *pending, pthread_t thread, error *err)
{
    static pthread_once_t installed = PTHREAD_ONCE_INIT;
    pthread_mutex_lock(&lock);
    while (!pending->returned && wait_briefly())
        continue;
    const bool returned = pending->returned;
    pending->abandoned = !returned;
    abandoned_calls += !returned;
    pthread_mutex_unlock(&lock);
    if (!returned) {
        pthread_once(&installed, install_exit_handler);
        pthread_detach(thread);
        return cancel_failure(err);
    }
    pthread_join(thread, NULL);
    free(pending);
    return true;
}

bool call_or_abandon(library_call call, error *err)
{
    if (!cancel_is_possible()) {
        call.run(call.context);
        return true;
    }
    pending_call *pending = NULL;
    pthread_t thread;
    if (!await_room(err) || !NEW(pending, 1, err)) {
        call.discard(call.context);
        return false;
    }
    pending->call = call;
    if (memory_start_thread(&thread, make_call, pending))
        return await_return(pending, thread, err);
    /* A thread that cannot start makes the call uncancellable, and changes nothing else. */
    free(pending);
    call.run(call.context);
    return true;
}
