/* How the result came about: what each solver reported, and the steps as commands. */
#include "front/report/sections.h"

#include "core/base/number.h"

#include <math.h>

static bool has_other_value(const record_list *all, span tool, const char *key, span value)
{
    for (size_t k = 0; k < all->count; k++)
        if (record_is_step_of(&all->items[k], tool) &&
            !span_equal(record_find(&all->items[k], key), value))
            return true;
    return false;
}

/* The options of a tool's latest step above a result, where another of the steps has others. */
static void say_differences(text *out, const record_list *merged, const record *result, span tool)
{
    const record *step = result;
    while (step > merged->items && !record_is_step_of(step, tool))
        step--;
    span rest = record_fields(step), key, value;
    while (record_is_step_of(step, tool) && record_next_field(&rest, &key, &value)) {
        text name = {0};
        say_text(&name, key);
        out->failed |= name.failed;
        if (has_other_value(merged, tool, text_span(&name).text, value)) {
            text_format(out, " %s=", text_span(&name).text);
            say_value(out, value);
        }
        text_free(&name);
    }
}

/* A terminal lists the fields as "key=value", which scripts read, and a page says them in words. */
static void say_fields(text *out, const record *r, const char *left_out)
{
    span rest = record_fields(r), key, value;
    while (record_next_field(&rest, &key, &value)) {
        if (span_among(key, left_out))
            continue;
        text_add(out, " ");
        say_text(out, key);
        text_add(out, "=");
        say_value(out, value);
    }
    text_add(out, "\n");
}

/* Fields that read as a phrase, and those that the lines above have given. */
static bool say_known_field(text *out, const record *r, span key)
{
    const size_t count = count_in(r, "count"), wanted = count_in(r, "wanted");
    if (span_is(key, "count") && wanted > 0 && (count != 1 || wanted != 1)) {
        text_format(out, ", %zu of ", count);
        say_count(out, wanted, "solution");
    } else if (span_is(key, "moves")) {
        text_add(out, ", ");
        say_count(out, count_in(r, "moves"), "move");
    } else if (span_is(key, "nodes")) {
        text_add(out, ", ");
        say_count(out, count_in(r, "nodes"), "node");
    } else if (span_is(key, "open") && count_in(r, "open") > 0) {
        text_format(out, ", %zu still open", count_in(r, "open"));
    } else if (span_is(key, "restarts")) {
        text_format(out, ", reached in %zu of ", count_in(r, "hits"));
        say_count(out, count_in(r, "restarts"), "restart");
    } else if (span_is(key, "seconds")) {
        text_format(out, ", %.3g s", number_in(r, "seconds"));
    } else if (span_is(key, "exhaustive") && record_has(r, "exhaustive", "yes")) {
        text_add(out, ", every point tried");
    } else {
        return span_among(key, "status by count wanted open hits rounded gap rounding proof");
    }
    return true;
}

static void say_counters(text *out, const problem_view *v, const record *r)
{
    text list = {0};
    span rest = record_fields(r), key, value;
    while (record_next_field(&rest, &key, &value)) {
        /* A search for a goal does not look for the best value, so its own says nothing. */
        if (say_known_field(&list, r, key) || (span_is(key, "value") && view_goal_of(v, r) != NULL))
            continue;
        text_add(&list, ", ");
        say_text(&list, key);
        text_add(&list, " ");
        say_value(&list, value);
    }
    if (list.length > 0)
        text_format(out, ":%s", list.data + 1);
    text_add(out, "\n");
    out->failed |= list.failed;
    text_free(&list);
}

static void add_result(const problem_view *v, const record *r, block_list *s)
{
    const record_list merged = view_merged_records(v);
    text *out = blocks_add_fact(s, "Result");
    say_field(out, r, "status");
    say_if_present(out, " by ", r, "by");
    /* This tells the runs of a sweep apart. */
    if (r < merged.items + merged.count && !record_has(r, "by", "qmerge")) {
        say_differences(out, &merged, r, span_of("qreduce-slack"));
        say_differences(out, &merged, r, record_find(r, "by"));
    }
    if (v->limits.page) {
        say_counters(out, v, r);
    } else {
        text_add(out, ":");
        say_fields(out, r, "status by");
    }
    const double before = number_in(r, "rounded"), after = number_in(r, "value");
    if (isnan(before) || isnan(after))
        return;
    out = blocks_add_fact(s, "Descent");
    text_format(out, "%s after rounding, %s after the final descent\n", SHOW(before), SHOW(after));
}

void section_results(const problem_view *v, block_list *s)
{
    const size_t most = 4 * v->limits.rows;
    /* The last results sum the others up, so a long list loses its head. */
    size_t results = records_count(&v->problem->records, "result");
    if (results > most)
        text_format(blocks_add_fact(s, "Results"), "%zu, of which the last %zu:\n", results, most);
    for (const record *r = NULL; (r = view_next(v, "result", r)) != NULL;)
        if (results-- <= most)
            add_result(v, r, s);
}

static void say_step(text *out, const problem_view *v, const record *step)
{
    say_field(out, step, "tool");
    if (!v->limits.page) {
        say_fields(out, step, "tool version");
        return;
    }
    span rest = record_fields(step), key, value;
    while (record_next_field(&rest, &key, &value)) {
        if (span_is(key, "tool") || span_is(key, "version"))
            continue;
        text_add(out, " --");
        say_text(out, key);
        if (!span_is(value, "yes")) {
            text_add(out, " ");
            say_value(out, value);
        }
    }
    text_add(out, "\n");
}

void section_steps(const problem_view *v, block_list *s)
{
    size_t count = 0;
    text *out = NULL;
    for (const record *r = NULL; (r = view_next(v, "step", r)) != NULL; count++) {
        out = out != NULL ? out : blocks_add_fact(s, "Steps");
        if (count < 4 * v->limits.rows)
            say_step(out, v, r);
    }
    if (count > 4 * v->limits.rows)
        text_format(out, "and %zu more\n", count - 4 * v->limits.rows);
}
