/* From constants and bounded integers to bits. An integer takes plain binary weights, and a row if
 * its bits could pass its upper bound, so that each of its values has one spelling. */
#include "convert/import/program_steps.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/model/user_form.h"

#include <math.h>

typedef struct {
    const import *job;
    program *p;
    bit_encoding *e;
    int32_t *place; /* of each variable's first bit, or -1 for a constant */
    double *values; /* of the constants */
    bool told;
} encoder;

static int32_t width_of(const column *c)
{
    int32_t width = 0;
    while (ldexp(1, width) <= c->upper - c->lower)
        width++;
    return width;
}

static bool is_general(const column *c)
{
    return c->lower < c->upper && !(c->lower == 0 && c->upper == 1);
}

static bool note_constant(encoder *s, int32_t i, error *err)
{
    imported_model *const m = &s->p->model;
    number_text room;
    const span name = program_name_of(s->p, i, &room);
    if (s->p->columns[i].eliminated || imported_is_offset(m, name))
        return true;
    if (!s->told)
        s->job->request->notice("%s: variables that their bounds fix, such as \"%.*s\" = %s, are "
                                "substituted; see the constant records",
                                s->job->in.name, SPAN_SHOWN(name), SHOW(s->values[i]));
    s->told = true;
    text original = {0};
    imported_original(m, "variable", name, &original);
    record r = record_start("constant");
    record_put_text(&r, "name", text_span(&original).text);
    record_put_number(&r, "value", s->values[i]);
    r.line.failed |= original.failed;
    text_free(&original);
    return records_add(&m->records, r, err);
}

static bool note_integer(encoder *s, int32_t i, error *err)
{
    const column *const c = &s->p->columns[i];
    text name = {0};
    imported_original(&s->p->model, "variable", names_at(&s->p->model.names, i), &name);
    encoded_integer v = {name.data, (int64_t)c->lower, (int64_t)c->upper, s->place[i], width_of(c)};
    /* The rows that drew the bound in still enforce it. */
    if (c->stated_upper >= (double)integer_reach(&v))
        v.upper = integer_reach(&v);
    for (int32_t k = 0; k < v.width; k++)
        s->e->integer_of[v.first + k] = s->e->integer_count;
    s->e->integers[s->e->integer_count++] = v;
    return text_check(&name, err) && records_add(&s->p->model.records, integer_record(&v), err);
}

static bool lay_out(encoder *s, error *err)
{
    const int32_t n = s->p->model.n;
    const column *const columns = s->p->columns;
    int32_t integers = 0;
    for (int32_t i = 0; i < n; i++) {
        s->place[i] = columns[i].lower < columns[i].upper ? s->e->n : -1;
        s->values[i] = columns[i].lower;
        s->e->n += width_of(&columns[i]);
        integers += is_general(&columns[i]);
        if (s->e->n > MAX_VARIABLES)
            return FAIL_AT(
                err, s->job->in.name, columns[i].line,
                "the integers need more bits than the limit of %d; give them tighter bounds",
                MAX_VARIABLES);
    }
    if (integers > 0 && (!program_name_all(s->p, err) || !NEW(s->e->integers, integers, err) ||
                         !NEW(s->e->integer_of, s->e->n, err)))
        return false;
    for (int32_t bit = 0; integers > 0 && bit < s->e->n; bit++)
        s->e->integer_of[bit] = NOT_ENCODED;
    bool ok = true;
    for (int32_t i = 0; ok && i < n; i++) {
        if (s->place[i] < 0)
            ok = note_constant(s, i, err);
        else if (is_general(&columns[i]))
            ok = note_integer(s, i, err);
    }
    return ok;
}

/* The bits of "units" are "units.0", "units.1" and so on. */
static bool name_bits(const encoder *s, error *err)
{
    name_table *const old = &s->p->model.names, names = {0};
    text name = {0};
    bool ok = true;
    for (int32_t i = 0, number = 0; ok && i < old->count; i++) {
        const encoded_integer *const v =
            s->place[i] >= 0 ? encoding_integer(s->e, s->place[i]) : NULL;
        if (v == NULL && s->place[i] >= 0)
            ok = names_add(&names, names_at(old, i), &number, err);
        for (int32_t k = 0; ok && v != NULL && k < v->width; k++) {
            name.length = 0;
            text_format(&name, "%s.%d", v->name, k);
            ok = add_fresh_name(&names, old, &name, err);
        }
    }
    text_free(&name);
    names_free(old);
    *old = names;
    return ok;
}

/* Makes one user form of the two. */
static bool merge_squares(const encoder *s, form *sum, form *squares, error *err)
{
    form_renumber(sum, s->place, s->values);
    for (size_t k = 0; k < squares->count; k++) {
        const term t = squares->terms[k];
        if (s->place[t.i] < 0)
            sum->offset =
                decimal_sum(sum->offset, decimal_product(t.value, s->values[t.i] * s->values[t.i]));
        else if (!user_form_add_square(s->e, sum, s->place[t.i], t.value, err))
            return false;
    }
    form_free(squares);
    return true;
}

static bool expand(const encoder *s, form *f, int64_t line, error *err)
{
    form user = *f;
    double largest = 0;
    const bool whole = form_measure(&user).whole;
    *f = (form){0};
    const bool ok = user_form_expand(s->e, &user, f, &largest, err);
    form_free(&user);
    return ok && (!whole || largest < EXACT_LIMIT || s->e->integer_count == 0 ||
                  s->job->request->inexact ||
                  FAIL_AT(err, s->job->in.name, line,
                          "overflow: within the integers' bounds a term reaches 2^53, so values "
                          "would not be exact; give tighter bounds, or use --inexact"));
}

static double added_terms(const bit_encoding *e, const form *user)
{
    return user_form_expanded_count(e, user) - (double)user->count;
}

static bool rewrite_forms(const encoder *s, error *err)
{
    imported_model *const m = &s->p->model;
    bool ok = merge_squares(s, &m->function, &s->p->squares, err);
    for (size_t k = 0; ok && k < m->row_count; k++)
        ok = merge_squares(s, &m->rows[k].sum, &m->rows[k].squares, err);
    /* The expansion also adds up the decimals that the constants have left. */
    if (!ok || (s->e->integer_count == 0 && s->e->n == m->n))
        return ok;
    double added = added_terms(s->e, &m->function);
    for (size_t k = 0; k < m->row_count; k++)
        added += added_terms(s->e, &m->rows[k].sum);
    if (added > MAX_ADDED_TERMS)
        return FAIL_AT(err, s->job->in.name, m->largest_line,
                       "the bits of the integers would add %.0f terms, more than the limit of %d; "
                       "give the integers tighter bounds",
                       added, MAX_ADDED_TERMS);
    ok = expand(s, &m->function, m->largest_line, err);
    for (size_t k = 0; ok && k < m->row_count; k++)
        ok = expand(s, &m->rows[k].sum, m->rows[k].line, err);
    return ok;
}

bool encode_integers(const import *job, program *p, bit_encoding *e, error *err)
{
    encoder s = {.job = job, .p = p, .e = e};
    bool ok = NEW(s.place, p->model.n, err) && NEW(s.values, p->model.n, err);
    ok = ok && lay_out(&s, err) && rewrite_forms(&s, err);
    if (ok && (e->n != p->model.n || e->integer_count > 0))
        ok = name_bits(&s, err);
    p->model.n = e->n;
    free(s.place);
    free(s.values);
    return ok;
}

bool add_upper_bounds(const import *job, program *p, const bit_encoding *e, error *err)
{
    for (int32_t k = 0; k < e->integer_count; k++) {
        const encoded_integer *const v = &e->integers[k];
        if (v->upper == integer_reach(v))
            continue;
        imported_row *const row = imported_add_row(&p->model, &job->in, span_of(v->name), err);
        if (row == NULL)
            return false;
        text_add(&row->name, ".upper");
        row->upper = (double)(v->upper - v->base);
        for (int32_t bit = 0; bit < v->width; bit++)
            if (!form_add(&row->sum, v->first + bit, v->first + bit, ldexp(1, bit), err))
                return false;
    }
    return true;
}
