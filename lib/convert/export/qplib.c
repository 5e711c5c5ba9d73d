/* QPLIB, whose entries of Q are halved. */
#include "convert/export/writer.h"

#include <math.h>

static void put_products(const form *quadratic, int32_t row, text *out)
{
    for (size_t k = 0; k < quadratic->count; k++) {
        if (row > 0)
            put_int(out, row);
        put_triple(out, quadratic->terms[k].j + 1, quadratic->terms[k].i + 1,
                   2 * quadratic->terms[k].value);
    }
}

static void put_indexed(text *out, int32_t index, double value)
{
    put_int(out, index + 1);
    put_number(out, finite_limit(value));
    text_add(out, "\n");
}

static void put_objective(const polynomial *f, text *out)
{
    if (f->quadratic.count > 0)
        text_format(out, "%zu # quadratic terms\n", f->quadratic.count);
    put_products(&f->quadratic, 0, out);
    text_format(out, "0 # default linear coefficient\n%zu # others\n", f->linear.count);
    for (size_t k = 0; k < f->linear.count; k++)
        put_indexed(out, f->linear.terms[k].i, f->linear.terms[k].value);
    put_number(out, f->linear.offset);
    text_add(out, " # constant\n");
}

static size_t count_row_products(const user_program *u)
{
    size_t count = 0;
    for (int32_t k = 0; k < u->row_count; k++)
        count += u->rows[k].sum.quadratic.count;
    return count;
}

static void put_rows(const user_program *u, text *out)
{
    if (count_row_products(u) > 0)
        text_format(out, "%zu # quadratic terms of the constraints\n", count_row_products(u));
    size_t count = 0;
    for (int32_t k = 0; k < u->row_count; k++) {
        put_products(&u->rows[k].sum.quadratic, k + 1, out);
        count += u->rows[k].sum.linear.count;
    }
    text_format(out, "%zu # terms of the constraints\n", count);
    for (int32_t k = 0; k < u->row_count; k++) {
        const form *const row = &u->rows[k].sum.linear;
        for (size_t t = 0; t < row->count; t++)
            put_triple(out, k + 1, row->terms[t].i + 1, row->terms[t].value);
    }
}

static void put_limits(const user_program *u, bool upper, text *out)
{
    text_format(out, "0 # default %s bound of a constraint\n%d # others\n",
                upper ? "upper" : "lower", u->row_count);
    for (int32_t k = 0; k < u->row_count; k++)
        put_indexed(out, k, upper ? u->rows[k].upper : u->rows[k].lower);
}

static void put_bounds(const user_program *u, bool upper, text *out)
{
    text_format(out, "0 # default %s bound of a variable\n%d # others\n", upper ? "upper" : "lower",
                u->n);
    for (int32_t i = 0; i < u->n; i++)
        put_indexed(out, i, upper ? u->columns[i].upper : u->columns[i].lower);
}

static char constraint_letter(const user_program *u)
{
    if (u->row_count == 0)
        return u->encoding.integer_count > 0 ? 'B' : 'N';
    return count_row_products(u) > 0 ? 'Q' : 'L';
}

static void put_names(const name_table *labels, size_t count, const char *kind, text *out)
{
    text_format(out, "%zu # names of %s\n", count, kind);
    for (size_t k = 0; k < count; k++)
        text_format(out, "%zu %s\n", k + 1, names_at(labels, (int32_t)k).text);
}

bool write_qplib(export_job *job, error *err)
{
    (void)err;
    const problem *const p = job->p;
    const user_program *const u = &job->program;
    const bool rows = u->row_count > 0, integers = u->encoding.integer_count > 0;
    text *const out = job->out;
    put_title(job);
    text_format(out, "\n%c%c%c\n%s\n%d # variables\n", u->objective.quadratic.count > 0 ? 'Q' : 'L',
                integers ? 'I' : 'B', constraint_letter(u),
                p->objectives[0].sense == SENSE_MAX ? "maximize" : "minimize", u->n);
    if (rows)
        text_format(out, "%d # constraints\n", u->row_count);
    put_objective(&u->objective, out);
    if (rows)
        put_rows(u, out);
    put_number(out, finite_limit(INFINITY));
    text_add(out, " # infinity\n");
    if (rows) {
        put_limits(u, false, out);
        put_limits(u, true, out);
    }
    if (integers) {
        put_bounds(u, false, out);
        put_bounds(u, true, out);
    }
    text_add(out, "0 # default starting value\n0 # others\n");
    text_add(out, rows ? "0 # default dual value of a constraint\n0 # others\n" : "");
    text_add(out, "0 # default dual value of a bound\n0 # others\n");
    put_names(&job->labels, p->variables.count > 0 || integers ? (size_t)u->n : 0, "variables",
              out);
    put_names(&job->rows, (size_t)u->row_count, "constraints", out);
    put_aliases(job, "#");
    return true;
}
