#include "convert/import/program_steps.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

bool program_variable(program *p, const line_reader *in, span name, int32_t *index, error *err)
{
    const int32_t known = p->model.n;
    if (!imported_variable(&p->model, in, name, index, err))
        return false;
    if (*index < known)
        return true;
    if (!RESERVE(p->columns, p->capacity, (size_t)known + 1, err))
        return false;
    p->columns[known] = (column){.upper = INFINITY, .line = in->number};
    return true;
}

static form *form_of(program *p, int32_t row)
{
    assert(row >= PROGRAM_OBJECTIVE && row < (int64_t)p->model.row_count);
    return row == PROGRAM_OBJECTIVE ? &p->model.function : &p->model.rows[row].sum;
}

bool program_add_product(program *p, int32_t row, int32_t i, int32_t j, double value, error *err)
{
    assert(i < p->model.n && j < p->model.n);
    if (i != j || p->columns == NULL)
        return form_add(form_of(p, row), i, j, value, err);
    return form_add(row == PROGRAM_OBJECTIVE ? &p->squares : &p->model.rows[row].squares, i, i,
                    value, err);
}

static int by_index(const void *left, const void *right)
{
    return ORDER(*(const int32_t *)left, *(const int32_t *)right);
}

/* A bit is its own square. */
static int32_t drop_repeats(int32_t *factors, int32_t degree)
{
    qsort(factors, (size_t)degree, sizeof *factors, by_index);
    int32_t kept = 1;
    for (int32_t k = 1; k < degree; k++)
        if (factors[k] != factors[kept - 1])
            factors[kept++] = factors[k];
    return kept;
}

bool program_add_term(program *p, const line_reader *in, int32_t row, int32_t *factors,
                      int32_t degree, double value, error *err)
{
    assert(degree <= 2 || p->columns == NULL);
    if (degree > 2)
        degree = drop_repeats(factors, degree);
    if (degree == 0) {
        form_of(p, row)->offset += value;
        return true;
    }
    if (degree == 1)
        return form_add(form_of(p, row), factors[0], factors[0], value, err);
    if (degree == 2)
        return program_add_product(p, row, factors[0], factors[1], value, err);
    monomial_list *const list = &p->monomials;
    const size_t total = list->factor_count + (size_t)degree;
    if (total > MAX_FACTORS)
        return FAIL_HERE(in, err,
                         "the terms of degree 3 or more have more factors than the limit of %d; "
                         "replace common parts of them by new variables",
                         MAX_FACTORS);
    if (!RESERVE(list->items, list->capacity, list->count + 1, err) ||
        !RESERVE(list->factors, list->factor_capacity, total, err))
        return false;
    list->items[list->count++] = (monomial){value, row, degree, list->factor_count};
    memcpy(list->factors + list->factor_count, factors, (size_t)degree * sizeof *factors);
    list->factor_count = total;
    return true;
}

bool program_order_by_number(program *p, const char *prefix, error *err)
{
    assert(p->columns == NULL);
    monomial_list *const list = &p->monomials;
    int32_t *place = NULL;
    const bool ok = imported_order_with_places(&p->model, prefix, &place, err);
    for (size_t k = 0; ok && place != NULL && k < list->factor_count; k++)
        list->factors[k] = place[list->factors[k]];
    for (size_t k = 0; ok && k < list->count; k++)
        drop_repeats(list->factors + list->items[k].first, list->items[k].degree);
    free(place);
    return ok;
}

double program_limit(double value)
{
    return fabs(value) >= PROGRAM_INFINITY ? copysign(INFINITY, value) : value;
}

span program_name_of(const program *p, int32_t i, number_text *room)
{
    *room = number_show(i + 1);
    return p->model.names.count > 0 ? names_at(&p->model.names, i) : span_of(room->text);
}

bool add_fresh_name(name_table *names, const name_table *other, text *name, error *err)
{
    while (!name->failed && (names_find(names, text_span(name)) != NO_NAME ||
                             (other != NULL && names_find(other, text_span(name)) != NO_NAME)))
        text_add(name, "_");
    int32_t number = 0;
    return text_check(name, err) && names_add(names, text_span(name), &number, err);
}

bool program_name_all(program *p, error *err)
{
    text name = {0};
    bool ok = true;
    for (int32_t i = p->model.names.count; ok && i < p->model.n; i++) {
        name.length = 0;
        text_format(&name, "x%d", i + p->first_number);
        ok = add_fresh_name(&p->model.names, NULL, &name, err);
    }
    text_free(&name);
    return ok;
}

static bool round_bounds(const import *job, const program *p, int32_t i, error *err)
{
    column *const c = &p->columns[i];
    if (c->kind != COLUMN_CONTINUOUS) {
        const bool binary = c->kind == COLUMN_BINARY;
        c->lower = ceil(binary ? fmax(c->lower, 0) : c->lower) + 0.0;
        c->upper = floor(binary ? fmin(c->upper, 1) : c->upper);
    }
    number_text room;
    return c->lower < c->upper || (c->lower == c->upper && isfinite(c->lower)) ||
           FAIL_AT(err, job->in.name, c->line,
                   "the bounds of variable \"%.*s\" leave it no value; correct them",
                   SPAN_SHOWN(program_name_of(p, i, &room)));
}

static bool refuse_continuous(const import *job, const program *p, int32_t i, error *err)
{
    const column *const c = &p->columns[i];
    number_text room;
    return c->kind != COLUMN_CONTINUOUS || c->lower == c->upper ||
           FAIL_AT(err, job->in.name, c->line,
                   "variable \"%.*s\" is continuous from %s to %s, and only binary and integer "
                   "variables can be solved; declare it binary, count it in whole steps as an "
                   "integer, or fix it by its bounds",
                   SPAN_SHOWN(program_name_of(p, i, &room)), SHOW(c->lower), SHOW(c->upper));
}

static bool refuse_unbounded(const import *job, const program *p, int32_t i, error *err)
{
    const column *const c = &p->columns[i];
    number_text room;
    const span name = program_name_of(p, i, &room);
    if (isinf(c->lower) || isinf(c->upper))
        return FAIL_AT(err, job->in.name, c->line,
                       "variable \"%.*s\" is a general integer from %s to %s, and no row bounds "
                       "it; give it %s bound",
                       SPAN_SHOWN(name), SHOW(c->lower), SHOW(c->upper),
                       isinf(c->upper) ? "an upper" : "a lower");
    return c->lower == c->upper ||
           (c->upper - c->lower < ldexp(1, MAX_INTEGER_BITS) &&
            fmax(-c->lower, c->upper) < EXACT_LIMIT) ||
           FAIL_AT(err, job->in.name, c->line,
                   "variable \"%.*s\" is a general integer from %s to %s, which is past the limit "
                   "of %d bits; give it tighter bounds",
                   SPAN_SHOWN(name), SHOW(c->lower), SHOW(c->upper), MAX_INTEGER_BITS);
}

static bool for_each_column(const import *job, const program *p,
                            bool (*step)(const import *, const program *, int32_t, error *),
                            error *err)
{
    for (int32_t i = 0; i < p->model.n; i++)
        if (!step(job, p, i, err))
            return false;
    return true;
}

/* Leaves only constants and integers with finite bounds. */
static bool settle_columns(const import *job, program *p, error *err)
{
    if (!for_each_column(job, p, round_bounds, err) || !eliminate_auxiliaries(job, p, err))
        return false;
    if (!for_each_column(job, p, refuse_continuous, err) || !tighten_bounds(p, err))
        return false;
    return for_each_column(job, p, refuse_unbounded, err);
}

bool program_deliver(import *job, program *p, error *err)
{
    bit_encoding e = {0};
    bool ok = true;
    if (p->columns != NULL)
        ok = settle_columns(job, p, err) && encode_integers(job, p, &e, err);
    ok = ok && add_upper_bounds(job, p, &e, err) && encode_products(job, p, err);
    encoding_free(&e);
    return ok && import_deliver(job, &p->model, err);
}

void program_free(program *p)
{
    imported_free(&p->model);
    free(p->columns);
    form_free(&p->squares);
    free(p->monomials.items);
    free(p->monomials.factors);
}
