/* Delivers a program: refuses the variables that cannot be encoded, and runs the steps. */
#include "convert/import/program_steps.h"

#include "core/base/arithmetic.h"

#include <math.h>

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
