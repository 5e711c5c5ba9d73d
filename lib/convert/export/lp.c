/* The LP format, in the part of it that every reader takes. */
#include "convert/export/writer.h"

#include "convert/import/labels.h"

#include <math.h>

enum { LINE_WIDTH = 80 };

typedef struct {
    export_job *job;
    size_t line_start;
} lp_writer;

/* Starts an indented line if the present one is full, or in any case. */
static void wrap(lp_writer *w, bool always)
{
    text *const out = w->job->out;
    if (always || out->length - w->line_start > LINE_WIDTH) {
        text_add(out, "\n ");
        w->line_start = out->length;
    }
}

static void put_signed(lp_writer *w, double value)
{
    wrap(w, false);
    put_word(w->job->out, span_of(value < 0 ? "-" : "+"));
    put_number(w->job->out, fabs(value));
}

static void put_term(lp_writer *w, int32_t i, int32_t j, double value)
{
    put_signed(w, value);
    put_word(w->job->out, names_at(&w->job->labels, i));
    if (i != j) {
        put_word(w->job->out, span_of("*"));
        put_word(w->job->out, names_at(&w->job->labels, j));
    }
}

static void put_label(lp_writer *w, int32_t row)
{
    wrap(w, true);
    text_add_span(w->job->out, names_at(&w->job->rows, row));
    text_add(w->job->out, ":");
}

/* Every variable has a linear term, so that readers number them as we do. */
static void put_objective(lp_writer *w)
{
    const problem *const p = w->job->p;
    const form *const f = &p->objectives[0].function;
    text *const out = w->job->out;
    text_add(out, p->objectives[0].sense == SENSE_MAX ? "Maximize" : "Minimize");
    put_label(w, (int32_t)p->constraint_count);
    size_t k = 0;
    for (int32_t i = 0; i < p->n; i++)
        put_term(w, i, i, linear_term(f, i, &k));
    if (form_count_linear(f) < f->count) {
        text_add(out, " + [");
        for (k = 0; k < f->count; k++)
            if (f->terms[k].i != f->terms[k].j)
                put_term(w, f->terms[k].i, f->terms[k].j, 2 * f->terms[k].value);
        text_add(out, " ] / 2");
    }
    if (f->offset != 0)
        put_signed(w, f->offset);
}

static void put_row(lp_writer *w, int32_t label, const form *row, const char *relation,
                    double limit)
{
    put_label(w, label);
    for (size_t k = 0; k < row->count; k++)
        put_term(w, row->terms[k].i, row->terms[k].i, row->terms[k].value);
    if (row->count == 0 && w->job->p->n > 0)
        put_term(w, 0, 0, 0);
    put_word(w->job->out, span_of(relation));
    put_number(w->job->out, finite_limit(limit));
}

/* The readers have no syntax for a range in common, so it becomes two rows. */
static bool put_constraint(lp_writer *w, int32_t k, bool *split, error *err)
{
    const constraint *const c = &w->job->p->constraints[k];
    const bool below = c->lower > -INFINITY, above = c->upper < INFINITY;
    if (c->lower == c->upper || !below || !above) {
        put_row(w, k, &c->row,
                c->lower == c->upper ? "="
                : above              ? "<="
                                     : ">=",
                above ? c->upper : c->lower);
        return true;
    }
    text name = {0};
    text_format(&name, "%s_upper", names_at(&w->job->rows, k).text);
    const bool ok = text_check(&name, err) && labels_add(&w->job->rows, text_span(&name), err);
    if (ok) {
        put_row(w, k, &c->row, ">=", c->lower);
        put_row(w, w->job->rows.count - 1, &c->row, "<=", c->upper);
    }
    if (ok && !*split)
        w->job->notice("lp cannot hold a range, so one such as \"%s\" becomes two rows", c->name);
    *split = true;
    text_free(&name);
    return ok;
}

bool write_lp(export_job *job, error *err)
{
    lp_writer w = {.job = job};
    text_add(job->out, "\\ Problem name: ");
    put_title(job);
    text_add(job->out, "\n");
    put_aliases(job, "\\");
    put_objective(&w);
    text_add(job->out, "\nSubject To");
    bool split = false;
    for (size_t k = 0; k < job->p->constraint_count; k++)
        if (!put_constraint(&w, (int32_t)k, &split, err))
            return false;
    text_add(job->out, "\nBinaries");
    for (int32_t i = 0; i < job->p->n; i++) {
        wrap(&w, i == 0);
        put_word(job->out, names_at(&job->labels, i));
    }
    text_add(job->out, "\nEnd\n");
    return true;
}
