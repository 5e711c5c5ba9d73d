#include "front/pipeline/shipped.h"

#include "core/base/memory.h"
#include "front/cli/help.h"
#include "front/cli/spelling.h"

#define ENDING ".yaml"

enum { LIST_COLUMN = 20 };

/* Installed, built in build/bin, and built a folder deeper. */
static const char *const places[] = {"../share/qubopipe/pipelines", "../../pipelines",
                                     "../../../pipelines"};

static bool find_all(run_paths *where, word_list *files, error *err)
{
    run_paths beside = *where;
    for (size_t k = 0; k < COUNT_OF(places) && files->count == 0; k++) {
        beside.home = where->tools;
        const known_file *const folder = paths_look(&beside, (word){.text = places[k]}, err);
        if (folder == NULL)
            return false;
        beside.home = folder->path;
        paths_glob(&beside, (word){.text = "*" ENDING}, files, err);
    }
    return files->count > 0 ||
           FAIL(err, "found no shipped pipelines in %s/%s", where->tools, places[0]);
}

static const char *name_of(arena *memory, word file, error *err)
{
    const char *const name = strrchr(file.text, '/') + 1;
    return arena_copy(memory, (span){name, strlen(name) - strlen(ENDING)}, err);
}

const char *shipped_find(run_paths *where, const char *name, error *err)
{
    const known_file *const file = paths_look(where, (word){name, .typed = true}, err);
    if (file == NULL)
        return NULL;
    word_list files = {0};
    if (file->regular || strchr(name, '/') != NULL || strcmp(name, "-") == 0 ||
        !find_all(where, &files, err))
        return name;
    span rest = span_of(name);
    spelling guess = spelling_of(span_take_until(&rest, '.'));
    for (size_t k = 0; k < files.count && (rest.text == NULL || span_is(rest, &ENDING[1])); k++) {
        const char *const known = name_of(where->memory, files.items[k], err);
        if (known == NULL || spelling_try(&guess, known))
            return known != NULL ? files.items[k].text : NULL;
    }
    if (guess.nearest == NULL || file->exists)
        return name;
    error_set(err, "%s: no such file; did you mean the shipped pipeline %s?", name, guess.nearest);
    return NULL;
}

static span description_of(const node *root)
{
    const node *const description = node_get(root, "description");
    return span_of(description != NULL ? description->text : "");
}

bool shipped_list(run_paths *where, text *page, error *err)
{
    word_list files = {0};
    if (!find_all(where, &files, err))
        return false;
    for (size_t k = 0; k < files.count; k++) {
        const char *const name = name_of(where->memory, files.items[k], err);
        const node *const root = document_read(where->memory, files.items[k].text, err);
        if (name == NULL || root == NULL)
            return false;
        span rest = description_of(root);
        text_add(page, name);
        help_wrap(page, span_take_until(&rest, '\n'), strlen(name), LIST_COLUMN);
    }
    return true;
}

void pipeline_describe(const outline *shape, text *page)
{
    for (span rest = description_of(shape->root); rest.length > 0;)
        help_wrap(page, span_take_until(&rest, '\n'), 0, 0);
    const node *const params = node_get(shape->root, "params");
    text_format(page, "%sParameters:%s\n", page->length > 0 ? "\n" : "",
                node_length(params) > 0 ? "" : " none");
    for (size_t k = 0; params != NULL && k < params->count; k += 2) {
        const node *const preset = params->items[k + 1];
        text_format(page, "  %s=%s", params->items[k]->text,
                    preset->kind == NODE_NULL ? " (required)" : "");
        for (size_t m = 0; m < node_length(preset); m++)
            text_format(page, "%s%s", m > 0 ? "," : "", node_item(preset, m)->text);
        text_add(page, "\n");
    }
}
