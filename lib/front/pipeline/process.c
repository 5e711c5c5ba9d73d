#include "front/pipeline/process.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static void reset_signals(posix_spawnattr_t *attributes)
{
    sigset_t set;
    sigemptyset(&set);
    posix_spawnattr_setsigmask(attributes, &set);
    sigaddset(&set, SIGINT);
    sigaddset(&set, SIGTERM);
    sigaddset(&set, SIGPIPE);
    posix_spawnattr_setsigdefault(attributes, &set);
    posix_spawnattr_setflags(attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF);
}

bool process_start(const process_setup *what, pid_t *pid, error *err)
{
    posix_spawn_file_actions_t actions;
    posix_spawnattr_t attributes;
    posix_spawn_file_actions_init(&actions);
    posix_spawnattr_init(&attributes);
    reset_signals(&attributes);
    /* If it is ignored, children leave no status to wait for. */
    signal(SIGCHLD, SIG_DFL);
    const int sources[] = {what->in, what->out, what->errors};
    int failure = 0;
    for (int fd = 0; fd <= STDERR_FILENO && failure == 0; fd++)
        if (sources[fd] >= 0)
            failure = posix_spawn_file_actions_adddup2(&actions, sources[fd], fd);
    for (int k = 0; failure == 0 && what->opened != NULL && what->opened[k] != NULL; k++)
        failure = posix_spawn_file_actions_addopen(&actions, FIRST_DESCRIPTOR + k, what->opened[k],
                                                   O_RDONLY, 0);
    if (failure == 0 && what->folder != NULL)
        failure = posix_spawn_file_actions_addchdir_np(&actions, what->folder);
    if (failure == 0)
        failure = posix_spawn(pid, what->words[0], &actions, &attributes,
                              (char *const *)what->words, environ);
    posix_spawn_file_actions_destroy(&actions);
    posix_spawnattr_destroy(&attributes);
    return failure == 0 ||
           FAIL(err, "cannot run %s: %s%s", what->words[0], strerror(failure),
                failure == ENOEXEC || failure == ENOENT ? "; check its #! line" : "");
}

bool process_pipe(int ends[2], error *err)
{
    return pipe2(ends, O_CLOEXEC) == 0 || FAIL(err, "cannot make a pipe: %s", strerror(errno));
}

/* From what waitpid() gives to what a shell would: the exit status, or 128 plus the signal. */
static int process_status(int raw)
{
    return WIFSIGNALED(raw) ? STATUS_SIGNAL_BASE + WTERMSIG(raw) : WEXITSTATUS(raw);
}

int process_wait(pid_t pid)
{
    int raw = 0;
    while (waitpid(pid, &raw, 0) < 0)
        if (errno != EINTR)
            return 1;
    return process_status(raw);
}
