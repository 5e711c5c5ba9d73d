#include "convert/import/program.h"

#include "core/base/memory.h"
#include "core/base/number.h"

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

bool program_add_product(program *p, int32_t i, int32_t j, double value, error *err)
{
    assert(i < p->model.n && j < p->model.n);
    if (i != j)
        return form_add(&p->model.function, i, j, value, err);
    p->columns[i].square += value;
    return true;
}

double program_limit(double value)
{
    return fabs(value) >= PROGRAM_INFINITY ? copysign(INFINITY, value) : value;
}

bool program_refuse_quadratic_row(const line_reader *in, span row, error *err)
{
    return FAIL_HERE(in, err,
                     "constraint \"%.*s\" is quadratic, and only linear ones can be solved; "
                     "linearise it, or make it a penalty in the objective",
                     SPAN_SHOWN(row));
}

static bool is_unfixed_continuous(const column *c)
{
    return c->kind == COLUMN_CONTINUOUS && c->lower < c->upper;
}

/* Pyomo states the constant as a continuous variable with a row that sets it to 1. */
static void fix_by_row(program *p, const imported_row *row)
{
    if (row->sum.count != 1 || row->lower != row->upper || row->sum.terms[0].value != 1)
        return;
    column *const c = &p->columns[row->sum.terms[0].i];
    const double value = row->lower - row->sum.offset;
    if (is_unfixed_continuous(c) && isfinite(value) && value >= c->lower && value <= c->upper)
        c->lower = c->upper = value;
}

/* CPLEX and Gurobi write a range as an equation with a continuous variable "Rg<row>". */
static void widen_to_range(program *p, imported_row *row, const uint8_t *uses)
{
    for (size_t k = 0; k < row->sum.count && row->lower == row->upper; k++) {
        const term t = row->sum.terms[k];
        column *const c = &p->columns[t.i];
        if (!is_unfixed_continuous(c) || uses[t.i] != 1 || c->square != 0 || fabs(t.value) != 1 ||
            !isfinite(row->lower) || !span_starts_any_case(names_at(&p->model.names, t.i), "Rg"))
            continue;
        row->lower = decimal_sum(row->lower, t.value > 0 ? -c->upper : c->lower);
        row->upper = decimal_sum(row->upper, t.value > 0 ? -c->lower : c->upper);
        c->lower = c->upper = 0;
        c->range_slack = true;
    }
}

static void count_uses(const form *f, uint8_t weight, uint8_t *uses)
{
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        if (t.value != 0)
            uses[t.i] = uses[t.j] = uses[t.i] == 0 ? weight : 2;
    }
}

static bool remove_auxiliaries(program *p, error *err)
{
    imported_model *const m = &p->model;
    uint8_t *uses = NULL;
    if (m->names.count == 0 || m->row_count == 0)
        return true;
    if (!NEW(uses, m->n, err))
        return false;
    count_uses(&m->function, 2, uses);
    for (size_t k = 0; k < m->row_count; k++)
        count_uses(&m->rows[k].sum, 1, uses);
    for (size_t k = 0; k < m->row_count; k++) {
        widen_to_range(p, &m->rows[k], uses);
        fix_by_row(p, &m->rows[k]);
    }
    free(uses);
    return true;
}

/* A variable without a name goes by its number, from 1. */
static span name_of(const program *p, int32_t i, number_text *room)
{
    *room = number_show(i + 1);
    return p->model.names.count > 0 ? names_at(&p->model.names, i) : span_of(room->text);
}

static bool round_bounds(const import *job, program *p, int32_t i, error *err)
{
    column *const c = &p->columns[i];
    if (c->kind != COLUMN_CONTINUOUS) {
        const bool binary = c->kind == COLUMN_BINARY;
        c->lower = ceil(binary ? fmax(c->lower, 0) : c->lower) + 0.0;
        c->upper = floor(binary ? fmin(c->upper, 1) : c->upper);
    }
    if ((c->lower == c->upper && isfinite(c->lower)) ||
        (c->kind != COLUMN_CONTINUOUS && c->lower == 0 && c->upper == 1))
        return true;
    number_text room;
    const span name = name_of(p, i, &room);
    if (c->lower >= c->upper)
        return FAIL_AT(err, job->in.name, c->line,
                       "the bounds of variable \"%.*s\" leave it no value; correct them",
                       SPAN_SHOWN(name));
    const bool integer = c->kind == COLUMN_INTEGER;
    return FAIL_AT(err, job->in.name, c->line,
                   "variable \"%.*s\" is %s from %s to %s, and only binary variables can be "
                   "solved; declare it binary, or %s",
                   SPAN_SHOWN(name), integer ? "a general integer" : "continuous", SHOW(c->lower),
                   SHOW(c->upper), integer ? "write it as a sum of bits" : "fix it by its bounds");
}

static bool note_constant(const import *job, program *p, int32_t i, error *err)
{
    number_text room;
    const span name = name_of(p, i, &room);
    if (p->model.records.count == 0)
        job->request->notice("%s: variables that their bounds fix, such as \"%.*s\" = %s, are "
                             "substituted; see the constant records",
                             job->in.name, SPAN_SHOWN(name), SHOW(p->columns[i].lower));
    record r = record_start("constant");
    record_put_text(&r, "name", name.text);
    record_put_number(&r, "value", p->columns[i].lower);
    return records_add(&p->model.records, r, err);
}

static bool substitute_constants(const import *job, program *p, error *err)
{
    imported_model *const m = &p->model;
    int32_t *place = NULL, count = 0;
    double *values = NULL;
    bool ok = NEW(place, m->n, err) && NEW(values, m->n, err);
    for (int32_t i = 0; ok && i < m->n; i++) {
        const column *const c = &p->columns[i];
        const bool fixed = c->lower == c->upper;
        place[i] = fixed ? -1 : count++;
        values[i] = c->lower;
        ok = (!fixed || c->range_slack || note_constant(job, p, i, err)) &&
             (c->square == 0 ||
              form_add(&m->function, i, i, fixed ? c->square * c->lower : c->square, err));
    }
    ok = ok && (count == m->n || imported_renumber(m, place, values, count, err));
    free(place);
    free(values);
    return ok;
}

bool program_deliver(import *job, program *p, error *err)
{
    if (!remove_auxiliaries(p, err))
        return false;
    for (int32_t i = 0; i < p->model.n; i++)
        if (!round_bounds(job, p, i, err))
            return false;
    return substitute_constants(job, p, err) && import_deliver(job, &p->model, err);
}

void program_free(program *p)
{
    imported_free(&p->model);
    free(p->columns);
}
