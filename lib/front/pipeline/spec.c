#include "front/pipeline/spec.h"

#include "front/cli/spelling.h"

#include <ctype.h>

enum { LONGEST_NAME = 64 };

static const char *const file_keys[] = {"description", "params",    "steps",
                                        "stages",      "resources", NULL};
static const char *const stage_keys[] = {"description", "from",   "each",   "sweep",
                                         "shards",      "steps",  "output", "resources",
                                         "when",        "unless", NULL};
static const char *const resource_keys[] = {"cpus", "memory", "time", "partition", NULL};
static const char *const run_keys[] = {"run", "inputs", NULL};

bool is_name(span s)
{
    for (size_t k = 0; k < s.length; k++)
        if (!isalnum((uint8_t)s.text[k]) && s.text[k] != '_' && s.text[k] != '-')
            return false;
    return s.length > 0 && s.length <= LONGEST_NAME && !isdigit((uint8_t)s.text[0]) &&
           s.text[0] != '-';
}

static bool check_keys(const doc_node *map, const char *what, const char *const *known, error *err)
{
    if (map->kind != DOC_MAP)
        return FAIL_NODE(err, map, "%s must be a map of keys, such as \"%s: ...\"", what, known[1]);
    for (size_t k = 0; k < map->count; k += 2) {
        spelling guess = spelling_of(span_of(map->items[k]->text));
        bool found = false;
        for (const char *const *key = known; *key != NULL; key++)
            found |= spelling_try(&guess, *key);
        if (!found) {
            spelling_refuse(&guess, "key", err);
            return LOCATE_AT(err, map->items[k]);
        }
    }
    return true;
}

/* A value, or a list of values. */
static bool check_flat(const doc_node *n, error *err)
{
    for (size_t k = 0; k < doc_length(n); k++)
        if (doc_item(n, k)->kind > DOC_TEXT)
            return FAIL_NODE(err, doc_item(n, k),
                             "expected a value or a list of values; put quotes around text that "
                             "holds { }, [ ] or \": \"");
    return true;
}

static bool check_single(const doc_node *n, error *err)
{
    return n == NULL || n->kind <= DOC_TEXT ||
           FAIL_NODE(err, n, "expected one value, not a list or a map");
}

static bool check_name(const doc_node *key, error *err)
{
    return is_name(span_of(key->text)) ||
           FAIL_NODE(err, key,
                     "\"%.60s\" cannot be a name; use up to %d letters, digits, _ and -, with a "
                     "letter first",
                     key->text, LONGEST_NAME);
}

static bool check_variables(const doc_node *map, const char *what, error *err)
{
    if (map == NULL || map->kind == DOC_NULL)
        return true;
    if (map->kind != DOC_MAP)
        return FAIL_NODE(err, map, "%s must be a map, such as {seed: [1, 2]}", what);
    for (size_t k = 0; k < map->count; k += 2)
        if (!check_name(map->items[k], err) || !check_flat(map->items[k + 1], err))
            return false;
    return true;
}

static bool check_resources(const doc_node *map, error *err)
{
    bool ok = map == NULL || check_keys(map, "resources", resource_keys, err);
    for (size_t k = 1; ok && map != NULL && k < map->count; k += 2)
        ok = check_single(map->items[k], err);
    return ok;
}

const doc_node *step_head(const doc_node *step)
{
    for (size_t k = 0; k < step->count; k += 2)
        if (strcmp(step->items[k]->text, "run") == 0)
            return step->items[k];
    return step->count > 0 ? step->items[0] : step;
}

static bool check_step(const doc_node *step, error *err)
{
    if (step->kind == DOC_TEXT)
        return true;
    if (step->kind != DOC_MAP || step->count == 0)
        return FAIL_NODE(err, step, "a step is TOOL, TOOL: {OPTION: VALUE} or run: [PROGRAM, ...]");
    if (doc_get(step, "run") != NULL)
        return check_keys(step, "a step", run_keys, err) && check_flat(doc_get(step, "run"), err) &&
               check_flat(doc_get(step, "inputs"), err);
    if (step->count > 2)
        return FAIL_NODE(err, step->items[2],
                         "a step names one tool; indent \"%.60s\" further to make it an option of "
                         "%.60s, or start a new step with -",
                         step->items[2]->text, step->items[0]->text);
    const doc_node *const body = step->items[1];
    for (size_t k = 1; body->kind == DOC_MAP && k < body->count; k += 2)
        if (!check_flat(body->items[k], err))
            return false;
    return body->kind == DOC_MAP || check_flat(body, err);
}

static bool check_steps(const doc_node *owner, const doc_node *steps, error *err)
{
    if (steps == NULL || steps->kind != DOC_LIST || steps->count == 0)
        return FAIL_NODE(err, steps != NULL ? steps : owner,
                         "expected \"steps:\" with a list of at least one step, such as [qcheck]");
    if (steps->count > MAX_STEPS)
        return FAIL_NODE(err, steps, "more than %d steps in one chain; use stages", MAX_STEPS);
    for (size_t k = 0; k < steps->count; k++)
        if (!check_step(steps->items[k], err))
            return false;
    return true;
}

static bool check_stage(const stage *s, error *err)
{
    const doc_node *const body = s->body;
    return check_name(s->key, err) && check_keys(body, "a stage", stage_keys, err) &&
           check_flat(doc_get(body, "from"), err) && check_flat(doc_get(body, "each"), err) &&
           check_variables(doc_get(body, "sweep"), "sweep", err) &&
           check_single(doc_get(body, "shards"), err) &&
           check_single(doc_get(body, "output"), err) && check_single(doc_get(body, "when"), err) &&
           check_single(doc_get(body, "unless"), err) &&
           check_resources(doc_get(body, "resources"), err) &&
           check_steps(s->key, doc_get(body, "steps"), err);
}

stage *spec_find_stage(const pipeline_spec *o, span name, error *err)
{
    const size_t count = o->is_filter ? 0 : o->count;
    for (size_t k = 0; k < count; k++)
        if (span_is(name, o->stages[k].key->text))
            return &o->stages[k];
    spelling guess = spelling_of(name);
    for (size_t k = 0; k < count; k++)
        spelling_try(&guess, o->stages[k].key->text);
    spelling_refuse(&guess, "stage", err);
    return NULL;
}

bool stage_list_add(arena *memory, stage_list *list, const stage *s, error *err)
{
    for (size_t k = list->count; k-- > 0;)
        if (list->items[k] == s)
            return true;
    return ARENA_PUSH(memory, *list, s, err);
}

typedef struct {
    arena *memory;
    pipeline_spec *out;
    size_t placed;
} sorter;

static bool place_stage(sorter *sort, stage *s, error *err);

/* Places the stage that `reader` names at `at`. NULL on failure. */
static stage *place_source(sorter *sort, const stage *reader, const doc_node *at, span name,
                           error *err)
{
    stage *const source = spec_find_stage(sort->out, name, err);
    if (source != NULL && source->visit != STAGE_OPEN) {
        source->is_read = true;
        return place_stage(sort, source, err) ? source : NULL;
    }
    if (source != NULL && source == reader)
        error_set(err, "a cycle: stage %s reads itself", reader->key->text);
    else if (source != NULL)
        error_set(err, "a cycle: stage %s reads %s, which itself depends on %s", reader->key->text,
                  source->key->text, reader->key->text);
    doc_locate(at, err);
    return NULL;
}

static bool place_mentioned(sorter *sort, const stage *reader, const doc_node *n, error *err)
{
    static const char opening[] = "${" STAGE_PREFIX;
    if (strncmp(n->text, opening, strlen(opening)) == 0) {
        span rest = span_of(n->text + strlen(opening));
        return place_source(sort, reader, n, span_take_until(&rest, '}'), err) != NULL;
    }
    for (size_t k = 0; k < n->count; k++)
        if (!place_mentioned(sort, reader, n->items[k], err))
            return false;
    return true;
}

static bool place_stage(sorter *sort, stage *s, error *err)
{
    if (s->visit == STAGE_PLACED)
        return true;
    s->visit = STAGE_OPEN;
    const doc_node *const from = doc_get(s->body, "from");
    for (size_t k = 0; k < doc_length(from); k++) {
        const doc_node *const name = doc_item(from, k);
        stage *const source = place_source(sort, s, name, span_of(name->text), err);
        if (source == NULL || !ARENA_PUSH(sort->memory, s->from, source, err))
            return false;
    }
    const doc_node *const steps = doc_get(s->body, "steps");
    if (steps != NULL && !place_mentioned(sort, s, steps, err))
        return false;
    s->visit = STAGE_PLACED;
    sort->out->order[sort->placed++] = s;
    return true;
}

static bool read_stages(arena *memory, const doc_node *stages, pipeline_spec *out, error *err)
{
    for (size_t k = 0; k < out->count; k++) {
        out->stages[k] = (stage){.key = stages->items[2 * k], .body = stages->items[2 * k + 1]};
        if (!check_stage(&out->stages[k], err))
            return false;
    }
    sorter sort = {memory, out, 0};
    for (size_t k = 0; k < out->count; k++)
        if (!place_stage(&sort, &out->stages[k], err))
            return false;
    return true;
}

bool spec_read(arena *memory, const doc_node *root, pipeline_spec *out, error *err)
{
    if (root->kind != DOC_MAP)
        return FAIL_NODE(err, root, "this is no pipeline; expected \"steps:\" or \"stages:\"");
    if (!check_keys(root, "a pipeline", file_keys, err) ||
        !check_single(doc_get(root, "description"), err) ||
        !check_variables(doc_get(root, "params"), "params", err) ||
        !check_resources(doc_get(root, "resources"), err))
        return false;
    const doc_node *const steps = doc_get(root, "steps"), *const stages = doc_get(root, "stages");
    if ((steps == NULL) == (stages == NULL))
        return FAIL_NODE(err, steps != NULL ? steps : root,
                         "a pipeline has either \"steps:\", for a filter, or \"stages:\"");
    if (stages != NULL && (stages->kind != DOC_MAP || stages->count == 0))
        return FAIL_NODE(err, stages, "stages must be a map from names to stages");
    *out = (pipeline_spec){root, stages == NULL, .count = stages != NULL ? stages->count / 2 : 1};
    if (!ARENA_NEW(memory, out->stages, out->count, err) ||
        !ARENA_NEW(memory, out->order, out->count, err))
        return false;
    if (stages != NULL)
        return read_stages(memory, stages, out, err);
    out->stages[0].body = root;
    out->order[0] = out->stages;
    return check_steps(root, steps, err);
}
