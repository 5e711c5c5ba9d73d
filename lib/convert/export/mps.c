/* Free MPS, with the pairs in QUADOBJ. */
#include "convert/export/writer.h"

#include "convert/import/meaning.h"
#include "core/base/number.h"

#include <math.h>

/* Fields start in the fixed format's columns where the names allow it, so that no reader that
 * guesses between the two formats can cut a line wrongly. */
static void put_entry(text *out, const char *type, span first, span second, const double *value)
{
    text_format(out, " %-2s %-8s  %-*s", type, first.text, value != NULL ? 9 : 0, second.text);
    if (value != NULL)
        put_number(out, *value);
    text_add(out, "\n");
}

static bool is_range(const constraint *c)
{
    return c->lower != c->upper && c->lower > -INFINITY && c->upper < INFINITY;
}

static void put_rows(const export_job *job)
{
    const problem *const p = job->p;
    text_format(job->out, "ROWS\n N  %s\n",
                names_at(&job->rows, (int32_t)p->constraint_count).text);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        text_format(job->out, " %c  %s\n",
                    c->lower == c->upper  ? 'E'
                    : c->upper < INFINITY ? 'L'
                                          : 'G',
                    names_at(&job->rows, (int32_t)k).text);
    }
}

static bool put_columns(const export_job *job, error *err)
{
    const problem *const p = job->p;
    form entries = {0}; /* i is the variable and j the row */
    bool ok = true;
    for (size_t k = 0; k < p->constraint_count; k++)
        for (size_t t = 0; ok && t < p->constraints[k].row.count; t++)
            ok = matrix_add(&entries, p->constraints[k].row.terms[t].i, (int32_t)k,
                            p->constraints[k].row.terms[t].value, err);
    ok = ok && form_sort(&entries, err);
    text_add(job->out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n");
    size_t next_term = 0, next_entry = 0;
    for (int32_t i = 0; ok && i < p->n; i++) {
        const span name = names_at(&job->labels, i);
        const double value = linear_term(&p->objectives[0].function, i, &next_term);
        put_entry(job->out, "", name, names_at(&job->rows, (int32_t)p->constraint_count), &value);
        for (; next_entry < entries.count && entries.terms[next_entry].i == i; next_entry++)
            put_entry(job->out, "", name, names_at(&job->rows, entries.terms[next_entry].j),
                      &entries.terms[next_entry].value);
    }
    text_add(job->out, "    MARKER    'MARKER'                 'INTEND'\n");
    form_free(&entries);
    return ok;
}

static bool put_sides(const export_job *job, error *err)
{
    const problem *const p = job->p;
    double value = -p->objectives[0].function.offset;
    text_add(job->out, "RHS\n");
    if (value != 0)
        put_entry(job->out, "", span_of("RHS"), names_at(&job->rows, (int32_t)p->constraint_count),
                  &value);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        value = finite_limit(c->upper < INFINITY ? c->upper : c->lower);
        put_entry(job->out, "", span_of("RHS"), names_at(&job->rows, (int32_t)k), &value);
    }
    const char *heading = "RANGES\n";
    for (size_t k = 0; k < p->constraint_count; k++) {
        const constraint *const c = &p->constraints[k];
        if (!is_range(c))
            continue;
        if (c->lower > c->upper)
            return FAIL_IN(
                p, NULL, err,
                "mps cannot hold constraint \"%s\", whose lower bound is above its upper; write lp",
                c->name);
        text_add(job->out, heading);
        heading = "";
        value = decimal_sum(c->upper, -c->lower);
        put_entry(job->out, "", span_of("RNG"), names_at(&job->rows, (int32_t)k), &value);
    }
    return true;
}

bool write_mps(export_job *job, error *err)
{
    const objective *const o = &job->p->objectives[0];
    put_aliases(job, "*");
    text_add(job->out, "NAME          ");
    put_title(job);
    text_format(job->out, "\nOBJSENSE\n    %s\n", o->sense == SENSE_MAX ? "MAX" : "MIN");
    put_rows(job);
    if (!put_columns(job, err) || !put_sides(job, err))
        return false;
    text_add(job->out, "BOUNDS\n");
    for (int32_t i = 0; i < job->p->n; i++)
        put_entry(job->out, "BV", span_of("BND"), names_at(&job->labels, i), NULL);
    text_add(job->out, form_count_linear(&o->function) < o->function.count ? "QUADOBJ\n" : "");
    for (size_t k = 0; k < o->function.count; k++) {
        const term *const t = &o->function.terms[k];
        if (t->i != t->j)
            put_entry(job->out, "", names_at(&job->labels, t->i), names_at(&job->labels, t->j),
                      &t->value);
    }
    text_add(job->out, "ENDATA\n");
    return true;
}
