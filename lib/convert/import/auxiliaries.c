/* Continuous variables that only stand for something else. Each stands in one row, which says what
 * that is, so that it can be eliminated exactly. */
#include "convert/import/program_steps.h"

#include "core/base/memory.h"

#include <math.h>

/* Where a continuous variable stands. */
typedef struct {
    int32_t rows; /* its linear terms in them; a term of degree 2 anywhere counts for two */
    double cost;  /* its coefficient in the objective */
} usage;

typedef struct {
    const import *job;
    program *p;
    usage *uses;
    size_t objective_terms;
    bool told;
} elimination;

static bool is_unfixed_continuous(const column *c)
{
    return c->kind == COLUMN_CONTINUOUS && c->lower < c->upper;
}

/* Pyomo states the constant as a continuous variable with a row that sets it to 1. */
static void fix_by_row(program *p, const imported_row *row)
{
    const term *const t = row->sum.terms;
    if (row->sum.count != 1 || row->squares.count > 0 || row->lower != row->upper || t->i != t->j ||
        t->value != 1)
        return;
    column *const c = &p->columns[t->i];
    const double value = row->lower - row->sum.offset;
    if (is_unfixed_continuous(c) && isfinite(value) && value >= c->lower && value <= c->upper)
        c->lower = c->upper = value;
}

static void count_uses(const form *sum, const form *squares, bool in_row, usage *uses)
{
    for (size_t k = 0; k < sum->count; k++) {
        const term t = sum->terms[k];
        if (t.value != 0 && t.i != t.j)
            uses[t.i].rows = uses[t.j].rows = 2;
        else if (in_row)
            uses[t.i].rows += t.value != 0 && uses[t.i].rows < 2;
        else if (t.i == t.j)
            uses[t.i].cost += t.value;
    }
    for (size_t k = 0; k < squares->count; k++)
        if (squares->terms[k].value != 0)
            uses[squares->terms[k].i].rows = 2;
}

/* A bounded variable that is one cost among others is a decision of the user's, who wants to see
 * it, or a binary one whose declaration was forgotten. */
static bool is_auxiliary(const elimination *e, int32_t i)
{
    const column *const c = &e->p->columns[i];
    return e->uses[i].rows == 1 && (e->uses[i].cost == 0 || e->objective_terms == 1 ||
                                    (isinf(c->lower) && isinf(c->upper)));
}

/* The term of the row's only continuous variable, if that stands in no other row; else NULL. */
static term *find_candidate(const elimination *e, const imported_row *row)
{
    term *found = NULL;
    for (size_t k = 0; k < row->sum.count; k++) {
        term *const t = &row->sum.terms[k];
        if (t->value == 0 || !is_unfixed_continuous(&e->p->columns[t->i]))
            continue;
        if (found != NULL || !is_auxiliary(e, t->i))
            return NULL;
        found = t;
    }
    return found;
}

static void add_range(const column *columns, const form *f, bool squares, interval *sum)
{
    for (size_t k = 0; k < f->count; k++) {
        const interval range = term_range(columns, f->terms[k], squares);
        sum->least += range.least;
        sum->most += range.most;
    }
}

/* Adds factor times the row's sum to the objective. */
static bool add_to_objective(program *p, const imported_row *row, double factor, error *err)
{
    for (size_t k = 0; k < row->sum.count; k++) {
        const term t = row->sum.terms[k];
        if (t.value != 0 && !form_add(&p->model.function, t.i, t.j, factor * t.value, err))
            return false;
    }
    for (size_t k = 0; k < row->squares.count; k++) {
        const term t = row->squares.terms[k];
        if (!form_add(&p->squares, t.i, t.j, factor * t.value, err))
            return false;
    }
    return true;
}

static void retire(elimination *e, int32_t i, const char *meaning)
{
    column *const c = &e->p->columns[i];
    c->lower = c->upper = 0;
    c->eliminated = true;
    number_text room;
    const span name = program_name_of(e->p, i, &room);
    /* CPLEX, Gurobi and GLPK make these up, so their users do not know them. */
    if (e->told || span_starts_any_case(name, "Rg") || span_starts_any_case(name, "~r_"))
        return;
    e->told = true;
    e->job->request->notice("%s: the continuous variable \"%.*s\" only stands for %s, so it is "
                            "eliminated",
                            e->job->in.name, SPAN_SHOWN(name), meaning);
}

/* The row says that rest + a v lies within its limits. If the objective drives v to the point where
 * that sum is at one of them, this is that limit. Otherwise it is infinite. */
static double binding_limit(const elimination *e, const imported_row *row, term *t)
{
    if (row->lower == row->upper)
        return row->lower;
    const foreign_request *const request = e->job->request;
    const sense goal = request->sense_given ? request->sense : e->p->model.sense;
    const double gain = (double)goal * e->uses[t->i].cost, a = t->value;
    if (gain == 0 || row->lower > row->upper)
        return INFINITY;
    const bool rising = (gain > 0) == (a > 0);
    const double limit = rising ? row->upper : row->lower;
    const column *const c = &e->p->columns[t->i];
    const double own_limit = a * (gain > 0 ? c->upper : c->lower);
    if (isinf(own_limit))
        return limit;
    interval rest = {row->sum.offset, row->sum.offset};
    t->value = 0;
    add_range(e->p->columns, &row->sum, false, &rest);
    add_range(e->p->columns, &row->squares, true, &rest);
    t->value = a;
    const bool reached = rising ? rest.least + own_limit >= limit : rest.most + own_limit <= limit;
    return reached ? limit : INFINITY;
}

/* With rest + a v = limit, the bounds of v become the limits of the rest. */
static bool eliminate(elimination *e, imported_row *row, term *t, error *err)
{
    const double limit = binding_limit(e, row, t), a = t->value, cost = e->uses[t->i].cost;
    if (!isfinite(limit))
        return true;
    const column *const c = &e->p->columns[t->i];
    row->lower = decimal_sum(limit, decimal_product(-a, a > 0 ? c->upper : c->lower));
    row->upper = decimal_sum(limit, decimal_product(-a, a > 0 ? c->lower : c->upper));
    t->value = 0;
    retire(e, t->i, cost != 0 ? "the objective" : "the slack of its row");
    if (cost == 0)
        return true;
    form *const f = &e->p->model.function;
    f->offset = decimal_sum(f->offset, cost / a * decimal_sum(limit, -row->sum.offset));
    return add_to_objective(e->p, row, -cost / a, err);
}

bool eliminate_auxiliaries(const import *job, program *p, error *err)
{
    imported_model *const m = &p->model;
    elimination e = {.job = job, .p = p};
    if (!NEW(e.uses, m->n, err))
        return false;
    e.objective_terms = p->squares.count;
    for (size_t k = 0; k < m->function.count; k++)
        e.objective_terms += m->function.terms[k].value != 0;
    count_uses(&m->function, &p->squares, false, e.uses);
    for (size_t k = 0; k < m->row_count; k++) {
        count_uses(&m->rows[k].sum, &m->rows[k].squares, true, e.uses);
        fix_by_row(p, &m->rows[k]);
    }
    bool ok = true;
    size_t kept = 0;
    for (size_t k = 0; k < m->row_count; k++) {
        imported_row *const row = &m->rows[k];
        term *const t = ok ? find_candidate(&e, row) : NULL;
        if (t != NULL)
            ok = eliminate(&e, row, t, err);
        if (t != NULL && t->value == 0 && row->lower == -INFINITY && row->upper == INFINITY)
            imported_row_free(row);
        else
            m->rows[kept++] = *row;
    }
    m->row_count = kept;
    free(e.uses);
    return ok;
}
