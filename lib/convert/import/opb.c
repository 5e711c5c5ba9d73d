/* The pseudo-Boolean competitions' format: "min: +3 x1 ~x2 ;" and rows such as "+1 x1 >= 1 ;". */
#include "convert/import/import.h"

#include "core/base/arithmetic.h"
#include "core/base/number.h"

typedef struct {
    line_reader *in;
    imported_model model;
    span rest, word; /* the word's text is NULL at the end of the file */
    int64_t declared;
    double largest;
} opb_reader;

static void read_declared(opb_reader *r)
{
    static const char key[] = "#variable=";
    span comment = span_trim(span_after(r->rest, 1));
    if (!span_starts_any_case(comment, key))
        return;
    comment = span_after(comment, strlen(key));
    const span count = span_take_word(&comment);
    number_parse_int(count.text, count.length, &r->declared);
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
        if (comment)
            read_declared(r);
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

/* A literal is constant + slope * x. */
typedef struct {
    int32_t index;
    double constant, slope;
} literal;

static bool read_literal(opb_reader *r, literal *l, error *err)
{
    const bool negated = r->word.text[0] == '~';
    *l = (literal){.constant = negated, .slope = negated ? -1 : 1};
    return imported_variable(&r->model, r->in, span_after(r->word, negated), &l->index, err) &&
           next_word(r, err);
}

static bool add_term(form *f, int32_t i, int32_t j, double value, error *err)
{
    return value == 0 || form_add(f, i, j, value, err);
}

static bool refuse_product(const opb_reader *r, literal a, literal b, bool in_row, error *err)
{
    const span first = names_at(&r->model.names, a.index);
    const span second = names_at(&r->model.names, b.index);
    if (in_row)
        return FAIL_HERE(r->in, err,
                         "constraint %zu is quadratic, as it has the product \"%.*s %.*s\", and "
                         "only linear ones can be solved; linearise it",
                         r->model.row_count, SPAN_SHOWN(first), SPAN_SHOWN(second));
    return FAIL_HERE(r->in, err,
                     "the term \"%.*s %.*s %.*s\" is cubic or higher, and only products of two "
                     "can be solved; replace a pair by a new variable",
                     SPAN_SHOWN(first), SPAN_SHOWN(second), SPAN_SHOWN(r->word));
}

static bool read_term(opb_reader *r, form *f, error *err)
{
    const bool in_row = f != &r->model.function;
    double value = 0;
    literal a, b;
    if (!read_number(r, "a coefficient", &value, err))
        return false;
    if (!in_row && (value > r->largest || -value > r->largest)) {
        r->largest = value > 0 ? value : -value;
        r->model.largest_line = r->in->number;
    }
    if (!at_literal(r)) {
        f->offset += value;
        return true;
    }
    if (!read_literal(r, &a, err))
        return false;
    b = (literal){.index = a.index, .constant = 1};
    if (at_literal(r) && !read_literal(r, &b, err))
        return false;
    if (at_literal(r) || (in_row && a.index != b.index))
        return refuse_product(r, a, b, in_row, err);
    f->offset += value * a.constant * b.constant;
    return add_term(f, a.index, a.index, value * a.slope * b.constant, err) &&
           add_term(f, b.index, b.index, value * b.slope * a.constant, err) &&
           add_term(f, a.index, b.index, value * a.slope * b.slope, err);
}

static bool read_sum(opb_reader *r, form *f, error *err)
{
    while (r->word.text == NULL || (r->word.text[0] != ';' && !is_relation(r->word.text[0])))
        if (!read_term(r, f, err))
            return false;
    return true;
}

static bool read_semicolon(opb_reader *r, error *err)
{
    return span_is(r->word, ";") ? next_word(r, err) : expected(r, "\";\"", err);
}

static bool read_row(opb_reader *r, error *err)
{
    imported_row *const row = imported_add_row(&r->model, r->in, span_of(""), err);
    if (row == NULL || !read_sum(r, &row->sum, err))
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
        r->model.sense = span_is_any_case(r->word, "max:") ? SENSE_MAX : SENSE_MIN;
        r->model.sense_source = SENSE_STATED;
        if (!next_word(r, err) || !read_sum(r, &r->model.function, err) || !read_semicolon(r, err))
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
    if (r->declared > (int64_t)r->model.n + MAX_UNMENTIONED)
        return FAIL_AT(err, r->in->name, 1,
                       "the header promises %s variables, but the file has %d; correct the count",
                       SHOW((double)r->declared), r->model.n);
    for (int64_t k = 1; r->model.n < r->declared; k++) {
        char name[NUMBER_CAPACITY + 1] = "x";
        const size_t length = (size_t)(number_write_int(name + 1, k) - name);
        int32_t index = 0;
        if (!imported_variable(&r->model, r->in, (span){name, length}, &index, err))
            return false;
    }
    return true;
}

bool read_opb(import *job, error *err)
{
    opb_reader r = {.in = &job->in, .model = {.sense = SENSE_MIN}};
    job->in.wraps = true;
    const bool ok = read_statements(&r, err) && add_unused(&r, err) &&
                    imported_order_by_number(&r.model, "x", err) &&
                    import_deliver(job, &r.model, err);
    imported_free(&r.model);
    return ok;
}
