/* From a reader's model to a problem. */
#include "convert/import/import.h"

#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/rounding.h"

#include <float.h>
#include <inttypes.h>

static span without_suffix(span name, span suffix)
{
    if (name.length > suffix.length &&
        strncasecmp(name.text + name.length - suffix.length, suffix.text, suffix.length) == 0)
        name.length -= suffix.length;
    return name;
}

static span unpacked_name(span name)
{
    for (span extensions = span_of(".gz .xz .bz2 .zst"); extensions.length > 0;)
        name = without_suffix(name, span_take_word(&extensions));
    return name;
}

bool import_has_extension(const import *job, const char *extension)
{
    const span name = unpacked_name(span_of(job->in.name));
    return without_suffix(name, span_of(extension)).length < name.length;
}

/* Only known extensions go: in benchmark libraries, what follows a dot is often a serial number. */
static span stem_of(const import *job)
{
    const char *const path = job->in.name;
    const char *const slash = strrchr(path, '/');
    span name = unpacked_name(span_of(slash != NULL ? slash + 1 : path));
    span extensions = span_of(".txt .sparse .qubo .mc .bq .qs .qh .lp .mps .opb .qplib .json "
                              ".bqm .coo .mtx .mat .csv .tsv .tsp .atsp .clq .mis .col .dimacs "
                              ".npy .npz .cqm .edgelist");
    while (extensions.length > 0)
        name = without_suffix(name, span_take_word(&extensions));
    return strcmp(job->format, "qaplib") == 0 ? without_suffix(name, span_of(".dat")) : name;
}

static bool name_problem(const import *job, const imported_model *model, problem *p, error *err)
{
    const bool piped = strcmp(job->in.name, "<stdin>") == 0;
    text name = {0};
    text_add_span(&name, !piped                    ? stem_of(job)
                         : model->title.length > 0 ? text_span(&model->title)
                                                   : span_of("stdin"));
    if (job->instances > 1)
        text_format(&name, "-%" PRId64, job->seen);
    p->name = name.data;
    return text_check(&name, err);
}

static bool name_variables(const imported_model *model, problem *p, error *err)
{
    text name = {0};
    bool ok = true;
    for (int32_t i = 0; ok && i < model->names.count; i++) {
        name.length = 0;
        imported_original(model, "variable", names_at(&model->names, i), &name);
        record r = record_start("variable");
        record_put_int(&r, "index", i);
        record_put_text(&r, "name", text_span(&name).text);
        if (names_find(&model->tuples, text_span(&name)) != NO_NAME)
            record_put_text(&r, "label", "json");
        ok = records_add(&p->variables, r, err) && text_check(&name, err);
    }
    text_free(&name);
    return ok;
}

static bool restore_row_name(const imported_model *model, text *name, error *err)
{
    if (model->aliases.count == 0)
        return true;
    text original = {0};
    imported_original(model, "row", text_span(name), &original);
    text_free(name);
    *name = original;
    return text_check(name, err);
}

/* Each coefficient and each value has been rounded once, and a solver's claim may miss by the
 * objective's resolution. */
static bool mark_inexact(const form *f, record *extra, error *err)
{
    const form_size size = form_measure(f);
    if (!size.whole || form_is_exact(size))
        return true;
    text_format(&extra->line, " inexact=%.2g",
                1.1 * (DBL_EPSILON * size.magnitude + form_resolution(f, size.magnitude)));
    return text_check(&extra->line, err);
}

static bool finish_form(const import *job, form *from, form *to, int64_t line, error *err)
{
    *to = *from;
    *from = (form){0};
    if (!form_normalise(to, err))
        return false;
    form_drop_zeros(to);
    if ((job->request->inexact ? form_check_real_range : form_check_range)(to, err))
        return true;
    error_locate(err, job->in.name, line);
    return false;
}

static sense choose_sense(const import *job, const imported_model *model)
{
    const foreign_request *const request = job->request;
    if (!request->sense_given && model->sense_source == SENSE_ASSUMED)
        request->notice("%s: this %s file states no sense, so it is %s; choose with --minimize or "
                        "--maximize",
                        job->in.name, job->format,
                        model->sense == SENSE_MAX ? "maximised" : "minimised");
    if (request->sense_given && model->sense_source == SENSE_STATED &&
        request->sense != model->sense)
        request->notice("%s: %s overrides the sense that the file states", job->in.name,
                        request->sense == SENSE_MAX ? "--maximize" : "--minimize");
    return request->sense_given ? request->sense : model->sense;
}

static bool add_objective(const import *job, imported_model *model, problem *p, error *err)
{
    const char *const name =
        model->objective_name.length > 0 ? model->objective_name.data : "value";
    form function = {0};
    objective *const o = finish_form(job, &model->function, &function, model->largest_line, err)
                             ? problem_add_objective(p, name, choose_sense(job, model), err)
                             : NULL;
    if (o == NULL) {
        form_free(&function);
        return false;
    }
    o->function = function;
    if (!mark_inexact(&o->function, &o->extra, err))
        return false;
    if (problem_inexactness(p) > 0)
        job->request->notice("%s: whole numbers past 2^53 are taken as reals, so values, bounds "
                             "and optima hold to within %s",
                             job->in.name, SHOW(problem_inexactness(p)));
    return true;
}

static bool add_cardinality(const import *job, imported_model *model, error *err)
{
    if (records_last(&model->records, "integer") != NULL)
        return FAIL_AT(err, job->in.name, 0,
                       "--at-most counts binary variables, and this model has integers; write the "
                       "row in the file");
    const int32_t count = model->n - (int32_t)records_count(&model->records, "product");
    imported_row *const row = imported_add_row(model, &job->in, span_of("at-most"), err);
    if (row == NULL)
        return false;
    row->upper = (double)job->request->at_most;
    for (int32_t i = 0; i < count; i++)
        if (!form_add(&row->sum, i, i, 1, err))
            return false;
    return true;
}

/* Options and records refer to a row by its name, so each needs one of its own. */
static bool name_rows(imported_model *model, error *err)
{
    name_table taken = {0};
    bool ok = restore_row_name(model, &model->objective_name, err);
    for (size_t k = 0; ok && k < model->row_count; k++)
        ok = restore_row_name(model, &model->rows[k].name, err);
    for (int32_t pass = 0; pass < 2; pass++) {
        for (size_t k = 0; ok && k < model->row_count; k++) {
            text *const name = &model->rows[k].name;
            if ((name->length == 0) != (pass == 1))
                continue;
            if (name->length == 0)
                text_format(name, "c%zu", k + 1);
            while (!name->failed && names_find(&taken, text_span(name)) != NO_NAME)
                text_format(name, "_%zu", k + 1);
            int32_t number = 0;
            ok = text_check(name, err) && names_add(&taken, text_span(name), &number, err);
        }
    }
    names_free(&taken);
    return ok;
}

static bool add_constraints(const import *job, imported_model *model, problem *p, error *err)
{
    for (size_t k = 0; k < model->row_count; k++) {
        imported_row *const row = &model->rows[k];
        constraint *const c = problem_add_constraint(p, row->name.data, err);
        if (c == NULL || !finish_form(job, &row->sum, &c->row, row->line, err))
            return false;
        c->lower = decimal_sum(row->lower, -c->row.offset);
        c->upper = decimal_sum(row->upper, -c->row.offset);
        c->row.offset = 0;
        if (!mark_inexact(&c->row, &c->extra, err))
            return false;
    }
    return true;
}

/* Moves the model's forms into the problem. */
static bool fill_problem(const import *job, imported_model *model, problem *p, error *err)
{
    if (job->request->at_most >= 0 && !add_cardinality(job, model, err))
        return false;
    p->records = model->records;
    model->records = (record_list){0};
    if (!name_problem(job, model, p, err) || !name_variables(model, p, err))
        return false;
    if (!name_rows(model, err) || !add_constraints(job, model, p, err))
        return false;
    return add_objective(job, model, p, err);
}

bool import_deliver(import *job, imported_model *model, error *err)
{
    const int64_t wanted = job->request->instance;
    if (wanted > job->instances)
        return FAIL_AT(err, job->in.name, 0,
                       "there is no instance %" PRId64 "; the file has %" PRId64, wanted,
                       job->instances);
    job->seen++;
    if (wanted != 0 && wanted != job->seen)
        return true;
    problem p = {.n = model->n, .domain = model->domain, .origin = job->in.name};
    const bool ok =
        fill_problem(job, model, &p, err) && job->request->deliver(&p, job->format, err);
    problem_free(&p);
    return ok;
}
