#include "front/cli/output.h"

#include "core/base/memory.h"
#include "front/cli/pipe_failure.h"
#include "front/cli/signals.h"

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

static bool name_temporary(output *out, error *err)
{
    text_format(&out->temporary, "%s/.qubopipe-XXXXXX", out->folder.data);
    if (!text_check(&out->temporary, err))
        return false;
    const int fd = mkstemp(out->temporary.data);
    if (fd < 0) {
        text_free(&out->temporary);
        return cannot_write(out, err);
    }
    signals_remove_on_exit(out->temporary.data);
    if (out->fd < 0)
        out->fd = fd;
    else
        close(fd);
    return true;
}

typedef struct {
    char text[32];
} descriptor_path;

static descriptor_path path_of(int fd)
{
    descriptor_path path;
    snprintf(path.text, sizeof path.text, "/proc/self/fd/%d", fd);
    return path;
}

/* A file without a name leaves nothing behind, however the tool ends. -1 where there are none. */
static int open_unnamed(const char *folder)
{
    const int fd = open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (fd < 0 || access(path_of(fd).text, F_OK) == 0)
        return fd;
    close(fd);
    return -1;
}

/* The temporary file lies beside the destination, since a rename cannot cross file systems. */
static bool open_temporary(output *out, const struct stat *existing, error *err)
{
    out->destination = existing != NULL ? realpath(out->name, NULL) : strdup(out->name);
    if (out->destination == NULL || (existing != NULL && access(out->destination, W_OK) != 0))
        return cannot_write(out, err);
    const char *const slash = strrchr(out->destination, '/');
    const int length = slash != NULL ? (int)(slash - out->destination) + 1 : 0;
    text_format(&out->folder, "%.*s.", length, out->destination);
    if (!text_check(&out->folder, err))
        return false;
    out->fd = open_unnamed(out->folder.data);
    if (out->fd < 0 && !name_temporary(out, err))
        return false;
    /* Some file systems have no permissions to set, which is no reason to fail. */
    fchmod(out->fd, existing != NULL ? existing->st_mode & 0777 : new_file_mode());
    return true;
}

/* Only a file with a name can replace another. */
static bool link_unnamed(output *out, error *err)
{
    if (!name_temporary(out, err))
        return false;
    return (unlink(out->temporary.data) == 0 &&
            linkat(AT_FDCWD, path_of(out->fd).text, AT_FDCWD, out->temporary.data,
                   AT_SYMLINK_FOLLOW) == 0) ||
           cannot_write(out, err);
}

/* Makes the new name outlast a power cut, where the file system can. */
static void sync_folder(const output *out)
{
    const int fd = open(out->folder.data, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (fd >= 0) {
        fsync(fd);
        close(fd);
    }
}

static bool is_standard(const char *path)
{
    return path == NULL || strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool output_is_replaceable(const char *path)
{
    struct stat existing;
    return !is_standard(path) && *path != '\0' &&
           (stat(path, &existing) != 0 || S_ISREG(existing.st_mode));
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
    const bool standard = is_standard(path);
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
    out->finished = true;
    if (out->destination == NULL)
        return true;
    if (fsync(out->fd) != 0 && errno != EINVAL)
        return cannot_write(out, err);
    if (out->temporary.data == NULL && !link_unnamed(out, err))
        return false;
    if (rename(out->temporary.data, out->destination) != 0)
        return cannot_write(out, err);
    signals_keep_on_exit(out->temporary.data);
    text_free(&out->temporary);
    if (out->durable)
        sync_folder(out);
    return true;
}

void output_close(output *out)
{
    if (out->temporary.data != NULL) {
        unlink(out->temporary.data);
        signals_keep_on_exit(out->temporary.data);
    }
    if (out->fd >= 0 && !out->finished)
        pipe_mark_failed(out->fd);
    if (out->fd >= 0)
        close(out->fd);
    sink_free(out->sink);
    free(out->destination);
    text_free(&out->temporary);
    text_free(&out->folder);
}
