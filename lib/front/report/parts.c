#include "front/report/parts.h"

#include <inttypes.h>

size_t parts_end(const problem_view *v)
{
    return v->shape.group_count + (size_t)v->problem->n;
}

static int32_t bit_of(const problem_view *v, size_t part)
{
    return (int32_t)(part - v->shape.group_count);
}

static bool is_binary(const problem_view *v, size_t part)
{
    return part >= v->shape.group_count && encoding_integer(&v->encoding, bit_of(v, part)) == NULL;
}

bool part_differs(const problem_view *v, size_t part, const uint64_t *a, const uint64_t *b)
{
    const solution_shape *const s = &v->shape;
    if (part >= s->group_count) {
        const int32_t bit = bit_of(v, part);
        return encoding_starts_variable(&v->encoding, bit) && !shape_groups_bit(s, bit) &&
               encoding_value(&v->encoding, bit, a) != encoding_value(&v->encoding, bit, b);
    }
    const whole_row *const row = s->groups[part].row;
    for (int32_t k = 0; k < row->count; k++) {
        const int32_t bit = shape_origin(s, row->entries[k].index);
        if (bits_get(a, bit) != bits_get(b, bit))
            return true;
    }
    return false;
}

size_t parts_apart(const problem_view *v, const uint64_t *a, const uint64_t *b)
{
    if (v->shape.group_count == 0)
        return (size_t)encoding_distance(&v->encoding, a, b);
    size_t count = 0;
    for (size_t part = 0; part < parts_end(v); part++)
        count += part_differs(v, part, a, b);
    return count;
}

void say_part(text *out, const problem_view *v, size_t part)
{
    if (part < v->shape.group_count)
        text_add_span(out, text_span(&v->shape.groups[part].label));
    else
        say_variable(out, v, (size_t)bit_of(v, part));
}

static void say_option(text *out, const problem_view *v, const shape_group *g, int32_t bit)
{
    if (v->shape.item_of[bit] != NO_ITEM) {
        text_add_span(out, text_span(&v->shape.items[v->shape.item_of[bit]]));
        return;
    }
    text name = {0};
    say_variable(&name, v, (size_t)bit);
    text_add_span(out, span_after(text_span(&name), g->stem < name.length ? g->stem : 0));
    out->failed |= name.failed;
    text_free(&name);
}

/* A solution that breaks the group has no option on, or several. */
static void say_options(text *out, const problem_view *v, const shape_group *g, const uint64_t *x)
{
    enum { NAMED = 3 };
    int32_t on = 0;
    for (int32_t k = 0; k < g->row->count; k++) {
        const int32_t bit = shape_origin(&v->shape, g->row->entries[k].index);
        if (bits_get(x, bit) && on++ < NAMED) {
            text_add(out, on > 1 ? " + " : "");
            say_option(out, v, g, bit);
        }
    }
    if (on == 0)
        text_add(out, "(none)");
    if (on > NAMED)
        text_format(out, " + %d more", on - NAMED);
}

void say_part_value(text *out, const problem_view *v, size_t part, const uint64_t *x)
{
    if (part < v->shape.group_count)
        say_options(out, v, &v->shape.groups[part], x);
    else if (!is_binary(v, part))
        text_format(out, "%" PRId64, encoding_value(&v->encoding, bit_of(v, part), x));
    else if (v->problem->domain == DOMAIN_SPIN)
        text_add(out, bits_get(x, bit_of(v, part)) ? "+1" : "-1");
    else
        text_add(out, bits_get(x, bit_of(v, part)) ? "yes" : "no");
}

typedef enum { CHANGE_VALUE, CHANGE_ON, CHANGE_OFF, CHANGE_KINDS } change_kind;

static change_kind change_of(const problem_view *v, size_t part, const uint64_t *x)
{
    if (!is_binary(v, part) || v->problem->domain == DOMAIN_SPIN)
        return CHANGE_VALUE;
    return bits_get(x, bit_of(v, part)) ? CHANGE_ON : CHANGE_OFF;
}

void say_changes(text *out, const problem_view *v, const uint64_t *x, const uint64_t *other)
{
    enum { NAMED = 6 };
    static const char *const prefixes[CHANGE_KINDS] = {"", "with ", "without "};
    const size_t total = parts_apart(v, x, other), start = out->length;
    size_t parts[NAMED], count = 0;
    for (size_t part = 0; count < NAMED && part < parts_end(v); part++)
        if (part_differs(v, part, x, other))
            parts[count++] = part;
    for (change_kind kind = 0; kind < CHANGE_KINDS; kind++) {
        for (size_t k = 0, listed = 0; k < count; k++) {
            if (change_of(v, parts[k], x) != kind)
                continue;
            if (listed++ > 0)
                text_add(out, ", ");
            else
                text_format(out, "%s%s", out->length > start ? "; " : "", prefixes[kind]);
            say_part(out, v, parts[k]);
            if (kind == CHANGE_VALUE) {
                text_add(out, parts[k] < v->shape.group_count ? ": " : " ");
                say_part_value(out, v, parts[k], x);
            }
        }
    }
    if (total > count) {
        text_add(out, "; and ");
        say_count(out, total - count, "more change");
    }
}
