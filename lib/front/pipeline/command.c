#include "front/pipeline/command.h"

#include "core/base/memory.h"
#include "front/cli/spelling.h"

#include <stdio.h>

step_title command_title(const command *c)
{
    step_title t;
    if (c->number > 0)
        snprintf(t.text, sizeof t.text, "step %zu (%.60s)", c->number, c->name);
    else
        snprintf(t.text, sizeof t.text, "%.60s", c->name);
    make_printable(t.text, strlen(t.text));
    return t;
}

static bool add_word(const command_context *c, command *to, command_word w, error *err)
{
    return ARENA_PUSH(c->paths->memory, to->words, w, err) &&
           (w.job == NULL || ARENA_PUSH(c->paths->memory, c->inputs->results, w, err));
}

static input_source source_at(const command_context *c, const doc_node *at)
{
    return (input_source){c->paths, c->stage, at, c->inputs};
}

bool command_add_file(const command_context *c, command_word path, const doc_node *at, command *to,
                      error *err)
{
    if (path.job != NULL)
        return add_word(c, to, path, err);
    if (strcmp(path.text, "-") == 0) {
        to->names_stdin = true;
        return add_word(c, to, path, err);
    }
    const input_source from = source_at(c, at);
    const known_file *const file = inputs_add_file(&from, path, err);
    return file != NULL && add_word(c, to, (command_word){file->path, .is_path = true}, err);
}

static bool add_operand(const command_context *c, command_word w, const doc_node *at, command *to,
                        error *err)
{
    if (w.job == NULL && w.text[0] == '\0')
        return true;
    to->has_operands = true;
    if (!to->tool->generates)
        return command_add_file(c, w, at, to, err);
    if (w.text[0] == '-' || strchr(w.text, ' ') != NULL)
        return FAIL(err, "\"%.60s\" is no operand of %s; write %s: {args: WORD, OPTION: VALUE}",
                    w.text, to->name, to->name);
    return add_word(c, to, w, err);
}

static const cli_option *find_option(const command_context *c, const command *to, span name,
                                     error *err)
{
    static const cli_option any = {.name = "any", .kind = OPTION_TEXT};
    const cli_option *const option = c->paths->syntax_only ? &any : tool_option(to->tool, name);
    if (option == NULL) {
        spelling guess = spelling_of(name);
        spelling_try(&guess, "args");
        for (size_t k = 0; k < to->tool->options.count; k++)
            spelling_try(&guess, to->tool->options.items[k].name);
        if (span_is(name, "file") || span_is(name, "files") || span_is(name, "input"))
            guess.nearest = "args";
        spelling_refuse(&guess, "option", err);
        error_locate(err, to->name, 0);
    } else if (strcmp(option->name, "output") == 0) {
        error_set(err, "a step writes to the next one; give the stage an \"output:\" instead");
    } else if (strcmp(option->name, "help") == 0 || strcmp(option->name, "version") == 0) {
        error_set(err, "--%s does no work, so a step cannot take it", option->name);
    } else {
        return option;
    }
    return NULL;
}

/* These do not change the key, so that a job can go on with other settings for them. */
static bool is_about_checkpoints(const cli_option *option)
{
    return strncmp(option->name, "checkpoint", strlen("checkpoint")) == 0 ||
           strcmp(option->name, "resume") == 0;
}

static bool add_option_name(const command_context *c, const cli_option *option, command *to,
                            error *err)
{
    text name = {0};
    text_format(&name, "--%s", option->name);
    const command_word w = {arena_take(c->paths->memory, &name, err),
                            .unkeyed = is_about_checkpoints(option)};
    to->plain |= strcmp(option->name, "plain") == 0;
    to->sets_threads |= strcmp(option->name, "threads") == 0;
    return w.text != NULL && add_word(c, to, w, err);
}

static bool add_checkpoint_file(const command_context *c, const cli_option *option,
                                command_word file, command *to, error *err)
{
    file.unkeyed = true;
    return add_option_name(c, option, to, err) &&
           ARENA_PUSH(c->paths->memory, to->words, file, err);
}

/* The file lies beside the job's own, and so has the job's key in its name. */
static bool add_kept_checkpoint(const command_context *c, const cli_option *option, command *to,
                                error *err)
{
    if (c->values->spec->is_filter)
        return FAIL(err, "a filter keeps no files, so give checkpoint the name of one");
    text ending = {0};
    text_format(&ending, ".checkpoint%zu", to->number);
    to->checkpoint =
        (command_word){.text = arena_take(c->paths->memory, &ending, err), .job = c->job};
    const cli_option *const resume = find_option(c, to, span_of("resume"), err);
    return to->checkpoint.text != NULL && resume != NULL &&
           add_checkpoint_file(c, option, to->checkpoint, to, err) &&
           add_option_name(c, resume, to, err);
}

/* A checkpoint is no input: it only shortens the way to the result. */
static bool add_checkpoint(const command_context *c, const cli_option *option, command_word value,
                           command *to, error *err)
{
    bool on = false;
    if (value.job != NULL)
        return FAIL(err, "checkpoint takes yes, no or the name of a file, not a stage");
    if (parse_switch(value.text, &on))
        return !on || add_kept_checkpoint(c, option, to, err);
    known_file *const file = paths_look(c->paths, value, err);
    if (file == NULL)
        return false;
    if (file->is_checkpoint)
        return FAIL(err, "%s is a checkpoint twice; write \"checkpoint: yes\"",
                    paths_shorten(c->paths, file->path));
    file->is_checkpoint = true;
    return add_checkpoint_file(c, option, (command_word){file->path, .is_path = true}, to, err);
}

/* An empty value leaves the option out, which is how a parameter can be optional. */
static bool add_option(const command_context *c, const cli_option *option, command_word value,
                       const doc_node *at, command *to, error *err)
{
    if (option->kind == OPTION_FLAG) {
        bool on = false;
        if (value.job != NULL || !parse_switch(value.text, &on))
            return FAIL(err, "%s takes yes or no, not \"%.60s\"", option->name, value.text);
        return !on || add_option_name(c, option, to, err);
    }
    if (strcmp(option->name, "checkpoint") == 0)
        return add_checkpoint(c, option, value, to, err);
    if (value.job == NULL && value.text[0] == '\0')
        return true;
    if (!option_check(option, value.text, err) || !add_option_name(c, option, to, err))
        return false;
    to->names_file |= option->input_file;
    /* The step record keeps the value, and a result must not depend on the work folder. */
    value.by_descriptor = value.job != NULL;
    value.unkeyed = is_about_checkpoints(option);
    return option->input_file ? command_add_file(c, value, at, to, err)
                              : add_word(c, to, value, err);
}

/* An option that cannot be repeated takes several values with commas between them. */
static bool join_values(arena *memory, word_list *values, error *err)
{
    text joined = {0};
    for (size_t k = 0; k < values->count; k++)
        text_format(&joined, "%s%s", k > 0 ? "," : "", values->items[k].text);
    values->items[0] = (command_word){.text = arena_take(memory, &joined, err)};
    values->count = 1;
    return values->items[0].text != NULL;
}

static bool add_pair(const command_context *c, const doc_node *key, const doc_node *value,
                     command *to, error *err)
{
    const bool operands = strcmp(key->text, "args") == 0;
    const cli_option *const option =
        operands ? NULL : find_option(c, to, span_of(key->text + strspn(key->text, "-")), err);
    if (!operands && option == NULL)
        return LOCATE_AT(err, key);
    if (value->kind == DOC_NULL && !operands)
        return FAIL_NODE(err, key, "%.60s has no value; write \"%.60s: %s\"", key->text, key->text,
                         option->kind == OPTION_FLAG ? "yes" : "VALUE");
    word_list values = {0};
    if (!scope_words(c->values, value, &values, err))
        return false;
    bool ok = operands || option->kind == OPTION_LIST || values.count < 2 ||
              join_values(c->paths->memory, &values, err);
    for (size_t k = 0; ok && k < values.count; k++)
        ok = operands ? add_operand(c, values.items[k], value, to, err)
                      : add_option(c, option, values.items[k], value, to, err);
    return ok || LOCATE_AT(err, value);
}

/* A list is a command line: operands, and options with their values. */
static bool add_command_line(const command_context *c, const doc_node *list, command *to,
                             error *err)
{
    const cli_option *waiting = NULL;
    for (size_t k = 0; k < doc_length(list); k++) {
        const doc_node *const item = doc_item(list, k);
        if (waiting == NULL && list->kind == DOC_LIST && item->text[0] == '-' &&
            item->text[1] != '\0') {
            command_word whole;
            if (!scope_word(c->values, item, &whole, err))
                return false;
            span value = span_of(whole.text + strspn(whole.text, "-"));
            const cli_option *const option = find_option(c, to, span_take_until(&value, '='), err);
            whole.text = value.text != NULL ? value.text : "yes";
            if (option != NULL && value.text == NULL && option->kind != OPTION_FLAG)
                waiting = option;
            else if (option == NULL || !add_option(c, option, whole, item, to, err))
                return LOCATE_AT(err, item);
            continue;
        }
        word_list values = {0};
        if (!scope_words(c->values, item, &values, err))
            return false;
        bool ok =
            waiting == NULL || values.count < 2 || join_values(c->paths->memory, &values, err);
        for (size_t m = 0; ok && m < values.count; m++)
            ok = waiting != NULL ? add_option(c, waiting, values.items[m], item, to, err)
                                 : add_operand(c, values.items[m], item, to, err);
        if (!ok)
            return LOCATE_AT(err, item);
        waiting = NULL;
    }
    return waiting == NULL || FAIL_NODE(err, list, "--%s needs a value", waiting->name);
}

static bool build_tool(const command_context *c, const doc_node *step, command *out, error *err)
{
    const doc_node *const head = step_head(step);
    command_word name;
    if (!scope_word(c->values, head, &name, err))
        return false;
    out->tool = catalogue_find(c->tools, c->paths, name.text, err);
    if (out->tool == NULL)
        return LOCATE_AT(err, head);
    out->name = out->tool->name;
    if (!add_word(c, out, (command_word){.text = out->tool->program->path}, err))
        return false;
    const doc_node *const body = step->kind == DOC_MAP ? step->items[1] : NULL;
    if (body == NULL || body->kind != DOC_MAP)
        return body == NULL || add_command_line(c, body, out, err);
    for (size_t k = 0; k < body->count; k += 2)
        if (!add_pair(c, body->items[k], body->items[k + 1], out, err))
            return false;
    return true;
}

static bool looks_like_script(const char *name)
{
    static const char *const endings[] = {".py", ".awk", ".sh", ".pl", ".jl", ".R", ".rb", ".js"};
    const char *const dot = strrchr(name, '.');
    for (size_t k = 0; dot != NULL && k < COUNT_OF(endings); k++)
        if (strcmp(dot, endings[k]) == 0)
            return strpbrk(name, " =*\n") == NULL;
    return false;
}

/* The program starts in the pipeline's folder, so a path from the command line is made absolute. */
static bool add_argument(const command_context *c, command_word w, const doc_node *at, bool track,
                         command *to, error *err)
{
    run_paths *const paths = c->paths;
    const input_source from = source_at(c, at);
    if (w.job != NULL || w.text[0] == '\0')
        return add_word(c, to, w, err);
    if (w.text[0] != '-') {
        known_file *const file = paths_look(paths, w, err);
        const known_file *const real = paths_resolve(paths, file, err);
        if (real == NULL)
            return false;
        const bool script = to->words.count <= 2 && looks_like_script(w.text);
        if (track && script && !inputs_add_declared(&from, w, err))
            return false;
        const bool is_path = file->regular || real->written_at != NULL ||
                             (file->exists && strchr(w.text, '/') != NULL);
        if (w.typed && is_path && strcmp(paths->home, paths->current) != 0)
            w.text = file->path;
    }
    return (!track || inputs_add_named(&from, w.text, err)) && add_word(c, to, w, err);
}

static bool add_declared_inputs(const command_context *c, const doc_node *inputs, error *err)
{
    const input_source from = source_at(c, inputs);
    word_list named = {0};
    if (!scope_words(c->values, inputs, &named, err))
        return false;
    for (size_t k = 0; k < named.count; k++) {
        const command_word path = named.items[k];
        bool ok = true;
        if (path.job != NULL)
            ok = ARENA_PUSH(c->paths->memory, c->inputs->results, path, err);
        else if (path.text[0] != '\0' && strcmp(path.text, "-") != 0)
            ok = inputs_add_declared(&from, path, err);
        if (!ok)
            return LOCATE_AT(err, inputs);
    }
    return true;
}

static bool add_program(const command_context *c, command_word name, const doc_node *at,
                        command *to, error *err)
{
    const input_source from = source_at(c, at);
    const known_file *const program = paths_program(c->paths, name, err);
    if (program == NULL || !catalogue_callable(c->tools, c->paths, &c->inputs->callable, err))
        return false;
    to->name = name.text;
    to->folder = c->paths->home;
    const command_word path = {.text = program->path};
    return inputs_add_declared(&from, path, err) && add_word(c, to, path, err);
}

static bool build_program(const command_context *c, const doc_node *step, command *out, error *err)
{
    const doc_node *const run = doc_get(step, "run"), *const inputs = doc_get(step, "inputs");
    word_list words = {0};
    if (!scope_words(c->values, run, &words, err))
        return false;
    if (words.count == 0 || words.items[0].text[0] == '\0')
        return FAIL_NODE(err, step, "run needs a program, as in run: [awk, -f, step.awk]");
    bool ok = add_program(c, words.items[0], run, out, err);
    for (size_t k = 1; ok && k < words.count; k++)
        ok = add_argument(c, words.items[k], run, inputs == NULL, out, err);
    return ok ? add_declared_inputs(c, inputs, err) : LOCATE_AT(err, run);
}

bool command_build(const command_context *c, const doc_node *step, command *out, error *err)
{
    return (doc_get(step, "run") != NULL ? build_program : build_tool)(c, step, out, err);
}
