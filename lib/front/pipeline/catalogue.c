#include "front/pipeline/catalogue.h"

#include "core/base/memory.h"
#include "front/cli/spelling.h"
#include "front/pipeline/process.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

enum { LONGEST_DESCRIPTION = 1 << 16 };

static const char *const tool_names[] = {"qbnb",         "qcheck",     "qcontinuous",   "qdesign",
                                         "qfit-surface", "qfix",       "qgen",          "qhamming",
                                         "qmerge",       "qread",      "qreduce-slack", "qreport",
                                         "qsdp-bound",   "qtabu-goal", "qwrite"};

const cli_option *tool_option(const tool_entry *tool, span name)
{
    for (size_t k = 0; k < tool->options.count; k++) {
        const cli_option *const option = &tool->options.items[k];
        if (span_is(name, option->name) || (name.length == 1 && name.text[0] == option->letter))
            return option;
    }
    return NULL;
}

static char *field_text(arena *memory, const record *r, const char *key, error *err)
{
    text value = {0};
    const span found = record_find(r, key);
    if (found.text != NULL)
        record_decode(found, &value);
    return arena_take(memory, &value, err);
}

static bool read_choices(arena *memory, const record *r, cli_option *option, error *err)
{
    struct {
        const char **items;
        size_t count;
    } choices = {0};
    char *rest = field_text(memory, r, "choices", err);
    bool ok = rest != NULL;
    while (ok && rest != NULL) {
        const char *const choice = strsep(&rest, ",");
        ok = ARENA_PUSH(memory, choices, choice, err);
    }
    ok = ok && ARENA_PUSH(memory, choices, NULL, err);
    option->choices = choices.items;
    return ok;
}

static bool read_option(arena *memory, const record *r, tool_entry *tool, error *err)
{
    const span letter = record_find(r, "letter");
    cli_option option = {
        .name = field_text(memory, r, "name", err),
        .kind = OPTION_TEXT,
        .low = -INFINITY,
        .high = INFINITY,
        .letter = (letter.length > 0 ? letter.text : "")[0],
        .automatic = record_has(r, "auto", "yes"),
        .input_file = record_has(r, "input", "yes"),
    };
    for (int32_t kind = OPTION_FLAG; kind <= OPTION_LIST; kind++)
        if (record_has(r, "kind", option_kind_names[kind]))
            option.kind = (option_kind)kind;
    record_int(r, "least", &option.least);
    record_int(r, "most", &option.most);
    record_number(r, "low", &option.low);
    record_number(r, "high", &option.high);
    return option.name != NULL && read_choices(memory, r, &option, err) &&
           ARENA_PUSH(memory, tool->options, option, err);
}

static bool read_description(arena *memory, span rest, tool_entry *tool, error *err)
{
    bool ok = true, named = false;
    while (ok && rest.text != NULL) {
        record r = record_copy(span_take_until(&rest, '\n'), 0);
        if (record_is(&r, "tool")) {
            named = record_has(&r, "name", tool->name);
            tool->generates = record_has(&r, "reads", "nothing");
            tool->writes_text = record_has(&r, "writes", "text");
        }
        ok = text_check(&r.line, err) &&
             (!record_is(&r, "option") || read_option(memory, &r, tool, err));
        record_free(&r);
    }
    return ok && (named || FAIL(err, "%s does not answer --help=options as a qubopipe tool does",
                                tool->program->path));
}

static bool ask_tool(arena *memory, tool_entry *tool, error *err)
{
    int ends[2];
    if (!process_pipe(ends, err))
        return false;
    const char *const words[] = {tool->program->path, "--help=options", NULL};
    const int nothing = open("/dev/null", O_RDONLY | O_CLOEXEC);
    pid_t pid = 0;
    const bool started =
        process_start(&(process_setup){words, NULL, nothing, ends[1], -1, NULL}, &pid, err);
    if (nothing >= 0)
        close(nothing);
    close(ends[1]);
    char answer[LONGEST_DESCRIPTION + 1];
    size_t length = 0;
    for (ssize_t got; (got = read(ends[0], answer + length, LONGEST_DESCRIPTION - length)) > 0;)
        length += (size_t)got;
    answer[length] = '\0';
    close(ends[0]);
    if (!started)
        return false;
    process_wait(pid);
    tool->description = hash_text(0, answer);
    return read_description(memory, span_of(answer), tool, err);
}

static bool locate(run_paths *paths, tool_entry *tool, error *err)
{
    text path = {0};
    text_format(&path, "%s/%s", paths->tools, tool->name);
    if (text_check(&path, err))
        tool->program = paths_look(paths, (command_word){.text = path.data}, err);
    text_free(&path);
    if (tool->program != NULL && !tool->program->regular)
        tool->program = paths_program(paths, (command_word){.text = tool->name}, err);
    return tool->program != NULL;
}

const tool_entry *catalogue_find(catalogue *known, run_paths *paths, const char *name, error *err)
{
    for (size_t k = 0; k < known->count; k++)
        if (strcmp(known->items[k]->name, name) == 0)
            return known->items[k];
    spelling guess = spelling_of(span_of(name));
    bool found = false;
    for (size_t k = 0; k < COUNT_OF(tool_names); k++)
        found |= spelling_try(&guess, tool_names[k]);
    if (!found) {
        spelling_try(&guess, "run");
        if (guess.nearest != NULL)
            spelling_refuse(&guess, "tool", err);
        else
            error_set(err,
                      "unknown tool \"%.60s\"; write TOOL: {OPTION: VALUE}, or run: [PROGRAM, "
                      "ARGUMENT] for another program",
                      name);
        return NULL;
    }
    tool_entry *tool = NULL;
    if (!ARENA_NEW(paths->memory, tool, 1, err))
        return NULL;
    tool->name = name;
    const bool ok = locate(paths, tool, err) &&
                    (paths->syntax_only || ask_tool(paths->memory, tool, err)) &&
                    ARENA_PUSH(paths->memory, *known, tool, err);
    return ok ? tool : NULL;
}

bool catalogue_callable(catalogue *known, run_paths *paths, file_list *out, error *err)
{
    const bool found_before = known->callable.count > 0;
    for (size_t k = 0; !found_before && k < COUNT_OF(tool_names); k++) {
        known_file *program = NULL;
        if (!paths_find_program(paths, tool_names[k], &program, err) ||
            (program != NULL && !ARENA_PUSH(paths->memory, known->callable, program, err)))
            return false;
    }
    *out = known->callable;
    return true;
}
