#include "search/constrained/row_workers.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "search/structure/structure.h"

#include <math.h>

typedef struct {
    double typical, greatest;
} gain_sizes;

/* In the unit of the landscape's fields. */
static bool measure_gains(const form *f, const landscape *land, gain_sizes *sizes, error *err)
{
    double *reach = NULL, linear = 0, largest = 0;
    if (!cancel_point(f->count, err) || !NEW(reach, land->n, err))
        return false;
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        reach[t.i] += fabs(t.value);
        reach[t.j] += t.i != t.j ? fabs(t.value) : 0;
        linear += t.i == t.j ? fabs(t.value) : 0;
    }
    for (int32_t i = 0; i < land->n; i++)
        largest = fmax(largest, reach[i]);
    free(reach);
    const double unit = land->grid.unit * (1 << land->shift);
    sizes->typical = fmax(sizes->typical, land->norm + linear / fmax(land->n, 1) / unit);
    sizes->greatest = fmax(sizes->greatest, largest / unit);
    return true;
}

/* Moves within a permutation look at few fields, so a large table of mostly zeros only costs. */
static fidelity fidelity_for(const structure *s)
{
    enum { LARGEST_TABLE = 2048, SPARSE_ONE_IN = 8 };
    const double n = s->model->base.n, terms = (double)s->model->base.function.count;
    const bool sparse =
        s->permutation_count > 0 && n > LARGEST_TABLE && 2 * SPARSE_ONE_IN * terms < n * n;
    return sparse ? FIDELITY_SPARSE : FIDELITY_FAST;
}

static bool lay_out_rows(row_workers *p, const constrained_task *task, error *err)
{
    const working_model *const base = &task->model->base;
    gain_sizes sizes = {1, 1};
    bool ok = true;
    p->land = task->score_goal != NULL ? task->score_goal->criteria[0].land : &p->own;
    if (task->score_goal == NULL)
        ok = landscape_build(&base->function, base->n, base->sign, fidelity_for(&p->shape), &p->own,
                             err) &&
             measure_gains(&base->function, p->land, &sizes, err);
    for (size_t k = 0; ok && task->score_goal == NULL && k < base->function.count; k++)
        p->score_bound +=
            max64(0, grid_round(&p->own.grid, p->own.sign * base->function.terms[k].value));
    for (int32_t k = 0; ok && task->score_goal != NULL && k < task->score_goal->count; k++)
        ok = measure_gains(task->score_goal->criteria[k].function,
                           task->score_goal->criteria[k].land, &sizes, err);
    return ok && row_layout_build(task->model, p->land->padded, sizes.typical, sizes.greatest,
                                  &p->layout, err);
}

static bool has_compound_moves(const structure *s)
{
    return s->kept_count > 0 || s->model->integer_count > 0 || s->counts[ROW_CARDINALITY] > 0;
}

bool row_workers_init(row_workers *p, const constrained_task *task, int32_t threads, error *err)
{
    const int32_t walkers = task->score_goal != NULL ? task->score_goal->count : 1;
    *p = (row_workers){.task = task, .move_work = work_of_flip(task->model)};
    bool ok = structure_describe(task->model, &p->shape, err) && lay_out_rows(p, task, err) &&
              NEW(p->row_walkers, threads, err);
    if (ok && has_compound_moves(&p->shape))
        ok = move_tables_build(&p->shape, task->score_goal, &p->tables, err);
    while (ok && p->size < threads) {
        row_walker *const r = &p->row_walkers[p->size++];
        for (; ok && r->walker_count < walkers; r->walker_count++)
            ok = walker_init(
                &r->walkers[r->walker_count],
                r->walker_count == 0 ? p->land : task->score_goal->criteria[r->walker_count].land,
                err);
        ok = ok && assignment_init(&r->assignment, &p->shape, err) &&
             activities_init(&r->rows, &p->layout, err) &&
             NEW(r->progress, walkers > 1 ? p->land->padded : 0, err);
    }
    return ok;
}

void row_workers_free(row_workers *p)
{
    for (int32_t k = 0; k < p->size; k++) {
        for (int32_t j = 0; j < p->row_walkers[k].walker_count; j++)
            walker_free(&p->row_walkers[k].walkers[j]);
        activities_free(&p->row_walkers[k].rows);
        assignment_free(&p->row_walkers[k].assignment);
        free(p->row_walkers[k].progress);
    }
    free(p->row_walkers);
    move_tables_free(&p->tables);
    row_layout_free(&p->layout);
    landscape_free(&p->own);
    structure_free(&p->shape);
}
