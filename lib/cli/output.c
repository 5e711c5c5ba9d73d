#include "cli/output.h"

#include "base/memory.h"
#include "cli/signals.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static bool cannot_write(const output *out, error *err)
{
    return FAIL_AT(err, out->name, 0, "cannot write: %s", strerror(errno));
}

static mode_t new_file_mode(void)
{
    const mode_t mask = umask(0);
    umask(mask);
    return 0666 & ~mask;
}

/* The temporary file lies beside the destination, since a rename cannot cross file systems. */
static bool open_temporary(output *out, const struct stat *existing, error *err)
{
    out->destination = existing != NULL ? realpath(out->name, NULL) : strdup(out->name);
    if (out->destination == NULL || (existing != NULL && access(out->destination, W_OK) != 0))
        return cannot_write(out, err);
    const char *const slash = strrchr(out->destination, '/');
    const int folder = slash != NULL ? (int)(slash - out->destination) + 1 : 0;
    text_format(&out->temporary, "%.*s.qubopipe-XXXXXX", folder, out->destination);
    if (!text_check(&out->temporary, err))
        return false;
    out->fd = mkstemp(out->temporary.data);
    if (out->fd < 0)
        return cannot_write(out, err);
    signals_guard_file(out->temporary.data);
    /* Some file systems have no permissions to set, which is no reason to fail. */
    fchmod(out->fd, existing != NULL ? existing->st_mode & 0777 : new_file_mode());
    return true;
}

static bool open_path(output *out, error *err)
{
    struct stat existing;
    if (stat(out->name, &existing) != 0)
        return open_temporary(out, NULL, err);
    if (S_ISREG(existing.st_mode))
        return open_temporary(out, &existing, err);
    /* A device or a pipe must not be replaced. */
    out->fd = open(out->name, O_WRONLY | O_CLOEXEC);
    return out->fd >= 0 || cannot_write(out, err);
}

bool output_open(output *out, const char *path, bool plain, error *err)
{
    const bool standard =
        path == NULL || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
    *out = (output){.fd = standard ? STDOUT_FILENO : -1, .name = standard ? "<stdout>" : path};
    if (!standard && !open_path(out, err))
        return false;
    out->terminal = isatty(out->fd);
    out->sink = sink_open(out->fd, out->name, !plain && !out->terminal, err);
    return out->sink != NULL;
}

bool output_commit(output *out, error *err)
{
    if (!sink_finish(out->sink, err))
        return false;
    if (out->destination == NULL)
        return true;
    if ((fsync(out->fd) != 0 && errno != EINVAL) ||
        rename(out->temporary.data, out->destination) != 0)
        return cannot_write(out, err);
    signals_guard_file(NULL);
    text_free(&out->temporary);
    return true;
}

void output_close(output *out)
{
    if (out->fd >= 0 && out->temporary.data != NULL)
        unlink(out->temporary.data);
    signals_guard_file(NULL);
    if (out->fd >= 0)
        close(out->fd);
    sink_free(out->sink);
    free(out->destination);
    text_free(&out->temporary);
}
