/* The best solution in the user's names, the table of the best, and the rows that they break. */
#include "front/report/sections.h"

#include "core/base/number.h"
#include "core/model/evaluate.h"
#include "front/report/parts.h"

#include <inttypes.h>

enum { SHOWN_ROWS = 5 };

static void add_names(const problem_view *v, bool on, const char *label, block_list *s)
{
    const uint64_t *const x = view_point(v, 0);
    const int32_t n = v->problem->n;
    /* Variables without names show better as bits, or as the choices of groups. */
    const bool listed =
        v->names != NULL || v->limits.page || (!values_fit(v) && v->shape.group_count == 0);
    size_t count = 0, named = 0;
    for (int32_t i = 0; i < n; i++)
        count += bits_get(x, i) == on && encoding_product(&v->encoding, i) == NULL;
    text *const out = blocks_add_fact(s, label);
    text_format(out, "%zu of %d in the best %ssolution", count, n - v->encoding.product_count,
                v->feasible > 0 ? "" : "infeasible ");
    for (int32_t i = 0; listed && i < n && named < v->limits.names; i++) {
        if (bits_get(x, i) == on && encoding_product(&v->encoding, i) == NULL) {
            text_add(out, named++ == 0 ? ": " : ", ");
            say_variable(out, v, (size_t)i);
        }
    }
    if (named > 0 && named < count)
        text_format(out, " and %zu more", count - named);
    text_add(out, "\n");
}

static void add_integers(const problem_view *v, block_list *s)
{
    text *const out = blocks_add_fact(s, "Chosen");
    say_choice(out, v, record_find(view_solution(v, 0), "x"), (span){0}, NULL);
    text_add(out, v->feasible > 0 ? "\n" : ", in the best infeasible solution\n");
}

/* The variables outside the groups that are not 0. */
static void add_ungrouped(const problem_view *v, block_list *s)
{
    const uint64_t *const x = view_point(v, 0);
    text *out = NULL;
    size_t count = 0;
    for (int32_t bit = 0; bit < v->problem->n; bit++) {
        const bool integer = encoding_integer(&v->encoding, bit) != NULL;
        if (!encoding_starts_variable(&v->encoding, bit) || shape_groups_bit(&v->shape, bit) ||
            !(integer || bits_get(x, bit)) || count++ >= v->limits.names)
            continue;
        out = out != NULL
                  ? out
                  : blocks_add_fact(s, v->problem->domain == DOMAIN_SPIN ? "Spin +1" : "Chosen");
        text_add(out, count > 1 ? ", " : "");
        say_variable(out, v, (size_t)bit);
        if (integer)
            text_format(out, " %" PRId64, encoding_value(&v->encoding, bit, x));
    }
    if (count > v->limits.names)
        text_format(out, " and %zu more", count - v->limits.names);
    if (count > 0)
        text_add(out, "\n");
}

static void say_breach(text *out, const problem_view *v, const constraint *c)
{
    const double sum = form_value(&c->row, view_point(v, 0));
    say_text(out, span_of(c->name));
    if (view_has_bases(v)) {
        text_format(out, " is too %s by %.12g\n", sum < c->lower ? "low" : "high",
                    sum < c->lower ? c->lower - sum : sum - c->upper);
        return;
    }
    text_format(out, " is %.12g, but must be %s%s\n", sum,
                c->lower == c->upper ? ""
                : sum < c->lower     ? "at least "
                                     : "at most ",
                SHOW(sum < c->lower ? c->lower : c->upper));
}

static void add_breaches(const problem_view *v, block_list *s)
{
    const problem *const p = v->problem;
    text *out = NULL;
    size_t broken = 0;
    for (size_t k = 0; k < p->constraint_count; k++) {
        if (constraint_holds(&p->constraints[k], view_point(v, 0)))
            continue;
        out = out != NULL ? out : blocks_add_fact(s, "Broken");
        if (broken++ < v->limits.rows)
            say_breach(out, v, &p->constraints[k]);
    }
    if (broken > v->limits.rows)
        text_format(out, "and %zu more\n", broken - v->limits.rows);
}

void section_chosen(const problem_view *v, block_list *s)
{
    if (v->solutions.points.count == 0)
        return;
    const bool spins = v->problem->domain == DOMAIN_SPIN;
    const bool grouped = v->limits.page && v->shape.group_count > 0;
    if (v->feasible == 0 && v->shape.group_count > 0)
        text_add(blocks_add_fact(s, "Closest"), "the solution below, which is not feasible\n");
    section_groups(v, view_point(v, 0), s);
    if (grouped)
        add_ungrouped(v, s);
    else if (v->encoding.integer_count > 0)
        add_integers(v, s);
    else
        add_names(v, true, spins ? "Spin +1" : "Chosen", s);
    if (spins && v->names != NULL && !grouped)
        add_names(v, false, "Spin -1", s);
    add_breaches(v, s);
}

static void say_broken_rows(text *out, const problem *p, const uint64_t *x, bool stated_feasible)
{
    size_t broken = 0;
    for (size_t k = 0; k < p->constraint_count; k++) {
        if (!constraint_holds(&p->constraints[k], x) && broken++ < SHOWN_ROWS) {
            text_add(out, broken == 1 ? "infeasible: breaks " : ", ");
            say_text(out, span_of(p->constraints[k].name));
        }
    }
    if (broken > SHOWN_ROWS)
        text_format(out, " and %zu more", broken - SHOWN_ROWS);
    if (broken == 0 && !stated_feasible)
        text_add(out, "marked infeasible");
}

/* Why a solution is not what was asked for, if it is not. */
static void say_faults(text *out, const problem_view *v, size_t place)
{
    if (record_has(view_solution(v, place), "met", "no"))
        text_add(out, place < v->feasible ? "compromise" : "compromise; ");
    say_broken_rows(out, v->problem, view_point(v, place), place < v->feasible);
}

static void add_row(const problem_view *v, size_t place, text *out)
{
    const record *const r = view_solution(v, place);
    const uint64_t *const x = view_point(v, place);
    const bool spelled = values_fit(v);
    say_field(out, r, record_find(r, "values").text != NULL ? "values" : "value");
    text_add(out, "\t");
    if (spelled) {
        say_values(out, v, x);
        text_add(out, "\t");
    }
    const size_t start = out->length;
    say_faults(out, v, place);
    if (place == 0 && !spelled && view_listed(v) > 1 && out->length == start)
        text_add(out, "as above; the others differ from it:");
    if (place > 0 && (!spelled || v->names != NULL) && parts_apart(v, x, view_point(v, 0)) > 0) {
        text_add(out, out->length > start ? "; " : "");
        say_changes(out, v, x, view_point(v, 0));
    }
    text_add(out, "\n");
}

/* A page compares the solutions in a table of its own, which has no room for these. */
static void say_all_faults(text *out, const problem_view *v)
{
    for (size_t place = 0; place < view_listed(v); place++) {
        text faults = {0};
        say_faults(&faults, v, place);
        if (faults.length > 0)
            text_format(out, "solution %zu: %s\n", place + 1, faults.data);
        out->failed |= faults.failed;
        text_free(&faults);
    }
}

void section_solutions(const problem_view *v, block_list *s)
{
    const size_t count = v->solutions.points.count, shown = view_listed(v);
    if (count == 0 || v->study != NULL)
        return;
    if (v->limits.page && count == 1 && !record_has(view_solution(v, 0), "met", "no"))
        return;
    text *out = blocks_add_fact(s, "Solutions");
    text_format(out, "%zu", count);
    if (v->feasible < count)
        text_format(out, " (%zu infeasible)", count - v->feasible);
    if (shown > 0 && shown < count)
        text_format(out, ", of which the best %zu:", shown);
    text_add(out, "\n");
    if (v->limits.page)
        say_all_faults(out, v);
    if (shown == 0 || v->limits.page)
        return;
    out = blocks_add_table(s, "rl");
    text_add(out, "\n");
    for (size_t place = 0; place < shown; place++)
        add_row(v, place, out);
}
