/* The figures of a study: shares, frequencies, effects, regrets, and the surface against the truth.
 */
#include "front/html/plots.h"

#include <math.h>

enum { SHOWN = 10, MAX_DOTS = 1000 };

static void draw_shares(text *out, const problem_view *v)
{
    const record *const first = view_next(v, "robust", NULL);
    if (first == NULL)
        return;
    bar_list bars = {.full = 1};
    for (const record *r = first; r != NULL && bars.count < SHOWN; r = view_next(v, "robust", r)) {
        const size_t k = bars.count++;
        bars.items[k].value = number_in(r, "share");
        bars.items[k].colour = k == 0 ? 2 : 0;
        text_format(&bars.items[k].label, k == 0 ? "%zu: the decision" : "%zu: ", k + 1);
        if (k > 0)
            say_choice(&bars.items[k].label, v, record_find(r, "x"), record_find(first, "x"), "1");
        say_percentage(&bars.items[k].note, bars.items[k].value);
    }
    figure_open(out, "shares", "Where each choice is best");
    bars_draw(out, &bars, "The share of the scenarios for each choice");
    figure_close(out,
                 "Share of the scenarios. Ties count for each choice, so the shares can add up "
                 "to more than 100%.");
}

/* Keeps the variables whose share is nearest to a half, and lists them by share. */
static void draw_frequencies(text *out, const problem_view *v)
{
    const record *open[SHOWN + 1];
    size_t count = 0;
    for (const record *r = NULL; (r = view_next(v, "frequency", r)) != NULL;) {
        const double certainty = fabs(number_in(r, "share") - 0.5);
        if (certainty >= 0.5)
            continue;
        size_t at = count;
        for (; at > 0 && fabs(number_in(open[at - 1], "share") - 0.5) > certainty; at--)
            open[at] = open[at - 1];
        open[at] = r;
        count += count < SHOWN;
    }
    if (count == 0)
        return;
    bar_list bars = {.count = count, .full = 1};
    for (size_t k = 0; k < count; k++) {
        const double share = number_in(open[k], "share");
        size_t place = 0;
        for (size_t other = 0; other < count; other++)
            place += other < k ? number_in(open[other], "share") >= share
                               : number_in(open[other], "share") > share;
        bars.items[place].value = share;
        say_variable(&bars.items[place].label, v, count_in(open[k], "index"));
        say_percentage(&bars.items[place].note, share);
    }
    figure_open(out, "frequencies", "Variables that depend on the scenario");
    bars_draw(out, &bars, "How often each variable is on");
    figure_close(out, v->problem->domain == DOMAIN_SPIN
                          ? "Share of the scenarios whose solution has the spin at +1."
                          : "Share of the scenarios whose solution has the variable on.");
}

static void draw_effects(text *out, const problem_view *v)
{
    const record_selection largest =
        view_select(v, "effect", "coefficient", SELECT_LARGEST_ABSOLUTE, SHOWN);
    if (largest.count == 0)
        return;
    bar_list bars = {.count = largest.count};
    for (size_t k = 0; k < largest.count; k++) {
        bars.items[k].value = largest.numbers[k];
        bars.items[k].colour = largest.numbers[k] < 0;
        say_term(&bars.items[k].label, v, largest.records[k]);
        text_format(&bars.items[k].note, "%.4g", largest.numbers[k]);
    }
    figure_open(out, "effects", "Largest effects");
    bars_draw(out, &bars, "The effect of each term on the optimum");
    figure_close(out,
                 "How far the optimum moves as a term goes from the centre of its range to its "
                 "high end.");
}

static void draw_regrets(text *out, const problem_view *v)
{
    const record_selection least = view_select(v, "regret", "value", SELECT_LEAST, SHOWN);
    if (least.count < 2)
        return;
    bar_list bars = {.count = least.count};
    for (size_t k = 0; k < least.count; k++) {
        const record *const r = least.records[k];
        bars.items[k].value = least.numbers[k];
        bars.items[k].colour = k == 0 ? 2 : 0;
        text_format(&bars.items[k].label, "%zu: ", k + 1);
        say_choice(&bars.items[k].label, v, record_find(r, "x"),
                   k > 0 ? record_find(least.records[0], "x") : (span){0}, "1");
        text_add(&bars.items[k].note, record_has(r, "exact", "yes") ? "" : "at least ");
        say_number(&bars.items[k].note, least.numbers[k]);
    }
    figure_open(out, "regrets", "Greatest regret");
    bars_draw(out, &bars, "The greatest regret of each choice");
    figure_close(out, "The most that a choice can lose to the optimum, anywhere in the box.");
}

typedef struct {
    const char *kind, *actual, *estimate, *name;
} pairing;

/* Includes the points in the frame's axes or, once it is drawn, draws them. Returns their number.
 */
static size_t visit_pairs(text *out, frame *f, const problem_view *v, const pairing *p,
                          size_t colour)
{
    const size_t stride = records_count(&v->problem->records, p->kind) / (MAX_DOTS + 1) + 1;
    size_t count = 0;
    for (const record *r = NULL; (r = view_next(v, p->kind, r)) != NULL;) {
        const double actual = number_in(r, p->actual), estimate = number_in(r, p->estimate);
        /* Every k-th row of an orthogonal design would be a biased sample. */
        if (isnan(actual) || isnan(estimate) || (count++ > 0 && mix64(count) % stride != 0))
            continue;
        if (out != NULL) {
            frame_dot(out, f, actual, estimate, colour);
        } else {
            axis_include(&f->x, actual);
            axis_include(&f->x, estimate);
        }
    }
    return count;
}

static void draw_agreement(text *out, const problem_view *v)
{
    static const pairing sets[] = {{"outcome", "value", "fitted", "scenarios"},
                                   {"prediction", "actual", "estimate", "new models"}};
    frame f = {.x = AXIS_EMPTY,
               .x_title = span_of("actual optimum"),
               .y_title = span_of("predicted optimum")};
    const size_t counts[] = {visit_pairs(NULL, &f, v, &sets[0], 0),
                             visit_pairs(NULL, &f, v, &sets[1], 1)};
    if (counts[0] + counts[1] == 0)
        return;
    f.y = f.x;
    figure_open(out, "agreement", "Predicted against actual");
    for (size_t k = 0; k < 2; k++) {
        text name = {0};
        if (counts[k] == 0)
            continue;
        text_format(&name, "%s%zu %s", counts[k] > MAX_DOTS ? "a sample of " : "", counts[k],
                    sets[k].name);
        figure_key(out, k, &name);
    }
    frame_draw(out, &f, "The surface's estimate against the solved optimum");
    text_format(out, "<path class=\"axis dashed\" d=\"M%.1f %.1fL%.1f %.1f\"/>\n", f.x.start,
                f.y.start, f.x.end, f.y.end);
    for (size_t k = 0; k < 2; k++)
        visit_pairs(out, &f, v, &sets[k], k);
    figure_close(out, "The surface is exact for a point on the dashed line.");
}

void plot_study(text *out, const problem_view *v)
{
    draw_shares(out, v);
    draw_frequencies(out, v);
    draw_effects(out, v);
    draw_agreement(out, v);
    draw_regrets(out, v);
}
