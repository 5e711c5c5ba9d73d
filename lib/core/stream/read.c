#include "core/stream/stream.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/model/lemma.h"
#include "core/stream/plain_terms.h"
#include "core/stream/schema.h"

#include <inttypes.h>

enum { TRUSTED_TERMS = 4096 };

static bool is_comment(span line)
{
    return line.text[0] == '#';
}

static bool is_term(span line)
{
    return (line.text[0] >= '0' && line.text[0] <= '9') || line.text[0] == '-';
}

/* The next line that is not a comment. Comments join the problem's records. */
static bool next_line(line_reader *in, problem *p, span *line, error *err)
{
    for (;;) {
        if (!lines_next(in, line, err))
            return false;
        if (line->text == NULL || !is_comment(*line))
            return true;
        if (!records_add(&p->records, record_copy(*line, in->number), err))
            return false;
    }
}

static bool next_inside(line_reader *in, problem *p, span *line, error *err)
{
    return next_line(in, p, line, err) &&
           (line->text != NULL ||
            FAIL_HERE(in, err,
                      "the stream is cut short before \"end\"; the tool that wrote it failed, "
                      "or the copy did"));
}

static bool parse_index(const line_reader *in, span word, int32_t n, int32_t *index, error *err)
{
    int64_t value = 0;
    if (!number_parse_int(word.text, word.length, &value))
        return FAIL_HERE(in, err, "\"%.*s\" is not an index", SPAN_SHOWN(word));
    if (value < 0 || value >= n)
        return FAIL_HERE(
            in, err, "index %" PRId64 " is out of range: there are %d variables, counted from 0",
            value, n);
    *index = (int32_t)value;
    return true;
}

static bool parse_term(const line_reader *in, span line, int32_t n, term *t, error *err)
{
    span rest = line;
    const span i = span_take_word(&rest), j = span_take_word(&rest), v = span_take_word(&rest);
    if (v.length == 0 || rest.length > 0)
        return FAIL_HERE(in, err, "expected a term \"i j value\", found \"%.*s\"",
                         SPAN_SHOWN(line));
    if (!parse_index(in, i, n, &t->i, err) || !parse_index(in, j, n, &t->j, err))
        return false;
    if (t->i > t->j)
        return FAIL_HERE(in, err, "a term needs i <= j; swap %d and %d", t->i, t->j);
    const number_status status = number_parse(v.text, v.length, &t->value);
    return status == NUMBER_OK ||
           FAIL_HERE(in, err, "\"%.*s\" %s", SPAN_SHOWN(v), number_fault(status));
}

static bool make_room(form *f, size_t count, error *err)
{
    size_t bytes = 0;
    f->terms = memory_grow(NULL, &bytes, count * sizeof *f->terms, 1, err);
    f->capacity = bytes / sizeof *f->terms;
    return f->terms != NULL;
}

static bool read_terms(line_reader *in, problem *p, const record *head, form *f, error *err)
{
    const bool linear = record_is(head, "constraint");
    int64_t promised = 0;
    record_int(head, "terms", &promised);
    /* Millions of short rows should not each have room to spare, and a promise may be false. */
    if (promised > 0 && !make_room(f, (size_t)min64(promised, TRUSTED_TERMS), err))
        return false;
    for (int64_t k = 0; k < promised; k++) {
        k += (int64_t)plain_terms_take(in, p->n, linear, (size_t)(promised - k), f);
        if (k == promised)
            break;
        span line;
        term t;
        if (!next_inside(in, p, &line, err))
            return false;
        if (!is_term(line))
            return FAIL_HERE(in, err,
                             "line %" PRId64 " says terms=%" PRId64 ", but %" PRId64
                             " come before \"%.*s\"",
                             head->number, promised, k, SPAN_SHOWN(line));
        if (!parse_term(in, line, p->n, &t, err))
            return false;
        if (linear && t.i != t.j)
            return FAIL_HERE(in, err, "a constraint is linear, so its terms need i = j");
        if (!form_add(f, t.i, t.j, t.value, err))
            return false;
    }
    if (form_check_range(f, err) ||
        (record_find(head, "inexact").text != NULL && form_check_real_range(f, err)))
        return form_normalise(f, err);
    error_locate(err, in->name, head->number);
    return false;
}

static bool keep_unknown_fields(const record *head, record *extra, error *err)
{
    span rest = record_fields(head), key, value;
    const span kind = record_kind(head);
    while (record_next_field(&rest, &key, &value))
        if (!schema_knows(kind, key))
            record_put_encoded(extra, key, value);
    return text_check(&extra->line, err);
}

/* The caller frees it. */
static char *name_of(const record *head, const char *fallback, error *err)
{
    const span value = record_find(head, "name");
    text name = {0};
    record_decode(value.text != NULL ? value : span_of(fallback), &name);
    if (!text_check(&name, err))
        text_free(&name);
    return name.data;
}

static bool take_problem(const line_reader *in, problem *p, const record *head, error *err)
{
    int64_t n = 0;
    record_int(head, "variables", &n);
    if (n > MAX_VARIABLES)
        return FAIL_HERE(in, err, "%" PRId64 " variables are more than the limit of %d", n,
                         MAX_VARIABLES);
    p->n = (int32_t)n;
    p->domain = record_has(head, "domain", "spin") ? DOMAIN_SPIN : DOMAIN_BINARY;
    p->line = in->number;
    p->name = name_of(head, "problem", err);
    return p->name != NULL && keep_unknown_fields(head, &p->extra, err);
}

static bool take_objective(line_reader *in, problem *p, const record *head, error *err)
{
    char *const name = name_of(head, "value", err);
    const sense goal = record_has(head, "sense", "max") ? SENSE_MAX : SENSE_MIN;
    objective *const o = name != NULL ? problem_add_objective(p, name, goal, err) : NULL;
    free(name);
    if (o == NULL)
        return false;
    record_number(head, "offset", &o->function.offset);
    return keep_unknown_fields(head, &o->extra, err) && read_terms(in, p, head, &o->function, err);
}

static bool take_constraint(line_reader *in, problem *p, const record *head, error *err)
{
    char *const name = name_of(head, SHOW((double)p->constraint_count + 1), err);
    constraint *const c = name != NULL ? problem_add_constraint(p, name, err) : NULL;
    free(name);
    if (c == NULL)
        return false;
    record_number(head, "lower", &c->lower);
    record_number(head, "upper", &c->upper);
    return keep_unknown_fields(head, &c->extra, err) && read_terms(in, p, head, &c->row, err);
}

static bool take_head(line_reader *in, problem *p, const record *r, error *err)
{
    if (record_is(r, "problem") != (p->name == NULL))
        return FAIL_HERE(in, err, "a problem has one \"problem\" record, right after \"qst 1\"");
    if (p->name == NULL)
        return take_problem(in, p, r, err);
    return record_is(r, "objective") ? take_objective(in, p, r, err)
                                     : take_constraint(in, p, r, err);
}

static bool read_record(line_reader *in, problem *p, span line, error *err)
{
    if (is_term(line))
        return FAIL_HERE(in, err, "found more terms than the \"terms\" field above promises");
    record r = record_copy(line, in->number);
    bool ok = text_check(&r.line, err);
    if (ok && record_is(&r, "qst"))
        ok = FAIL(err, "a new problem starts before \"end\"; the one above is cut short");
    if (ok && record_is(&r, "end"))
        ok = FAIL(err, "\"end\" stands alone on its line");
    ok = ok && schema_check(&r, p->n, err);
    if (!ok || (record_is(&r, "lemma") && !lemma_stow(&r, err))) {
        error_locate(err, in->name, in->number);
        record_free(&r);
        return false;
    }
    if (p->name != NULL && !record_is(&r, "problem") && !record_is(&r, "objective") &&
        !record_is(&r, "constraint"))
        return records_add(record_is(&r, "variable") ? &p->variables : &p->records, r, err);
    ok = take_head(in, p, &r, err);
    record_free(&r);
    return ok;
}

static bool check_header(const line_reader *in, span line, error *err)
{
    span rest = line;
    if (!span_is(span_take_word(&rest), "qst"))
        return FAIL_HERE(in, err,
                         "expected \"" STREAM_HEADER "\", found \"%.*s\"; convert a model file "
                         "with qread first",
                         SPAN_SHOWN(line));
    return span_is(span_trim(rest), "1") ||
           FAIL_HERE(in, err, "this release reads \"" STREAM_HEADER "\", not \"%.*s\"; upgrade it",
                     SPAN_SHOWN(line));
}

bool stream_read(line_reader *in, problem *p, bool *found, error *err)
{
    span line;
    p->origin = in->name;
    if (!next_line(in, p, &line, err))
        return false;
    *found = line.text != NULL;
    if (!*found)
        return true;
    if (!check_header(in, line, err))
        return false;
    while (next_inside(in, p, &line, err)) {
        if (span_is(line, "end"))
            return p->objective_count > 0 || FAIL_HERE(in, err, "the problem has no objective");
        if (!read_record(in, p, line, err))
            return false;
    }
    return false;
}
