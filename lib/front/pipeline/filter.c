#include "front/pipeline/filter.h"

#include "core/base/memory.h"
#include "front/cli/console.h"
#include "front/cli/output.h"
#include "front/cli/pipe_failure.h"
#include "front/pipeline/process.h"
#include "front/pipeline/shell.h"
#include "front/pipeline/slurm.h"

#include <signal.h>
#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

enum { CUT_OFF = STATUS_SIGNAL_BASE + SIGPIPE };

/* A chain has at most one command besides its steps. */
static atomic_int children[MAX_STEPS + 1];
static atomic_int interruption;

/* A signal from the terminal has reached the steps already. One from a process may not have. */
static void pass_on(int number, siginfo_t *info, void *unused)
{
    (void)unused;
    interruption = number;
    for (size_t k = 0; info->si_code != SI_KERNEL && k <= MAX_STEPS; k++)
        if (children[k] > 0)
            kill(children[k], number);
}

static bool start_command(run_paths *paths, const command *c, int in, int out, size_t k, error *err)
{
    const char **words = NULL;
    if (!ARENA_NEW(paths->memory, words, c->words.count + 1, err))
        return false;
    for (size_t m = 0; m < c->words.count; m++) {
        const command_word w = c->words.items[m];
        words[m] = w.is_path ? paths_shorten(paths, w.text) : w.text;
    }
    const known_file *const program = paths_program(paths, c->words.items[0], err);
    if (program == NULL)
        return false;
    words[0] = program->path;
    pid_t pid = 0;
    if (!process_start(&(process_setup){words, c->folder, in, out, -1, NULL}, &pid, err))
        return false;
    children[k] = pid;
    return true;
}

/* The command that unpacks standard input for a program, which may well not read it. */
static bool is_feeder(const job *j, size_t k)
{
    return k == 0 && j->chain.count > 1 && j->chain.items[0].number == 0 &&
           j->chain.items[0].words.count == 2;
}

/* Closes the pipe after each command once that has ended. A program of the user's neither marks a
 * failure nor passes a mark on, so this does it for them. */
static void close_pipes(const job *j, const int *pipes)
{
    bool failed = false;
    for (size_t k = 0; k < j->chain.count; k++) {
        if (pipes[k] < 0)
            continue;
        siginfo_t end = {0};
        if (children[k] > 0 && waitid(P_PID, (id_t)children[k], &end, WEXITED | WNOWAIT) == 0)
            failed |= end.si_status != 0;
        if (failed || pipe_has_failed(STDIN_FILENO))
            pipe_mark_failed(pipes[k]);
        close(pipes[k]);
    }
}

static bool run_chain(run_paths *paths, const job *j, int out, error *err)
{
    int in = -1, pipes[MAX_STEPS + 1];
    memset(pipes, -1, sizeof pipes);
    bool ok = true;
    for (size_t k = 0; ok && k < j->chain.count; k++) {
        if (is_feeder(j, k) && isatty(STDIN_FILENO))
            continue;
        int ends[2] = {-1, -1};
        const bool last = k + 1 == j->chain.count;
        ok = (last || process_pipe(ends, err)) &&
             start_command(paths, &j->chain.items[k], in, last ? out : ends[1], k, err);
        if (in >= 0)
            close(in);
        if (is_feeder(j, k) && ends[1] >= 0)
            close(ends[1]);
        else
            pipes[k] = ends[1];
        in = ends[0];
    }
    if (in >= 0)
        close(in);
    for (size_t k = 0; !ok && k < j->chain.count; k++)
        if (children[k] > 0)
            kill(children[k], SIGKILL);
    close_pipes(j, pipes);
    return ok;
}

/* The status of the command that is to blame, or 0. One that was cut off is the last suspect. */
static int await_chain(const job *j, size_t *culprit)
{
    int worst = 0;
    for (size_t k = j->chain.count; k-- > 0;) {
        if (children[k] <= 0)
            continue;
        if (is_feeder(j, k))
            kill(children[k], SIGPIPE);
        const int status = process_wait(children[k]);
        children[k] = 0;
        if (status != 0 && (status != CUT_OFF || (worst == 0 && !is_feeder(j, k)))) {
            worst = status;
            *culprit = k;
        }
    }
    return worst;
}

static bool add_texts(arena *memory, const char *const *texts, size_t count, command *to,
                      error *err)
{
    bool ok = true;
    for (size_t k = 0; ok && k < count; k++)
        ok = texts[k] != NULL &&
             ARENA_PUSH(memory, to->words, ((command_word){.text = texts[k]}), err);
    return ok;
}

/* The whole chain as one command for srun, which passes on its input and output. */
static bool wrap_for_slurm(run_paths *paths, const job *j, job *wrapped, error *err)
{
    arena *const memory = paths->memory;
    text chain = {0};
    shell_chain(&chain, &(shell_style){.paths = paths}, j);
    const char *const head[] = {"sh", "-c", slurm_submit, "submit"};
    const char *const tail[] = {"bash", "-o", "pipefail", "-c", arena_take(memory, &chain, err)};
    command srun = {.name = "srun"};
    slurm_explain_allocation(console_notice);
    return add_texts(memory, head, COUNT_OF(head), &srun, err) &&
           slurm_words(paths, j, &srun.words, err) &&
           add_texts(memory, tail, COUNT_OF(tail), &srun, err) &&
           ARENA_PUSH(memory, wrapped->chain, srun, err);
}

static int conclude(const job *j, int status, size_t culprit, output *out)
{
    error err;
    if (interruption != 0)
        return STATUS_SIGNAL_BASE + interruption;
    if (status == CUT_OFF && culprit + 1 == j->chain.count)
        return status;
    if (status == 1 && pipe_has_failed(STDIN_FILENO))
        return status;
    const step_title name = command_title(&j->chain.items[culprit]);
    if (status == CUT_OFF)
        console_error("%s was cut off; the next step stopped reading", name.text);
    else if (status != 0)
        console_error("%s failed with status %d", name.text, status);
    else if (!output_commit(out, &err))
        console_error("%s", err.message);
    else
        return 0;
    return 1;
}

int filter_run(const job_plan *p, const char *output_path)
{
    error err;
    job wrapped = {0};
    const job *const j = p->slurm ? &wrapped : p->jobs.items[0];
    const struct sigaction action = {.sa_sigaction = pass_on, .sa_flags = SA_SIGINFO | SA_RESTART};
    sigaction(SIGINT, &action, NULL);
    sigaction(SIGTERM, &action, NULL);
    output out;
    const bool started =
        output_open(&out, output_path, true, &err) &&
        (!p->slurm || wrap_for_slurm(p->paths, p->jobs.items[0], &wrapped, &err)) &&
        run_chain(p->paths, j, out.fd, &err);
    size_t culprit = 0;
    int status = await_chain(j, &culprit);
    if (!started)
        console_error("%s", err.message);
    status = started ? conclude(j, status, culprit, &out) : 1;
    output_close(&out);
    return status;
}
