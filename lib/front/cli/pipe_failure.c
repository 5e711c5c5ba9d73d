#include "front/cli/pipe_failure.h"

#include "core/base/span.h"

#include <linux/magic.h>
#include <stdio.h>
#include <sys/stat.h>
#include <sys/vfs.h>
#include <unistd.h>

void pipe_mark_failed(int fd)
{
    struct statfs system;
    struct stat state;
    /* A named pipe would keep the mark for its next use. Without one, there is a second message. */
    if (fstatfs(fd, &system) == 0 && system.f_type == PIPEFS_MAGIC && fstat(fd, &state) == 0)
        fchmod(fd, (state.st_mode & ACCESSPERMS) | S_ISVTX);
}

static bool is_marked(const struct stat *state)
{
    return S_ISFIFO(state->st_mode) && (state->st_mode & S_ISVTX) != 0;
}

bool pipe_has_failed(int fd)
{
    struct stat state;
    return fstat(fd, &state) == 0 && is_marked(&state);
}

bool pipe_failure_explains(const error *err, bool foreign)
{
    span cause = span_of(err->message);
    const span place = span_take_until(&cause, ':');
    if (cause.text == NULL)
        return false;
    if (!foreign && !span_mentions(cause, " is empty") && !span_mentions(cause, " is cut short"))
        return false;
    if (span_is(place, "<stdin>"))
        return pipe_has_failed(STDIN_FILENO);
    /* The shell's <(...) is a path such as /dev/fd/63. */
    char path[ERROR_CAPACITY];
    struct stat state;
    snprintf(path, sizeof path, "%.*s", (int)place.length, place.text);
    return stat(path, &state) == 0 && is_marked(&state);
}
