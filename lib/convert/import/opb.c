/* The pseudo-Boolean competitions' format: "min: +3 x1 ~x2 ;" and rows such as "+1 x1 >= 1 ;". */
#include "convert/import/program.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"

#include <math.h>

/* A term with k negated variables is 2^k terms in the variables themselves. */
enum { MAX_NEGATED = 16 };

typedef struct {
    line_reader *in;
    program program;
    span rest, word; /* the word's text is NULL at the end of the file */
    int64_t declared;
    double largest;
    double scale, offset; /* SCIP's objective is scale * (the terms + offset) */
    /* Of the term being read: its plain variables, its negated ones, and room for both. */
    int32_t *plain, negated[MAX_NEGATED], *factors;
    int32_t plain_count, negated_count;
    size_t plain_capacity, factor_capacity;
} opb_reader;

static bool read_statistic(const opb_reader *r, span rest, double *value, error *err)
{
    span_take_until(&rest, ':');
    const span word = rest.text != NULL ? span_take_word(&rest) : span_of("");
    const number_status status = number_parse(word.text, word.length, value);
    return status == NUMBER_OK ||
           FAIL_HERE(r->in, err, "\"%.*s\" %s", SPAN_SHOWN(word), number_fault(status));
}

static bool read_comment(opb_reader *r, error *err)
{
    static const char key[] = "#variable=";
    span comment = span_trim(span_after(r->rest, 1));
    if (span_starts_any_case(comment, "Obj. scale"))
        return read_statistic(r, comment, &r->scale, err) &&
               (r->scale != 0 ||
                FAIL_HERE(r->in, err, "the objective's scale is 0; remove this line"));
    if (span_starts_any_case(comment, "Obj. offset"))
        return read_statistic(r, comment, &r->offset, err);
    if (span_starts_any_case(comment, key)) {
        comment = span_after(comment, strlen(key));
        const span count = span_take_word(&comment);
        number_parse_int(count.text, count.length, &r->declared);
    }
    return true;
}

static bool is_relation(char c)
{
    return c == '<' || c == '>' || c == '=';
}

static size_t word_length(span s)
{
    const char first = s.text[0];
    if (first == ';')
        return 1;
    size_t at = 1;
    while (at < s.length && !is_blank(s.text[at]) && s.text[at] != ';' && s.text[at - 1] != ':' &&
           is_relation(s.text[at]) == is_relation(first))
        at++;
    return at;
}

static bool next_word(opb_reader *r, error *err)
{
    r->rest = span_trim(r->rest);
    for (bool comment = false; comment || r->rest.length == 0;) {
        if (!(comment ? lines_next_whole : lines_next)(r->in, &r->rest, err))
            return false;
        if (r->rest.text == NULL) {
            r->word = r->rest;
            return true;
        }
        comment = r->rest.text[0] == '*' && !r->in->continued;
        if (comment && !read_comment(r, err))
            return false;
    }
    r->word = (span){r->rest.text, word_length(r->rest)};
    r->rest = span_after(r->rest, r->word.length);
    return true;
}

static bool expected(const opb_reader *r, const char *what, error *err)
{
    if (r->word.text == NULL)
        return FAIL_AT(err, r->in->name, max64(1, r->in->number),
                       "expected %s, found the end of the file; it may be cut short", what);
    return FAIL_HERE(r->in, err,
                     "expected %s, found \"%.*s\"; OPB terms look like \"+3 x1 ~x2\", and "
                     "lp_solve's format is not read",
                     what, SPAN_SHOWN(r->word));
}

static bool read_number(opb_reader *r, const char *what, double *value, error *err)
{
    const number_status status =
        r->word.text != NULL ? number_parse(r->word.text, r->word.length, value) : NUMBER_MALFORMED;
    if (status == NUMBER_MALFORMED)
        return expected(r, what, err);
    return status == NUMBER_OK
               ? next_word(r, err)
               : FAIL_HERE(r->in, err, "\"%.*s\" %s", SPAN_SHOWN(r->word), number_fault(status));
}

static bool at_literal(const opb_reader *r)
{
    if (r->word.text == NULL)
        return false;
    const size_t at = r->word.length > 1 && r->word.text[0] == '~';
    const uint8_t c = (uint8_t)r->word.text[at];
    return (c >= 0x80 || c == '_' || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z')) &&
           r->word.text[r->word.length - 1] != ':';
}

static bool read_literal(opb_reader *r, error *err)
{
    const bool negated = r->word.text[0] == '~';
    int32_t index = 0;
    if (!imported_variable(&r->program.model, r->in, span_after(r->word, negated), &index, err))
        return false;
    if (negated && r->negated_count == MAX_NEGATED)
        return FAIL_HERE(r->in, err,
                         "the term with \"%.*s\" has more negated variables than the limit of %d; "
                         "give each a new variable y, with the row \"+1 x +1 y = 1\"",
                         SPAN_SHOWN(r->word), MAX_NEGATED);
    if (!RESERVE(r->plain, r->plain_capacity, (size_t)r->plain_count + 1, err))
        return false;
    if (negated)
        r->negated[r->negated_count++] = index;
    else
        r->plain[r->plain_count++] = index;
    return next_word(r, err);
}

/* With 1 - x for ~x, there is a term for each subset of the negated variables. */
static bool add_term(opb_reader *r, int32_t row, double value, error *err)
{
    if (!RESERVE(r->factors, r->factor_capacity, (size_t)r->plain_count + MAX_NEGATED, err))
        return false;
    for (uint32_t subset = 0; subset >> r->negated_count == 0; subset++) {
        int32_t degree = 0;
        for (; degree < r->plain_count; degree++)
            r->factors[degree] = r->plain[degree];
        for (int32_t k = 0; k < r->negated_count; k++)
            if (subset >> k & 1)
                r->factors[degree++] = r->negated[k];
        if (!program_add_term(&r->program, r->in, row, r->factors, degree,
                              __builtin_parity(subset) ? -value : value, err))
            return false;
    }
    return true;
}

static bool read_term(opb_reader *r, int32_t row, error *err)
{
    double value = 0;
    if (!read_number(r, "a coefficient", &value, err))
        return false;
    if (row == PROGRAM_OBJECTIVE && fabs(value) > r->largest) {
        r->largest = fabs(value);
        r->program.model.largest_line = r->in->number;
    }
    r->plain_count = r->negated_count = 0;
    while (at_literal(r))
        if (!read_literal(r, err))
            return false;
    return add_term(r, row, value, err);
}

static bool read_sum(opb_reader *r, int32_t row, error *err)
{
    while (r->word.text == NULL || (r->word.text[0] != ';' && !is_relation(r->word.text[0])))
        if (!read_term(r, row, err))
            return false;
    return true;
}

static bool read_semicolon(opb_reader *r, error *err)
{
    return span_is(r->word, ";") ? next_word(r, err) : expected(r, "\";\"", err);
}

static bool read_row(opb_reader *r, error *err)
{
    imported_row *const row = imported_add_row(&r->program.model, r->in, span_of(""), err);
    if (row == NULL || !read_sum(r, (int32_t)r->program.model.row_count - 1, err))
        return false;
    if (!span_among(r->word, ">= = <="))
        return expected(r, "\">=\", \"=\" or \"<=\"", err);
    const char relation = r->word.text[0];
    double value = 0;
    if (!next_word(r, err) || !read_number(r, "a number", &value, err))
        return false;
    if (relation != '<')
        row->lower = value;
    if (relation != '>')
        row->upper = value;
    return read_semicolon(r, err);
}

static bool read_statements(opb_reader *r, error *err)
{
    if (!next_word(r, err))
        return false;
    if (r->word.text == NULL)
        return expected(r, "\"min:\" or a constraint", err);
    if (span_among(r->word, "min: max:")) {
        r->program.model.sense = span_is_any_case(r->word, "max:") ? SENSE_MAX : SENSE_MIN;
        r->program.model.sense_source = SENSE_STATED;
        if (!next_word(r, err) || !read_sum(r, PROGRAM_OBJECTIVE, err) || !read_semicolon(r, err))
            return false;
    }
    while (r->word.text != NULL)
        if (!read_row(r, err))
            return false;
    return true;
}

/* The header counts x1 to xN, whether they are used or not. */
static bool add_unused(opb_reader *r, error *err)
{
    if (r->declared > (int64_t)r->program.model.n + MAX_UNMENTIONED)
        return FAIL_AT(err, r->in->name, 1,
                       "the header promises %s variables, but the file has %d; correct the count",
                       SHOW((double)r->declared), r->program.model.n);
    for (int64_t k = 1; r->program.model.n < r->declared; k++) {
        char name[NUMBER_CAPACITY + 1] = "x";
        const size_t length = (size_t)(number_write_int(name + 1, k) - name);
        int32_t index = 0;
        if (!imported_variable(&r->program.model, r->in, (span){name, length}, &index, err))
            return false;
    }
    return true;
}

/* SCIP multiplied by a power of ten, so dividing by that gives the user's decimals back. */
static double unscale(double value, double scale)
{
    const double divisor = round(1 / scale);
    return divisor != 0 && 1 / divisor == scale ? value / divisor : value * scale;
}

static void apply_scale(const import *job, opb_reader *r)
{
    imported_model *const model = &r->program.model;
    if (r->scale == 1 && r->offset == 0)
        return;
    model->function.offset = unscale(model->function.offset + r->offset, r->scale) + 0.0;
    for (size_t k = 0; k < model->function.count; k++)
        model->function.terms[k].value = unscale(model->function.terms[k].value, r->scale);
    for (size_t k = 0; k < r->program.monomials.count; k++) {
        monomial *const m = &r->program.monomials.items[k];
        m->value = m->row == PROGRAM_OBJECTIVE ? unscale(m->value, r->scale) : m->value;
    }
    if (r->scale < 0)
        model->sense = model->sense == SENSE_MIN ? SENSE_MAX : SENSE_MIN;
    job->request->notice("%s: applied the scale %s and the offset %s from SCIP's comments%s",
                         job->in.name, SHOW(r->scale), SHOW(r->offset),
                         r->scale < 0 ? "; a negative scale turns the sense" : "");
}

bool read_opb(import *job, error *err)
{
    opb_reader r = {.in = &job->in, .program.model.sense = SENSE_MIN, .scale = 1};
    job->in.wraps = true;
    bool ok = read_statements(&r, err) && add_unused(&r, err);
    if (ok)
        apply_scale(job, &r);
    ok = ok && program_order_by_number(&r.program, "x", err) &&
         program_deliver(job, &r.program, err);
    program_free(&r.program);
    free(r.plain);
    free(r.factors);
    return ok;
}
