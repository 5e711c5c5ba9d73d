/* The runs of a stream side by side: their values against each swept setting, and against time. */
#include "front/html/plots.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "front/html/markup.h"

#include <math.h>

/* A setting with more values than this is drawn on a numeric axis. */
enum { MAX_LEVELS = 8, MAX_DOTS = 2000 };

typedef struct {
    text names[MAX_LEVELS + 1];
    size_t count;
    bool numeric;
} level_list;

static bool compares_models(const run_table *w)
{
    return w->fingerprints.count > 1 && w->fingerprints.count < w->count;
}

/* Values of different models do not compare, but their distances from each model's best do. */
static double height_of(const run_table *w, const run_summary *run)
{
    const double best = w->runs[w->families[run->family].leader].value;
    if (!compares_models(w))
        return run->value;
    return run->value == best ? 0
                              : 100 * fabs(run->value - best) / fmax(fabs(best), fabs(run->value));
}

static frame frame_for(const run_table *w)
{
    frame f = {.x = AXIS_EMPTY, .y = AXIS_EMPTY};
    f.y_title = span_of(compares_models(w) ? "% from the best run of its model" : "best value");
    for (size_t k = 0; k < w->count; k++)
        axis_include(&f.y, height_of(w, &w->runs[k]));
    return f;
}

static void draw_run(text *out, const frame *f, const run_table *w, size_t k, double x)
{
    const run_summary *const run = &w->runs[k];
    const run_family *const family = &w->families[run->family];
    const bool best = family->runs > 1 && run->value == w->runs[family->leader].value;
    if (family->leader == k && best)
        frame_dot(out, f, x, height_of(w, run), 2);
    else if (mix64(k) % (w->count / (MAX_DOTS + 1) + 1) == 0)
        frame_dot(out, f, x, height_of(w, run), best ? 2 : 0);
}

static void close_figure(text *out, const run_table *w)
{
    text caption = {0};
    text_add(&caption, w->count > MAX_DOTS ? "A dot for a sample of the problems."
                                           : "A dot for each problem.");
    if (w->fingerprints.count < w->count)
        text_add(&caption, " Green ones are the best of their model.");
    if (w->infeasible + w->unsolved > 0)
        text_format(&caption, " Left out, for want of a feasible solution: %zu.",
                    w->infeasible + w->unsolved);
    figure_close(out, text_span(&caption).text);
    text_free(&caption);
}

static void choose_scale(axis *x)
{
    x->logarithmic = x->low > 1e-9 && x->high > 100 * x->low;
}

/* The position of the run's value among the levels, which grow up to one past their limit. */
static size_t find_level(level_list *levels, const run_table *w, size_t setting, size_t run,
                         double *number)
{
    text value = {0};
    say_setting_value(&value, w, setting, &w->runs[run]);
    if (number_parse(text_span(&value).text, value.length, number) != NUMBER_OK) {
        *number = NAN;
        levels->numeric = false;
    }
    size_t at = 0;
    while (at < levels->count && !span_equal(text_span(&levels->names[at]), text_span(&value)))
        at++;
    if (at == levels->count && at <= MAX_LEVELS)
        levels->names[levels->count++] = value;
    else
        text_free(&value);
    return at;
}

static void label_levels(text *out, const frame *f, const level_list *levels)
{
    const double room = axis_place(&f->x, 1) - axis_place(&f->x, 0);
    for (size_t at = 0; at < levels->count; at++)
        chart_label(out, axis_place(&f->x, (double)at + 0.5), f->y.start + 17, "middle",
                    text_span(&levels->names[at]), (size_t)(room / 8));
}

static void draw_levels(text *out, const run_table *w, size_t setting, level_list *levels, frame f)
{
    text name = {0}, title = {0};
    say_setting(&name, w, setting);
    text_add(&title, "Value by ");
    markup_text(&title, text_span(&name));
    f.x_title = text_span(&name);
    f.categories = levels->count <= MAX_LEVELS;
    if (f.categories)
        f.x = (axis){.high = (double)levels->count};
    else
        choose_scale(&f.x);
    figure_open(out, "sweep", text_span(&title).text);
    frame_draw(out, &f, "The value of each run against a setting");
    if (f.categories)
        label_levels(out, &f, levels);
    for (size_t k = 0; k < w->count; k++) {
        double x = 0;
        const size_t level = find_level(levels, w, setting, k, &x);
        /* Runs of one level stand side by side, so that equal values do not hide each other. */
        const double shift = w->count > levels->count ? fmod(0.618034 * (double)k, 1) - 0.5 : 0;
        draw_run(out, &f, w, k, f.categories ? (double)level + 0.5 + 0.5 * shift : x);
    }
    close_figure(out, w);
    text_free(&name);
    text_free(&title);
}

static bool draw_setting(text *out, const run_table *w, size_t setting)
{
    level_list levels = {.numeric = true};
    frame f = frame_for(w);
    for (size_t k = 0; k < w->count; k++) {
        double number = 0;
        find_level(&levels, w, setting, k, &number);
        axis_include(&f.x, number);
    }
    const bool drawable = levels.count <= MAX_LEVELS || levels.numeric;
    if (drawable)
        draw_levels(out, w, setting, &levels, f);
    for (size_t at = 0; at < levels.count; at++)
        text_free(&levels.names[at]);
    return drawable;
}

/* Against the seconds or, if not `timed`, the position in the stream. */
static void draw_against(text *out, const run_table *w, bool timed)
{
    frame f = frame_for(w);
    f.x_title = span_of(timed ? "seconds" : "problem");
    for (size_t k = 0; k < w->count; k++)
        axis_include(&f.x, timed ? w->runs[k].seconds : (double)k + 1);
    if (f.x.low > f.x.high)
        return;
    f.x.whole = !timed;
    if (timed)
        choose_scale(&f.x);
    figure_open(out, timed ? "timing" : "values",
                timed ? "Value against time" : "Value of each problem");
    frame_draw(out, &f, "The value of each problem");
    for (size_t k = 0; k < w->count; k++)
        draw_run(out, &f, w, k, timed ? w->runs[k].seconds : (double)k + 1);
    close_figure(out, w);
}

static void draw_decisions(text *out, const run_table *w)
{
    bar_list bars = {.full = 1};
    for (size_t k = 0; k < w->count && bars.count < MAX_BARS; k++) {
        if (isnan(w->runs[k].share))
            continue;
        text *const label = &bars.items[bars.count].label;
        text_format(label, "%s ", text_span(&w->runs[k].name).text);
        if (w->swept_count > 0)
            say_run(label, w, k);
        say_percentage(&bars.items[bars.count].note, w->runs[k].share);
        bars.items[bars.count++].value = w->runs[k].share;
    }
    if (bars.count == 0)
        return;
    figure_open(out, "decisions", "How well each decision holds");
    bars_draw(out, &bars, "The share of the most robust choice in each study");
    figure_close(out, "Share of a study's scenarios in which its most robust choice is best.");
}

void plot_sweep(text *out, const run_table *w)
{
    draw_decisions(out, w);
    const frame values = frame_for(w);
    if (values.y.low > values.y.high)
        return;
    bool drawn = false;
    for (size_t setting = 0; setting < w->swept_count; setting++)
        drawn |= draw_setting(out, w, setting);
    if (!drawn && w->count > 2)
        draw_against(out, w, false);
    draw_against(out, w, true);
}
