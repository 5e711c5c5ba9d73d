#include "convert/export/export.h"

#include "convert/export/writer.h"
#include "convert/import/labels.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/change.h"
#include "core/model/working.h"

#include <float.h>
#include <math.h>

typedef enum {
    HOLDS_PROGRAM = 1, /* constraints and a sense, so it gets the user's model */
    HOLDS_NAMES = 2,
    HOLDS_SPINS = 4,
    HOLDS_OFFSET = 8,
    NOTES_OFFSET = 16, /* in a comment */
    MAXIMISES = 32,
    IS_GRAPH = 64,
    CARRIES_OFFSET = 128, /* on a variable fixed at 1, since readers disagree on all other ways */
} format_trait;

typedef struct {
    bool (*write)(export_job *, error *);
    uint32_t traits;
} writer;

static const char *const names[] = {EXPORT_FORMATS};

/* In the order of the names. */
static const writer writers[COUNT_OF(names)] = {
    {write_lp, HOLDS_PROGRAM | CARRIES_OFFSET},
    {write_mps, HOLDS_PROGRAM | CARRIES_OFFSET},
    {write_qplib, HOLDS_PROGRAM},
    {write_bqm, HOLDS_NAMES | HOLDS_SPINS | HOLDS_OFFSET},
    {write_coo, HOLDS_SPINS | NOTES_OFFSET},
    {write_qbsolv, NOTES_OFFSET},
    {write_sparse, MAXIMISES | NOTES_OFFSET},
    {write_sparse, NOTES_OFFSET},
    {write_maxcut, MAXIMISES | IS_GRAPH},
    {write_bqpjson, HOLDS_SPINS | HOLDS_OFFSET},
    {write_mtx, NOTES_OFFSET},
    {write_dense, 0},
    {write_csv, HOLDS_NAMES},
};

static bool add_alias(export_job *job, const char *kind, span alias, span name, error *err)
{
    record r = record_start(kind);
    record_put_text(&r, "alias", alias.text);
    record_put_text(&r, "name", name.text);
    text_format(&job->aliases, ALIAS_MARK " %s\n", text_span(&r.line).text);
    const bool ok = text_check(&r.line, err) && text_check(&job->aliases, err);
    record_free(&r);
    return ok;
}

static bool note_change(export_job *job, const char *kind, span plain, span safe, error *err)
{
    if (span_equal(plain, safe))
        return true;
    if (job->aliases.length == 0)
        job->notice("%s cannot hold some names: \"%.*s\" is written \"%.*s\", with the original "
                    "in a comment",
                    job->format, SPAN_SHOWN(plain), SPAN_SHOWN(safe));
    return add_alias(job, kind, safe, plain, err);
}

static bool label_rows(export_job *job, label_style style, error *err)
{
    name_table plain = {0};
    bool ok = true;
    for (int32_t k = 0; ok && k < job->program.row_count; k++)
        ok = labels_add(&plain, span_of(job->program.rows[k].name), err);
    ok = ok && labels_add(&plain, span_of(job->p->objectives[0].name), err) &&
         labels_make_safe(&plain, style, &job->rows, err);
    for (int32_t k = 0; ok && k < plain.count; k++)
        ok = note_change(job, "row", names_at(&plain, k), names_at(&job->rows, k), err);
    names_free(&plain);
    return ok;
}

/* All bits get labels first, so that qread --solutions arrives at the same ones. */
static bool label_columns(export_job *job, label_style style, error *err)
{
    const user_program *const u = &job->program;
    name_table plain = {0}, safe = {0};
    bool ok = labels_of_user_variables(job->p, &u->encoding, &plain, err) &&
              labels_make_safe(&plain, style, &safe, err);
    for (int32_t i = 0; ok && i < u->n; i++) {
        const span label = names_at(&safe, u->columns[i].bit);
        ok = labels_add(&job->labels, label, err) &&
             note_change(job, "variable", names_at(&plain, u->columns[i].bit), label, err);
    }
    names_free(&plain);
    names_free(&safe);
    return ok;
}

static bool carry_offset(export_job *job, error *err)
{
    const int32_t n = job->program.n;
    if (!user_program_carry_offset(&job->program, err))
        return false;
    if (job->program.n == n)
        return true;
    return labels_add(&job->labels, span_of("Constant"), err) &&
           add_alias(job, "offset", names_at(&job->labels, n), span_of("Constant"), err);
}

static bool prepare_program(export_job *job, uint32_t traits, error *err)
{
    const bool lp = strcmp(job->format, "lp") == 0;
    if (!user_program_build(job->p, job->notice, &job->program, err))
        return false;
    if (job->program.kept_products > 0)
        job->notice("%s cannot hold terms of degree 3 or more, so %d products stay, as binary "
                    "variables with three rows each",
                    job->format, job->program.kept_products);
    if (!label_columns(job, lp ? LABELS_LP : LABELS_WORD, err) ||
        !label_rows(job, lp ? LABELS_LP_ROW : LABELS_WORD, err))
        return false;
    return !(traits & CARRIES_OFFSET) || carry_offset(job, err);
}

/* Positions serve as labels while they are the user's own indices. */
static bool label_working(export_job *job, const working_model *w, error *err)
{
    const problem *const p = job->p;
    if (p->variables.count == 0 && w->kept == p->n && w->n == p->n)
        return true;
    name_table user = {0};
    text name = {0};
    bool *tuples = NULL;
    bool ok =
        labels_of_variables(p, &user, err) && NEW(tuples, p->n, err) && NEW(job->tuples, w->n, err);
    for (size_t k = 0; ok && k < p->variables.count; k++) {
        int64_t i = 0;
        record_int(&p->variables.items[k], "index", &i);
        tuples[i] = record_has(&p->variables.items[k], "label", "json");
    }
    for (int32_t i = 0; ok && i < w->kept; i++) {
        job->tuples[i] = tuples[working_origin(w, i)];
        ok = labels_add(&job->labels, names_at(&user, working_origin(w, i)), err);
    }
    for (int32_t i = w->kept; ok && i < w->n; i++) {
        const slack_bit slack = working_slack(w, i);
        name.length = 0;
        text_format(&name, "slack_%s_%d", p->constraints[slack.row].name, slack.bit);
        while (!name.failed && names_find(&user, text_span(&name)) != NO_NAME)
            text_add(&name, "_");
        ok = text_check(&name, err) && labels_add(&job->labels, text_span(&name), err);
    }
    free(tuples);
    text_free(&name);
    names_free(&user);
    return ok;
}

/* A field that is only the rounding of its couplings was 0 when the model was read. */
static bool to_spins(export_job *job, error *err)
{
    enum { ROUNDINGS = 4 };
    form *const f = &job->function;
    const bool exact = form_is_exact(form_measure(f));
    double *sizes = NULL;
    const double size = form_measure(f).magnitude;
    const bool ok =
        form_change_variables(f, job->n, BITS_TO_SPINS, err) && NEW(sizes, exact ? 0 : job->n, err);
    for (size_t k = 0; ok && !exact && k < f->count; k++) {
        sizes[f->terms[k].i] += fabs(f->terms[k].value);
        sizes[f->terms[k].j] += fabs(f->terms[k].value);
    }
    for (size_t k = 0; ok && !exact && k < f->count; k++) {
        term *const t = &f->terms[k];
        if (t->i == t->j && fabs(t->value) <= ROUNDINGS * DBL_EPSILON * sizes[t->i])
            t->value = 0;
    }
    if (!exact && fabs(f->offset) <= ROUNDINGS * DBL_EPSILON * size)
        f->offset = 0;
    form_drop_zeros(f);
    free(sizes);
    return ok;
}

static void warn_of_losses(const export_job *job, uint32_t traits, bool negated, double offset)
{
    if (negated)
        job->notice("%s cannot hold the sense, so the objective is negated and must be %s",
                    job->format, traits & MAXIMISES ? "maximised" : "minimised");
    if (offset != 0 && !(traits & HOLDS_OFFSET))
        job->notice("%s cannot hold the constant offset %s%s; add it to the other program's values",
                    job->format, SHOW(offset), traits & NOTES_OFFSET ? " but in a comment" : "");
    if (job->p->variables.count > 0 && !(traits & HOLDS_NAMES))
        job->notice("%s cannot hold the variables' names; qread --solutions restores them",
                    job->format);
}

static bool copy_function(export_job *job, const working_model *w, double factor, error *err)
{
    form *const f = &job->function;
    if (!NEW(f->terms, w->function.count, err))
        return false;
    f->count = f->capacity = w->function.count;
    f->offset = factor * w->function.offset + 0.0;
    for (size_t k = 0; k < f->count; k++) {
        f->terms[k] = w->function.terms[k];
        f->terms[k].value *= factor;
    }
    form_drop_zeros(f);
    job->n = w->n;
    return true;
}

/* Any sum of decimals is rounded, so only rounding that rivals the objective's digits counts. */
static bool loses_precision(const problem *p, const working_model *w)
{
    const double tolerated_fraction = 1e-6;
    const form_size size = form_measure(&p->objectives[0].function);
    return form_measure(&w->function).magnitude >= EXACT_LIMIT ||
           (size.magnitude > 0 && w->rounding > tolerated_fraction * size.magnitude);
}

static bool prepare_working(export_job *job, uint32_t traits, error *err)
{
    working_model w;
    const bool negated = (job->p->objectives[0].sense == SENSE_MAX) != ((traits & MAXIMISES) != 0);
    bool ok = working_build(job->p, 0, ALL_FIXINGS, &w, err) &&
              copy_function(job, &w, negated ? -1 : 1, err) &&
              (!(traits & HOLDS_NAMES) || label_working(job, &w, err));
    if (ok && job->p->constraint_count > 0)
        job->notice("%s cannot hold constraints, so they are penalties, with %d slack bits",
                    job->format, w.n - w.kept);
    if (ok && job->p->constraint_count > 0 && loses_precision(job->p, &w))
        job->notice("the penalties are so large that the written values are not exact; use a "
                    "smaller --weight or a larger --rho in qreduce-slack");
    if (ok && w.kept < job->p->n)
        job->notice("%d fixed variables are left out; qread --solutions puts them back",
                    job->p->n - w.kept);
    working_free(&w);
    /* A cut is worth 0 where all bits are 0, so a graph lacks the offset of the binary form. */
    double offset = job->function.offset;
    job->spin = (traits & IS_GRAPH) || (job->p->domain == DOMAIN_SPIN && (traits & HOLDS_SPINS));
    ok = ok && (!job->spin || to_spins(job, err));
    offset = traits & IS_GRAPH ? offset : job->function.offset;
    if (ok)
        warn_of_losses(job, traits, negated, offset);
    return ok;
}

bool export_problem(const problem *p, const char *format, notice_handler notice, text *out,
                    error *err)
{
    const writer *w = writers;
    while (strcmp(names[w - writers], format) != 0) {
        w++;
        assert(w < writers + COUNT_OF(writers));
    }
    export_job job = {.p = p, .format = format, .notice = notice, .out = out};
    const bool ok = (w->traits & HOLDS_PROGRAM ? prepare_program(&job, w->traits, err)
                                               : prepare_working(&job, w->traits, err)) &&
                    w->write(&job, err);
    if (ok && p->objective_count > 1)
        notice("%s cannot hold several objectives, so only \"%s\" is written", format,
               p->objectives[0].name);
    if (ok && p->domain == DOMAIN_SPIN && !job.spin)
        notice("%s cannot hold spins, so the variables are bits, with 1 for spin +1", format);
    user_program_free(&job.program);
    names_free(&job.labels);
    names_free(&job.rows);
    text_free(&job.aliases);
    form_free(&job.function);
    free(job.tuples);
    return ok;
}
