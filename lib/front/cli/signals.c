#include "front/cli/signals.h"

#include <signal.h>
#include <stdbool.h>
#include <stddef.h>
#include <time.h>
#include <unistd.h>

/* timeout(1), Make and batch systems signal both a process and its group. That is one request. */
enum { ECHO_MILLISECONDS = 200 };

atomic_int signal_received, work_halted;
static atomic_llong first_moment;
/* The output, and a checkpoint. */
enum { TEMPORARY_FILES = 2 };
static _Atomic(const char *) temporary_files[TEMPORARY_FILES];

static void end_now(int number)
{
    for (size_t k = 0; k < TEMPORARY_FILES; k++) {
        const char *const path = temporary_files[k];
        if (path != NULL)
            unlink(path);
    }
    signal(number, SIG_DFL);
    raise(number);
}

static void finish_early(int number)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    const long long moment = 1000LL * now.tv_sec + now.tv_nsec / 1000000 + 1;
    /* The system repeats these two by itself, so a second one is no second request. */
    const bool insists = number != SIGXCPU && number != SIGHUP;
    long long first = 0;
    if (atomic_compare_exchange_strong(&first_moment, &first, moment))
        work_halted = signal_received = number;
    else if (insists && moment - first > ECHO_MILLISECONDS)
        end_now(number);
}

static void handle(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler, .sa_flags = SA_RESTART};
    sigemptyset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static bool is_ignored(int number)
{
    struct sigaction action;
    return sigaction(number, NULL, &action) == 0 && action.sa_handler == SIG_IGN;
}

void signals_halt_work(void)
{
    work_halted = 1;
}

void signals_install(void)
{
    handle(SIGINT, finish_early);
    handle(SIGTERM, finish_early);
    handle(SIGXCPU, finish_early);
    handle(SIGPIPE, end_now);
    /* Past a file size limit, a write then fails like one to a full disk. */
    handle(SIGXFSZ, SIG_IGN);
    if (!is_ignored(SIGHUP))
        handle(SIGHUP, finish_early);
}

static void replace_temporary(const char *old, const char *new)
{
    for (size_t k = 0; k < TEMPORARY_FILES; k++) {
        const char *expected = old;
        if (atomic_compare_exchange_strong(&temporary_files[k], &expected, new))
            return;
    }
}

void signals_remove_on_exit(const char *path)
{
    replace_temporary(NULL, path);
}

void signals_keep_on_exit(const char *path)
{
    replace_temporary(path, NULL);
}
