/* The best solution in the user's names, the table of the best, and the rows that they break. */
#include "front/report/sections.h"

#include "core/base/number.h"
#include "core/model/evaluate.h"

enum { SHOWN_ROWS = 5 };

static void add_names(const problem_view *v, bool on, const char *label, block_list *s)
{
    const uint64_t *const x = view_point(v, 0);
    const int32_t n = v->problem->n;
    size_t count = 0, named = 0;
    for (int32_t i = 0; i < n; i++)
        count += bits_get(x, i) == on && encoding_product(&v->encoding, i) == NULL;
    text *const out = blocks_add_fact(s, label);
    text_format(out, "%zu of %d in the best %ssolution", count, n - v->encoding.product_count,
                v->feasible > 0 ? "" : "infeasible ");
    for (int32_t i = 0; v->names != NULL && i < n && named < v->limits.names; i++) {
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

/* The bases of the integers have moved into the rows' limits. */
static bool has_shifted_rows(const bit_encoding *e)
{
    for (int32_t k = 0; k < e->integer_count; k++)
        if (e->integers[k].base != 0)
            return true;
    return false;
}

static void say_breach(text *out, const problem_view *v, const constraint *c)
{
    const double sum = form_value(&c->row, view_point(v, 0));
    say_text(out, span_of(c->name));
    if (has_shifted_rows(&v->encoding)) {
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
    if (v->encoding.integer_count > 0)
        add_integers(v, s);
    else
        add_names(v, true, spins ? "Spin +1" : "Chosen", s);
    if (spins && v->names != NULL)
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

static void add_row(const problem_view *v, size_t place, text *out)
{
    const problem *const p = v->problem;
    const record *const r = view_solution(v, place);
    const uint64_t *const x = view_point(v, place);
    say_field(out, r, record_find(r, "values").text != NULL ? "values" : "value");
    text_add(out, "\t");
    say_values(out, v, x);
    text_add(out, "\t");
    if (record_has(r, "met", "no"))
        text_add(out, place < v->feasible ? "compromise" : "compromise; ");
    say_broken_rows(out, p, x, place < v->feasible);
    text_add(out, "\n");
}

void section_solutions(const problem_view *v, block_list *s)
{
    const size_t count = v->solutions.points.count;
    const size_t shown = v->limits.top < count ? v->limits.top : count;
    if (count == 0)
        return;
    text *out = blocks_add_fact(s, "Solutions");
    text_format(out, "%zu", count);
    if (v->feasible < count)
        text_format(out, " (%zu infeasible)", count - v->feasible);
    if (shown > 0 && shown < count)
        text_format(out, ", of which the best %zu:", shown);
    text_add(out, "\n");
    if (shown == 0)
        return;
    out = blocks_add_table(s, "rml");
    text_add(out, "\n");
    for (size_t place = 0; place < shown; place++)
        add_row(v, place, out);
}
