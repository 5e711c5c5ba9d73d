#include "front/pipeline/local_chain.h"

#include "core/base/memory.h"
#include "front/pipeline/process.h"
#include "front/pipeline/recipe.h"
#include "front/pipeline/shell.h"
#include "front/pipeline/workdir.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <unistd.h>

/* The words before a command that bash is to run: bash -c SCRIPT NAME. */
enum { BASH_WORDS = 4, MOST_OPENED = LAST_DESCRIPTOR - FIRST_DESCRIPTOR + 1 };

static const int stop_signals[] = {SIGTERM, SIGINT, SIGHUP};

/* They stay pending, so a step that ends by one is never seen to end before it has come. */
static void hold_signals(void)
{
    sigset_t held;
    sigemptyset(&held);
    for (size_t k = 0; k < COUNT_OF(stop_signals); k++)
        sigaddset(&held, stop_signals[k]);
    sigaddset(&held, SIGPIPE);
    sigprocmask(SIG_SETMASK, &held, NULL);
}

bool local_is_stopping(void)
{
    sigset_t pending;
    bool any = false;
    sigpending(&pending);
    for (size_t k = 0; k < COUNT_OF(stop_signals); k++)
        any |= sigismember(&pending, stop_signals[k]) == 1;
    return any;
}

static bool find_helper(run_paths *paths, const char *name, const char **path, error *err)
{
    known_file *found = NULL;
    const bool ok = paths_find_program(paths, name, &found, err);
    *path = found != NULL ? found->path : NULL;
    return ok;
}

bool local_enter(const job_plan *p, int events, local_setting *out, error *err)
{
    run_paths *const paths = p->paths;
    hold_signals();
    *out = (local_setting){p, events, .nothing = open("/dev/null", O_RDONLY | O_CLOEXEC)};
    if (!find_helper(paths, "bash", &out->bash, err) ||
        !find_helper(paths, "gzip", &out->gzip, err) || !find_helper(paths, "cat", &out->cat, err))
        return false;
    assert(out->bash != NULL);
    text functions = {0}, partial = {0}, path = {0};
    recipe_functions(&functions);
    shell_functions(&functions, p);
    out->functions = arena_take(paths->memory, &functions, err);
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    text_format(&partial, ".%s.%d.partial", host, (int)getpid());
    out->partial = arena_take(paths->memory, &partial, err);
    const char *const inherited = getenv("PATH");
    text_format(&path, "%s:%s", inherited != NULL ? inherited : "/usr/bin:/bin", paths->tools);
    const char *const with_tools = arena_take(paths->memory, &path, err);
    if (out->functions == NULL || out->partial == NULL || with_tools == NULL)
        return false;
    /* The user's programs start in the pipeline's folder, and no other heeds PWD. */
    return (out->nothing >= 0 && setenv("PATH", with_tools, 1) == 0 &&
            setenv("PWD", paths->home, 1) == 0 && chdir(paths->work) == 0) ||
           FAIL(err, "cannot run jobs in %s: %s", paths->work, strerror(errno));
}

void local_add_path(text *out, command_word w)
{
    text_add(out, "./");
    workdir_job_name(out, w.job);
    text_add(out, w.text);
}

void local_add_log(text *out, const job *j, size_t k)
{
    local_add_path(out, (command_word){".log", .job = j});
    text_format(out, "%zu", k);
}

/* A program that starts just after the signal to its group has missed it. */
static bool start(const process_setup *what, pid_t *pid, error *err)
{
    const bool started = process_start(what, pid, err);
    if (started && local_is_stopping())
        kill(*pid, SIGTERM);
    return started;
}

/* `words` has room for BASH_WORDS before the arguments. */
static bool start_script(const local_setting *s, const char *script, const char **words,
                         process_setup how, pid_t *pid, error *err)
{
    text whole = {0};
    text_format(&whole, "%s%s", s->functions, script);
    memcpy((void *)words, (const char *[]){s->bash, "-c", whole.data, "bash"},
           BASH_WORDS * sizeof *words);
    how.words = words;
    const bool started = text_check(&whole, err) && start(&how, pid, err);
    text_free(&whole);
    return started;
}

/* Fills in the words, and the files that the command gets as descriptors. */
static bool spell_words(const local_setting *s, const command *c, arena *memory, const char **words,
                        const char **opened, error *err)
{
    size_t descriptors = 0;
    for (size_t k = 0; k < c->words.count; k++) {
        const command_word w = c->words.items[k];
        words[k] = w.text;
        if (w.job == NULL)
            continue;
        text path = {0};
        if (c->folder != NULL)
            text_format(&path, "%s/", s->plan->paths->work);
        local_add_path(&path, w);
        words[k] = arena_take(memory, &path, err);
        if (words[k] != NULL && w.by_descriptor && descriptors < MOST_OPENED) {
            text name = {0};
            text_format(&name, "/dev/fd/%zu", FIRST_DESCRIPTOR + descriptors);
            opened[descriptors++] = words[k];
            words[k] = arena_take(memory, &name, err);
        }
        if (words[k] == NULL)
            return false;
    }
    return true;
}

/* bash gets what only it can run: a function, or a script without a #! line. For a program that
 * cannot run at all, it has the message and the status. */
static bool start_words(const local_setting *s, const char **words, process_setup how, pid_t *pid,
                        error *err)
{
    const char **const program = words + BASH_WORDS;
    const char *const helper = strcmp(*program, "gzip") == 0  ? s->gzip
                               : strcmp(*program, "cat") == 0 ? s->cat
                                                              : NULL;
    *program = helper != NULL ? helper : *program;
    how.words = program;
    if (strchr(*program, '/') == NULL)
        return start_script(s, "\"$@\"", words, how, pid, err);
    return start(&how, pid, err) || start_script(s, "exec \"$@\"", words, how, pid, err);
}

static bool open_path(text *path, int flags, int *fd, error *err)
{
    *fd = text_check(path, err) ? open(path->data, flags | O_CLOEXEC, 0666) : -1;
    if (*fd < 0 && !path->failed)
        error_set(err, "cannot open %s in the work folder: %s", path->data, strerror(errno));
    text_free(path);
    return *fd >= 0;
}

static bool start_command(const local_setting *s, const job *j, size_t k, int in, int out,
                          pid_t *pid, error *err)
{
    const command *const c = &j->chain.items[k];
    const char **words = NULL, *opened[MOST_OPENED + 1] = {0};
    process_setup how = {.folder = c->folder, .in = in, .out = out, .opened = opened};
    arena memory = {0};
    text log = {0};
    local_add_log(&log, j, k);
    if (!open_path(&log, O_WRONLY | O_CREAT | O_TRUNC, &how.errors, err))
        return false;
    const bool ok = NEW(words, BASH_WORDS + c->words.count + 1, err) &&
                    spell_words(s, c, &memory, words + BASH_WORDS, opened, err) &&
                    start_words(s, words, how, pid, err);
    close(how.errors);
    free((void *)words);
    arena_free(&memory);
    return ok;
}

bool local_run_chain(const local_setting *s, const job *j, int out, int *statuses, error *err)
{
    pid_t children[MAX_STEPS + 1];
    int in = s->nothing;
    text source = {0};
    if (j->source.job != NULL) {
        local_add_path(&source, j->source);
        if (!open_path(&source, O_RDONLY, &in, err))
            return false;
    }
    size_t started = 0;
    bool ok = true;
    while (ok && started < j->chain.count) {
        int ends[2] = {-1, out};
        ok = (started + 1 == j->chain.count || process_pipe(ends, err)) &&
             start_command(s, j, started, in, ends[1], &children[started], err);
        started += ok;
        if (in != s->nothing)
            close(in);
        if (ends[1] != out)
            close(ends[1]);
        in = ends[0];
    }
    if (in >= 0 && in != s->nothing)
        close(in);
    for (size_t k = 0; k < started; k++) {
        if (!ok)
            kill(children[k], SIGKILL);
        statuses[k] = process_wait(children[k]);
    }
    return ok;
}

bool local_run_script(const local_setting *s, const char *script, const char *const arguments[3],
                      int *status, error *err)
{
    const char *words[] = {[BASH_WORDS] = arguments[0], arguments[1], arguments[2], NULL};
    const process_setup how = {.in = s->nothing, .out = s->events, .errors = s->events};
    pid_t pid = 0;
    if (!start_script(s, script, words, how, &pid, err))
        return false;
    *status = process_wait(pid);
    return true;
}
