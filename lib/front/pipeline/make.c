#include "front/pipeline/make.h"

#include "core/base/number.h"
#include "core/io/source.h"
#include "front/cli/console.h"
#include "front/cli/output.h"
#include "front/cli/signals.h"
#include "front/pipeline/makefile.h"
#include "front/pipeline/recipe.h"
#include "front/pipeline/scheduler.h"
#include "front/pipeline/slurm.h"
#include "front/pipeline/supervisor.h"
#include "front/pipeline/workdir.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* Slurm does the queueing, but each job that waits is an srun on this machine. */
enum { SLURM_JOBS = 16, REMEMBERED_NOTES = 64 };

typedef struct {
    const run_paths *paths;
    size_t wanted, kept, running, done;
    bool failed, wrote;
    char latest[120];
    uint64_t notes[REMEMBERED_NOTES];
} progress;

/* Make closes the descriptors of its job slots for a command that it does not take for a Make. */
static bool are_slots_open(const char *value)
{
    char *end = NULL;
    const long first = strtol(value, &end, 10),
               second = *end == ',' ? strtol(end + 1, NULL, 10) : -1;
    return end == value || (fcntl((int)first, F_GETFD) >= 0 && fcntl((int)second, F_GETFD) >= 0);
}

bool make_inherit(make_options *options)
{
    const char *const flags = getenv("MAKEFLAGS");
    span rest = span_of(flags != NULL ? flags : "");
    const size_t letters = strspn(rest.text, "BLRbdeikmnpqrstw");
    const bool pretends = (rest.text[letters] == ' ' || rest.text[letters] == '\0') &&
                          strcspn(rest.text, "nqt") < letters;
    bool closed = false;
    for (span w; (w = span_take_word(&rest)).length > 0 && !span_is(w, "--");) {
        const char *const equals = memchr(w.text, '=', w.length);
        const bool slots = strncmp(w.text, "--jobserver-", strlen("--jobserver-")) == 0;
        closed |= slots && equals != NULL && !are_slots_open(equals + 1);
        if (slots || strncmp(w.text, "-j", 2) == 0 || strncmp(w.text, "-l", 2) == 0)
            text_format(&options->parent_flags, " %.*s", (int)w.length, w.text);
    }
    if (closed && options->jobs == 0)
        console_notice("to share the job slots of the Make above, start its recipe with +");
    if (closed || options->jobs > 0)
        text_free(&options->parent_flags);
    return !pretends;
}

static const char *after(const char *line, const char *prefix)
{
    return strncmp(line, prefix, strlen(prefix)) == 0 ? line + strlen(prefix) : NULL;
}

/* The jobs of a sweep tend to say the same. */
static void pass_note(progress *seen, const char *note)
{
    const uint64_t hash = hash_text(0, note);
    if (seen->notes[hash % REMEMBERED_NOTES] != hash)
        console_notice("%s", note);
    seen->notes[hash % REMEMBERED_NOTES] = hash;
}

static void take_line(progress *seen, const char *line)
{
    const char *rest = NULL;
    if ((rest = after(line, EVENT_START)) != NULL) {
        seen->running++;
        snprintf(seen->latest, sizeof seen->latest, "%s", rest);
    } else if (after(line, EVENT_DONE) != NULL) {
        seen->running--;
        seen->done++;
    } else if ((rest = after(line, EVENT_WROTE)) != NULL) {
        seen->wrote = true;
        console_notice("wrote %s", paths_shorten(seen->paths, rest));
    } else if ((rest = after(line, EVENT_NOTE)) != NULL) {
        pass_note(seen, rest);
    } else if (supervisor_is_stopping() || (seen->failed && strstr(line, ": *** ") != NULL)) {
        /* Make only repeats that a job has ended badly. */
    } else if ((rest = after(line, EVENT_FAILED)) != NULL) {
        seen->failed = true;
        console_error("%s", rest);
    } else if (after(line, "srun: job ") != NULL) {
        console_notice("%s", line);
    } else {
        console_error("%s", line);
    }
}

static void follow(progress *seen, FILE *events)
{
    char *line = NULL;
    size_t capacity = 0;
    while (getline(&line, &capacity, events) > 0) {
        line[strcspn(line, "\n")] = '\0';
        take_line(seen, line);
        char state[200];
        snprintf(state, sizeof state, "%zu of %zu jobs done, %zu running; %s", seen->done,
                 seen->wanted > seen->done ? seen->wanted : seen->done, seen->running,
                 seen->latest);
        if (console_has_progress())
            console_progress(state);
    }
    free(line);
    console_progress_clear();
}

static bool start_program(const void *setup, pid_t *pid, error *err)
{
    return process_start(setup, pid, err);
}

static bool start_make(const job_plan *p, const make_options *options, const char *makefile,
                       int events, error *err)
{
    const known_file *const make = paths_program(p->paths, (command_word){.text = "make"}, err);
    if (make == NULL)
        return false;
    const int64_t jobs = options->jobs > 0 ? options->jobs : p->slurm ? SLURM_JOBS : 1;
    char slots[NUMBER_CAPACITY + 3];
    snprintf(slots, sizeof slots, "-j%s", SHOW((double)jobs));
    const char *const words[] = {
        make->path,
        "--no-print-directory",
        options->keep_going ? "-srk" : "-sr",
        "-f",
        makefile,
        options->parent_flags.length > 0 ? "all" : slots,
        NULL,
    };
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const process_setup setup = {words, p->paths->work, nothing, events, events, NULL};
    const bool ok = supervisor_start(start_program, &setup, events, err);
    if (nothing >= 0)
        close(nothing);
    return ok;
}

static bool start_scheduler(const void *request, pid_t *pid, error *err)
{
    return scheduler_start(request, pid, err);
}

/* Make shares the slots of a Make above, and the recipes know how to call Slurm. */
static bool start_jobs(const job_plan *p, const make_options *options, const char *makefile,
                       int events, error *err)
{
    if (paths_program(p->paths, (command_word){.text = "bash"}, err) == NULL)
        return false;
    setenv("MAKEFLAGS", text_span(&options->parent_flags).text, 1);
    unsetenv("GNUMAKEFLAGS");
    unsetenv("MAKEFILES");
    if (p->slurm || options->parent_flags.length > 0 || options->jobs > MOST_SCHEDULED_JOBS)
        return start_make(p, options, makefile, events, err);
    const schedule_request request = {p, options->jobs > 0 ? (int32_t)options->jobs : 1,
                                      options->keep_going, events};
    return supervisor_start(start_scheduler, &request, events, err);
}

/* `*status` is 1 after a failure, unless a signal has stopped the run. */
static bool await_jobs(const job_plan *p, const make_options *options, const char *makefile,
                       progress *seen, int *status, error *err)
{
    int ends[2];
    if (!process_pipe(ends, err))
        return false;
    FILE *const events = fdopen(ends[0], "r");
    const bool started = (events != NULL || FAIL(err, "out of memory")) &&
                         start_jobs(p, options, makefile, ends[1], err);
    close(ends[1]);
    if (started) {
        follow(seen, events);
        int number = 0;
        const bool failed = supervisor_wait(&number) != 0;
        *status = number != 0 ? STATUS_SIGNAL_BASE + number : failed;
    }
    if (events != NULL)
        fclose(events);
    return started;
}

static bool copy_result(const run_paths *paths, const job *j, sink *to, error *err)
{
    text path = {0};
    text_format(&path, "%s/", paths->work);
    workdir_job_name(&path, j);
    source *const from = text_check(&path, err) ? source_open(path.data, err) : NULL;
    bool ok = from != NULL;
    char chunk[1 << 16];
    for (size_t got = 1; ok && got > 0;) {
        ok = source_read(from, chunk, sizeof chunk, &got, err);
        sink_write(to, (span){chunk, ok ? got : 0});
    }
    if (!ok)
        error_locate(err, j->label, 0);
    source_close(from);
    text_free(&path);
    return ok;
}

static bool show_results(const job_plan *p, const make_options *options, error *err)
{
    if (p->shown.count == 0)
        return options->output == NULL ||
               FAIL(err, "nothing for -o: every stage has an output of its own, or a reader");
    bool plain = options->plain;
    for (size_t k = 0; k < p->shown.count; k++)
        plain |= p->shown.items[k].job->output != OUTPUT_GZIP;
    output out;
    signals_install();
    bool ok = output_open(&out, options->output, plain, err);
    for (size_t k = 0; ok && k < p->shown.count; k++)
        ok = copy_result(p->paths, p->shown.items[k].job, out.sink, err);
    ok = ok && output_commit(&out, err);
    output_close(&out);
    return ok;
}

static void sum_up(const progress *seen, int status)
{
    const size_t all = seen->wanted + seen->kept;
    /* A job that has a result runs too, if that is marked or older than what it reads. */
    const size_t fresh = seen->done < seen->wanted ? seen->done : seen->wanted;
    if (status != 0)
        console_error("%s with %zu of %zu jobs done; run it again to resume",
                      status == 1 ? "stopped" : "interrupted", seen->kept + fresh, all);
    else if (seen->done > 0)
        console_notice("ran %zu of %zu jobs", seen->done, all);
    else if (!seen->wrote)
        console_notice("nothing to do; all is up to date");
}

int make_run(const job_plan *p, const make_options *options)
{
    error err;
    text makefile = {0};
    workdir work = {.folder = -1, .lock = -1};
    progress seen = {.paths = p->paths};
    int status = 0;
    bool ok = makefile_write(p, &makefile, &err) &&
              workdir_open(p->paths, console_notice, &work, &err) &&
              workdir_save_makefile(p->paths, &work, text_span(&makefile), &err);
    text_free(&makefile);
    for (size_t k = 0; ok && k < p->jobs.count; k++)
        if (!p->jobs.items[k]->is_duplicate)
            ++*(workdir_is_done(work.folder, p->jobs.items[k]) ? &seen.kept : &seen.wanted);
    if (ok && p->slurm && seen.wanted > 0)
        slurm_explain_allocation(console_notice);
    ok = ok && await_jobs(p, options, work.makefile, &seen, &status, &err);
    if (ok) {
        workdir_conclude(p, work.folder);
        sum_up(&seen, status);
    }
    if (ok && status == 0)
        ok = (!options->prune || workdir_prune(p, work.folder, &err)) &&
             show_results(p, options, &err);
    workdir_close(&work);
    if (!ok)
        console_error("%s", err.message);
    return ok ? status : 1;
}
