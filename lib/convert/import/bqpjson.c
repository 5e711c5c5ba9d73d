/* bqpjson: terms that refer to ids, and a scale that multiplies them and the offset. */
#include "convert/import/meaning.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/number.h"
#include "core/io/json.h"

#include <math.h>

/* The terms may precede the list of ids, so an id is a variable from its first use. */
typedef struct {
    int64_t line; /* of that use */
    bool listed, has_linear;
} id_use;

typedef struct {
    imported_model model;
    id_use *uses;
    size_t capacity;
    double scale;
    bool spin, pairs;
    name_table keys;
    int32_t ends[2]; /* of the term being read */
    double coefficient;
} bqpjson_reader;

static bool read_id(json_reader *j, bqpjson_reader *r, int32_t *index, error *err)
{
    const int32_t known = r->model.n;
    int64_t id = 0;
    char digits[NUMBER_CAPACITY];
    if (!json_integer(j, 0, (int64_t)EXACT_LIMIT, &id, err) ||
        !imported_variable(&r->model, j->in,
                           (span){digits, (size_t)(number_write_int(digits, id) - digits)}, index,
                           err) ||
        !RESERVE(r->uses, r->capacity, (size_t)r->model.n, err))
        return false;
    if (*index == known)
        r->uses[known] = (id_use){.line = j->in->number};
    return true;
}

static bool read_listed(json_reader *j, void *context, error *err)
{
    bqpjson_reader *const r = context;
    int32_t i = 0;
    if (!read_id(j, r, &i, err))
        return false;
    r->uses[i].listed = true;
    return true;
}

static bool read_term_member(json_reader *j, span key, void *context, error *err)
{
    bqpjson_reader *const r = context;
    if (span_is(key, "coeff"))
        return json_number(j, &r->coefficient, err);
    if (span_is(key, r->pairs ? "id_tail" : "id"))
        return read_id(j, r, &r->ends[0], err);
    return r->pairs && span_is(key, "id_head") ? read_id(j, r, &r->ends[1], err)
                                               : json_skip(j, err);
}

static bool read_term(json_reader *j, void *context, error *err)
{
    bqpjson_reader *const r = context;
    r->ends[0] = r->ends[1] = NO_NAME;
    r->coefficient = NAN;
    if (!json_object(j, read_term_member, r, err))
        return false;
    const int32_t a = r->ends[0], b = r->ends[r->pairs];
    if (a == NO_NAME || b == NO_NAME || isnan(r->coefficient))
        return FAIL_HERE(j->in, err, "a term needs %s and \"coeff\"",
                         r->pairs ? "\"id_tail\", \"id_head\"" : "\"id\"");
    if (r->pairs ? a == b : r->uses[a].has_linear)
        return FAIL_HERE(j->in, err, "id %s %s, which bqpjson forbids",
                         names_at(&r->model.names, a).text,
                         r->pairs ? "is paired with itself" : "has two linear terms");
    r->uses[a].has_linear |= !r->pairs;
    return matrix_add(&r->model.function, a, b, r->coefficient, err);
}

static bool read_member(json_reader *j, span key, void *context, error *err)
{
    bqpjson_reader *const r = context;
    span word;
    if (!json_note_key(j, &r->keys, key, err))
        return false;
    r->pairs = span_is(key, "quadratic_terms");
    if (r->pairs || span_is(key, "linear_terms"))
        return json_array(j, read_term, r, err);
    if (span_is(key, "variable_ids"))
        return json_array(j, read_listed, r, err);
    if (span_is(key, "offset"))
        return json_number(j, &r->model.function.offset, err);
    if (span_is(key, "scale"))
        return json_number(j, &r->scale, err) &&
               (r->scale >= 0 || FAIL_HERE(j->in, err, "the scale must not be negative"));
    if (!span_is(key, "variable_domain"))
        return json_skip(j, err);
    if (!json_string(j, &word, err))
        return false;
    r->spin = span_is_any_case(word, "spin");
    return r->spin || span_is_any_case(word, "boolean") ||
           FAIL_HERE(j->in, err, "the variable_domain is \"%.*s\", and must be boolean or spin",
                     SPAN_SHOWN(word));
}

static bool check_terms(const line_reader *in, bqpjson_reader *r, error *err)
{
    const name_table *const names = &r->model.names;
    form *const f = &r->model.function;
    for (int32_t i = 0; i < r->model.n; i++)
        if (!r->uses[i].listed)
            return FAIL_AT(err, in->name, r->uses[i].line, "id %s is not among the variable_ids",
                           names_at(names, i).text);
    if (!form_sort(f, err))
        return false;
    for (size_t k = 1; k < f->count; k++)
        if (f->terms[k].i == f->terms[k - 1].i && f->terms[k].j == f->terms[k - 1].j)
            return FAIL_HERE(
                in, err, "the term with tail %s and head %s stands twice, which bqpjson forbids",
                names_at(names, f->terms[k].i).text, names_at(names, f->terms[k].j).text);
    return true;
}

bool read_bqpjson(import *job, error *err)
{
    bqpjson_reader r = {
        .model = {.sense = SENSE_MIN, .sense_source = SENSE_ASSUMED, .largest_line = 1}};
    json_reader j = {.in = &job->in};
    bool ok = json_document(&j, read_member, &r, err);
    ok = ok && json_need_keys(
                   &j, &r.keys,
                   "variable_ids variable_domain scale offset linear_terms quadratic_terms", err);
    ok = ok && check_terms(&job->in, &r, err);
    ok = ok && matrix_apply(job, r.spin ? MEANING_ISING : MEANING_QUBO, &r.model, err);
    imported_scale(&r.model, r.scale);
    ok = ok && imported_order_by_number(&r.model, "", err) && import_deliver(job, &r.model, err);
    imported_free(&r.model);
    names_free(&r.keys);
    free(r.uses);
    return ok;
}
