/* Goals, and the diversity of their solutions. */
#include "report/page.h"

#include "base/number.h"

#include <math.h>

enum { BAR_WIDTH = 40 };

/* Appends the prefix and the field, if the record has it. */
static void add_if_present(text *out, const char *prefix, const record *r, const char *key)
{
    if (record_find(r, key).text == NULL)
        return;
    text_add(out, prefix);
    page_field(out, r, key);
}

void page_goal(const problem *p, const record *goal, text *out)
{
    int64_t which = 0;
    double lower = 0, upper = 0, tolerance = 0;
    record_int(goal, "objective", &which);
    record_number(goal, "lower", &lower);
    record_number(goal, "upper", &upper);
    record_number(goal, "tolerance", &tolerance);
    page_label(out, "Goal");
    page_field(out, goal, "id");
    text_add(out, ": ");
    if (which >= 1 && which <= (int64_t)p->objective_count)
        page_text(out, span_of(p->objectives[which - 1].name));
    if (lower == upper)
        text_format(out, " = %s", SHOW(lower));
    else
        text_format(out, " from %s to %s", SHOW(lower), SHOW(upper));
    if (tolerance > 0)
        text_format(out, " within %.3g", tolerance);
    add_if_present(out, "; found ", goal, "found");
    add_if_present(out, " of ", goal, "wanted");
    add_if_present(out, "; closest ", goal, "closest");
    if (record_find(goal, "ruled-out").text != NULL)
        text_add(out, record_has(goal, "ruled-out", "gcd")
                          ? "; impossible, given the gcd of the coefficients"
                          : "; impossible, beyond the sum of the coefficients");
    text_add(out, "\n");
}

static double take_bin(span *bins)
{
    const span word = span_take_until(bins, ',');
    int64_t pairs = 0;
    return number_parse_int(word.text, word.length, &pairs) && pairs > 0 ? (double)pairs : 0;
}

static void add_histogram(const record *r, double first, text *out)
{
    int64_t width = 0;
    if (!record_int(r, "bin-width", &width))
        return;
    double tallest = 1;
    for (span bins = record_find(r, "histogram"); bins.text != NULL;)
        tallest = fmax(tallest, take_bin(&bins));
    for (span bins = record_find(r, "histogram"); bins.text != NULL; first += (double)width) {
        const double pairs = take_bin(&bins);
        page_label(out, "");
        if (width > 1)
            text_format(out, "%5.0f to %5.0f ", first, first + (double)width - 1);
        else
            text_format(out, "%5.0f ", first);
        const int32_t bar = (int32_t)ceil(BAR_WIDTH * pairs / tallest);
        for (int32_t k = 0; k < bar; k++)
            text_add(out, "#");
        text_format(out, "%s%.0f\n", bar > 0 ? " " : "", pairs);
    }
}

void page_diversity(const record *r, text *out)
{
    double count = 0, min = 0, mean = 0, median = 0, max = 0;
    record_number(r, "count", &count);
    record_number(r, "min", &min);
    record_number(r, "mean", &mean);
    record_number(r, "median", &median);
    record_number(r, "max", &max);
    page_label(out, "Diversity");
    if (count < 2) {
        text_add(out, "fewer than two solutions to compare\n");
        return;
    }
    text_format(out, "%s solutions, bits apart: min %s, mean %.1f, median %s, max %s\n",
                SHOW(count), SHOW(min), mean, SHOW(median), SHOW(max));
    add_histogram(r, min, out);
}
