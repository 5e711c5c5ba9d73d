#include "front/report/terminal.h"

#include "front/report/opening.h"
#include "front/report/sections.h"

#include <math.h>

enum { ROWS = 8, NAMES = 40, BAR_WIDTH = 40 };

/* So many sections are more than a screen. */
enum { MANY_PROBLEMS = 5 };

/* Labels take the first columns. With too few left, lines are not wrapped. */
enum { INDENT = 13, NARROWEST = 30 };

/* A longer cell does not widen its column. */
enum { WIDEST_CELL = 60 };

static void add_label(text *out, const char *label)
{
    text_format(out, "  %-*s", INDENT - 2, label);
}

/* Takes the words that fit off the front of a line, and at least one. */
static span take_fitting(span *line, size_t room)
{
    const char *const first = line->text;
    span taken = {first, 0};
    size_t width = 0;
    while (line->length > 0) {
        span rest = *line;
        span_take_word(&rest);
        width += shown_width((span){line->text, (size_t)(rest.text - line->text)});
        if (width > room && taken.length > 0)
            break;
        taken.length = (size_t)(rest.text - first);
        *line = rest;
    }
    *line = span_trim(*line);
    return taken;
}

static void add_fact(text *out, const block *b, size_t columns)
{
    const size_t room = columns > INDENT + NARROWEST ? columns - INDENT : SIZE_MAX;
    const char *label = b->label;
    for (span rest = text_span(&b->body); rest.length > 0;) {
        for (span line = span_take_until(&rest, '\n'); line.length > 0; label = "") {
            add_label(out, label);
            text_add_span(out, take_fitting(&line, room));
            text_add(out, "\n");
        }
    }
}

static void add_cells(text *out, const block *b, span line, const size_t *widths)
{
    size_t owed = 0;
    for (size_t column = 0; line.text != NULL && column < MAX_COLUMNS; column++) {
        const span cell = span_take_until(&line, '\t');
        const size_t width = shown_width(cell);
        const size_t padding = width < widths[column] ? widths[column] - width : 0;
        const bool right = block_column(b, column) == 'r';
        owed += right ? padding : 0;
        if (cell.length > 0) {
            text_format(out, "%*s", (int)owed, "");
            text_add_span(out, cell);
            owed = 0;
        }
        owed += 2 + (right ? 0 : padding);
    }
    text_add(out, "\n");
}

static void add_table(text *out, const block *b, bool indented)
{
    size_t widths[MAX_COLUMNS] = {0};
    for (span rest = text_span(&b->body); rest.length > 0;) {
        span line = span_take_until(&rest, '\n');
        for (size_t column = 0; line.text != NULL && column < MAX_COLUMNS; column++) {
            const size_t width = shown_width(span_take_until(&line, '\t'));
            if (width > widths[column] && width <= WIDEST_CELL)
                widths[column] = width;
        }
    }
    for (span rest = text_span(&b->body); rest.length > 0;) {
        const span line = span_take_until(&rest, '\n');
        if (line.length == 0)
            continue;
        if (indented)
            add_label(out, "");
        else
            text_add(out, "  ");
        add_cells(out, b, line, widths);
    }
}

/* Prints and frees it. */
static void add_blocks(text *out, block_list *s, bool indented, size_t columns)
{
    for (size_t k = 0; k < s->count; k++) {
        if (s->blocks[k].kind == BLOCK_TABLE)
            add_table(out, &s->blocks[k], indented);
        else
            add_fact(out, &s->blocks[k], columns);
    }
    blocks_close(s, out);
}

static void add_histogram(const record *r, block_list *s)
{
    const double width = (double)count_in(r, "bin-width");
    if (width == 0 || count_in(r, "count") < 2)
        return;
    text *const out = blocks_add_fact(s, "");
    double tallest = 1, first = number_in(r, "min");
    for (span bins = record_find(r, "histogram"); bins.text != NULL;)
        tallest = fmax(tallest, histogram_take(&bins));
    for (span bins = record_find(r, "histogram"); bins.text != NULL; first += width) {
        const double pairs = histogram_take(&bins);
        if (width > 1)
            text_format(out, "%5.0f to %5.0f ", first, first + width - 1);
        else
            text_format(out, "%5.0f ", first);
        const int32_t bar = (int32_t)ceil(BAR_WIDTH * pairs / tallest);
        for (int32_t k = 0; k < bar; k++)
            text_add(out, "#");
        text_format(out, "%s%.0f\n", bar > 0 ? " " : "", pairs);
    }
}

/* Prints and frees it. */
static void add_sentences(text *out, text *words, size_t columns)
{
    for (span line = text_span(words); line.length > 0;) {
        text_add_span(out, take_fitting(&line, columns > NARROWEST ? columns : SIZE_MAX));
        text_add(out, "\n");
    }
    out->failed |= words->failed;
    text_free(words);
}

static void add_opening(text *out, opening *o, size_t columns)
{
    add_sentences(out, &o->answer, columns);
    add_sentences(out, &o->next, columns);
}

static bool add_section(problem_view *v, size_t columns, text *out, error *err)
{
    opening o = {0};
    bool ok = view_find_shape(v, err) && opening_of_problem(v, &o, err);
    text_add(out, out->length > 0 ? "\n" : "");
    add_opening(out, &o, columns);
    if (!ok)
        return false;
    say_name(out, v->problem);
    text_add(out, ": ");
    say_model(out, v);
    text_add(out, "\n");
    block_list s = {0};
    ok = report_answer(v, &s, err) && section_slack(v, &s, err);
    section_solutions(v, &s);
    ok = ok && report_details(v, &s, err);
    add_histogram(records_last(&v->problem->records, "diversity"), &s);
    report_method(v, &s);
    add_blocks(out, &s, true, columns);
    return ok;
}

bool terminal_add(terminal_report *t, const problem *p, text *out, error *err)
{
    problem_view v;
    const bool ok = view_open(&v, p, (report_limits){t->top, ROWS, NAMES, false}, err) &&
                    run_table_add(&t->runs, &v, err) &&
                    (t->runs.count > t->sections || add_section(&v, t->columns, out, err));
    view_close(&v);
    return ok;
}

/* Puts the answer for all problems above their sections. */
static void prepend_opening(const terminal_report *t, text *out)
{
    opening o = {0};
    text whole = {0};
    opening_of_runs(&t->runs, &o);
    add_opening(&whole, &o, t->columns);
    text_add(&whole, out->length > 0 ? "\n" : "");
    text_add_span(&whole, text_span(out));
    whole.failed |= out->failed;
    text_free(out);
    *out = whole;
}

void terminal_finish(const terminal_report *t, text *out)
{
    const run_table *const w = &t->runs;
    if (w->swept_count == 0 && w->count < MANY_PROBLEMS && w->count <= t->sections)
        return;
    const bool has_sections = out->length > 0;
    if (!has_sections || !run_table_is_one_study(w))
        prepend_opening(t, out);
    text_add(out, has_sections ? "\nSide by side\n" : "Side by side\n");
    block_list s = {0};
    run_table_rows(w, SIZE_MAX, &s);
    run_table_totals(w, &s);
    add_blocks(out, &s, false, t->columns);
}

void terminal_free(terminal_report *t)
{
    run_table_free(&t->runs);
}
