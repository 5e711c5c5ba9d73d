#include "front/html/chart.h"

#include "front/html/markup.h"
#include "front/report/phrases.h"

#include <math.h>
#include <stdio.h>

/* In units of the canvas. A character is at most about GLYPH wide. */
enum { GLYPH = 8, FRAME_HEIGHT = 250, FRAME_TOP = 26, FRAME_BOTTOM = 208, BAR_ROW = 31 };
enum { MAX_TICKS = 12, TICK_TEXT = 32 };

/* The share of the data's span that is left free at each end of an axis. */
#define MARGIN 0.04

typedef struct {
    double values[MAX_TICKS];
    char labels[MAX_TICKS][TICK_TEXT];
    size_t count, widest;
} ticks;

void axis_include(axis *a, double value)
{
    if (!isfinite(value))
        return;
    /* Beyond this, the span of an axis could overflow. */
    value = fmin(fmax(value, -1e300), 1e300);
    a->low = fmin(a->low, value);
    a->high = fmax(a->high, value);
}

double axis_place(const axis *a, double value)
{
    value = fmin(fmax(value, a->low), a->high);
    const double share = a->logarithmic ? (log(value) - log(a->low)) / (log(a->high) - log(a->low))
                                        : (value - a->low) / (a->high - a->low);
    return a->start + share * (a->end - a->start);
}

static void widen(axis *a)
{
    if (a->low > a->high)
        a->low = a->high = 0;
    const double size = fmax(fabs(a->low), fabs(a->high)), span_of_data = a->high - a->low;
    if (a->logarithmic) {
        const double factor = exp(MARGIN * (log(a->high) - log(a->low)));
        a->low /= factor;
        a->high *= factor;
        return;
    }
    const bool flat = span_of_data <= 1e-12 * size || span_of_data < 1e-290;
    const double margin = !flat                        ? MARGIN * span_of_data
                          : size > 1e-290 && !a->whole ? size / 100
                                                       : fmax(1, size / 100);
    a->high += margin;
    a->low -= a->low == 0 && !flat ? 0 : margin;
}

/* `largest` is the size of the numbers that share the label's style. */
static void add_tick(ticks *t, double value, double step, double largest)
{
    char *const label = t->labels[t->count];
    const double size = fabs(value);
    const bool millions = step >= 1e5 && largest >= 1e6;
    if (size < step / 2)
        snprintf(label, TICK_TEXT, "0");
    else if (step >= 1e3 && largest >= 1e4 && largest < 1e12)
        snprintf(label, TICK_TEXT, "%.12g%s", value / (millions ? 1e6 : 1e3), millions ? "M" : "k");
    else if (step >= 1 && largest < 1e12)
        snprintf(label, TICK_TEXT, "%.0f", value);
    else
        snprintf(label, TICK_TEXT, "%.*g",
                 (int)fmin(fmax(1, floor(log10(size)) - floor(log10(step)) + 1), 15), value);
    t->values[t->count++] = value;
    t->widest = strlen(label) > t->widest ? strlen(label) : t->widest;
}

static ticks choose_ticks(const axis *a, size_t most)
{
    ticks t = {0};
    if (a->logarithmic) {
        const int32_t first = (int32_t)ceil(log10(a->low)), last = (int32_t)floor(log10(a->high));
        const int32_t stride = (last - first) / (int32_t)most + 1;
        for (int32_t power = first; power <= last; power += stride)
            add_tick(&t, pow(10, power), pow(10, power), pow(10, power));
        return t;
    }
    const double rough = fmax((a->high - a->low) / (double)most, a->whole ? 1 : 0);
    const double power = pow(10, floor(log10(rough))), ratio = rough / power;
    const double step = power * (ratio > 5 ? 10 : ratio > 2 ? 5 : ratio > 1 ? 2 : 1);
    const double first = ceil(a->low / step);
    while (t.count < MAX_TICKS && (first + (double)t.count) * step <= a->high)
        add_tick(&t, (first + (double)t.count) * step, step, fmax(-a->low, a->high));
    return t;
}

void figure_open(text *out, const char *kind, const char *title)
{
    text_format(out, "<figure class=\"%s\"><h3>%s</h3>\n", kind, title);
}

void figure_key(text *out, size_t colour, text *name)
{
    text_format(out, "<span class=\"key\"><i class=\"c%zu\"></i>", colour % CHART_COLOURS);
    markup_take(out, name);
    text_add(out, "</span>\n");
}

void figure_canvas(text *out, double height, const char *description)
{
    text_format(out, "<svg viewBox=\"0 0 %d %.0f\" role=\"img\" aria-label=\"%s\">\n", CHART_WIDTH,
                height, description);
}

void figure_close(text *out, const char *caption)
{
    text_format(out, "</svg>\n<figcaption>%s</figcaption></figure>\n", caption);
}

/* Capitals and a few other letters are wider than the rest. */
static size_t tenths_of(span character)
{
    const char c = character.text[0];
    if (character.length > 1)
        return 11 * shown_width(character);
    if (strchr("MWmw@%", c) != NULL)
        return 16;
    return c >= 'A' && c <= 'Z' ? 12 : strchr(" ,.:;ijlft-r", c) != NULL ? 6 : 10;
}

void chart_label(text *out, double x, double y, const char *anchor, span words, size_t columns)
{
    /* The room that the ellipsis needs, in tenths of a column. */
    enum { ELLIPSIS = 16 };
    size_t kept = 0, at = 0, tenths = 0;
    while (at < words.length && tenths <= 10 * columns) {
        const size_t size = utf8_length((span){words.text + at, words.length - at});
        const span character = {words.text + at, size > 0 ? size : 1};
        tenths += tenths_of(character);
        at += character.length;
        kept = tenths + ELLIPSIS <= 10 * columns ? at : kept;
    }
    const bool cut = tenths > 10 * columns;
    text_format(out, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    markup_text(out, cut ? (span){words.text, kept} : words);
    if (cut) {
        text_add(out, "&#8230;<title>");
        markup_text(out, words);
        text_add(out, "</title>");
    }
    text_add(out, "</text>\n");
}

static void add_rule(text *out, double x1, double y1, double x2, double y2)
{
    text_format(out, "<path class=\"grid\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", x1, y1, x2, y2);
}

static void draw_x_ticks(text *out, const frame *f)
{
    ticks t = choose_ticks(&f->x, 6);
    const double room = f->x.end - f->x.start;
    for (size_t most = 5; most > 1 && (double)(t.count * (t.widest + 1) * GLYPH) > room; most--)
        t = choose_ticks(&f->x, most);
    for (size_t k = 0; k < t.count; k++) {
        const double x = axis_place(&f->x, t.values[k]);
        const double half = (double)(strlen(t.labels[k]) * GLYPH) / 2;
        add_rule(out, x, f->y.start, x, f->y.end);
        if (x - half >= 0 && x + half <= CHART_WIDTH)
            chart_label(out, x, FRAME_BOTTOM + 17, "middle", span_of(t.labels[k]), TICK_TEXT);
    }
}

void frame_draw(text *out, frame *f, const char *description)
{
    widen(&f->x);
    widen(&f->y);
    const ticks rows = choose_ticks(&f->y, 8);
    f->x.start = (double)(rows.widest * GLYPH + GLYPH);
    f->x.end = CHART_WIDTH - GLYPH;
    f->y.start = FRAME_BOTTOM;
    f->y.end = FRAME_TOP;
    figure_canvas(out, FRAME_HEIGHT, description);
    for (size_t k = 0; k < rows.count; k++) {
        const double y = axis_place(&f->y, rows.values[k]);
        add_rule(out, f->x.start, y, f->x.end, y);
        chart_label(out, f->x.start - 6, y + 4, "end", span_of(rows.labels[k]), TICK_TEXT);
    }
    if (!f->categories)
        draw_x_ticks(out, f);
    text_format(out, "<path class=\"axis\" d=\"M%.1f %dV%dH%.1f\"/>\n", f->x.start, FRAME_TOP,
                FRAME_BOTTOM, f->x.end);
    chart_label(out, 1, 13, "start", f->y_title, CHART_WIDTH / GLYPH);
    chart_label(out, f->x.end, FRAME_HEIGHT - 5, "end", f->x_title, CHART_WIDTH / GLYPH);
}

void frame_dot(text *out, const frame *f, double x, double y, size_t colour)
{
    if (!isnan(x) && !isnan(y))
        text_format(out, "<circle class=\"c%zu\" cx=\"%.1f\" cy=\"%.1f\" r=\"3.5\"/>\n",
                    colour % CHART_COLOURS, axis_place(&f->x, x), axis_place(&f->y, y));
}

void bars_draw(text *out, bar_list *bars, const char *description)
{
    assert(bars->count <= MAX_BARS);
    axis scale = {.high = bars->full, .start = 0, .end = CHART_WIDTH};
    for (size_t k = 0; k < bars->count; k++)
        axis_include(&scale, bars->items[k].value);
    scale.high += scale.high == scale.low;
    const double zero = axis_place(&scale, 0);
    figure_canvas(out, (double)(BAR_ROW * bars->count + 2), description);
    for (size_t k = 0; k < bars->count; k++) {
        const span note = text_span(&bars->items[k].note);
        const size_t columns = CHART_WIDTH / GLYPH, noted = note.length < 20 ? note.length : 20;
        const double top = (double)(BAR_ROW * k), end = axis_place(&scale, bars->items[k].value);
        chart_label(out, 1, top + 14, "start", text_span(&bars->items[k].label), columns - noted);
        chart_label(out, CHART_WIDTH - 1, top + 14, "end", note, 20);
        text_format(out,
                    "<rect class=\"track\" y=\"%.0f\" width=\"%d\" height=\"9\"/>"
                    "<rect class=\"c%zu\" x=\"%.1f\" y=\"%.0f\" width=\"%.1f\" height=\"9\"/>\n",
                    top + 19, CHART_WIDTH, bars->items[k].colour % CHART_COLOURS, fmin(zero, end),
                    top + 19, fabs(end - zero));
        out->failed |= bars->items[k].label.failed || bars->items[k].note.failed;
        text_free(&bars->items[k].label);
        text_free(&bars->items[k].note);
    }
}
