/* Figures in inline SVG: a frame with two axes, or a list of labelled bars. All are CHART_WIDTH
 * units wide, which a phone shows at nearly full size. */
#ifndef HTML_CHART_H
#define HTML_CHART_H

#include "core/base/text.h"

enum { CHART_WIDTH = 400, CHART_COLOURS = 8 };

typedef struct {
    double low, high;  /* of the data; start with AXIS_EMPTY */
    bool logarithmic;  /* then values below `low` are drawn there */
    bool whole;        /* ticks stand at whole numbers only */
    double start, end; /* where the two ends are drawn; set by the frame */
} axis;

#define AXIS_EMPTY ((axis){.low = __builtin_inf(), .high = -__builtin_inf()})

/* Numbers that are not finite are passed over. */
void axis_include(axis *a, double value);
double axis_place(const axis *a, double value);

/* A figure has a title, a drawing and a caption. `kind` is its class, and all three are markup. */
void figure_open(text *out, const char *kind, const char *title);
void figure_canvas(text *out, double height, const char *description);
void figure_close(text *out, const char *caption);

/* An entry of the legend, between the title and the canvas. It empties the name. */
void figure_key(text *out, size_t colour, text *name);

/* Plain text at a place, cut to `columns`. The anchor is start, middle or end. */
void chart_label(text *out, double x, double y, const char *anchor, span words, size_t columns);

typedef struct {
    axis x, y;
    span x_title, y_title; /* plain text */
    bool categories;       /* x has no ticks; the caller labels it */
} frame;

/* Draws the canvas, the grid and the titles, and places the axes. */
void frame_draw(text *out, frame *f, const char *description);

/* Nothing is drawn for a coordinate that is NaN. */
void frame_dot(text *out, const frame *f, double x, double y, size_t colour);

enum { MAX_BARS = 16 };

/* Starts zeroed. */
typedef struct {
    struct {
        text label, note;
        double value;
        size_t colour;
    } items[MAX_BARS];
    size_t count;
    double full; /* the least value that fills the width */
} bar_list;

/* Draws the canvas and the bars, and frees their texts. */
void bars_draw(text *out, bar_list *bars, const char *description);

#endif
