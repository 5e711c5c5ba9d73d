#include "front/pipeline/scope.h"

#include "core/base/memory.h"
#include "front/cli/spelling.h"

/* Linux takes no longer argument. */
enum { LONGEST_VALUE = 100000 };

bool parse_switch(const char *value, bool *on)
{
    static const char *const words[] = {"no", "yes", "false", "true", "off", "on", "0", "1", ""};
    for (size_t k = 0; k < COUNT_OF(words); k++) {
        if (strcasecmp(value, words[k]) == 0) {
            *on = k % 2 == 1;
            return true;
        }
    }
    return false;
}

bool doc_mentions(const doc_node *n, const char *name)
{
    const size_t length = strlen(name);
    for (const char *at = strstr(n->text, "${"); at != NULL; at = strstr(at + 2, "${"))
        if ((at == n->text || at[-1] != '$') && strncmp(at + 2, name, length) == 0 &&
            at[2 + length] == '}')
            return true;
    for (size_t k = 0; k < n->count; k++)
        if (doc_mentions(n->items[k], name))
            return true;
    return false;
}

bool scope_define(scope *s, const char *name, command_word value, error *err)
{
    binding v = {.name = name};
    return ARENA_PUSH(s->memory, v.values, value, err) &&
           ARENA_PUSH(s->memory, s->variables, v, err);
}

static const binding *look_up(const scope *s, span name, error *err)
{
    if (!arena_charge(s->memory, s->variables.count, err))
        return NULL;
    for (size_t k = s->variables.count; k-- > 0;)
        if (span_is(name, s->variables.items[k].name))
            return &s->variables.items[k];
    spelling guess = spelling_of(name);
    for (size_t k = 0; k < s->variables.count; k++)
        spelling_try(&guess, s->variables.items[k].name);
    if (guess.nearest != NULL)
        spelling_refuse(&guess, "parameter", err);
    else if (memchr(name.text, '.', name.length) != NULL)
        error_set(err, "${%.*s}: only ${" STAGE_PREFIX "NAME} has a dot, and it is a whole value",
                  SPAN_SHOWN(name));
    else
        error_set(err,
                  "unknown parameter \"%.*s\"; declare it under params, or write $${ for a "
                  "plain ${",
                  SPAN_SHOWN(name));
    return NULL;
}

/* The NAME of a value that is just ${NAME}, or none. */
static span sole_name(const doc_node *n)
{
    const char *const end = strchr(n->text, '}');
    if (strncmp(n->text, "${", 2) != 0 || end == NULL || end[1] != '\0')
        return (span){NULL, 0};
    return (span){n->text + 2, (size_t)(end - n->text) - 2};
}

/* Appends the variable at `*at` and moves past it. */
static bool substitute(const scope *s, const char **at, text *out, bool *typed, error *err)
{
    const char *const end = strchr(*at, '}');
    if (end == NULL)
        return FAIL(err, "${ has no closing }; write $${ for a plain ${");
    const binding *const v = look_up(s, (span){*at + 2, (size_t)(end - *at) - 2}, err);
    if (v == NULL || !arena_charge(s->memory, v->values.count, err))
        return false;
    /* Whoever gives the start of a path says where it counts from; a part of a name does not. */
    if (out->length == 0 && v->values.count > 0 && v->values.items[0].typed)
        *typed = end[1] == '\0' || end[1] == '/' || strchr(v->values.items[0].text, '/') != NULL;
    for (size_t k = 0; k < v->values.count && out->length <= LONGEST_VALUE; k++) {
        text_add(out, k > 0 ? "," : "");
        text_add(out, v->values.items[k].text);
    }
    *at = end + 1;
    return true;
}

static bool expand(const scope *s, const char *at, command_word *out, error *err)
{
    text value = {0};
    bool ok = arena_charge(s->memory, strlen(at) + 1, err);
    while (ok && *at != '\0') {
        if (strncmp(at, "${", 2) == 0) {
            ok = substitute(s, &at, &value, &out->typed, err);
        } else {
            const bool escaped = strncmp(at, "$${", 3) == 0;
            const size_t length = escaped ? 2 : 1 + strcspn(at + 1, "$");
            text_add_span(&value, (span){at + escaped, length});
            at += escaped + length;
        }
        if (ok && value.length > LONGEST_VALUE)
            ok = FAIL(err, "the value is longer than %d bytes; put it in a file", LONGEST_VALUE);
    }
    ok = ok && (out->text = arena_take(s->memory, &value, err)) != NULL;
    text_free(&value);
    return ok;
}

bool scope_word(const scope *s, const doc_node *n, command_word *out, error *err)
{
    *out = (command_word){.text = ""};
    return n == NULL || expand(s, n->text, out, err) || LOCATE_AT(err, n);
}

static bool add_stage(const scope *s, span name, word_list *out, error *err)
{
    const stage *const source = spec_find_stage(s->spec, name, err);
    if (source != NULL && source->result == NULL)
        return FAIL(err, "stage %s has no result here: it is skipped, or this is not a step",
                    source->key->text);
    return source != NULL &&
           ARENA_PUSH(s->memory, *out, ((command_word){.text = "", .job = source->result}), err);
}

static bool add_item(const scope *s, const doc_node *n, word_list *out, error *err)
{
    const span name = sole_name(n);
    const size_t prefix = strlen(STAGE_PREFIX);
    if (name.text == NULL) {
        command_word w = {0};
        return expand(s, n->text, &w, err) && ARENA_PUSH(s->memory, *out, w, err);
    }
    if (strncmp(name.text, STAGE_PREFIX, prefix) == 0)
        return add_stage(s, (span){name.text + prefix, name.length - prefix}, out, err);
    const binding *const v = look_up(s, name, err);
    for (size_t k = 0; v != NULL && k < v->values.count; k++)
        if (!arena_charge(s->memory, strlen(v->values.items[k].text), err) ||
            !ARENA_PUSH(s->memory, *out, v->values.items[k], err))
            return false;
    return v != NULL;
}

bool scope_words(const scope *s, const doc_node *n, word_list *out, error *err)
{
    for (size_t k = 0; k < doc_length(n); k++)
        if (!add_item(s, doc_item(n, k), out, err))
            return LOCATE_AT(err, doc_item(n, k));
    return true;
}

/* The value of the last NAME=VALUE for this name, or NULL. */
static const char *setting_for(word_list settings, const char *name)
{
    const size_t length = strlen(name);
    for (size_t k = settings.count; k-- > 0;)
        if (strncmp(settings.items[k].text, name, length) == 0 &&
            settings.items[k].text[length] == '=')
            return settings.items[k].text + length + 1;
    return NULL;
}

bool scope_check_settings(const pipeline_spec *spec, word_list settings, error *err)
{
    const doc_node *const params = doc_get(spec->root, "params");
    const size_t count = params != NULL ? params->count : 0;
    for (size_t m = 0; m < settings.count; m++) {
        span rest = span_of(settings.items[m].text);
        spelling guess = spelling_of(span_take_until(&rest, '='));
        bool found = false;
        for (size_t k = 0; k < count; k += 2)
            found |= spelling_try(&guess, params->items[k]->text);
        if (!found) {
            spelling_refuse(&guess, "parameter", err);
            error_locate(err, spec->root->file, 0);
            return false;
        }
    }
    for (size_t k = 0; k < count; k += 2) {
        const doc_node *const key = params->items[k];
        if (params->items[k + 1]->kind == DOC_NULL && setting_for(settings, key->text) == NULL)
            return FAIL_NODE(err, key, "the parameter %s is missing; give it as %s=VALUE",
                             key->text, key->text);
    }
    return true;
}

static bool split_setting(scope *s, const char *value, bool is_list, word_list *out, error *err)
{
    if (!is_list)
        return ARENA_PUSH(s->memory, *out, ((command_word){.text = value, .typed = true}), err);
    for (span rest = span_of(value); rest.length > 0;) {
        const command_word w = {arena_copy(s->memory, span_take_until(&rest, ','), err),
                                .typed = true};
        if (w.text == NULL || !ARENA_PUSH(s->memory, *out, w, err))
            return false;
    }
    return true;
}

bool scope_add_params(scope *s, word_list settings, error *err)
{
    const doc_node *const params = doc_get(s->spec->root, "params");
    for (size_t k = 0; params != NULL && k < params->count; k += 2) {
        const doc_node *const preset = params->items[k + 1];
        binding v = {.name = params->items[k]->text};
        const char *const given = setting_for(settings, v.name);
        if (!(given != NULL ? split_setting(s, given, preset->kind == DOC_LIST, &v.values, err)
                            : scope_words(s, preset, &v.values, err)) ||
            !ARENA_PUSH(s->memory, s->variables, v, err))
            return false;
    }
    return true;
}
