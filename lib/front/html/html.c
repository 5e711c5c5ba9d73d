#include "front/html/html.h"

#include "core/base/number.h"
#include "core/base/version.h"
#include "front/html/comparison.h"
#include "front/html/markup.h"
#include "front/html/style.h"
#include "front/report/opening.h"
#include "front/report/sections.h"

#include <math.h>

enum { ROWS = 20, NAMES = 300, TABLE_ROWS = 5000 };

/* With more problems than this, their sections start folded. */
enum { UNFOLDED = 3 };

static void append(text *out, const text *part)
{
    text_add_span(out, text_span(part));
    out->failed |= part->failed;
}

/* Lays it out and frees it. */
static void add_opening(text *out, opening *o)
{
    text_add(out, "<p class=\"headline\">");
    markup_take(out, &o->answer);
    text_add(out, "</p>\n");
    if (o->next.length == 0 && !o->next.failed)
        return;
    text_add(out, "<p class=\"next\">");
    markup_advice(out, text_span(&o->next));
    out->failed |= o->next.failed;
    text_free(&o->next);
    text_add(out, "</p>\n");
}

/* Wraps the figures, if there are any, and frees them. */
static void add_plots(text *out, text *plots)
{
    if (plots->length > 0)
        text_add(out, "<div class=\"plots\">\n");
    append(out, plots);
    if (plots->length > 0)
        text_add(out, "</div>\n");
    text_free(plots);
}

static void add_method(text *out, const problem_view *v)
{
    block_list s = {0};
    report_method(v, &s);
    const bool any = s.count > 0;
    text_add(out, any ? "<details class=\"method\"><summary>How it was computed</summary>\n" : "");
    markup_blocks(out, &s);
    text_add(out, any ? "</details>\n" : "");
}

static bool add_body(text *out, const problem_view *v, error *err)
{
    text plots = {0};
    block_list s = {0};
    opening o = {0};
    text_add(out, "<p class=\"model\">");
    say_model(out, v);
    text_add(out, "</p>\n");
    bool ok = opening_of_problem(v, &o, err);
    add_opening(out, &o);
    ok = ok && report_answer(v, &s, err);
    section_solutions(v, &s);
    markup_blocks(out, &s);
    comparison_add(out, v);
    ok = ok && section_slack(v, &s, err);
    markup_blocks(out, &s);
    ok = ok && plot_slack(&plots, v, err);
    plot_study(&plots, v);
    plot_progress(&plots, v);
    plot_diversity(&plots, v);
    plot_margins(&plots, v);
    add_plots(out, &plots);
    ok = ok && report_details(v, &s, err);
    markup_blocks(out, &s);
    add_method(out, v);
    return ok;
}

static bool note_leader(html_report *h, const problem_view *v, error *err)
{
    block_list s = {0};
    text_free(&h->leader_choice);
    text_free(&h->leader);
    if (v->study == NULL)
        section_chosen(v, &s);
    markup_blocks(&h->leader_choice, &s);
    return h->runs.count <= h->sections || h->sections == 0 || add_body(&h->leader, v, err);
}

static bool take(html_report *h, problem_view *v, error *err)
{
    if (!run_table_add(&h->runs, v, err))
        return false;
    const size_t run = h->runs.count - 1;
    size_t position = 0;
    if (h->runs.runs[run].family == 0 && h->curve_count < CHART_COLOURS &&
        curve_next(v->problem, &position, &h->curves[h->curve_count]))
        h->curve_runs[h->curve_count++] = run;
    const bool leads = h->runs.fingerprints.count == 1 && h->runs.families[0].leader == run;
    const bool in_full = run == 0 || run < h->sections;
    if ((leads || in_full) && !view_find_shape(v, err))
        return false;
    if (leads && !note_leader(h, v, err))
        return false;
    if (!in_full)
        return true;
    const bool ok = add_body(&h->bodies, v, err);
    text_add_span(&h->bodies, (span){"", 1});
    return ok;
}

bool html_add(html_report *h, const problem *p, error *err)
{
    problem_view v;
    const bool ok =
        view_open(&v, p, (report_limits){h->top, ROWS, NAMES, true}, err) && take(h, &v, err);
    view_close(&v);
    return ok;
}

static void add_title(text *out, const run_table *w)
{
    if (w->fingerprints.count == 1)
        markup_text(out, text_span(&w->runs[0].name));
    else
        text_format(out, "%zu problems", w->count);
}

static void add_overview(text *out, const html_report *h)
{
    const run_table *const w = &h->runs;
    const bool one_model = w->fingerprints.count == 1;
    opening o = {0};
    opening_of_runs(w, &o);
    add_opening(out, &o);
    block_list s = {0};
    run_table_totals(w, &s);
    markup_blocks(out, &s);
    if (one_model)
        append(out, &h->leader_choice);
    text plots = {0}, names[CHART_COLOURS] = {0};
    plot_sweep(&plots, w);
    for (size_t k = 0; h->curve_count > 1 && k < h->curve_count; k++) {
        if (!one_model)
            text_format(&names[k], "%s: ", text_span(&w->runs[0].name).text);
        say_run(&names[k], w, h->curve_runs[k]);
    }
    plot_curves(&plots, h->curves, names, h->curve_count > 1 ? h->curve_count : 0);
    add_plots(out, &plots);
    run_table_rows(w, TABLE_ROWS, &s);
    if (w->count > h->sections && h->sections > 0)
        text_format(blocks_add_fact(&s, "Below"),
                    "the first %zu in full%s; qreport --sections shows more\n", h->sections,
                    one_model && h->leader.length > 0 ? ", and the best" : "");
    markup_blocks(out, &s);
}

static void add_section(text *out, const run_table *w, size_t k, span body, bool open)
{
    const run_summary *const run = &w->runs[k];
    text words = {0};
    text_format(out, "<details%s><summary><h2>%zu. ", open ? " open" : "", k + 1);
    const bool swept = w->swept_count > 0 && !run_table_is_one_study(w);
    if (w->fingerprints.count > 1 || !swept)
        text_format(&words, "%s ", text_span(&run->name).text);
    if (swept)
        say_run(&words, w, k);
    markup_take(out, &words);
    text_add(out, "</h2> ");
    if (!isnan(run->value))
        text_format(out, "%s%s", SHOW(run->value), run->status.length > 0 ? ", " : "");
    markup_text(out, text_span(&run->status));
    text_add(out, "</summary>\n");
    text_add_span(out, body);
    text_add(out, "</details>\n");
}

static void add_sections(text *out, const html_report *h)
{
    const run_table *const w = &h->runs;
    span rest = text_span(&h->bodies);
    for (size_t k = 0; rest.length > 0; k++)
        add_section(out, w, k, span_take_until(&rest, '\0'),
                    w->count <= UNFOLDED || (k == 0 && run_table_is_one_study(w)));
    if (w->fingerprints.count == 1 && h->leader.length > 0)
        add_section(out, w, w->families[0].leader, text_span(&h->leader), true);
}

void html_finish(const html_report *h, text *out)
{
    text_add(out, "<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">\n"
                  "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n"
                  "<meta http-equiv=\"Content-Security-Policy\" "
                  "content=\"default-src 'none';style-src 'unsafe-inline'\">\n<title>");
    add_title(out, &h->runs);
    text_format(out, "</title>\n<style>\n%s</style></head>\n<body><main>\n<section><h1>",
                html_style);
    add_title(out, &h->runs);
    text_add(out, "</h1>\n");
    if (h->runs.count == 1)
        text_add(out, text_span(&h->bodies).text);
    else if (!run_table_is_one_study(&h->runs) || h->sections < h->runs.count)
        add_overview(out, h);
    text_add(out, "</section>\n");
    out->failed |= h->bodies.failed || h->leader.failed;
    if (h->runs.count > 1 && h->sections > 0)
        add_sections(out, h);
    text_add(out, "<footer>Made by qreport, of qubopipe " QUBOPIPE_VERSION
                  ".</footer>\n</main></body></html>\n");
}

void html_free(html_report *h)
{
    run_table_free(&h->runs);
    text_free(&h->bodies);
    text_free(&h->leader);
    text_free(&h->leader_choice);
}
