#include "front/pipeline/inputs.h"

#include "front/pipeline/argument.h"
#include "front/pipeline/side_file.h"

#include <ctype.h>
#include <unistd.h>

enum { BUDGET_OF_PART = 4 };

static bool list_file(const input_source *from, known_file *file, error *err)
{
    if (file->listed_in == from->inputs)
        return true;
    file->listed_in = from->inputs;
    return ARENA_PUSH(from->paths->memory, from->inputs->files, file, err);
}

/* What follows "FOLDER/" in the path, "" for the folder itself, and otherwise NULL. */
static const char *below(const char *folder, const char *path)
{
    const size_t length = strcmp(folder, "/") == 0 ? 0 : strlen(folder);
    if (strncmp(path, folder, length) != 0 || (path[length] != '/' && path[length] != '\0'))
        return NULL;
    return path + length + (path[length] == '/');
}

/* The links to the stages' results are set after a run. On the command line, one stands for the
 * result of the run before. */
static bool check_no_stage_link(const run_paths *paths, command_word path, const known_file *file,
                                error *err)
{
    const char *const inside = below(paths->work, file->path);
    const char *const name = inside != NULL ? below("stages", inside) : NULL;
    if (name == NULL || name[0] == '\0' || path.typed || strcmp(paths->work, paths->home) == 0)
        return true;
    return FAIL(err, "%s is the result of the run before; write \"${" STAGE_PREFIX "%.64s}\"",
                paths_shorten(paths, file->path), name);
}

known_file *inputs_add_file(const input_source *from, command_word path, error *err)
{
    known_file *const file = paths_input(from->paths, path, from->at, err);
    const bool ok = file != NULL && check_no_stage_link(from->paths, path, file, err) &&
                    list_file(from, file, err);
    return ok ? file : NULL;
}

static bool is_earlier_output(const input_source *from, const known_file *real)
{
    return real->written_at != NULL && real->output_of.items[0] != from->stage;
}

static bool await_outputs(const input_source *from, const known_file *real, error *err)
{
    for (size_t k = 0; k < real->output_of.count; k++)
        if (real->output_of.items[k] != from->stage &&
            !stage_list_add(from->paths->memory, &from->inputs->outputs_of,
                            real->output_of.items[k], err))
            return false;
    return true;
}

bool inputs_add_declared(const input_source *from, command_word path, error *err)
{
    known_file *const file = paths_look(from->paths, path, err);
    const known_file *const real = paths_resolve(from->paths, file, err);
    if (real == NULL || !await_outputs(from, real, err))
        return false;
    if (is_earlier_output(from, real) || (!file->exists && real->output_of.count > 0))
        return true;
    file->as_tree = file->folder;
    return inputs_add_file(from, path, err) != NULL;
}

/* Such a folder changes with every run, and "." or "/" is more often no path at all. */
static bool is_too_wide(const run_paths *paths, const known_file *real)
{
    return real->sticky || below(real->path, paths->home) != NULL ||
           below(real->path, paths->current) != NULL || below(real->path, paths->work) != NULL;
}

/* Of the stages that name a side file, the first is taken to write it. */
static bool await_side_file(const input_source *from, const known_file *file, error *err)
{
    const known_file *const real = file->real;
    const stage *const writer = real->target_of != NULL ? real->target_of
                                : file->watched         ? real->named_by.items[0]
                                                        : NULL;
    return !file->regular || writer == NULL || writer == from->stage ||
           stage_list_add(from->paths->memory, &from->inputs->side_files_of, writer, err);
}

static bool add_if_file(const input_source *from, argument_part part, known_file *file, error *err)
{
    run_paths *const paths = from->paths;
    known_file *const real = paths_resolve(paths, file, err);
    if (real == NULL)
        return false;
    if (part.is_target) {
        real->target_of = real->target_of != NULL ? real->target_of : from->stage;
        return true;
    }
    if (is_too_wide(paths, real))
        return true;
    if (!check_no_stage_link(paths, (command_word){.typed = part.text[0] == '/'}, file, err) ||
        !await_outputs(from, real, err))
        return false;
    if (is_earlier_output(from, real))
        return true;
    if (!stage_list_add(paths->memory, &real->named_by, from->stage, err) ||
        !side_file_watch(paths, file, err) || !await_side_file(from, file, err))
        return false;
    if (file->watched || !(file->regular || file->folder))
        return true;
    if (file->regular && part.is_whole && part.text[0] != '-')
        return inputs_add_file(from, (command_word){file->path, .typed = true}, err) != NULL;
    file->as_tree = file->folder;
    return access(file->path, R_OK) != 0 || list_file(from, file, err);
}

static bool has_letter(const char *string)
{
    while (*string != '\0' && !isalpha((uint8_t)*string))
        string++;
    return *string != '\0';
}

static bool find_matches(run_paths *paths, const char *pattern, file_list *out, error *err)
{
    word_list matches = {0};
    if (!paths_match(paths, (command_word){.text = pattern}, &matches, err))
        return false;
    for (size_t k = 0; k < matches.count; k++) {
        known_file *const file = paths_look(paths, matches.items[k], err);
        if (file == NULL || !ARENA_PUSH(paths->memory, *out, file, err))
            return false;
    }
    return true;
}

/* A name that no file has may be a pattern, or a program that the step starts. */
static bool find_meanings(run_paths *paths, const char *name, file_list *out, error *err)
{
    if (strpbrk(name, "*?[") != NULL)
        return find_matches(paths, name, out, err);
    known_file *program = NULL;
    if (strpbrk(name, "/ =") == NULL && !paths_find_program(paths, name, &program, err))
        return false;
    return program == NULL || ARENA_PUSH(paths->memory, *out, program, err);
}

static bool add_part(void *context, argument_part part, error *err)
{
    const input_source *const from = context;
    run_paths *const paths = from->paths;
    const command_word path = {.text = part.text};
    /* Each job of a sweep may have a script of its own, whose phrases would fill the memory. */
    if (!part.is_whole && (strchr(part.text, ' ') != NULL || !has_letter(part.text)) &&
        paths_is_unknown(paths, path))
        return arena_charge(paths->memory, BUDGET_OF_PART, err);
    known_file *const file = paths_look(paths, path, err);
    if (file == NULL || !add_if_file(from, part, file, err))
        return false;
    /* A lone * is more often a product than a pattern. */
    if (!file->exists && !file->has_meanings && has_letter(part.text)) {
        file->has_meanings = true;
        if (!find_meanings(paths, part.text, &file->meanings, err))
            return false;
    }
    part.is_whole = false;
    for (size_t k = 0; k < file->meanings.count; k++)
        if (!add_if_file(from, part, file->meanings.items[k], err))
            return false;
    return arena_charge(paths->memory, BUDGET_OF_PART * (1 + file->meanings.count), err);
}

bool inputs_add_named(const input_source *from, const char *argument, error *err)
{
    input_source context = *from;
    return argument_each_part(argument, add_part, &context, err);
}

/* Sets `upstream[k]` for the stage and for all that it is from, directly or not. */
static void mark_upstream(const pipeline_spec *spec, const stage *s, bool *upstream)
{
    if (upstream[s - spec->stages])
        return;
    upstream[s - spec->stages] = true;
    for (size_t k = 0; k < s->from.count; k++)
        mark_upstream(spec, s->from.items[k], upstream);
}

/* A stage that the output is made from cannot mean to read this run's version of it. */
static bool check_unread(run_paths *paths, const pipeline_spec *spec, const stage *s,
                         const known_file *real, error *err)
{
    bool *upstream = NULL;
    if (real->named_by.count == 0)
        return true;
    if (!ARENA_NEW(paths->memory, upstream, spec->count, err))
        return false;
    mark_upstream(spec, s, upstream);
    for (size_t k = 0; k < real->named_by.count; k++) {
        const stage *const reader = real->named_by.items[k];
        if (!upstream[reader - spec->stages])
            return FAIL(err,
                        "stage %s names %s before this stage writes it; put this stage first, or "
                        "give that step \"inputs:\" if it does not read the file",
                        reader->key->text, paths_shorten(paths, real->path));
    }
    return true;
}

bool inputs_note_output(run_paths *paths, const pipeline_spec *spec, const stage *s,
                        known_file *real, error *err)
{
    if (!check_unread(paths, spec, s, real, err))
        return false;
    for (known_file *file = real; file != NULL; file = paths_parent(paths, file, err)) {
        if (!stage_list_add(paths->memory, &file->output_of, s, err))
            return false;
        if (strcmp(file->path, "/") == 0)
            return true;
    }
    return false;
}
