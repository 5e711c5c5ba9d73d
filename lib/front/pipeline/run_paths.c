#include "front/pipeline/run_paths.h"

#include <errno.h>
#include <fcntl.h>
#include <fts.h>
#include <glob.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum { MAX_TREE_ENTRIES = 100000 };

static uint64_t nanoseconds(struct timespec moment)
{
    return (uint64_t)moment.tv_sec * 1000000000U + (uint64_t)moment.tv_nsec;
}

static span folder_of(span path)
{
    const char *const slash = memrchr(path.text, '/', path.length);
    return slash == NULL ? span_of(".")
                         : (span){path.text, slash > path.text ? (size_t)(slash - path.text) : 1};
}

bool paths_open(run_paths *s, error *err)
{
    char path[PATH_MAX];
    if (!ARENA_NEW(s->memory, s->buckets, PATH_BUCKETS, err))
        return false;
    s->current = s->home = s->tools = s->work = "/";
    if (s->syntax_only)
        return true;
    if (getcwd(path, sizeof path) == NULL)
        return FAIL(err, "cannot find the current folder: %s", strerror(errno));
    if ((s->current = s->home = arena_copy(s->memory, span_of(path), err)) == NULL)
        return false;
    if (realpath("/proc/self/exe", path) == NULL)
        return FAIL(err, "cannot find the tools through /proc/self/exe: %s", strerror(errno));
    return (s->tools = arena_copy(s->memory, folder_of(span_of(path)), err)) != NULL;
}

bool paths_set_home(run_paths *s, const char *pipeline, error *err)
{
    char path[PATH_MAX];
    struct stat status;
    /* A pipeline that comes through a pipe has no folder of its own. */
    if (stat(pipeline, &status) != 0 || !S_ISREG(status.st_mode) ||
        strncmp(pipeline, "/dev/fd/", strlen("/dev/fd/")) == 0 ||
        strcmp(pipeline, "/dev/stdin") == 0 || realpath(pipeline, path) == NULL)
        return true;
    return (s->home = arena_copy(s->memory, folder_of(span_of(path)), err)) != NULL;
}

static text absolute(const run_paths *s, command_word path)
{
    span base = span_of(path.text[0] == '/' ? "/" : path.typed ? s->current : s->home);
    text rest = {0}, whole = {0};
    for (span left = span_of(path.text); left.text != NULL;) {
        const span part = span_take_until(&left, '/');
        /* Only the base is known to be free of links, so only there is .. a step back. */
        if (rest.length == 0 && span_is(part, "..")) {
            base = folder_of(base);
        } else if (part.length > 0 && !span_is(part, ".")) {
            text_add(&rest, "/");
            text_add_span(&rest, part);
        }
    }
    if (base.length > 1 || rest.length == 0)
        text_add_span(&whole, base);
    text_add_span(&whole, text_span(&rest));
    whole.failed |= rest.failed;
    text_free(&rest);
    return whole;
}

const char *paths_shorten(const run_paths *s, const char *path)
{
    const size_t length = strlen(s->current);
    const bool below = strncmp(path, s->current, length) == 0 && path[length] == '/';
    return below && path[length + 1] != '-' ? path + length + 1 : path;
}

static known_file **bucket_of(const run_paths *s, const text *path)
{
    return &s->buckets[hash_text(0, text_span(path).text) % PATH_BUCKETS];
}

static known_file *find_record(known_file *const *bucket, const text *path)
{
    known_file *file = path->failed ? NULL : *bucket;
    while (file != NULL && !span_is(text_span(path), file->path))
        file = file->next;
    return file;
}

bool paths_is_unknown(const run_paths *s, command_word path)
{
    text whole = absolute(s, path);
    const bool unknown = !whole.failed && find_record(bucket_of(s, &whole), &whole) == NULL &&
                         (s->syntax_only || access(text_span(&whole).text, F_OK) != 0);
    text_free(&whole);
    return unknown;
}

known_file *paths_look(run_paths *s, command_word path, error *err)
{
    text whole = absolute(s, path);
    known_file **const bucket = bucket_of(s, &whole);
    known_file *file = find_record(bucket, &whole);
    if (file != NULL) {
        text_free(&whole);
        return file;
    }
    const char *const kept = arena_take(s->memory, &whole, err);
    if (kept == NULL || !ARENA_NEW(s->memory, file, 1, err))
        return NULL;
    struct stat status = {.st_mode = S_IFREG};
    file->path = kept;
    file->exists = s->syntax_only || stat(kept, &status) == 0;
    file->regular = file->exists && S_ISREG(status.st_mode);
    file->folder = file->exists && S_ISDIR(status.st_mode);
    file->sticky = file->folder && (status.st_mode & S_ISVTX) != 0;
    file->inode = status.st_ino;
    file->size = (uint64_t)status.st_size;
    file->changed = (int64_t)nanoseconds(status.st_mtim);
    file->status = status.st_ctim;
    file->next = *bucket;
    return *bucket = file;
}

static known_file *look_in(run_paths *s, span folder, const char *name, error *err)
{
    text path = {0};
    text_format(&path, "%.*s/%s", (int)folder.length, folder.text, name);
    known_file *const file = text_check(&path, err)
                                 ? paths_look(s, (command_word){path.data, .typed = true}, err)
                                 : NULL;
    text_free(&path);
    return file;
}

known_file *paths_parent(run_paths *s, const known_file *file, error *err)
{
    return look_in(s, folder_of(span_of(file->path)), ".", err);
}

/* Where a link in that folder points, even if nothing is there. Any other file stays itself. */
static known_file *follow_link(run_paths *s, const known_file *folder, known_file *file, error *err)
{
    char target[PATH_MAX];
    const ssize_t length = readlink(file->path, target, sizeof target - 1);
    if (length <= 0)
        return file;
    target[length] = '\0';
    return look_in(s, span_of(target[0] == '/' ? "/" : folder->path), target, err);
}

/* realpath() would not do, since an output and its folders need not exist yet. */
known_file *paths_resolve(run_paths *s, known_file *file, error *err)
{
    if (file == NULL || file->real != NULL)
        return file != NULL ? file->real : NULL;
    /* This also ends a loop of links. */
    file->real = file;
    if (s->syntax_only || strcmp(file->path, "/") == 0 || strlen(file->path) >= PATH_MAX)
        return file;
    const known_file *const folder = paths_resolve(s, paths_parent(s, file, err), err);
    if (folder == NULL)
        return NULL;
    const char *const name = strrchr(file->path, '/') + 1;
    known_file *next = strcmp(name, "..") == 0 ? paths_parent(s, folder, err)
                                               : look_in(s, span_of(folder->path), name, err);
    if (next == file)
        next = follow_link(s, folder, file, err);
    return file->real = paths_resolve(s, next, err);
}

known_file *paths_input(run_paths *s, command_word path, const doc_node *at, error *err)
{
    known_file *const file = paths_look(s, path, err);
    known_file *const real = paths_resolve(s, file, err);
    if (real == NULL)
        return NULL;
    if (real->read_at != NULL)
        return file;
    if (!s->syntax_only && access(file->path, R_OK) != 0) {
        const bool elsewhere =
            !path.typed && path.text[0] != '/' && strcmp(s->home, s->current) != 0;
        error_set(err, "cannot read the input %s: %s%s", paths_shorten(s, file->path),
                  strerror(errno), elsewhere ? "; paths in a pipeline count from its folder" : "");
        return NULL;
    }
    real->read_at = at;
    return file;
}

static bool is_program(const run_paths *s, const known_file *file)
{
    return file->regular && (s->syntax_only || access(file->path, X_OK) == 0);
}

/* Most names are of no program, so those get no record. */
static bool search_folder(run_paths *s, span folder, const char *name, known_file **found,
                          error *err)
{
    char path[PATH_MAX];
    *found = NULL;
    const int length = snprintf(path, sizeof path, "%s%.*s/%s", folder.length > 0 ? "" : ".",
                                (int)folder.length, folder.text, name);
    if (length >= (int)sizeof path || s->syntax_only || access(path, X_OK) != 0)
        return true;
    known_file *const file = paths_look(s, (command_word){path, .typed = true}, err);
    *found = file != NULL && file->regular ? file : NULL;
    return file != NULL;
}

/* `*found` is NULL if no folder of the PATH has the program. */
static bool search_path(run_paths *s, const char *name, known_file **found, error *err)
{
    const char *const path = getenv("PATH");
    *found = NULL;
    for (span rest = span_of(path != NULL ? path : "/usr/bin:/bin");
         rest.text != NULL && *found == NULL;)
        if (!search_folder(s, span_take_until(&rest, ':'), name, found, err))
            return false;
    return true;
}

bool paths_find_program(run_paths *s, const char *name, known_file **found, error *err)
{
    if (!search_path(s, name, found, err))
        return false;
    return *found != NULL || search_folder(s, span_of(s->tools), name, found, err);
}

bool paths_is_on_path(run_paths *s, const char *name, const char *path)
{
    error ignored;
    known_file *found = NULL;
    return !s->syntax_only && strchr(name, '/') == NULL && search_path(s, name, &found, &ignored) &&
           found != NULL && strcmp(found->path, path) == 0;
}

known_file *paths_program(run_paths *s, command_word name, error *err)
{
    known_file *file = NULL;
    if (s->syntax_only || strchr(name.text, '/') != NULL) {
        file = paths_look(s, name, err);
        if (file == NULL || is_program(s, file))
            return file;
        error_set(err, "cannot run %s: %s", paths_shorten(s, file->path),
                  file->exists ? "it is not an executable file; try chmod +x" : "no such file");
        return NULL;
    }
    if (!paths_find_program(s, name.text, &file, err) || file != NULL)
        return file;
    error_set(err, "no program \"%.60s\" is on the PATH; %s", name.text,
              strchr(name.text, ' ') != NULL ? "there is no shell, so write [PROGRAM, ARGUMENT]"
                                             : "install it, or give its path, as in ./NAME");
    return NULL;
}

void paths_add_state(text *out, const known_file *file)
{
    text_format(out, "%" PRIu64 "-%" PRIu64 "-%" PRId64 ".%09ld", file->inode, file->size,
                (int64_t)file->status.tv_sec, file->status.tv_nsec);
}

uint64_t hash_status(const char *path)
{
    FTS *const tree = fts_open((char *const[]){(char *)path, NULL}, FTS_LOGICAL, NULL);
    /* A sum, since the order of a folder's entries is the file system's. */
    uint64_t sum = 0;
    size_t entries = 0;
    for (FTSENT *entry; tree != NULL && (entry = fts_read(tree)) != NULL;) {
        if (++entries > MAX_TREE_ENTRIES)
            break;
        if (entry->fts_level > 0 && entry->fts_name[0] == '.') {
            fts_set(tree, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F) {
            const struct stat *const status = entry->fts_statp;
            sum += hash_number(hash_text((uint64_t)status->st_size, entry->fts_path + strlen(path)),
                               nanoseconds(status->st_ctim));
        }
    }
    struct timespec now = {0};
    if (tree == NULL || entries > MAX_TREE_ENTRIES)
        clock_gettime(CLOCK_REALTIME, &now);
    if (tree != NULL)
        fts_close(tree);
    return hash_number(sum, nanoseconds(now));
}

bool paths_digest(const run_paths *s, known_file *file, error *err)
{
    if (file->as_tree && file->content == 0)
        file->content = hash_status(file->path) | 1;
    if (s->syntax_only || file->content != 0)
        return true;
    const char *const name = paths_shorten(s, file->path);
    if (!file->regular)
        return FAIL(err, "%s is not a regular file, so a stage cannot tell when it changes", name);
    const int fd = open(file->path, O_RDONLY | O_CLOEXEC);
    uint8_t chunk[1 << 16];
    uLong sum = 0;
    uint64_t size = 0;
    ssize_t got = -1;
    while (fd >= 0 && (got = read(fd, chunk, sizeof chunk)) > 0) {
        sum = crc32(sum, chunk, (uInt)got);
        size += (uint64_t)got;
    }
    if (got < 0)
        error_set(err, "cannot read %s: %s", name, strerror(errno));
    if (fd >= 0)
        close(fd);
    file->content = hash_number(hash_number(0, size), sum) | 1;
    return got == 0;
}

static int compare_naturally(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

static bool add_matches(run_paths *s, const char *pattern, word_list *out, error *err)
{
    glob_t found = {0};
    bool ok = glob(pattern, GLOB_NOSORT | GLOB_MARK, NULL, &found) != GLOB_NOSPACE ||
              FAIL(err, "out of memory");
    if (ok && found.gl_pathc > 0)
        qsort(found.gl_pathv, found.gl_pathc, sizeof *found.gl_pathv, compare_naturally);
    for (size_t k = 0; ok && k < found.gl_pathc; k++) {
        const span path = span_of(found.gl_pathv[k]);
        if (path.text[path.length - 1] == '/')
            continue;
        const command_word match = {.text = arena_copy(s->memory, path, err)};
        ok = match.text != NULL && ARENA_PUSH(s->memory, *out, match, err);
    }
    globfree(&found);
    return ok;
}

bool paths_match(run_paths *s, command_word pattern, word_list *out, error *err)
{
    /* The name of the folder that the pattern counts from is no pattern. */
    text whole = {0};
    const char *const base = pattern.typed ? s->current : s->home;
    for (const char *at = base; pattern.text[0] != '/' && *at != '\0'; at++)
        text_format(&whole, "%s%c", strchr("*?[\\", *at) != NULL ? "\\" : "", *at);
    text_format(&whole, "%s%s", whole.length > 0 ? "/" : "", pattern.text);
    const bool ok = text_check(&whole, err) && add_matches(s, whole.data, out, err);
    text_free(&whole);
    return ok;
}

bool paths_glob(run_paths *s, command_word pattern, word_list *out, error *err)
{
    const known_file *const itself = paths_look(s, pattern, err);
    if (itself == NULL)
        return false;
    if (itself->regular)
        return ARENA_PUSH(s->memory, *out, ((command_word){.text = itself->path}), err);
    const size_t before = out->count;
    return paths_match(s, pattern, out, err) &&
           (out->count > before || FAIL(err, "no file matches %s", paths_shorten(s, itself->path)));
}
