#include "front/pipeline/shipped.h"

#include "core/base/memory.h"
#include "front/cli/help.h"
#include "front/cli/spelling.h"

#define ENDING ".yaml"

enum { LIST_COLUMN = 20 };

/* Installed, built in build/bin, and built a folder deeper. */
static const char *const places[] = {"../share/qubopipe/pipelines", "../../pipelines",
                                     "../../../pipelines"};

static bool find_all(run_paths *paths, word_list *files, error *err)
{
    run_paths beside = *paths;
    for (size_t k = 0; k < COUNT_OF(places) && files->count == 0; k++) {
        beside.home = paths->tools;
        const known_file *const folder =
            paths_look(&beside, (command_word){.text = places[k]}, err);
        if (folder == NULL)
            return false;
        beside.home = folder->path;
        paths_glob(&beside, (command_word){.text = "*" ENDING}, files, err);
    }
    return files->count > 0 ||
           FAIL(err, "found no shipped pipelines in %s/%s", paths->tools, places[0]);
}

static const char *name_of(arena *memory, command_word file, error *err)
{
    const char *const name = strrchr(file.text, '/') + 1;
    return arena_copy(memory, (span){name, strlen(name) - strlen(ENDING)}, err);
}

const char *shipped_find(run_paths *paths, const char *name, error *err)
{
    const known_file *const file = paths_look(paths, (command_word){name, .typed = true}, err);
    if (file == NULL)
        return NULL;
    word_list files = {0};
    if (file->regular || strchr(name, '/') != NULL || strcmp(name, "-") == 0 ||
        !find_all(paths, &files, err))
        return name;
    span rest = span_of(name);
    spelling guess = spelling_of(span_take_until(&rest, '.'));
    for (size_t k = 0; k < files.count && (rest.text == NULL || span_is(rest, &ENDING[1])); k++) {
        const char *const known = name_of(paths->memory, files.items[k], err);
        if (known == NULL || spelling_try(&guess, known))
            return known != NULL ? files.items[k].text : NULL;
    }
    if (guess.nearest == NULL || file->exists)
        return name;
    error_set(err, "%s: no such file; did you mean the shipped pipeline %s?", name, guess.nearest);
    return NULL;
}

static span description_of(const doc_node *root)
{
    const doc_node *const description = doc_get(root, "description");
    return span_of(description != NULL ? description->text : "");
}

bool shipped_list(run_paths *paths, text *page, error *err)
{
    word_list files = {0};
    if (!find_all(paths, &files, err))
        return false;
    for (size_t k = 0; k < files.count; k++) {
        const char *const name = name_of(paths->memory, files.items[k], err);
        const doc_node *const root = document_read(paths->memory, files.items[k].text, err);
        if (name == NULL || root == NULL)
            return false;
        span rest = description_of(root);
        text_add(page, name);
        help_wrap(page, span_take_until(&rest, '\n'), strlen(name), LIST_COLUMN);
    }
    return true;
}

void pipeline_describe(const pipeline_spec *spec, text *page)
{
    for (span rest = description_of(spec->root); rest.length > 0;)
        help_wrap(page, span_take_until(&rest, '\n'), 0, 0);
    const doc_node *const params = doc_get(spec->root, "params");
    text_format(page, "%sParameters:%s\n", page->length > 0 ? "\n" : "",
                doc_length(params) > 0 ? "" : " none");
    for (size_t k = 0; params != NULL && k < params->count; k += 2) {
        const doc_node *const preset = params->items[k + 1];
        text_format(page, "  %s=%s", params->items[k]->text,
                    preset->kind == DOC_NULL ? " (required)" : "");
        for (size_t m = 0; m < doc_length(preset); m++)
            text_format(page, "%s%s", m > 0 ? "," : "", doc_item(preset, m)->text);
        text_add(page, "\n");
    }
}
