#include "front/html/comparison.h"

#include "front/html/markup.h"
#include "front/report/parts.h"

enum { MAX_PARTS = 30 };

static void add_cell(text *out, const char *attributes, text *words)
{
    text_format(out, "<td%s>", attributes);
    markup_take(out, words);
    text_add(out, "</td>");
}

/* With several objectives, each solution has all their values in one field. */
static void add_values(text *out, const problem_view *v, size_t which, size_t shown)
{
    text words = {0};
    say_text(&words, span_of(v->problem->objectives[which].name));
    text_add(out, "<tr class=\"total\">");
    add_cell(out, "", &words);
    for (size_t place = 0; place < shown; place++) {
        const record *const r = view_solution(v, place);
        span rest = record_find(r, "values"), value = record_find(r, "value");
        for (size_t k = 0; k < which; k++) {
            if (k == 0 && rest.text != NULL)
                span_take_until(&rest, ',');
            value = rest.text != NULL ? span_take_until(&rest, ',') : span_of("-");
        }
        say_value(&words, value);
        add_cell(out, "", &words);
    }
    text_add(out, "</tr>\n");
}

static void add_totals(text *out, const problem_view *v, size_t shown)
{
    text_add(out, "<tr><th>solution</th>");
    for (size_t place = 0; place < shown; place++)
        text_format(out, "<th>%zu</th>", place + 1);
    text_add(out, "</tr>\n");
    for (size_t k = 0; k < v->problem->objective_count; k++)
        add_values(out, v, k, shown);
    if (v->feasible < shown) {
        text_add(out, "<tr class=\"total\"><td>feasible</td>");
        for (size_t place = 0; place < shown; place++)
            text_add(out, place < v->feasible ? "<td>yes</td>" : "<td>no</td>");
        text_add(out, "</tr>\n");
    }
    text_add(out, "<tr class=\"count\"><td>changes</td><td></td>");
    for (size_t place = 1; place < shown; place++)
        text_format(out, "<td>%zu</td>", parts_apart(v, view_point(v, 0), view_point(v, place)));
    text_add(out, "</tr>\n");
}

static bool differs_among(const problem_view *v, size_t part, size_t shown)
{
    for (size_t place = 1; place < shown; place++)
        if (part_differs(v, part, view_point(v, 0), view_point(v, place)))
            return true;
    return false;
}

static void add_part(text *out, const problem_view *v, size_t part, size_t shown)
{
    text words = {0};
    say_part(&words, v, part);
    text_add(out, "<tr>");
    add_cell(out, "", &words);
    for (size_t place = 0; place < shown; place++) {
        const uint64_t *const x = view_point(v, place);
        say_part_value(&words, v, part, x);
        add_cell(out, part_differs(v, part, view_point(v, 0), x) ? " class=\"d\"" : "", &words);
    }
    text_add(out, "</tr>\n");
}

void comparison_add(text *out, const problem_view *v)
{
    const size_t shown = view_listed(v);
    if (shown < 2 || v->study != NULL)
        return;
    text_add(out, "<div class=\"table comparison\"><table>\n");
    add_totals(out, v, shown);
    size_t count = 0;
    for (size_t part = 0; part < parts_end(v); part++)
        if (differs_among(v, part, shown) && count++ < MAX_PARTS)
            add_part(out, v, part, shown);
    text_add(out,
             "</table></div>\n<p class=\"note\">Shaded: where a solution differs from the first. ");
    if (count > MAX_PARTS)
        text_format(
            out, "These are %d of the %zu choices that differ; qwrite --table solution lists all.",
            MAX_PARTS, count);
    else
        text_add(out, "They agree on all that is not listed.");
    text_add(out, "</p>\n");
}
