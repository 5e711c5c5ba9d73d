/* The LP format of CPLEX and Gurobi, with a quadratic objective and quadratic rows. */
#include "convert/import/lp_tokens.h"
#include "convert/import/program.h"

#include "core/base/number.h"

#include <math.h>

typedef struct {
    lp_tokens t;
    program program;
    imported_row *row; /* being read, or NULL for the objective */
    double largest;
} lp_reader;

static form *target(lp_reader *r)
{
    return r->row != NULL ? &r->row->sum : &r->program.model.function;
}

static bool at_infinity(const lp_tokens *t)
{
    return t->kind == TOKEN_NAME && (t->word.text[0] | 0x20) == 'i' &&
           span_among(t->word, "inf infinity");
}

static bool read_signs(lp_tokens *t, double *sign, error *err)
{
    while (t->kind == TOKEN_SIGN) {
        *sign *= t->value;
        if (!lp_next(t, err))
            return false;
    }
    return true;
}

static bool read_variable(lp_reader *r, int32_t *index, error *err)
{
    if (r->t.kind != TOKEN_NAME)
        return lp_expected(&r->t, "a variable", err);
    return program_variable(&r->program, r->t.in, r->t.word, index, err) && lp_next(&r->t, err);
}

static bool refuse_cubic(const lp_reader *r, int32_t i, int32_t j, error *err)
{
    const name_table *const names = &r->program.model.names;
    return FAIL_HERE(
        r->t.in, err,
        "the term that starts \"%.*s * %.*s\" is cubic or higher, and the LP format "
        "holds only products of two; replace a pair by a new variable, or write the model as OPB",
        SPAN_SHOWN(names_at(names, i)), SPAN_SHOWN(names_at(names, j)));
}

/* Reads "x", "x * y" or "x ^ 2". */
static bool read_monomial(lp_reader *r, double coefficient, bool bracketed, error *err)
{
    lp_tokens *const t = &r->t;
    int32_t i = 0, j = 0;
    if (!read_variable(r, &i, err))
        return false;
    if (!lp_at_mark(t, '*') && !lp_at_mark(t, '^'))
        return bracketed ? lp_expected(t, "\"*\" or \"^2\" inside the brackets", err)
                         : form_add(target(r), i, i, coefficient, err);
    const bool power = lp_at_mark(t, '^');
    j = i;
    if (!lp_next(t, err))
        return false;
    if (power && t->kind == TOKEN_NUMBER && t->value > 2)
        return refuse_cubic(r, i, j, err);
    if (power && (t->kind != TOKEN_NUMBER || t->value != 2))
        return lp_expected(t, "the exponent 2", err);
    if (!(power ? lp_next(t, err) : read_variable(r, &j, err)))
        return false;
    if (lp_at_mark(t, '*') || lp_at_mark(t, '^'))
        return refuse_cubic(r, i, j, err);
    const int32_t row =
        r->row != NULL ? (int32_t)(r->row - r->program.model.rows) : PROGRAM_OBJECTIVE;
    return program_add_product(&r->program, row, i, j, coefficient, err);
}

static bool read_coefficient(lp_reader *r, double *coefficient, error *err)
{
    lp_tokens *const t = &r->t;
    if (r->row == NULL && t->value > r->largest) {
        r->largest = t->value;
        r->program.model.largest_line = t->in->number;
    }
    *coefficient *= t->value;
    if (!lp_next(t, err))
        return false;
    return !lp_at_mark(t, '*') ||
           (lp_next(t, err) && (t->kind == TOKEN_NAME || lp_expected(t, "a variable", err)));
}

static bool read_bracket(lp_reader *r, double factor, error *err)
{
    lp_tokens *const t = &r->t;
    if (!lp_next(t, err))
        return false;
    for (bool first = true; !lp_at_mark(t, ']'); first = false) {
        double coefficient = r->row != NULL ? factor : factor / 2;
        if (!first && t->kind != TOKEN_SIGN)
            return lp_expected(t, "\"+\", \"-\" or \"]\"", err);
        if (!read_signs(t, &coefficient, err) ||
            (t->kind == TOKEN_NUMBER && !read_coefficient(r, &coefficient, err)) ||
            !read_monomial(r, coefficient, true, err))
            return false;
    }
    const int64_t line = t->in->number;
    if (!lp_next(t, err))
        return false;
    const bool divided = lp_at_mark(t, '/');
    if (r->row != NULL)
        return !divided ||
               FAIL_HERE(t->in, err,
                         "only the objective's brackets are followed by \"/ 2\", and readers "
                         "disagree on what that means in a row; halve the terms instead");
    if (divided && !lp_next(t, err))
        return false;
    return divided && t->kind == TOKEN_NUMBER && t->value == 2
               ? lp_next(t, err)
               : FAIL_AT(
                     err, t->in->name, line,
                     "the objective's brackets must be followed by \"/ 2\", and readers "
                     "disagree on what they mean without; add it, doubling the terms if need be");
}

static bool read_term(lp_reader *r, error *err)
{
    lp_tokens *const t = &r->t;
    double coefficient = 1;
    if (!read_signs(t, &coefficient, err))
        return false;
    const bool numbered = t->kind == TOKEN_NUMBER;
    if (numbered && !read_coefficient(r, &coefficient, err))
        return false;
    if (lp_at_mark(t, '['))
        return read_bracket(r, coefficient, err);
    if (at_infinity(t) && !numbered && r->row != NULL) {
        target(r)->offset += coefficient * INFINITY;
        return lp_next(t, err);
    }
    if (t->kind == TOKEN_NAME || !numbered)
        return read_monomial(r, coefficient, false, err);
    target(r)->offset += coefficient;
    return true;
}

static bool read_sum(lp_reader *r, error *err)
{
    if (lp_at_section(&r->t) || r->t.kind == TOKEN_RELATION)
        return true;
    do {
        if (!read_term(r, err))
            return false;
    } while (r->t.kind == TOKEN_SIGN);
    return true;
}

static bool read_objective(lp_reader *r, error *err)
{
    lp_tokens *const t = &r->t;
    imported_model *const model = &r->program.model;
    if (t->kind != TOKEN_SENSE)
        return (lp_at_section(t) && t->kind != TOKEN_EOF) ||
               lp_expected(t, "\"Minimize\" or \"Maximize\"", err);
    model->sense = t->value > 0 ? SENSE_MAX : SENSE_MIN;
    model->sense_source = SENSE_STATED;
    if (span_starts_any_case(t->rest, "multi-objective"))
        return FAIL_HERE(t->in, err,
                         "the file has several objectives; write a file for each, "
                         "and read them with --join");
    if (!lp_next(t, err))
        return false;
    if (t->kind == TOKEN_LABEL) {
        text_add_span(&model->objective_name, t->word);
        if (!text_check(&model->objective_name, err) || !lp_next(t, err))
            return false;
    }
    return read_sum(r, err) &&
           (lp_at_section(t) || lp_expected(t, "\"+\", \"-\" or \"Subject To\"", err));
}

static bool read_limit(lp_tokens *t, double *value, error *err)
{
    *value = 1;
    if (!read_signs(t, value, err))
        return false;
    if (t->kind != TOKEN_NUMBER && !at_infinity(t))
        return lp_expected(t, "a number (variables belong on the left)", err);
    *value *= t->kind == TOKEN_NUMBER ? program_limit(t->value) : INFINITY;
    return lp_next(t, err);
}

static bool read_relation(lp_tokens *t, double *relation, error *err)
{
    *relation = t->value;
    return (t->kind == TOKEN_RELATION || lp_expected(t, "\"<=\", \">=\" or \"=\"", err)) &&
           lp_next(t, err);
}

static void set_limit(double relation, double value, double *lower, double *upper)
{
    if (relation >= 0)
        *lower = value;
    if (relation <= 0)
        *upper = value;
}

static bool check_range(const lp_tokens *t, double first, error *err)
{
    return (t->value == first && first != 0) || lp_expected(t, "a range, as in 1 <= x <= 2", err);
}

static bool has_variables(const imported_row *row)
{
    return row->sum.count + row->squares.count > 0;
}

/* Reads the rest of "1 <= x + y" or "1 <= x + y <= 2", whose first number stands in the offset. */
static bool read_reversed_row(lp_reader *r, double relation, error *err)
{
    lp_tokens *const t = &r->t;
    imported_row *const row = r->row;
    double value = program_limit(row->sum.offset);
    row->sum.offset = 0;
    set_limit(-relation, value, &row->lower, &row->upper);
    for (bool first = true; first || (t->kind == TOKEN_SIGN && has_variables(row)); first = false)
        if (!read_term(r, err))
            return false;
    if (t->kind != TOKEN_RELATION)
        return true;
    if (!check_range(t, relation, err) || !lp_next(t, err) || !read_limit(t, &value, err))
        return false;
    set_limit(relation, value, &row->lower, &row->upper);
    return true;
}

static bool read_row(lp_reader *r, error *err)
{
    lp_tokens *const t = &r->t;
    const bool named = t->kind == TOKEN_LABEL;
    r->row = imported_add_row(&r->program.model, t->in, named ? t->word : span_of(""), err);
    double relation = 0, value = 0;
    if (r->row == NULL || (named && !lp_next(t, err)))
        return false;
    const bool empty = t->kind == TOKEN_RELATION;
    if (!read_sum(r, err) || !read_relation(t, &relation, err))
        return false;
    if (!has_variables(r->row) && !empty) {
        if (!read_reversed_row(r, relation, err))
            return false;
    } else {
        if (!read_limit(t, &value, err))
            return false;
        set_limit(relation, value, &r->row->lower, &r->row->upper);
    }
    if (!isfinite(r->row->sum.offset))
        return FAIL_AT(err, t->in->name, r->row->line, "the row has an infinite term");
    return t->starts_line || t->kind == TOKEN_LABEL || lp_at_section(t) ||
           lp_expected(t, "the end of the row (variables belong on the left)", err);
}

/* Reads "x free", "x <= 1", "0 <= x" or "0 <= x <= 1". */
static bool read_bound(lp_reader *r, error *err)
{
    lp_tokens *const t = &r->t;
    const bool leading = t->kind != TOKEN_NAME || at_infinity(t);
    double value = 0, relation = 0;
    int32_t i = 0;
    if ((leading && (!read_limit(t, &value, err) || !read_relation(t, &relation, err))) ||
        !read_variable(r, &i, err))
        return false;
    column *const c = &r->program.columns[i];
    if (leading) {
        set_limit(-relation, value, &c->lower, &c->upper);
        if (t->kind != TOKEN_RELATION)
            return true;
        if (!check_range(t, relation, err))
            return false;
    } else if (t->kind == TOKEN_NAME && span_is_any_case(t->word, "free")) {
        c->lower = -INFINITY;
        c->upper = INFINITY;
        return lp_next(t, err);
    }
    if (!read_relation(t, &relation, err) || !read_limit(t, &value, err))
        return false;
    set_limit(relation, value, &c->lower, &c->upper);
    return true;
}

static bool read_declaration(lp_reader *r, column_kind kind, error *err)
{
    const int64_t line = r->t.in->number;
    int32_t i = 0;
    if (!read_variable(r, &i, err))
        return false;
    column *const c = &r->program.columns[i];
    c->kind = kind > c->kind ? kind : c->kind;
    c->line = line;
    return true;
}

/* A user cut only helps a solver, which is free to leave it out. */
static bool skip_cut(lp_reader *r, error *err)
{
    if (!read_row(r, err))
        return false;
    imported_row_free(r->row);
    r->program.model.row_count--;
    return true;
}

static bool read_item(lp_reader *r, token_kind section, error *err)
{
    switch (section) {
    case TOKEN_ROWS:
        return read_row(r, err);
    case TOKEN_CUTS:
        return skip_cut(r, err);
    case TOKEN_BOUNDS:
        return read_bound(r, err);
    case TOKEN_BINARIES:
        return read_declaration(r, COLUMN_BINARY, err);
    case TOKEN_GENERALS:
        return read_declaration(r, COLUMN_INTEGER, err);
    default:
        return FAIL_HERE(r->t.in, err,
                         "\"%.*s\" is in a section of semi-continuous variables, SOS or general "
                         "constraints, which cannot be solved; write it with integers and rows",
                         SPAN_SHOWN(r->t.word));
    }
}

static bool read_sections(lp_reader *r, error *err)
{
    lp_tokens *const t = &r->t;
    while (t->kind != TOKEN_END) {
        const token_kind section = t->kind;
        if (section == TOKEN_EOF)
            return lp_expected(t, "\"End\"", err);
        if (!lp_next(t, err))
            return false;
        while (!lp_at_section(t))
            if (!read_item(r, section, err))
                return false;
    }
    return lp_next(t, err) &&
           (t->kind == TOKEN_EOF || lp_expected(t, "nothing after \"End\"", err));
}

bool read_lp(import *job, error *err)
{
    lp_reader r = {.program = {.model = {.sense = SENSE_MIN}}};
    r.t = (lp_tokens){.in = &job->in, .model = &r.program.model};
    job->in.wraps = true;
    const bool ok = lp_next(&r.t, err) && read_objective(&r, err) && read_sections(&r, err) &&
                    program_deliver(job, &r.program, err);
    program_free(&r.program);
    return ok;
}
