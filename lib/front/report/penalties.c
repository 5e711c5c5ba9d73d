/* Penalties: their weights, what rho has saved, and what is doubtful about them. */
#include "front/report/sections.h"

enum { NAMED = 5 };

static void say_totals(text *out, const problem_view *v, size_t count)
{
    double slacks = 0, bits = 0, terms = 0;
    for (const record *r = NULL; (r = view_next(v, "penalty", r)) != NULL;) {
        slacks += (double)count_in(r, "slacks");
        bits += (double)count_in(r, "saved-bits");
        terms += (double)count_in(r, "saved-terms");
    }
    text_format(out, "%zu, with %.0f slack bit%s", count, slacks, slacks == 1 ? "" : "s");
    if (bits > 0 || terms > 0)
        text_format(out, "; rho saves %.0f slack bit%s and %.0f quadratic terms", bits,
                    bits == 1 ? "" : "s", terms);
}

static void add_table(const problem_view *v, block_list *s)
{
    static const char *const keys[] = {"constraint", "shape",      "weight",     "rho",
                                       "slacks",     "saved-bits", "saved-terms"};
    text *const out = blocks_add_table(s, "llr");
    text_add(out, "constraint\tshape\tweight\trho\tslack bits\tbits saved\tterms saved\n");
    size_t shown = 0;
    for (const record *r = NULL;
         (r = view_next(v, "penalty", r)) != NULL && shown++ < v->limits.rows;) {
        for (size_t k = 0; k < sizeof keys / sizeof *keys; k++) {
            text_add(out, k > 0 ? "\t" : "");
            say_field(out, r, keys[k]);
        }
        text_add(out, "\n");
    }
}

static void warn(const problem_view *v, const char *key, const char *value, const char *fault,
                 const char *meaning, block_list *s)
{
    text *out = NULL;
    size_t count = 0;

    for (const record *r = NULL; (r = view_next(v, "penalty", r)) != NULL;) {
        if (!record_has(r, key, value) || count++ >= NAMED)
            continue;
        out = out != NULL ? out : blocks_add_warning(s);
        text_add(out, count == 1 ? fault : ", ");
        say_field(out, r, "constraint");
    }
    if (count > NAMED)
        text_format(out, " and %zu more", count - NAMED);
    if (count > 0)
        text_format(out, ": %s\n", meaning);
}

void section_penalties(const problem_view *v, block_list *s)
{
    const size_t count = records_count(&v->problem->records, "penalty");
    if (count == 0)
        return;
    text *const out = blocks_add_fact(s, "Penalties");
    say_totals(out, v, count);
    if (count > v->limits.rows)
        text_format(out, "; the first %zu:", v->limits.rows);
    text_add(out, "\n");
    add_table(v, s);
    warn(v, "enough", "no", "the weight is not proven enough for ",
         "the optimum of the expanded QUBO may be infeasible", s);
    warn(v, "coarse", "yes", "rho leaves too coarse a slack for ",
         "the expanded QUBO also penalises many feasible points", s);
    warn(v, "exact", "no", "the expansion passes 2^53 for ", "the expanded QUBO is rounded", s);
}
