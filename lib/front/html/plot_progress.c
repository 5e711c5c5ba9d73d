/* The best value and the bound, over time if the traces have it and otherwise over work. */
#include "front/html/plots.h"

#include "core/base/memory.h"

#include <math.h>

/* An axis that spans more than this factor is logarithmic. */
enum { WIDE_SPAN = 100 };

typedef struct {
    const curve *curves;
    size_t count;
    bool timed;
    const char *unit;
} curve_set;

static bool belongs(const curve_set *set, size_t k)
{
    return set->timed || strcmp(set->curves[k].unit, set->unit) == 0;
}

static double moment(const curve_set *set, const curve_point *r)
{
    return set->timed ? r->seconds : r->work;
}

static frame measure(const curve_set *set)
{
    frame f = {.x = AXIS_EMPTY, .y = AXIS_EMPTY, .y_title = span_of("objective")};
    f.x_title = span_of(set->timed ? "seconds" : set->unit);
    axis positive = AXIS_EMPTY;
    for (size_t k = 0; k < set->count; k++) {
        for (size_t at = 0; belongs(set, k) && at < set->curves[k].count; at++) {
            const curve_point *const r = &set->curves[k].points[at];
            axis_include(&f.x, moment(set, r));
            axis_include(&positive, moment(set, r) > 1e-9 ? moment(set, r) : NAN);
            axis_include(&f.y, r->value);
            axis_include(&f.y, r->bound);
        }
    }
    if (positive.high > WIDE_SPAN * positive.low) {
        f.x = positive;
        f.x.logarithmic = true;
    } else {
        axis_include(&f.x, 0);
        f.x.whole = !set->timed;
    }
    return f;
}

static void draw_steps(text *out, const frame *f, const curve_set *set, size_t k, bool bound)
{
    const curve *const c = &set->curves[k];
    bool started = false;
    for (size_t at = 0; at < c->count; at++) {
        const double y = bound ? c->points[at].bound : c->points[at].value;
        if (isnan(y))
            continue;
        if (!started)
            text_format(out, "<path class=\"%s c%zu\" d=\"", bound ? "line dashed" : "line", k);
        text_format(out, started ? "H%.1fV%.1f" : "M%.1f %.1f",
                    axis_place(&f->x, moment(set, &c->points[at])), axis_place(&f->y, y));
        started = true;
    }
    text_add(out, started ? "\"/>\n" : "");
    const curve_point *const mark = bound ? &c->points[c->count - 1] : &c->reached;
    frame_dot(out, f, moment(set, mark), bound ? mark->bound : mark->value, k);
}

static void draw_set(text *out, const curve_set *set, text *names)
{
    frame f = measure(set);
    if (f.y.low > f.y.high)
        return;
    figure_open(out, "progress", "Progress");
    bool bounded = false;
    for (size_t k = 0; k < set->count; k++) {
        if (belongs(set, k)) {
            figure_key(out, k, &names[k]);
            bounded |= !isnan(set->curves[k].points[set->curves[k].count - 1].bound);
        }
    }
    frame_draw(out, &f, "The best value and the bound as the work goes on");
    for (size_t k = 0; k < set->count; k++) {
        if (belongs(set, k)) {
            draw_steps(out, &f, set, k, true);
            draw_steps(out, &f, set, k, false);
        }
    }
    figure_close(out, bounded ? "Solid: the best value so far. Dashed: the proven bound."
                              : "The best value so far, with a dot where it last improved.");
}

void plot_curves(text *out, const curve *curves, text *names, size_t count)
{
    curve_set set = {.curves = curves, .count = count, .timed = true};
    for (size_t k = 0; k < count; k++)
        set.timed &= curves[k].timed;
    /* Moves and nodes do not share an axis, so each unit has its own figure. */
    for (size_t k = 0; k < count; k++) {
        set.unit = curves[k].unit;
        size_t first = 0;
        while (!belongs(&set, first))
            first++;
        if (first == k)
            draw_set(out, &set, names);
    }
    for (size_t k = 0; k < count; k++)
        text_free(&names[k]);
}

void plot_progress(text *out, const problem_view *v)
{
    curve curves[CHART_COLOURS];
    text names[CHART_COLOURS] = {0};
    size_t count = 0, position = 0;
    while (count < COUNT_OF(curves) && curve_next(v->problem, &position, &curves[count]))
        count++;
    for (size_t k = 0; k < count; k++) {
        if (count > 1)
            text_format(&names[k], "run %zu: ", k + 1);
        text_add(&names[k], curves[k].by);
    }
    plot_curves(out, curves, names, count);
}
