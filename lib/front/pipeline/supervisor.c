#include "front/pipeline/supervisor.h"

#include <errno.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

/* Time for srun to cancel its job. What a job has written by then is discarded anyway. */
enum { GRACE_SECONDS = 3, CANNOT_RUN = 127 };

static const int stop_signals[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
enum { STOP_SIGNALS = sizeof stop_signals / sizeof *stop_signals };

static atomic_int supervisor, interruption;
static struct sigaction earlier[STOP_SIGNALS];

/* srun takes a first SIGINT as a request for its status, so the group always gets SIGTERM. */
static void request_stop(int number)
{
    interruption = number;
    if (supervisor > 0)
        kill(supervisor, SIGTERM);
}

/* Ctrl-Z reaches only this process. */
static void suspend(int number)
{
    (void)number;
    const pid_t group = supervisor;
    if (group > 0)
        kill(-group, SIGTSTP);
    raise(SIGSTOP);
    if (group > 0)
        kill(-group, SIGCONT);
}

static _Noreturn void supervise(program_starter start, const void *context, int errors,
                                pid_t parent, const sigset_t *awaited)
{
    error err;
    pid_t program = 0;
    setpgid(0, 0);
    /* Whoever kills qpipe by name must not take the supervisor with it. */
    prctl(PR_SET_NAME, "job-guard");
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != parent)
        _exit(1);
    if (!start(context, &program, &err)) {
        dprintf(errors, "%s\n", err.message);
        _exit(CANNOT_RUN);
    }
    bool stopping = false;
    for (int number = 0, raw = 0;; sigwait(awaited, &number)) {
        const bool ended = waitpid(program, &raw, WNOHANG) == program;
        if (ended && !stopping && WIFEXITED(raw))
            _exit(WEXITSTATUS(raw));
        if (ended || number == SIGALRM)
            kill(0, SIGKILL);
        if (number == SIGTERM && !stopping) {
            stopping = true;
            kill(0, SIGTERM);
            kill(0, SIGCONT);
            alarm(GRACE_SECONDS);
        }
    }
}

bool supervisor_start(program_starter start, const void *context, int errors, error *err)
{
    assert(supervisor == 0);
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    signal(SIGCHLD, SIG_DFL);
    const pid_t parent = getpid(), child = fork();
    if (child == 0)
        supervise(start, context, errors, parent, &all);
    const bool ok = child > 0 || FAIL(err, "cannot start a process: %s", strerror(errno));
    if (ok) {
        setpgid(child, child);
        supervisor = child;
        const struct sigaction stop = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
        for (size_t k = 0; k < STOP_SIGNALS; k++) {
            sigaction(stop_signals[k], NULL, &earlier[k]);
            /* Under nohup, a hang-up is not meant for us. */
            if (stop_signals[k] != SIGHUP || earlier[k].sa_handler != SIG_IGN)
                sigaction(stop_signals[k], &stop, NULL);
        }
        sigaction(SIGTSTP, &(struct sigaction){.sa_handler = suspend, .sa_flags = SA_RESTART},
                  NULL);
    }
    sigprocmask(SIG_SETMASK, &before, NULL);
    return ok;
}

bool supervisor_is_stopping(void)
{
    return interruption != 0;
}

int supervisor_wait(int *signal_number)
{
    const int status = process_wait(supervisor);
    supervisor = 0;
    for (size_t k = 0; k < STOP_SIGNALS; k++)
        sigaction(stop_signals[k], &earlier[k], NULL);
    *signal_number = interruption;
    return status;
}
