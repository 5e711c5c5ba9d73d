/* The response surface of a study, its largest effects, and its predictions. */
#include "front/report/sections.h"

#include "study/design/scenario.h"

#include <math.h>

/* The rows with all coefficients high and all low enclose every optimum in the box, unless a
 * variable can be negative. */
static void add_bracket(const problem_view *v, block_list *s)
{
    for (int32_t k = 0; k < v->encoding.integer_count; k++)
        if (v->encoding.integers[k].base < 0)
            return;
    const size_t all_low = count_in(v->study, "rows") / 2 + 1;
    double high = NAN, low = NAN;
    for (const record *r = NULL; (r = view_next(v, "outcome", r)) != NULL;) {
        if (record_has(r, "proven", "yes") && count_in(r, "row") == 1)
            high = number_in(r, "value");
        if (record_has(r, "proven", "yes") && count_in(r, "row") == all_low)
            low = number_in(r, "value");
    }
    if (design_of(v->study) == DESIGN_ORTHOGONAL && low <= high)
        text_format(blocks_add_fact(s, "Optimum"), "from %.12g to %.12g anywhere in the box\n", low,
                    high);
}

static void add_effects(const problem_view *v, block_list *s)
{
    static const char *const keys[] = {"low", "high", "coefficient"};
    const record_selection largest =
        view_select(v, "effect", "coefficient", SELECT_LARGEST_ABSOLUTE, v->limits.rows);
    if (largest.count == 0)
        return;
    text_format(blocks_add_fact(s, "Effects"),
                "%s%zu: how far the optimum moves as a term goes from its centre to its high end\n",
                largest.count < largest.total ? "the largest of " : "", largest.total);
    text *const out = blocks_add_table(s, "lr");
    text_add(out, "term\tlow\thigh\teffect\n");
    for (size_t k = 0; k < largest.count; k++) {
        say_term(out, v, largest.records[k]);
        for (size_t at = 0; at < sizeof keys / sizeof *keys; at++) {
            text_add(out, "\t");
            say_number(out, number_in(largest.records[k], keys[at]));
        }
        text_add(out, "\n");
    }
}

void section_surface(const problem_view *v, block_list *s)
{
    const record *const surface = records_last(&v->problem->records, "surface");
    if (view_next(v, "robust", NULL) == NULL)
        return;
    add_bracket(v, s);
    text *const out = blocks_add_fact(s, "Surface");
    if (surface == NULL) {
        text_add(out, "none: these scenarios do not determine the effects\n");
        return;
    }
    text_add(out, "constant ");
    say_number(out, number_in(surface, "constant"));
    text_format(out, ", standard error %.3g", number_in(surface, "stderr"));
    if (!isnan(number_in(surface, "r2")))
        text_format(out, ", R squared %.4f", number_in(surface, "r2"));
    text_add(out, "\n");
    add_effects(v, s);
}

static void say_coverage(text *out, const problem_view *v, const char *side)
{
    const double sign = v->problem->objectives[0].sense;
    size_t solved = 0, covered = 0;
    double estimate = 0, simple = 0;
    for (const record *r = NULL; (r = view_next(v, "prediction", r)) != NULL;) {
        const double actual = number_in(r, "actual");
        if (isnan(actual))
            continue;
        solved++;
        covered += sign * (number_in(r, side) - actual) >= 0;
        estimate += sign * (number_in(r, side) - actual);
        simple += sign * (number_in(r, "simple") - actual);
    }
    if (solved > 0)
        text_format(out,
                    "it covers %zu of the %zu that are solved, with a mean margin of %.4g; the "
                    "simple bound's is %.4g\n",
                    covered, solved, estimate / (double)solved, simple / (double)solved);
}

void section_predictions(const problem_view *v, block_list *s)
{
    const size_t count = records_count(&v->problem->records, "prediction");
    if (count == 0)
        return;
    const char *const side = v->problem->objectives[0].sense == SENSE_MAX ? "upper" : "lower";
    const char *const keys[] = {"estimate", side, "simple", "fixed", "actual"};
    text *out = blocks_add_fact(s, "Predicted");
    say_count(out, count, "model");
    text_format(out, "; the %s estimate allows three standard errors, and is not a bound\n", side);
    say_coverage(out, v, side);
    out = blocks_add_table(s, "lrrrrrl");
    text_format(out, "model\testimate\t%s\tsimple bound\tafter fixing\tactual\t\n", side);
    size_t shown = 0, outside = 0;
    for (const record *r = NULL; (r = view_next(v, "prediction", r)) != NULL;) {
        outside += record_has(r, "inside", "no");
        if (shown++ >= v->limits.rows)
            continue;
        say_field(out, r, "model");
        say_if_present(out, ": ", r, "name");
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
            text_add(out, "\t");
            say_number(out, number_in(r, keys[k]));
        }
        text_add(out, record_has(r, "inside", "no") ? "\toutside the box\n" : "\t\n");
    }
    if (outside > 0)
        text_format(blocks_add_warning(s),
                    "%zu %s outside the box, where the surface says little\n", outside,
                    outside == 1 ? "model lies" : "models lie");
}
