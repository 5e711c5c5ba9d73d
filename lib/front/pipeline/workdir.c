#include "front/pipeline/workdir.h"

#include "core/base/memory.h"
#include "core/base/order.h"
#include "core/io/sink.h"
#include "front/pipeline/side_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

enum { KEY_DIGITS = 16 };

static const char latest_makefile[] = "qpipe.mk";

void workdir_job_name(text *out, const job *j)
{
    text_format(out, "jobs/%s-%016" PRIx64, j->stage, j->key);
}

void workdir_stamp_name(text *out, output_file file)
{
    text_format(out, "jobs/output.%016" PRIx64, hash_text(file.result->key, file.path));
}

static bool cannot_use(const run_paths *paths, error *err)
{
    return FAIL(err, "cannot use the work folder %s: %s; choose another with --work-dir",
                paths_shorten(paths, paths->work), strerror(errno));
}

static bool make_folders(const char *folder)
{
    char path[PATH_MAX];
    if (snprintf(path, sizeof path, "%s/jobs/", folder) >= (int)sizeof path) {
        errno = ENAMETOOLONG;
        return false;
    }
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL; *slash = '/') {
        *slash = '\0';
        if (access(path, F_OK) != 0 && mkdir(path, 0777) != 0 && errno != EEXIST)
            return false;
    }
    return true;
}

/* The key in the name of a file that belongs to a job. False for any other file. */
static bool key_of(const char *name, uint64_t *key)
{
    const size_t length = strcspn(name, ".");
    if (length <= KEY_DIGITS || name[length - KEY_DIGITS - 1] != '-' ||
        strspn(name + length - KEY_DIGITS, "0123456789abcdef") != KEY_DIGITS)
        return false;
    *key = strtoull(name + length - KEY_DIGITS, NULL, 16);
    return true;
}

/* Deletes unfinished files and, if there are sorted keys, the files of all other jobs. */
static void clear_jobs(int folder, const uint64_t *kept, size_t count)
{
    const int jobs = openat(folder, "jobs", O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    DIR *const list = jobs >= 0 ? fdopendir(jobs) : NULL;
    for (const struct dirent *entry; list != NULL && (entry = readdir(list)) != NULL;) {
        uint64_t key = 0;
        if (key_of(entry->d_name, &key) &&
            (strstr(entry->d_name, ".partial") != NULL ||
             (kept != NULL && bsearch(&key, kept, count, sizeof key, order_uint64) == NULL)))
            unlinkat(jobs, entry->d_name, 0);
    }
    if (list != NULL)
        closedir(list);
}

/* False on an error. Lustre without its flock option, and NFS without its lock manager, have no
 * locks. Runs then share the folder: each writes under names of its own, and renames. */
static bool take_lock(const run_paths *paths, workdir *w, notice_handler notice)
{
    const char *const name = paths_shorten(paths, paths->work);
    w->is_locked = flock(w->lock, LOCK_EX | LOCK_NB) == 0;
    if (!w->is_locked && errno == EWOULDBLOCK) {
        notice("waiting for another run in %s", name);
        w->is_locked = flock(w->lock, LOCK_EX) == 0;
    }
    if (w->is_locked || (errno != ENOSYS && errno != ENOLCK && errno != EOPNOTSUPP))
        return w->is_locked;
    notice("%s is on a file system without locks, so a second run there would not wait", name);
    return true;
}

bool workdir_open(const run_paths *paths, notice_handler notice, workdir *out, error *err)
{
    *out = (workdir){.folder = -1, .lock = -1};
    if (!make_folders(paths->work) ||
        (out->folder = open(paths->work, O_RDONLY | O_DIRECTORY | O_CLOEXEC)) < 0 ||
        (out->lock = openat(out->folder, "qpipe.lock", O_RDWR | O_CREAT | O_CLOEXEC, 0666)) < 0 ||
        !take_lock(paths, out, notice))
        return cannot_use(paths, err);
    if (out->is_locked)
        clear_jobs(out->folder, NULL, 0);
    return true;
}

void workdir_close(workdir *w)
{
    if (!w->is_locked && w->makefile[0] != '\0')
        renameat(w->folder, w->makefile, w->folder, latest_makefile);
    if (w->lock >= 0)
        close(w->lock);
    if (w->folder >= 0)
        close(w->folder);
}

static void name_makefile(workdir *w)
{
    char host[HOST_NAME_MAX + 1] = "";
    gethostname(host, HOST_NAME_MAX);
    if (w->is_locked)
        snprintf(w->makefile, sizeof w->makefile, "%s", latest_makefile);
    else
        snprintf(w->makefile, sizeof w->makefile, "jobs/qpipe-%016" PRIx64 ".partial",
                 hash_text((uint64_t)getpid(), host));
}

bool workdir_save_makefile(const run_paths *paths, workdir *w, span content, error *err)
{
    name_makefile(w);
    const int fd = openat(w->folder, w->makefile, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (fd < 0)
        return cannot_use(paths, err);
    sink *const out = sink_open(fd, paths_shorten(paths, paths->work), false, err);
    if (out != NULL)
        sink_write(out, content);
    const bool ok = out != NULL && sink_finish(out, err);
    sink_free(out);
    return close(fd) == 0 ? ok : cannot_use(paths, err);
}

bool workdir_is_done(int folder, const job *j)
{
    text name = {0};
    workdir_job_name(&name, j);
    const bool done = !name.failed && faccessat(folder, name.data, F_OK, 0) == 0;
    text_free(&name);
    return done;
}

static void link_stage(int folder, const stage *s)
{
    text name = {0}, target = {0};
    struct stat status;
    text_format(&name, "stages/%s", s->key->text);
    if (!name.failed && fstatat(folder, name.data, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        S_ISLNK(status.st_mode))
        unlinkat(folder, name.data, 0);
    if (s->result != NULL && workdir_is_done(folder, s->result)) {
        text_add(&target, "../");
        workdir_job_name(&target, s->result);
        /* The links are a convenience, and some file systems have none. */
        if (!name.failed && !target.failed)
            (void)!symlinkat(target.data, folder, name.data);
    }
    text_free(&name);
    text_free(&target);
}

void workdir_conclude(const job_plan *p, int folder)
{
    mkdirat(folder, "stages", 0777);
    for (size_t k = 0; k < p->spec->count; k++)
        link_stage(folder, &p->spec->stages[k]);
    side_files_remember(p->paths);
}

bool workdir_prune(const job_plan *p, int folder, error *err)
{
    uint64_t *keys = NULL;
    if (!NEW(keys, p->jobs.count, err))
        return false;
    for (size_t k = 0; k < p->jobs.count; k++)
        keys[k] = p->jobs.items[k]->key;
    qsort(keys, p->jobs.count, sizeof *keys, order_uint64);
    clear_jobs(folder, keys, p->jobs.count);
    free(keys);
    return true;
}
