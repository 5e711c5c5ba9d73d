#include "front/pipeline/document.h"

#include "core/io/lines.h"

#include <stdlib.h>
#include <yaml.h>

enum { MAX_DOCUMENT_BYTES = 1 << 20 };
enum { MAX_DEPTH = 32, MAX_NODES = 200000, MAX_KEYS = 1000, MAX_ANCHORS = 1000 };

typedef struct {
    const char *name;
    const doc_node *target;
} anchor;

typedef struct {
    arena *memory;
    const char *file;
    span yaml;
    yaml_parser_t parser;
    yaml_event_t event;
    size_t nodes;
    struct {
        anchor *items;
        size_t count;
    } anchors;
} reader;

void doc_locate(const doc_node *n, error *err)
{
    const error cause = *err;
    error_set(err, "%s:%zu:%zu: %s", n->file, n->line, n->column, cause.message);
}

const doc_node *doc_get(const doc_node *map, const char *key)
{
    for (size_t k = 0; map != NULL && map->kind == DOC_MAP && k + 1 < map->count; k += 2)
        if (strcmp(map->items[k]->text, key) == 0)
            return map->items[k + 1];
    return NULL;
}

size_t doc_length(const doc_node *n)
{
    return n == NULL || n->kind == DOC_NULL ? 0 : n->kind == DOC_LIST ? n->count : 1;
}

const doc_node *doc_item(const doc_node *n, size_t k)
{
    assert(k < doc_length(n));
    return n->kind == DOC_LIST ? n->items[k] : n;
}

static doc_node place(const reader *r, yaml_mark_t mark)
{
    return (doc_node){
        .text = "", .file = r->file, .line = mark.line + 1, .column = mark.column + 1};
}

/* That line and the one above it, since a slip often shows only on the next line. */
static span lines_up_to(span yaml, size_t number)
{
    span above = {yaml.text, 0}, line = above;
    for (size_t k = 0; k < number && yaml.text != NULL; k++) {
        above = line;
        line = span_take_until(&yaml, '\n');
    }
    return (span){above.text, (size_t)(line.text - above.text) + line.length};
}

static const char *syntax_hint(span line)
{
    if (line.text == NULL)
        return "";
    if (memchr(line.text, '\t', line.length) != NULL)
        return "; indent with blanks, not tabs";
    if (memmem(line.text, line.length, "\302\240", 2) != NULL)
        return "; replace the no-break space by a blank";
    if (memmem(line.text, line.length, "${", 2) != NULL)
        return "; inside [ ] or { }, put quotes around a value with ${...}";
    return "; check the indentation, quotes and brackets";
}

static bool syntax_error(const reader *r, error *err)
{
    const yaml_parser_t *const parser = &r->parser;
    if (parser->problem == NULL)
        return FAIL(err, "out of memory");
    doc_node at = place(r, parser->problem_mark);
    if (parser->error != YAML_READER_ERROR)
        return FAIL_NODE(err, &at, "not valid YAML: %s%s", parser->problem,
                         syntax_hint(lines_up_to(r->yaml, at.line)));
    at.line = at.column = 1;
    for (size_t k = 0; k < parser->problem_offset && k < r->yaml.length; k++) {
        at.line += r->yaml.text[k] == '\n';
        at.column = r->yaml.text[k] == '\n' ? 1 : at.column + 1;
    }
    return FAIL_NODE(err, &at, "%s; a pipeline is text, so save it as UTF-8", parser->problem);
}

static bool advance(reader *r, error *err)
{
    yaml_event_delete(&r->event);
    return yaml_parser_parse(&r->parser, &r->event) || syntax_error(r, err);
}

static bool count_nodes(reader *r, size_t count, const doc_node *at, error *err)
{
    r->nodes += count;
    return r->nodes <= MAX_NODES ||
           FAIL_NODE(err, at, "more than %d values, with aliases written out; use a sweep",
                     MAX_NODES);
}

static bool read_alias(reader *r, const doc_node **out, error *err)
{
    const doc_node at = place(r, r->event.start_mark);
    const char *const name = (const char *)r->event.data.alias.anchor;
    for (size_t k = r->anchors.count; k-- > 0;) {
        if (strcmp(r->anchors.items[k].name, name) == 0) {
            *out = r->anchors.items[k].target;
            return count_nodes(r, (*out)->weight, &at, err);
        }
    }
    return FAIL_NODE(err, &at,
                     "the alias *%.60s has no finished anchor above it; put quotes around a "
                     "pattern that starts with *",
                     name);
}

static bool read_scalar(reader *r, doc_node *n, error *err)
{
    const span value = {(const char *)r->event.data.scalar.value, r->event.data.scalar.length};
    if (memchr(value.text, '\0', value.length) != NULL)
        return FAIL_NODE(err, n, "a value cannot hold a NUL character");
    const bool null = r->event.data.scalar.style == YAML_PLAIN_SCALAR_STYLE &&
                      (value.length == 0 || span_is(value, "~") || span_is_any_case(value, "null"));
    n->kind = null ? DOC_NULL : DOC_TEXT;
    n->text = null ? "" : arena_copy(r->memory, value, err);
    return n->text != NULL;
}

static bool add_pair(reader *r, doc_node *map, const doc_node *key, const doc_node *value,
                     error *err)
{
    if (map->count / 2 == MAX_KEYS)
        return FAIL_NODE(err, key, "more than %d keys in one map", MAX_KEYS);
    return ARENA_PUSH(r->memory, *map, key, err) && ARENA_PUSH(r->memory, *map, value, err);
}

/* The key << brings in the pairs of other maps, unless this one has those keys. */
static bool merge(reader *r, doc_node *map, const doc_node *others, error *err)
{
    for (size_t m = 0; m < doc_length(others); m++) {
        const doc_node *const other = doc_item(others, m);
        if (other->kind != DOC_MAP)
            return FAIL_NODE(err, other, "<< takes a map, or a list of maps");
        for (size_t k = 0; k < other->count; k += 2)
            if (doc_get(map, other->items[k]->text) == NULL &&
                !add_pair(r, map, other->items[k], other->items[k + 1], err))
                return false;
    }
    return true;
}

static bool read_node(reader *r, int32_t depth, const doc_node **out, error *err);

static bool read_map(reader *r, int32_t depth, doc_node *map, error *err)
{
    const doc_node *merged = NULL;
    map->kind = DOC_MAP;
    while (advance(r, err)) {
        if (r->event.type == YAML_MAPPING_END_EVENT)
            return merge(r, map, merged, err);
        const doc_node *key = NULL, *value = NULL;
        if (!read_node(r, depth, &key, err) || !advance(r, err) ||
            !read_node(r, depth, &value, err))
            return false;
        if (key->kind != DOC_TEXT)
            return FAIL_NODE(err, key, "a key must be a word");
        const bool merges = strcmp(key->text, "<<") == 0;
        if (merges ? merged != NULL : doc_get(map, key->text) != NULL)
            return FAIL_NODE(err, key, "the key \"%.60s\" stands twice; remove one", key->text);
        if (merges)
            merged = value;
        else if (!add_pair(r, map, key, value, err))
            return false;
    }
    return false;
}

static bool read_list(reader *r, int32_t depth, doc_node *list, error *err)
{
    list->kind = DOC_LIST;
    while (advance(r, err)) {
        if (r->event.type == YAML_SEQUENCE_END_EVENT)
            return true;
        const doc_node *item = NULL;
        if (!read_node(r, depth, &item, err) || !ARENA_PUSH(r->memory, *list, item, err))
            return false;
    }
    return false;
}

static const char *anchor_of(const yaml_event_t *event)
{
    if (event->type == YAML_SCALAR_EVENT)
        return (const char *)event->data.scalar.anchor;
    if (event->type == YAML_SEQUENCE_START_EVENT)
        return (const char *)event->data.sequence_start.anchor;
    return (const char *)event->data.mapping_start.anchor;
}

/* Reads the node that starts with the present event. */
static bool read_node(reader *r, int32_t depth, const doc_node **out, error *err)
{
    const yaml_event_type_t type = r->event.type;
    if (type == YAML_ALIAS_EVENT)
        return read_alias(r, out, err);
    doc_node *n = NULL;
    if (!ARENA_NEW(r->memory, n, 1, err))
        return false;
    *n = place(r, r->event.start_mark);
    *out = n;
    if (depth > MAX_DEPTH)
        return FAIL_NODE(err, n, "lists and maps are nested more than %d deep", MAX_DEPTH);
    anchor mark = {anchor_of(&r->event), n};
    if (mark.name != NULL && (mark.name = arena_copy(r->memory, span_of(mark.name), err)) == NULL)
        return false;
    const size_t before = r->nodes;
    const bool ok = count_nodes(r, 1, n, err) &&
                    (type == YAML_SCALAR_EVENT           ? read_scalar(r, n, err)
                     : type == YAML_SEQUENCE_START_EVENT ? read_list(r, depth + 1, n, err)
                                                         : read_map(r, depth + 1, n, err));
    n->weight = r->nodes - before;
    if (!ok || mark.name == NULL)
        return ok;
    if (r->anchors.count == MAX_ANCHORS)
        return FAIL_NODE(err, n, "more than %d anchors", MAX_ANCHORS);
    return ARENA_PUSH(r->memory, r->anchors, mark, err);
}

static bool advance_twice(reader *r, error *err)
{
    return advance(r, err) ? advance(r, err) : false;
}

static bool read_document(reader *r, const doc_node **root, error *err)
{
    if (!advance_twice(r, err))
        return false;
    if (r->event.type != YAML_DOCUMENT_START_EVENT)
        return FAIL_AT(err, r->file, 1, "the file is empty; a pipeline has steps or stages");
    if (!advance(r, err) || !read_node(r, 0, root, err) || !advance_twice(r, err))
        return false;
    const doc_node at = place(r, r->event.start_mark);
    return r->event.type == YAML_STREAM_END_EVENT ||
           FAIL_NODE(err, &at, "a second document starts here; a file holds one pipeline");
}

/* The character that a pair of escapes such as \ud83d\ude00 stands for, or 0. */
static uint32_t surrogate_pair(span s)
{
    uint32_t units[2] = {0};
    for (size_t k = 0; k < 2; k++) {
        if (s.length < 12 || s.text[6 * k] != '\\' || s.text[6 * k + 1] != 'u')
            return 0;
        char digits[5] = {0};
        memcpy(digits, s.text + 6 * k + 2, 4);
        units[k] = (uint32_t)strtoul(digits, NULL, 16) - (k == 0 ? 0xD800 : 0xDC00);
    }
    return units[0] < 0x400 && units[1] < 0x400 ? 0x10000 + (units[0] << 10) + units[1] : 0;
}

/* JSON escapes a character past U+FFFF as two halves, which libyaml refuses. This copies a document
 * in braces with YAML's escape for them, and blanks after the string that keep the columns. */
static void join_surrogates(span yaml, text *out)
{
    const bool json = yaml.length > 0 && yaml.text[strspn(yaml.text, " \t\n")] == '{';
    char quote = '\0', before = '\0';
    for (int32_t saved = 0; yaml.length > 0;) {
        const char c = yaml.text[0];
        const uint32_t code = json && quote == '"' ? surrogate_pair(yaml) : 0;
        const size_t size = code != 0 ? 12 : quote == '"' && c == '\\' && yaml.length > 1 ? 2 : 1;
        if (code != 0)
            text_format(out, "\\U%08X", code);
        else
            text_add_span(out, (span){yaml.text, size});
        saved += code != 0 ? 2 : 0;
        if (c == quote && saved > 0)
            text_format(out, "%*s", saved, "");
        saved = c == quote ? 0 : saved;
        if (quote == '\0' && (c == '"' || c == '\'') && strchr("{[,:'", before) != NULL)
            quote = c;
        else if (c == quote)
            quote = '\0';
        before = is_blank(c) || c == '\n' ? before : c;
        yaml = span_after(yaml, size);
    }
}

const doc_node *document_parse(arena *memory, const char *file, span yaml, error *err)
{
    reader r = {.memory = memory, .file = file, .yaml = yaml};
    if (!yaml_parser_initialize(&r.parser)) {
        error_set(err, "out of memory");
        return NULL;
    }
    yaml_parser_set_encoding(&r.parser, YAML_UTF8_ENCODING);
    yaml_parser_set_input_string(&r.parser, (const unsigned char *)yaml.text, yaml.length);
    const doc_node *root = NULL;
    const bool ok = read_document(&r, &root, err);
    yaml_event_delete(&r.event);
    yaml_parser_delete(&r.parser);
    return ok ? root : NULL;
}

const doc_node *document_read(arena *memory, const char *file, error *err)
{
    text saved = {0}, yaml = {0};
    const char *const name = strcmp(file, "-") == 0 ? "<stdin>" : file;
    const doc_node *root = NULL;
    if (lines_read_file(file, MAX_DOCUMENT_BYTES, &saved, err)) {
        join_surrogates(text_span(&saved), &yaml);
        root = text_check(&yaml, err) ? document_parse(memory, name, text_span(&yaml), err) : NULL;
    }
    text_free(&saved);
    text_free(&yaml);
    return root;
}
