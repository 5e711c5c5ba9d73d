#include "front/pipeline/local_job.h"

#include "core/base/monitor.h"
#include "front/pipeline/recipe.h"
#include "front/pipeline/verdict.h"
#include "front/pipeline/workdir.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Waiting for the disk would double the time of a trivial job, so only those do that have taken
 * so long, and those whose checkpoints are about to go. */
enum { LONG_JOB_SECONDS = 3 };

typedef struct {
    const local_setting *setting;
    const job *job;
    text file, part, marker; /* the result, that before it is whole, and the sign to run again */
    text events;
} job_run;

static void send_events(const local_setting *s, text *events)
{
    static pthread_mutex_t turn = PTHREAD_MUTEX_INITIALIZER;
    span rest = events->failed ? span_of("out of memory\n") : text_span(events);
    pthread_mutex_lock(&turn);
    for (ssize_t sent; rest.length > 0 && (sent = write(s->events, rest.text, rest.length)) > 0;)
        rest = span_after(rest, (size_t)sent);
    pthread_mutex_unlock(&turn);
    text_free(events);
}

static bool fail_on_file(job_run *r)
{
    text_format(&r->events, EVENT_FAILED "%s: cannot write its result in the work folder: %s\n",
                r->job->label, strerror(errno));
    return false;
}

static bool fail_with(job_run *r, const error *err)
{
    text_format(&r->events, EVENT_FAILED "%s: %s\n", r->job->label, err->message);
    return false;
}

static bool find_time(const char *file, int64_t *written)
{
    struct stat status;
    if (stat(file, &status) != 0)
        return false;
    *written = status.st_mtim.tv_sec * INT64_C(1000000000) + status.st_mtim.tv_nsec;
    return true;
}

static bool has_empty_shard(const job *j)
{
    if (j->shard_input.job == NULL)
        return false;
    text path = {0};
    struct stat status;
    local_add_path(&path, j->shard_input);
    const bool empty = !path.failed && stat(path.data, &status) == 0 && status.st_size == 0;
    text_free(&path);
    return empty;
}

static bool has_checkpoints(const job *j)
{
    for (size_t k = 0; k < j->chain.count; k++)
        if (j->chain.items[k].checkpoint.job != NULL)
            return true;
    return false;
}

static void delete_checkpoints(const job *j)
{
    for (size_t k = 0; k < j->chain.count; k++) {
        text path = {0};
        if (j->chain.items[k].checkpoint.job != NULL)
            local_add_path(&path, j->chain.items[k].checkpoint);
        if (path.data != NULL && !path.failed)
            unlink(path.data);
        text_free(&path);
    }
}

static bool run_into(job_run *r, int out)
{
    const double started = clock_seconds();
    int statuses[MAX_STEPS + 1];
    error err;
    if (has_empty_shard(r->job))
        return true;
    if (!local_run_chain(r->setting, r->job, out, statuses, &err))
        return fail_with(r, &err);
    if (local_is_stopping() || !verdict_on_chain(r->job, statuses, &r->events))
        return false;
    const bool is_brief = !has_checkpoints(r->job) && clock_seconds() - started < LONG_JOB_SECONDS;
    return is_brief || fsync(out) == 0 || fail_on_file(r);
}

static bool write_part(job_run *r)
{
    const int out = open(r->part.data, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (out < 0)
        return fail_on_file(r);
    const bool ok = run_into(r, out);
    return close(out) == 0 ? ok : ok && fail_on_file(r);
}

static bool mark_for_rerun(job_run *r, const text *reason)
{
    text_format(&r->events, EVENT_NOTE "%s: %s, so the job will run again next time\n",
                r->job->label, text_span(reason).text);
    const int fd = open(r->marker.data, O_WRONLY | O_CREAT | O_CLOEXEC, 0666);
    return (fd >= 0 && close(fd) == 0) || fail_on_file(r);
}

/* A doubtful result is marked before it gets its name, and a good one loses the mark afterwards. */
static bool keep_part(job_run *r, bool was_marked)
{
    text reason = {0};
    verdict_doubt(r->job, r->part.data, &reason);
    const bool doubtful = reason.length > 0 || reason.failed;
    const bool ok = (!doubtful || mark_for_rerun(r, &reason)) &&
                    (rename(r->part.data, r->file.data) == 0 || fail_on_file(r));
    text_free(&reason);
    if (!ok)
        return false;
    if (was_marked && !doubtful)
        unlink(r->marker.data);
    delete_checkpoints(r->job);
    text_format(&r->events, EVENT_DONE "%s\n", r->job->label);
    return true;
}

static bool update(job_run *r, int64_t *written)
{
    const int64_t newest_input = *written;
    const bool was_marked = access(r->marker.data, F_OK) == 0;
    if (!was_marked && find_time(r->file.data, written) && *written >= newest_input)
        return true;
    text_format(&r->events, EVENT_START "%s\n", r->job->label);
    send_events(r->setting, &r->events);
    if (write_part(r) && keep_part(r, was_marked))
        return find_time(r->file.data, written) || fail_on_file(r);
    unlink(r->part.data);
    return false;
}

bool local_update_job(const local_setting *s, const job *j, int64_t *written)
{
    job_run r = {.setting = s, .job = j};
    error err;
    local_add_path(&r.file, (command_word){"", .job = j});
    local_add_path(&r.part, (command_word){s->partial, .job = j});
    local_add_path(&r.marker, (command_word){RERUN_ENDING, .job = j});
    const bool named =
        text_check(&r.file, &err) && text_check(&r.part, &err) && text_check(&r.marker, &err);
    const bool ok = named ? update(&r, written) : fail_with(&r, &err);
    send_events(s, &r.events);
    text_free(&r.file);
    text_free(&r.part);
    text_free(&r.marker);
    return ok;
}

bool local_update_output(const local_setting *s, output_file file)
{
    static const char script[] = "[[ -e $3 && ! $1 -nt $3 ]] && cmp -s \"$1\" \"$2\" ||\n"
                                 "    { publish \"$1\" \"$2\" && : >\"$3\"; }";
    text result = {0}, stamp = {0}, events = {0};
    error err;
    int status = 0;
    local_add_path(&result, (command_word){"", .job = file.result});
    workdir_stamp_name(&stamp, file);
    const bool ran =
        text_check(&result, &err) && text_check(&stamp, &err) &&
        local_run_script(s, script, (const char *[]){result.data, file.path, stamp.data}, &status,
                         &err);
    if (!ran || status != 0)
        text_format(&events, EVENT_FAILED "stage %s: %s\n", file.result->stage,
                    ran ? "its output could not be written" : err.message);
    send_events(s, &events);
    text_free(&result);
    text_free(&stamp);
    return ran && status == 0;
}
