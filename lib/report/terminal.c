#include "report/report.h"

#include "base/number.h"
#include "report/page.h"

#include <math.h>

static void add_title(const problem *p, text *out)
{
    page_text(out, span_of(p->name));
    text_format(out, ": %s, ", p->objectives[0].sense == SENSE_MAX ? "maximise" : "minimise");
    page_count(out, (size_t)p->n, p->domain == DOMAIN_SPIN ? "spin" : "variable");
    text_add(out, ", ");
    page_count(out, p->objectives[0].function.count, "term");
    if (p->constraint_count > 0) {
        text_add(out, ", ");
        page_count(out, p->constraint_count, "constraint");
    }
    text_add(out, "\n");
    if (p->objective_count == 1)
        return;
    page_label(out, "Objectives");
    for (size_t k = 0; k < p->objective_count; k++) {
        page_text(out, span_of(p->objectives[k].name));
        text_add(out, k + 1 < p->objective_count ? ", " : "\n");
    }
}

static void add_answer(const problem *p, const solution_list *list, text *out)
{
    const size_t best = solutions_best(p, list);
    const double value = best < list->points.count ? list->items[best].value : NAN;
    page_label(out, "Best value");
    if (isnan(value))
        text_add(out, list->points.count > 0 ? "none: no solution is feasible\n"
                                             : "none: the stream has no solution\n");
    else
        text_format(out, "%s\n", SHOW(value));

    double bound = NAN;
    const record *const tightest = problem_tightest_bound(p, &bound);
    if (tightest == NULL)
        return;
    page_label(out, "Bound");
    text_format(out, "%s by ", SHOW(bound));
    page_field(out, tightest, "by");
    if (!isnan(value))
        text_format(out, ", gap %.6g", fabs(bound - value));
    if (!isnan(value) && value != 0)
        text_format(out, " (%.3g%%)", 100 * fabs((bound - value) / value));
    text_add(out, "\n");
}

/* Appends every field but the two named, as "key=value". */
static void add_other_fields(const record *r, const char *first, const char *second, text *out)
{
    span rest = record_fields(r), key, value;
    while (record_next_field(&rest, &key, &value)) {
        if (!span_is(key, first) && !span_is(key, second)) {
            text_add(out, " ");
            page_text(out, key);
            text_add(out, "=");
            page_value(out, value);
        }
    }
    text_add(out, "\n");
}

static void add_result(const record *r, text *out)
{
    page_label(out, "Result");
    page_field(out, r, "status");
    text_add(out, " by ");
    page_field(out, r, "by");
    text_add(out, ":");
    add_other_fields(r, "status", "by", out);
}

static void add_steps(const problem *p, text *out)
{
    const char *label = "Steps";
    for (size_t k = 0; k < p->records.count; k++) {
        const record *const r = &p->records.items[k];
        if (record_is(r, "step")) {
            page_label(out, label);
            page_field(out, r, "tool");
            add_other_fields(r, "tool", "version", out);
            label = "";
        }
    }
}

bool report_terminal(const problem *p, size_t top, text *out, error *err)
{
    solution_list list;
    bool ok = solutions_read(p, SOLUTIONS_ALL, &list, err);
    if (ok) {
        text_add(out, out->length > 0 ? "\n" : "");
        add_title(p, out);
        add_answer(p, &list, out);
        for (size_t k = 0; k < p->records.count; k++) {
            const record *const r = &p->records.items[k];
            if (record_is(r, "result"))
                add_result(r, out);
            else if (record_is(r, "goal"))
                page_goal(p, r, out);
        }
        ok = page_solutions(p, &list, top, out, err);
        page_fixings(p, out);
        const record *const diversity = records_last(&p->records, "diversity");
        if (diversity != NULL)
            page_diversity(diversity, out);
        add_steps(p, out);
    }
    solutions_free(&list);
    return ok;
}
