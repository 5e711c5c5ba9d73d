/* MPS with a quadratic objective, c'x + x'Qx / 2, in QUADOBJ, QMATRIX or QSECTION, and
 * quadratic rows, a'x + x'Qx, in QCMATRIX. */
#include "convert/import/meaning.h"
#include "convert/import/mps_lines.h"
#include "convert/import/program.h"

#include "core/base/memory.h"
#include "core/base/number.h"

#include <inttypes.h>
#include <math.h>

enum { OBJECTIVE = PROGRAM_OBJECTIVE, FREE_ROW = -2 };

typedef struct {
    int32_t position; /* among the model's rows, or OBJECTIVE or FREE_ROW */
    char type;
    bool has_rhs;
    double rhs, range; /* the range is NaN if there is none */
} mps_row;

typedef struct {
    import *job;
    mps_lines lines;
    program program;
    name_table row_names;
    mps_row *rows;
    size_t capacity;
    bool has_objective, integers;
    text sets[3]; /* the names of the right-hand side, the ranges and the bounds */
    form pairs;   /* as listed, each on its side of the diagonal in a QMATRIX */
    int64_t pairs_line;
    int32_t pairs_row; /* the position of the row that they belong to */
} mps_reader;

static bool expected(const mps_reader *r, const char *what, error *err)
{
    return FAIL_HERE(r->lines.in, err, "expected %s, found \"%.*s\"", what,
                     SPAN_SHOWN(r->lines.line));
}

static bool read_number(const mps_reader *r, span field, bool limit, double *value, error *err)
{
    const number_status status =
        (limit ? number_parse_limit : number_parse)(field.text, field.length, value);
    *value = limit ? program_limit(*value) : *value;
    return status == NUMBER_OK ||
           FAIL_HERE(r->lines.in, err, "\"%.*s\" %s%s", SPAN_SHOWN(field), number_fault(status),
                     span_holds(field, ',') ? "; write decimals with a point" : "");
}

static mps_row *find_row(const mps_reader *r, span name, error *err)
{
    const int32_t number = names_find(&r->row_names, name);
    if (number != NO_NAME)
        return &r->rows[number];
    (void)FAIL_HERE(r->lines.in, err, "row \"%.*s\" is not in the ROWS section", SPAN_SHOWN(name));
    return NULL;
}

static bool read_sense(mps_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    const bool most = span_among(r->lines.line, "MAX MAXIMIZE MAXIMISE");
    model->sense = most ? SENSE_MAX : SENSE_MIN;
    model->sense_source = SENSE_STATED;
    return most || span_among(r->lines.line, "MIN MINIMIZE MINIMISE") ||
           expected(r, "MAX or MIN", err);
}

static bool read_row(mps_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    span name = r->lines.line;
    if (!span_among(span_take_word(&name), "N E L G") || r->lines.count < 2)
        return expected(r, "a row: N, E, L or G, and a name", err);
    name = span_trim(name);
    const int32_t known = r->row_names.count;
    int32_t number = 0;
    if (!names_add(&r->row_names, name, &number, err) ||
        !RESERVE(r->rows, r->capacity, (size_t)known + 1, err))
        return false;
    if (number < known)
        return FAIL_HERE(r->lines.in, err, "row \"%.*s\" stands twice", SPAN_SHOWN(name));
    mps_row *const row = &r->rows[number];
    *row =
        (mps_row){(int32_t)model->row_count, (char)(r->lines.line.text[0] & ~0x20), .range = NAN};
    /* A user cut only helps a solver, which is free to leave it out. */
    if (r->lines.section == MPS_USERCUTS) {
        row->position = FREE_ROW;
        return true;
    }
    if (row->type != 'N')
        return imported_add_row(model, r->lines.in, name, err) != NULL;
    if (model->objective_name.length == 0)
        text_add_span(&model->objective_name, name);
    row->position = span_equal(text_span(&model->objective_name), name) ? OBJECTIVE : FREE_ROW;
    r->has_objective |= row->position == OBJECTIVE;
    if (row->position == FREE_ROW)
        r->job->request->notice("%s:%" PRId64 ": ignored the free row \"%.*s\"", r->lines.in->name,
                                r->lines.in->number, SPAN_SHOWN(name));
    return text_check(&model->objective_name, err);
}

static bool read_coefficient(mps_reader *r, int32_t i, const span *pair, error *err)
{
    imported_model *const model = &r->program.model;
    const mps_row *const row = find_row(r, pair[0], err);
    double value = 0;
    if (row == NULL || !read_number(r, pair[1], false, &value, err))
        return false;
    if (row->position == FREE_ROW)
        return true;
    form *const f = row->position == OBJECTIVE ? &model->function : &model->rows[row->position].sum;
    const bool repeated = f->count > 0 && f->terms[f->count - 1].i == i;
    /* SCIP writes a 0 for each quadratic term in which the variable stands. */
    if (repeated && (value == 0 || f->terms[f->count - 1].value == 0)) {
        f->terms[f->count - 1].value += value;
        return true;
    }
    if (repeated)
        return FAIL_HERE(r->lines.in, err,
                         "\"%s\" has two entries in row \"%.*s\", and readers disagree on what "
                         "that means; add them up",
                         names_at(&model->names, i).text, SPAN_SHOWN(pair[0]));
    return form_add(f, i, i, value, err);
}

static bool read_column(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    if (m->count >= 3 && m->fields[m->count - 2].text[0] == '\'' &&
        span_is_any_case(m->fields[m->count - 2], "'MARKER'")) {
        r->integers = span_is_any_case(m->fields[m->count - 1], "'INTORG'");
        return r->integers || span_is_any_case(m->fields[m->count - 1], "'INTEND'") ||
               expected(r, "the marker 'INTORG' or 'INTEND'", err);
    }
    if (m->count != 3 && m->count != 5)
        return expected(r, "a variable, a row and a number", err);
    int32_t i = 0;
    if (!program_variable(&r->program, m->in, m->fields[0], &i, err))
        return false;
    if (r->integers)
        r->program.columns[i].kind = COLUMN_INTEGER;
    return read_coefficient(r, i, &m->fields[1], err) &&
           (m->count == 3 || read_coefficient(r, i, &m->fields[3], err));
}

/* A file may hold several sets of values, of which readers take the first or mix all. */
static bool check_set(mps_reader *r, span name, error *err)
{
    text *const set = &r->sets[r->lines.section - MPS_RHS];
    if (set->length == 0)
        text_add_span(set, name);
    return text_check(set, err) &&
           (span_equal(text_span(set), name) ||
            FAIL_HERE(r->lines.in, err, "the section has the sets \"%s\" and \"%.*s\"; keep one",
                      set->data, SPAN_SHOWN(name)));
}

static bool read_sides(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    if (m->count < 2 || m->count > 5)
        return expected(r, "a row and a number", err);
    if (m->count % 2 == 1 && !check_set(r, m->fields[0], err))
        return false;
    for (size_t k = m->count % 2; k < m->count; k += 2) {
        mps_row *const row = find_row(r, m->fields[k], err);
        const bool rhs = m->section == MPS_RHS;
        if (row == NULL)
            return false;
        if (rhs ? row->has_rhs : !isnan(row->range))
            return FAIL_HERE(m->in, err, "row \"%.*s\" stands twice in this section",
                             SPAN_SHOWN(m->fields[k]));
        row->has_rhs |= rhs;
        if (!read_number(r, m->fields[k + 1], row->type != 'N', rhs ? &row->rhs : &row->range, err))
            return false;
    }
    return true;
}

static void set_bound(column *c, span type, double value)
{
    if (span_among(type, "LO LI FX"))
        c->lower = value;
    if (span_among(type, "UP UI FX"))
        c->upper = value;
    if (span_among(type, "MI FR"))
        c->lower = -INFINITY;
    if (span_among(type, "PL FR"))
        c->upper = INFINITY;
    if (span_is_any_case(type, "BV"))
        c->kind = COLUMN_BINARY;
    if (span_among(type, "LI UI") && c->kind == COLUMN_CONTINUOUS)
        c->kind = COLUMN_INTEGER;
    c->bounded = true;
}

static bool read_bound(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    const bool valued = span_among(m->fields[0], "UP LO FX LI UI SC SI");
    if ((!valued && !span_among(m->fields[0], "BV FR MI PL")) || m->count < 2 + (size_t)valued ||
        m->count > 4)
        return expected(r, "a bound, as in \"UP BND x 1\"", err);
    /* The set's name may be left out, and a type that needs no value may have one. */
    const name_table *const names = &r->program.model.names;
    size_t at = m->count - 1 - (valued || m->count == 4);
    if (!valued && m->count == 3 && names_find(names, m->fields[2]) == NO_NAME &&
        names_find(names, m->fields[1]) != NO_NAME)
        at = 1;
    if (span_among(m->fields[0], "SC SI"))
        return FAIL_HERE(m->in, err,
                         "variable \"%.*s\" is semi-continuous, which cannot be solved; write it "
                         "with an integer, a binary variable and rows",
                         SPAN_SHOWN(m->fields[at]));
    int32_t i = 0;
    double value = 0;
    if ((at == 2 && !check_set(r, m->fields[1], err)) ||
        !program_variable(&r->program, m->in, m->fields[at], &i, err) ||
        (valued && !read_number(r, m->fields[at + 1], true, &value, err)))
        return false;
    set_bound(&r->program.columns[i], m->fields[0], value);
    return true;
}

static bool read_products(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    const bool full = m->section == MPS_QMATRIX || m->section == MPS_QCMATRIX;
    const double factor = m->section == MPS_QCMATRIX ? 1 : 0.5;
    int32_t i = 0, j = 0;
    if (m->count != 3 && m->count != 5)
        return expected(r, "two variables and a number", err);
    for (size_t k = 1; k < m->count; k += 2) {
        double value = 0;
        if (!program_variable(&r->program, m->in, m->fields[0], &i, err) ||
            !program_variable(&r->program, m->in, m->fields[k], &j, err) ||
            !read_number(r, m->fields[k + 1], false, &value, err) ||
            !(full ? matrix_add : form_add)(&r->pairs, i, j,
                                            full || i == j ? factor * value : value, err))
            return false;
    }
    return true;
}

static bool finish_products(mps_reader *r, error *err)
{
    const name_table *const names = &r->program.model.names;
    if (!form_sort(&r->pairs, err))
        return false;
    for (size_t k = 0; k < r->pairs.count; k++) {
        const term *const t = &r->pairs.terms[k];
        /* In a row, SCIP repeats pairs and means their sum. */
        if (r->pairs_row == OBJECTIVE && k > 0 && t->i == t[-1].i && t->j == t[-1].j)
            return FAIL_AT(err, r->lines.in->name, r->pairs_line,
                           "the pair \"%s %s\" stands twice, and readers disagree on what that "
                           "means; QUADOBJ lists one triangle, and QMATRIX both",
                           names_at(names, t->i).text, names_at(names, t->j).text);
        if (r->pairs_row != FREE_ROW &&
            !program_add_product(&r->program, r->pairs_row, t->i, t->j, t->value, err))
            return false;
    }
    form_free(&r->pairs);
    return true;
}

static bool read_heading(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    if (m->section == MPS_OTHER)
        return FAIL_HERE(
            m->in, err,
            "the section %.*s cannot be solved; write what it says with integers and rows",
            SPAN_SHOWN(m->line));
    if (m->section == MPS_COLUMNS)
        r->program.model.largest_line = m->in->number;
    if (m->section < MPS_QUADOBJ || m->section > MPS_QCMATRIX)
        return true;
    const mps_row *const row = m->count > 0 ? find_row(r, m->line, err) : NULL;
    if (m->count > 0 && row == NULL)
        return false;
    const int32_t position = row != NULL ? row->position : OBJECTIVE;
    if (m->section == MPS_QCMATRIX && position == OBJECTIVE)
        return expected(r, "the name of a constraint after QCMATRIX", err);
    if (position != r->pairs_row && !finish_products(r, err))
        return false;
    r->pairs_line = m->in->number;
    r->pairs_row = position;
    return true;
}

static bool read_line(mps_reader *r, error *err)
{
    const mps_lines *const m = &r->lines;
    imported_model *const model = &r->program.model;
    if (m->heading && (m->section >= MPS_ROWS || m->count == 0))
        return read_heading(r, err);
    switch (m->section) {
    case MPS_START:
        return expected(r, "NAME or ROWS", err);
    case MPS_NAME:
    case MPS_OBJNAME:
        if (m->section == MPS_NAME && model->title.length > 0)
            return expected(r, "ROWS", err);
        text_add_span(m->section == MPS_NAME ? &model->title : &model->objective_name, m->line);
        return true;
    case MPS_OBJSENSE:
        return read_sense(r, err);
    case MPS_ROWS:
    case MPS_USERCUTS:
        return read_row(r, err);
    case MPS_COLUMNS:
        return read_column(r, err);
    case MPS_RHS:
    case MPS_RANGES:
        return read_sides(r, err);
    case MPS_BOUNDS:
        return read_bound(r, err);
    default:
        return read_products(r, err);
    }
}

static bool finish_rows(mps_reader *r, error *err)
{
    imported_model *const model = &r->program.model;
    if (model->objective_name.length > 0 && !r->has_objective)
        return FAIL_HERE(r->lines.in, err, "OBJNAME is \"%s\", but no N row has that name",
                         model->objective_name.data);
    for (int32_t k = 0; k < r->row_names.count; k++) {
        const mps_row *const from = &r->rows[k];
        if (from->position == OBJECTIVE)
            model->function.offset = r->lines.writer == MPS_BY_GLPK ? from->rhs : 0 - from->rhs;
        if (from->position < 0)
            continue;
        const double range = isnan(from->range) ? (from->type == 'E' ? 0 : INFINITY) : from->range;
        const bool down = from->type == 'L' || (from->type == 'E' && range < 0);
        const double width = down ? -fabs(range) : fabs(range);
        const double other = isinf(width) ? width : decimal_sum(from->rhs, width);
        model->rows[from->position].lower = down ? other : from->rhs;
        model->rows[from->position].upper = down ? from->rhs : other;
    }
    return true;
}

static void finish_columns(mps_reader *r)
{
    bool told = false;
    for (int32_t i = 0; i < r->program.model.n; i++) {
        column *const c = &r->program.columns[i];
        if (c->kind != COLUMN_INTEGER || c->bounded)
            continue;
        if (!told)
            r->job->request->notice(
                "%s: integer variables without bounds, such as \"%s\", are taken "
                "as binary",
                r->lines.in->name, names_at(&r->program.model.names, i).text);
        told = true;
        c->kind = COLUMN_BINARY;
    }
}

/* Nothing in CPLEX's file tells a minimisation from a maximisation that it has negated. */
static void warn_of_negation(mps_reader *r)
{
    imported_model *const model = &r->program.model;
    if (r->lines.writer != MPS_BY_CPLEX || model->sense_source != SENSE_ASSUMED)
        return;
    model->sense_source = SENSE_OF_FORMAT;
    r->job->request->notice(
        "%s: CPLEX wrote this file, and it writes a maximisation negated; if the model was one, "
        "the minimum here is its negated maximum, so keep minimising, or export it as LP",
        r->lines.in->name);
}

static bool read_file(mps_reader *r, error *err)
{
    while (r->lines.section != MPS_ENDATA)
        if (!mps_next(&r->lines, err) || !read_line(r, err))
            return false;
    span more;
    if (!lines_next(r->lines.in, &more, err))
        return false;
    if (more.text != NULL && more.text[0] != '*')
        return FAIL_HERE(r->lines.in, err, "found \"%.*s\" after ENDATA", SPAN_SHOWN(more));
    if (!finish_rows(r, err) || !finish_products(r, err))
        return false;
    finish_columns(r);
    warn_of_negation(r);
    return true;
}

bool read_mps(import *job, error *err)
{
    mps_reader r = {.job = job,
                    .pairs_row = OBJECTIVE,
                    .program.model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED}};
    r.lines = (mps_lines){.in = &job->in, .model = &r.program.model};
    job->in.keeps_blanks = true;
    const bool ok = read_file(&r, err) && program_deliver(job, &r.program, err);
    program_free(&r.program);
    names_free(&r.row_names);
    free(r.rows);
    form_free(&r.pairs);
    for (size_t k = 0; k < COUNT_OF(r.sets); k++)
        text_free(&r.sets[k]);
    return ok;
}
