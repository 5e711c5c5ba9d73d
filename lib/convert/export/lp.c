/* The LP format, in the part of it that every reader takes. */
#include "convert/export/writer.h"

#include "convert/import/labels.h"
#include "core/base/number.h"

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

static void put_linear(lp_writer *w, int32_t i, double value)
{
    put_signed(w, value);
    put_word(w->job->out, names_at(&w->job->labels, i));
}

static void put_bracket(lp_writer *w, const form *quadratic, double factor, const char *close)
{
    text *const out = w->job->out;
    if (quadratic->count == 0)
        return;
    text_add(out, " + [");
    for (size_t k = 0; k < quadratic->count; k++) {
        put_linear(w, quadratic->terms[k].i, factor * quadratic->terms[k].value);
        put_word(out, span_of("*"));
        put_word(out, names_at(&w->job->labels, quadratic->terms[k].j));
    }
    text_add(out, close);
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
    const user_program *const u = &w->job->program;
    text_add(w->job->out, w->job->p->objectives[0].sense == SENSE_MAX ? "Maximize" : "Minimize");
    put_label(w, u->row_count);
    size_t k = 0;
    for (int32_t i = 0; i < u->n; i++)
        put_linear(w, i, linear_term(&u->objective.linear, i, &k));
    put_bracket(w, &u->objective.quadratic, 2, " ] / 2");
}

static void put_row(lp_writer *w, int32_t label, const polynomial *sum, const char *relation,
                    double limit)
{
    put_label(w, label);
    for (size_t k = 0; k < sum->linear.count; k++)
        put_linear(w, sum->linear.terms[k].i, sum->linear.terms[k].value);
    if (sum->linear.count == 0 && w->job->program.n > 0)
        put_linear(w, 0, 0);
    put_bracket(w, &sum->quadratic, 1, " ]");
    put_word(w->job->out, span_of(relation));
    put_number(w->job->out, finite_limit(limit));
}

/* The readers have no syntax for a range in common, so it becomes two rows. */
static bool put_constraint(lp_writer *w, int32_t k, bool *split, error *err)
{
    const program_row *const c = &w->job->program.rows[k];
    const bool below = c->lower > -INFINITY, above = c->upper < INFINITY;
    if (c->lower == c->upper || !below || !above) {
        put_row(w, k, &c->sum,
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
        put_row(w, k, &c->sum, ">=", c->lower);
        put_row(w, w->job->rows.count - 1, &c->sum, "<=", c->upper);
    }
    if (ok && !*split)
        w->job->notice("lp cannot hold a range, so one such as \"%s\" becomes two rows", c->name);
    *split = true;
    text_free(&name);
    return ok;
}

static void put_bounds(lp_writer *w)
{
    text *const out = w->job->out;
    const char *heading = "\nBounds";
    for (int32_t i = 0; i < w->job->program.n; i++) {
        const program_column *const c = &w->job->program.columns[i];
        if (column_is_binary(c))
            continue;
        text_add(out, heading);
        heading = "";
        text_format(out, "\n %s <= %s <= %s", SHOW(c->lower), names_at(&w->job->labels, i).text,
                    SHOW(c->upper));
    }
}

static void put_declarations(lp_writer *w, const char *heading, bool binary)
{
    for (int32_t i = 0; i < w->job->program.n; i++) {
        if (column_is_binary(&w->job->program.columns[i]) != binary)
            continue;
        text_add(w->job->out, heading);
        wrap(w, heading[0] != '\0');
        heading = "";
        put_word(w->job->out, names_at(&w->job->labels, i));
    }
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
    for (int32_t k = 0; k < job->program.row_count; k++)
        if (!put_constraint(&w, k, &split, err))
            return false;
    put_bounds(&w);
    put_declarations(&w, "\nBinaries", true);
    put_declarations(&w, "\nGenerals", false);
    text_add(job->out, "\nEnd\n");
    return true;
}
