/* How far apart the solutions are, and how firmly the variables are fixed. */
#include "front/html/plots.h"

#include "front/report/sections.h"

#include <math.h>

/* The heat map compares so many solutions, in a square of this side. */
enum { MAPPED = 40, MAP_SIDE = 300, MAP_LEFT = 30, MAP_TOP = 20, SHADES = 10 };
enum { MAX_BINS = 200 };

/* Fewer solutions are plain to see in the table that compares them. */
enum { MANY = 10 };

static void draw_histogram(text *out, const record *r)
{
    const double width = (double)count_in(r, "bin-width"), first = number_in(r, "min") - 0.5;
    if (width == 0 || count_in(r, "count") < 2)
        return;
    double pairs[MAX_BINS];
    size_t count = 0;
    frame f = {.x = AXIS_EMPTY,
               .y = {.high = 1, .whole = true},
               .x_title = span_of("bits apart"),
               .y_title = span_of("pairs of solutions")};
    for (span bins = record_find(r, "histogram"); bins.text != NULL && count < MAX_BINS; count++) {
        pairs[count] = histogram_take(&bins);
        axis_include(&f.y, pairs[count]);
    }
    f.x.whole = true;
    axis_include(&f.x, first);
    axis_include(&f.x, first + width * (double)count);
    figure_open(out, "histogram", "Hamming distances");
    frame_draw(out, &f, "A histogram of the distances between solutions");
    for (size_t k = 0; k < count; k++) {
        const double left = axis_place(&f.x, first + width * (double)k);
        const double right = axis_place(&f.x, first + width * (double)(k + 1));
        const double height = pairs[k] > 0 ? fmax(1, f.y.start - axis_place(&f.y, pairs[k])) : 0;
        text_format(out,
                    "<rect class=\"c0\" x=\"%.1f\" y=\"%.1f\" width=\"%.1f\" height=\"%.1f\">"
                    "<title>%.0f</title></rect>\n",
                    left, f.y.start - height, 0.92 * (right - left), height, pairs[k]);
    }
    figure_close(out, "The number of variables in which two solutions differ, over all pairs.");
}

/* Puts each solution beside the nearest of those that are left, so that clusters show as blocks. */
static void chain_neighbours(const problem_view *v, size_t *places, size_t count)
{
    for (size_t k = 1; k < count; k++) {
        const uint64_t *const last = view_point(v, places[k - 1]);
        size_t nearest = k;
        int32_t least = INT32_MAX;
        for (size_t at = k; at < count; at++) {
            const int32_t distance =
                encoding_distance(&v->encoding, last, view_point(v, places[at]));
            if (distance < least) {
                least = distance;
                nearest = at;
            }
        }
        const size_t kept = places[k];
        places[k] = places[nearest];
        places[nearest] = kept;
    }
}

static void draw_scale(text *out, int32_t farthest)
{
    const int32_t x = MAP_LEFT + MAP_SIDE + 12, step = MAP_SIDE / 2 / SHADES;
    text label = {0};
    text_format(&label, "%d", farthest);
    chart_label(out, x, MAP_TOP + 10, "start", text_span(&label), 7);
    text_free(&label);
    for (int32_t k = 0; k < SHADES; k++)
        text_format(out,
                    "<rect class=\"c0\" x=\"%d\" y=\"%d\" width=\"14\" height=\"%d\" "
                    "opacity=\"%.2f\"/>\n",
                    x, MAP_TOP + 16 + k * step, step, 1 - (double)k / SHADES);
    chart_label(out, x, MAP_TOP + 32 + SHADES * step, "start", span_of("0 bits"), 7);
}

static void draw_heat_map(text *out, const problem_view *v)
{
    const size_t count = v->feasible < MAPPED ? v->feasible : MAPPED;
    size_t places[MAPPED];
    int32_t apart[MAPPED][MAPPED], farthest = 1;
    for (size_t k = 0; k < count; k++)
        places[k] = k * v->feasible / count;
    chain_neighbours(v, places, count);
    for (size_t a = 0; a < count; a++) {
        for (size_t b = 0; b < count; b++) {
            apart[a][b] =
                encoding_distance(&v->encoding, view_point(v, places[a]), view_point(v, places[b]));
            farthest = apart[a][b] > farthest ? apart[a][b] : farthest;
        }
    }
    figure_open(out, "heat-map", "Which solutions are alike");
    figure_canvas(out, MAP_TOP + MAP_SIDE + 4, "A heat map of the distances between solutions");
    text caption = {0};
    text_format(&caption, "%zu of %zu solutions", count, v->feasible);
    chart_label(out, MAP_LEFT, 13, "start", text_span(&caption), MAPPED);
    text_free(&caption);
    text_format(out, "<g class=\"c0 cells\" transform=\"translate(%d %d) scale(%.4f)\">\n",
                MAP_LEFT, MAP_TOP, MAP_SIDE / (double)count);
    /* One path for each shade keeps the page small. */
    for (int32_t shade = 1; shade <= 2 * SHADES; shade++) {
        text_format(out, "<path opacity=\"%.2f\" d=\"M0 0", shade / (2.0 * SHADES));
        for (size_t a = 0; a < count; a++)
            for (size_t b = 0; b < count; b++)
                if (ceil(2.0 * SHADES * apart[a][b] / farthest) == shade)
                    text_format(out, "M%zu %zuh1v1h-1z", b, a);
        text_add(out, "\"/>\n");
    }
    text_add(out, "</g>\n");
    draw_scale(out, farthest);
    figure_close(out, "Each row and column is a solution: the best first, then each beside its "
                      "nearest. Faint blocks are clusters.");
}

void plot_diversity(text *out, const problem_view *v)
{
    const record *const diversity = records_last(&v->problem->records, "diversity");
    draw_histogram(out, diversity);
    if (v->feasible >= 3 && (diversity != NULL || (v->study == NULL && v->feasible >= MANY)))
        draw_heat_map(out, v);
}

static void draw_margins(text *out, const problem_view *v, const record_selection *least,
                         size_t colour)
{
    bar_list bars = {.count = least->count};
    for (size_t k = 0; k < least->count; k++) {
        bars.items[k].value = least->numbers[k];
        bars.items[k].colour = colour;
        say_assignment(&bars.items[k].label, v, least->records[k]);
        say_number(&bars.items[k].note, least->numbers[k]);
    }
    bars_draw(out, &bars, "A bar for each variable");
}

void plot_margins(text *out, const problem_view *v)
{
    enum { SHOWN = 10 };
    const record_selection fixed = view_select(v, "fix", "margin", SELECT_LEAST, SHOWN);
    const record_selection near = view_select(v, "near", "shortfall", SELECT_LEAST, SHOWN);
    if (fixed.count > 0) {
        figure_open(out, "margins", "Narrowest fixing margins");
        draw_margins(out, v, &fixed, 0);
        figure_close(out,
                     "A fixing holds while its variable's terms move by less than this in all.");
    }
    if (near.count > 0) {
        figure_open(out, "shortfalls", "Closest to being fixed");
        draw_margins(out, v, &near, 1);
        figure_close(out, "How far the linear term must move for dominance to fix the variable.");
    }
}
