/* QPLIB, whose entries of Q are halved. */
#include "convert/export/writer.h"

#include <math.h>

static void put_objective(const form *f, text *out)
{
    const size_t linear = form_count_linear(f);
    if (linear < f->count)
        text_format(out, "%zu # quadratic terms\n", f->count - linear);
    for (size_t k = 0; k < f->count; k++)
        if (f->terms[k].i != f->terms[k].j)
            put_triple(out, f->terms[k].j + 1, f->terms[k].i + 1, 2 * f->terms[k].value);
    text_format(out, "0 # default linear coefficient\n%zu # others\n", linear);
    for (size_t k = 0; k < f->count; k++) {
        if (f->terms[k].i != f->terms[k].j)
            continue;
        put_int(out, f->terms[k].i + 1);
        put_number(out, f->terms[k].value);
        text_add(out, "\n");
    }
    put_number(out, f->offset);
    text_add(out, " # constant\n");
}

static void put_rows(const problem *p, text *out)
{
    size_t count = 0;
    for (size_t k = 0; k < p->constraint_count; k++)
        count += p->constraints[k].row.count;
    text_format(out, "%zu # terms of the constraints\n", count);
    for (size_t k = 0; k < p->constraint_count; k++) {
        const form *const row = &p->constraints[k].row;
        for (size_t t = 0; t < row->count; t++)
            put_triple(out, (int32_t)k + 1, row->terms[t].i + 1, row->terms[t].value);
    }
}

static void put_limits(const problem *p, bool upper, text *out)
{
    text_format(out, "0 # default %s bound of a constraint\n%zu # others\n",
                upper ? "upper" : "lower", p->constraint_count);
    for (size_t k = 0; k < p->constraint_count; k++) {
        put_int(out, (int64_t)k + 1);
        put_number(out, finite_limit(upper ? p->constraints[k].upper : p->constraints[k].lower));
        text_add(out, "\n");
    }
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
    const objective *const o = &p->objectives[0];
    const bool rows = p->constraint_count > 0;
    text *const out = job->out;
    put_title(job);
    text_format(out, "\n%cB%c\n%s\n%d # variables\n",
                form_count_linear(&o->function) < o->function.count ? 'Q' : 'L', rows ? 'L' : 'N',
                o->sense == SENSE_MAX ? "maximize" : "minimize", p->n);
    if (rows)
        text_format(out, "%zu # constraints\n", p->constraint_count);
    put_objective(&o->function, out);
    if (rows)
        put_rows(p, out);
    put_number(out, finite_limit(INFINITY));
    text_add(out, " # infinity\n");
    if (rows) {
        put_limits(p, false, out);
        put_limits(p, true, out);
    }
    text_add(out, "0 # default starting value\n0 # others\n");
    text_add(out, rows ? "0 # default dual value of a constraint\n0 # others\n" : "");
    text_add(out, "0 # default dual value of a bound\n0 # others\n");
    put_names(&job->labels, p->variables.count > 0 ? (size_t)p->n : 0, "variables", out);
    put_names(&job->rows, p->constraint_count, "constraints", out);
    put_aliases(job, "#");
    return true;
}
