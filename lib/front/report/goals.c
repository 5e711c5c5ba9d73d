/* Goals, and the diversity of their solutions. */
#include "front/report/sections.h"

#include "core/base/number.h"

static void say_goal(text *out, const problem_view *v, const record *goal)
{
    const problem *const p = v->problem;
    const size_t which = count_in(goal, "objective");
    const double lower = number_in(goal, "lower"), upper = number_in(goal, "upper");
    if (which >= 1 && which <= p->objective_count)
        say_text(out, span_of(p->objectives[which - 1].name));
    if (lower == upper)
        text_format(out, " = %s", SHOW(lower));
    else
        text_format(out, " from %s to %s", SHOW(lower), SHOW(upper));
    if (number_in(goal, "tolerance") > 0)
        text_format(out, " within %.3g", number_in(goal, "tolerance"));
}

static void add_goal(const problem_view *v, const record *goal, block_list *s)
{
    text *const out = blocks_add_fact(s, "Goal");
    say_field(out, goal, "id");
    text_add(out, ": ");
    say_goal(out, v, goal);
    say_if_present(out, "; found ", goal, "found");
    say_if_present(out, " of ", goal, "wanted");
    say_if_present(out, "; closest ", goal, "closest");
    if (record_find(goal, "ruled-out").text != NULL)
        text_add(out, record_has(goal, "ruled-out", "gcd")
                          ? "; impossible, given the gcd of the coefficients"
                          : "; impossible, beyond the sum of the coefficients");
    text_add(out, "\n");
}

void section_goals(const problem_view *v, block_list *s)
{
    const size_t most = 16 * v->limits.rows;
    size_t count = 0;
    for (const record *r = NULL; (r = view_next(v, "goal", r)) != NULL;)
        if (count++ < most)
            add_goal(v, r, s);
    if (count > most)
        text_format(blocks_add_fact(s, ""), "and %zu more goals\n", count - most);
}

double histogram_take(span *bins)
{
    const span word = span_take_until(bins, ',');
    int64_t pairs = 0;
    return number_parse_int(word.text, word.length, &pairs) && pairs > 0 ? (double)pairs : 0;
}

void section_diversity(const problem_view *v, block_list *s)
{
    const record *const r = records_last(&v->problem->records, "diversity");
    if (r == NULL)
        return;
    double count = 0, min = 0, mean = 0, median = 0, max = 0;
    record_number(r, "count", &count);
    record_number(r, "min", &min);
    record_number(r, "mean", &mean);
    record_number(r, "median", &median);
    record_number(r, "max", &max);
    text *const out = blocks_add_fact(s, "Diversity");
    if (count < 2) {
        text_add(out, "fewer than two solutions to compare\n");
        return;
    }
    text_format(out, "%s solutions, %s apart: min %s, mean %.1f, median %s, max %s\n", SHOW(count),
                encoding_is_plain(&v->encoding) ? "bits" : "variables", SHOW(min), mean,
                SHOW(median), SHOW(max));
}
