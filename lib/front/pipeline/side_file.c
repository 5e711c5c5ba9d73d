#include "front/pipeline/side_file.h"

#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <unistd.h>

static FILE *open_note(const run_paths *s, const known_file *file, const char *mode)
{
    char path[PATH_MAX];
    const int length =
        snprintf(path, sizeof path, "%s/jobs/made.%016" PRIx64, s->work, hash_text(0, file->path));
    return length < (int)sizeof path ? fopen(path, mode) : NULL;
}

static bool is_as_left(const run_paths *s, const known_file *file)
{
    FILE *const note = s->syntax_only ? NULL : open_note(s, file, "re");
    if (note == NULL)
        return false;
    uint64_t left = 0;
    const bool complete = fread(&left, sizeof left, 1, note) == 1;
    fclose(note);
    return complete && left == hash_status(file->path);
}

bool side_file_watch(run_paths *s, known_file *file, error *err)
{
    if (file->watched || (file->exists && !is_as_left(s, file)))
        return true;
    file->watched = true;
    return ARENA_PUSH(s->memory, s->watched, file, err);
}

/* Where a note is lost, the file counts as an input, which only costs a job that runs again. */
void side_files_remember(const run_paths *s)
{
    for (size_t k = 0; k < s->watched.count; k++) {
        const known_file *const file = s->watched.items[k];
        FILE *const note = access(file->path, F_OK) == 0 ? open_note(s, file, "we") : NULL;
        if (note != NULL) {
            const uint64_t left = hash_status(file->path);
            fwrite(&left, sizeof left, 1, note);
            fclose(note);
        }
    }
}
