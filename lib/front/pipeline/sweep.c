#include "front/pipeline/sweep.h"

#include "core/base/number.h"

static bool too_many(error *err)
{
    return FAIL(err, "more than %d jobs; sweep fewer values, or split the pipeline", MAX_JOBS);
}

/* FIRST..LAST stands for the whole numbers from one to the other. */
static bool add_value(arena *memory, command_word value, word_list *out, error *err)
{
    const char *const dots = strstr(value.text, "..");
    int64_t first = 0, last = 0;
    if (dots == NULL || !number_parse_int(value.text, (size_t)(dots - value.text), &first) ||
        !number_parse_int(dots + 2, strlen(dots + 2), &last))
        return ARENA_PUSH(memory, *out, value, err);
    if (last < first)
        return FAIL(err, "the range %s runs backwards", value.text);
    const uint64_t more = (uint64_t)last - (uint64_t)first;
    if (more >= MAX_JOBS || out->count + more >= MAX_JOBS)
        return too_many(err);
    for (int64_t k = 0; k <= (int64_t)more; k++) {
        char digits[NUMBER_CAPACITY];
        const char *const end = number_write_int(digits, first + k);
        value.text = arena_copy(memory, (span){digits, (size_t)(end - digits)}, err);
        if (value.text == NULL || !ARENA_PUSH(memory, *out, value, err))
            return false;
    }
    return true;
}

static bool read_axis(const scope *values, const doc_node *key, const doc_node *list, sweep *out,
                      error *err)
{
    binding axis = {.name = key->text};
    word_list given = {0};
    if (!scope_words(values, list, &given, err))
        return false;
    if (given.count == 0)
        return FAIL_NODE(err, key, "the sweep has no value for %s", key->text);
    for (size_t k = 0; k < given.count; k++)
        if (!add_value(values->memory, given.items[k], &axis.values, err))
            return LOCATE_AT(err, list);
    out->points *= axis.values.count;
    return ((out->points <= MAX_JOBS || too_many(err)) &&
            ARENA_PUSH(values->memory, out->axes, axis, err)) ||
           LOCATE_AT(err, key);
}

static bool read_files(run_paths *paths, const scope *values, const doc_node *each, sweep *out,
                       error *err)
{
    word_list patterns = {0};
    if (!scope_words(values, each, &patterns, err))
        return false;
    if (patterns.count == 0)
        return FAIL_NODE(err, each, "each needs a file or a pattern, such as \"models/*.lp\"");
    for (size_t k = 0; k < patterns.count; k++)
        if (!paths_glob(paths, patterns.items[k], &out->files, err) ||
            !(out->files.count <= MAX_JOBS || too_many(err)))
            return LOCATE_AT(err, each);
    out->points = out->files.count;
    return true;
}

bool sweep_read(run_paths *paths, const scope *values, const stage *s, sweep *out, error *err)
{
    const doc_node *const each = doc_get(s->body, "each"), *const axes = doc_get(s->body, "sweep");
    *out = (sweep){.points = 1};
    if (each != NULL && !read_files(paths, values, each, out, err))
        return false;
    for (size_t k = 0; axes != NULL && k < axes->count; k += 2)
        if (!read_axis(values, axes->items[k], axes->items[k + 1], out, err))
            return false;
    return true;
}

command_word sweep_file(const sweep *w, size_t point)
{
    assert(w->files.count > 0 && point < w->points);
    return w->files.items[point / (w->points / w->files.count)];
}

/* The name without its ending, and without .gz after that. */
static span stem_of(const char *name)
{
    span stem = span_of(name);
    if (stem.length > 3 && strcmp(name + stem.length - 3, ".gz") == 0)
        stem.length -= 3;
    const char *const dot = memrchr(name, '.', stem.length);
    return dot != NULL && dot > name ? (span){name, (size_t)(dot - name)} : stem;
}

bool sweep_enter(const sweep *w, size_t point, scope *values, text *label, error *err)
{
    assert(point < w->points);
    size_t stride = w->points;
    if (w->files.count > 0) {
        const command_word file = sweep_file(w, point);
        const char *const name = strrchr(file.text, '/') + 1;
        const command_word stem = {.text = arena_copy(values->memory, stem_of(name), err)};
        if (stem.text == NULL || !scope_define(values, "file", file, err) ||
            !scope_define(values, "stem", stem, err))
            return false;
        text_format(label, " file=%s", name);
        stride /= w->files.count;
    }
    for (size_t k = 0; k < w->axes.count; k++) {
        const binding *const axis = &w->axes.items[k];
        stride /= axis->values.count;
        const command_word value = axis->values.items[point / stride % axis->values.count];
        if (!arena_charge(values->memory, strlen(value.text), err) ||
            !scope_define(values, axis->name, value, err))
            return false;
        text_format(label, " %s=%s", axis->name, value.text);
    }
    return true;
}

bool sweep_shows_in(const sweep *w, const doc_node *n, bool files_only)
{
    for (size_t k = 0; !files_only && k < w->axes.count; k++)
        if (doc_mentions(n, w->axes.items[k].name))
            return true;
    return w->files.count > 0 && (doc_mentions(n, "file") || doc_mentions(n, "stem"));
}
