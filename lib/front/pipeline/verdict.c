#include "front/pipeline/verdict.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/io/lines.h"
#include "front/pipeline/local_chain.h"
#include "front/pipeline/process.h"
#include "front/pipeline/recipe.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    CUT_OFF = STATUS_SIGNAL_BASE + SIGPIPE,
    SHOWN_LINES = 20,
    LONGEST_FAILURE = 1000,
    TAIL_BYTES = 1 << 20,
};

/* The end of what command k has written to standard error. */
static text read_log(const job *j, size_t k)
{
    text path = {0}, tail = {0};
    struct stat status;
    local_add_log(&path, j, k);
    const bool any = !path.failed && stat(path.data, &status) == 0 && status.st_size > 0;
    const int fd = any ? open(path.data, O_RDONLY | O_CLOEXEC) : -1;
    text_free(&path);
    if (fd < 0)
        return tail;
    const int64_t wanted = min64(status.st_size, TAIL_BYTES);
    char *const room = text_extend(&tail, (size_t)wanted);
    if (room != NULL)
        tail.length = (size_t)max64(pread(fd, room, (size_t)wanted, status.st_size - wanted), 0);
    close(fd);
    return tail;
}

static void add_last_lines(span log, const char *prefix, size_t longest, text *events)
{
    if (log.length == 0)
        return;
    log.length -= log.text[log.length - 1] == '\n';
    size_t first = log.length;
    for (int32_t lines = 0; first > 0; first--)
        if (log.text[first - 1] == '\n' && ++lines == SHOWN_LINES)
            break;
    for (span rest = span_after(log, first); rest.text != NULL;) {
        const span line = span_take_until(&rest, '\n');
        text_add(events, prefix);
        text_add_span(events, (span){line.text, line.length < longest ? line.length : longest});
        text_add(events, "\n");
    }
}

/* After a failure, later steps that only miss their input have nothing to add. */
static void add_failure(const job *j, size_t k, int status, bool is_first, text *events)
{
    text log = read_log(j, k);
    const span said = text_span(&log);
    if (is_first || (said.length > 0 && !span_mentions(said, "stream is empty") &&
                     !span_mentions(said, "cut short"))) {
        text_format(events, EVENT_FAILED "%s: %s failed with status %d\n", j->label,
                    command_title(&j->chain.items[k]).text, status);
        add_last_lines(said, EVENT_FAILED "  ", LONGEST_FAILURE, events);
    }
    text_free(&log);
}

bool verdict_on_chain(const job *j, const int *statuses, text *events)
{
    const command *cut = NULL;
    bool failed = false;
    for (size_t k = 0; k < j->chain.count; k++) {
        if (statuses[k] == CUT_OFF) {
            cut = &j->chain.items[k];
        } else if (statuses[k] != 0) {
            add_failure(j, k, statuses[k], !failed, events);
            failed = true;
        }
    }
    if (!failed && cut != NULL)
        text_format(events, EVENT_FAILED "%s: %s was cut off; the next step stopped reading\n",
                    j->label, command_title(cut).text);
    if (failed || cut != NULL)
        return false;
    for (size_t k = 0; k < j->chain.count; k++) {
        text log = read_log(j, k);
        add_last_lines(text_span(&log), EVENT_NOTE, SIZE_MAX, events);
        text_free(&log);
    }
    return true;
}

static bool has_changed(const known_file *file, text *reason)
{
    struct stat now;
    if (file->folder ||
        (stat(file->path, &now) == 0 && now.st_ino == file->inode &&
         (uint64_t)now.st_size == file->size && now.st_ctim.tv_sec == file->status.tv_sec &&
         now.st_ctim.tv_nsec == file->status.tv_nsec))
        return false;
    text_format(reason, "%s changed during the run", file->path);
    make_printable(reason->data, reason->length);
    return true;
}

/* The tools whose latest result in this problem says that they were interrupted. */
typedef struct {
    uint64_t *tools;
    size_t count, capacity;
} interruptions;

static bool note_result(interruptions *seen, span fields, error *err)
{
    uint64_t tool = 0;
    bool interrupted = false;
    for (span word; (word = span_take_word(&fields)).length > 0;) {
        interrupted |= span_is(word, "status=interrupted");
        tool = span_starts_any_case(word, "by=") ? hash_bytes(0, word) : tool;
    }
    for (size_t k = seen->count; k-- > 0;)
        if (seen->tools[k] == tool)
            seen->tools[k] = seen->tools[--seen->count];
    if (interrupted && !RESERVE(seen->tools, seen->capacity, seen->count + 1, err))
        return false;
    if (interrupted)
        seen->tools[seen->count++] = tool;
    return true;
}

static bool may_be_stream(const char *file)
{
    char start[sizeof "qst"] = "";
    const int fd = open(file, O_RDONLY | O_CLOEXEC);
    const bool any = fd >= 0 && read(fd, start, strlen("qst")) > 0;
    if (fd >= 0)
        close(fd);
    return any && (strcmp(start, "qst") == 0 || start[0] == '\037');
}

/* A script can hide the exit status of a solver, but not its result record. */
static bool has_interrupted_solver(const char *file)
{
    line_reader in;
    interruptions seen = {0};
    error err;
    span line;
    bool found = false, ok = lines_open(&in, file, &err);
    while (ok && !found && (ok = lines_next(&in, &line, &err)) && line.text != NULL) {
        const span kind = span_take_word(&line);
        found = seen.count > 0 && span_is(kind, "end");
        ok = !span_is(kind, "result") || note_result(&seen, line, &err);
    }
    lines_close(&in);
    free(seen.tools);
    /* What could not be looked at is not trusted. What is no stream has no solver's result. */
    return found || (!ok && memory_ran_out(&err));
}

void verdict_doubt(const job *j, const char *file, text *reason)
{
    for (size_t k = 0; k < j->reads.files.count; k++)
        if (has_changed(j->reads.files.items[k], reason))
            return;
    for (size_t k = 0; k < j->chain.count; k++)
        if (j->chain.items[k].tool != NULL && has_changed(j->chain.items[k].tool->program, reason))
            return;
    if (job_runs_programs(j) && may_be_stream(file) && has_interrupted_solver(file))
        text_add(reason, "a solver was interrupted");
}
