/* Free MPS, with the objective's pairs in QUADOBJ and those of a row in QCMATRIX. */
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

static bool is_range(const program_row *c)
{
    return c->lower != c->upper && c->lower > -INFINITY && c->upper < INFINITY;
}

static void put_rows(const export_job *job)
{
    const user_program *const u = &job->program;
    text_format(job->out, "ROWS\n N  %s\n", names_at(&job->rows, u->row_count).text);
    for (int32_t k = 0; k < u->row_count; k++) {
        const program_row *const c = &u->rows[k];
        text_format(job->out, " %c  %s\n",
                    c->lower == c->upper  ? 'E'
                    : c->upper < INFINITY ? 'L'
                                          : 'G',
                    names_at(&job->rows, k).text);
    }
}

static bool put_columns(const export_job *job, error *err)
{
    const user_program *const u = &job->program;
    form entries = {0}; /* i is the variable and j the row */
    bool ok = true;
    for (int32_t k = 0; k < u->row_count; k++)
        for (size_t t = 0; ok && t < u->rows[k].sum.linear.count; t++)
            ok = matrix_add(&entries, u->rows[k].sum.linear.terms[t].i, k,
                            u->rows[k].sum.linear.terms[t].value, err);
    ok = ok && form_sort(&entries, err);
    text_add(job->out, "COLUMNS\n    MARKER    'MARKER'                 'INTORG'\n");
    size_t next_term = 0, next_entry = 0;
    for (int32_t i = 0; ok && i < u->n; i++) {
        const span name = names_at(&job->labels, i);
        const double value = linear_term(&u->objective.linear, i, &next_term);
        put_entry(job->out, "", name, names_at(&job->rows, u->row_count), &value);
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
    const user_program *const u = &job->program;
    double value = 0;
    text_add(job->out, "RHS\n");
    for (int32_t k = 0; k < u->row_count; k++) {
        const program_row *const c = &u->rows[k];
        value = finite_limit(c->upper < INFINITY ? c->upper : c->lower);
        put_entry(job->out, "", span_of("RHS"), names_at(&job->rows, k), &value);
    }
    const char *heading = "RANGES\n";
    for (int32_t k = 0; k < u->row_count; k++) {
        const program_row *const c = &u->rows[k];
        if (!is_range(c))
            continue;
        if (c->lower > c->upper)
            return FAIL_IN(
                job->p, NULL, err,
                "mps cannot hold constraint \"%s\", whose lower bound is above its upper; write lp",
                c->name);
        text_add(job->out, heading);
        heading = "";
        value = decimal_sum(c->upper, -c->lower);
        put_entry(job->out, "", span_of("RNG"), names_at(&job->rows, k), &value);
    }
    return true;
}

static void put_bounds(const export_job *job)
{
    text_add(job->out, "BOUNDS\n");
    for (int32_t i = 0; i < job->program.n; i++) {
        const program_column *const c = &job->program.columns[i];
        const span name = names_at(&job->labels, i);
        if (column_is_binary(c)) {
            put_entry(job->out, "BV", span_of("BND"), name, NULL);
        } else if (c->lower == c->upper) {
            put_entry(job->out, "FX", span_of("BND"), name, &c->lower);
        } else {
            put_entry(job->out, "LO", span_of("BND"), name, &c->lower);
            put_entry(job->out, "UP", span_of("BND"), name, &c->upper);
        }
    }
}

static void put_pair(const export_job *job, int32_t i, int32_t j, double value)
{
    put_entry(job->out, "", names_at(&job->labels, i), names_at(&job->labels, j), &value);
}

/* QUADOBJ has one triangle of Q in x'Qx / 2, and QCMATRIX all of Q in x'Qx. */
static void put_products(const export_job *job)
{
    const form *f = &job->program.objective.quadratic;
    text_add(job->out, f->count > 0 ? "QUADOBJ\n" : "");
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        put_pair(job, t.i, t.j, t.i == t.j ? 2 * t.value : t.value);
    }
    for (int32_t row = 0; row < job->program.row_count; row++) {
        f = &job->program.rows[row].sum.quadratic;
        if (f->count > 0)
            text_format(job->out, "QCMATRIX   %s\n", names_at(&job->rows, row).text);
        for (size_t k = 0; k < f->count; k++) {
            const term t = f->terms[k];
            put_pair(job, t.i, t.j, t.i == t.j ? t.value : t.value / 2);
            if (t.i != t.j)
                put_pair(job, t.j, t.i, t.value / 2);
        }
    }
}

bool write_mps(export_job *job, error *err)
{
    /* GLPK refuses OBJSENSE, so a minimisation, which is every reader's default, only gets PuLP's
     * comment. */
    const bool most = job->p->objectives[0].sense == SENSE_MAX;
    text_add(job->out, most ? "" : "*SENSE:Minimize\n");
    put_aliases(job, "*");
    text_add(job->out, "NAME          ");
    put_title(job);
    text_add(job->out, most ? "\nOBJSENSE\n    MAX\n" : "\n");
    put_rows(job);
    if (!put_columns(job, err) || !put_sides(job, err))
        return false;
    put_bounds(job);
    put_products(job);
    text_add(job->out, "ENDATA\n");
    return true;
}
