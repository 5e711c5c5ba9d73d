#include "prove/lp/lp.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"
#include "prove/lp/clp.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    /* Clp's tolerances are absolute, and it asserts on huge numbers. Larger ones are scaled. */
    COEFFICIENT_BITS = 20,
    /* The monitor is asked after so many iterations times entries. Each new start costs a
     * factorisation and the weights of the pricing, so there is a least number of iterations. */
    SLICE_WORK = 20000000,
    LEAST_SLICE = 20,
    LONGEST_SLICE = 2000,
    /* Clp factorises dense blocks by OpenBLAS, which waits without end for its buffer. */
    BLAS_BUFFER_BYTES = 128 << 20,
    ALWAYS_PERTURB = 50,
};

enum { CLP_OPTIMAL = 0, CLP_INFEASIBLE = 1, CLP_STOPPED = 3, CLP_STATUS_MASK = 7 };

struct lp_solver {
    linear_program program; /* each row owns its entries */
    size_t row_capacity, entry_count;
    Clp_Simplex *model; /* it minimises the objective times -objective_scale */
    double objective_scale;
    bool has_wide_row; /* an exact one with coefficients beyond COEFFICIENT_BITS */
    double *lower, *upper, *point;
    double *row_values; /* room for a number for each row */
    size_t value_capacity, multiplier_capacity;
    multipliers y;
    dual_bound dual;
};

/* The arguments and results of a call to Clp. Each kind of call uses some. */
typedef struct {
    lp_solver *lp;
    int count, status;
    int *starts, *indices;
    double *values, *low, *high, limit;
    uint8_t *basis_out;
    const uint8_t *basis_in;
} exchange;

static bool call(void (*function)(const clp_library *, void *), exchange *e, error *err)
{
    if (clp_call(function, e, err))
        return true;
    e->lp->model = NULL;
    return false;
}

static double scale_for(double largest)
{
    return ldexp(1, (int)min64(0, COEFFICIENT_BITS - ilogb(fmax(largest, 1))));
}

static double row_scale(const whole_row *row)
{
    double largest = 0;
    for (int32_t k = 0; k < row->count; k++)
        largest = fmax(largest, fabs((double)row->entries[k].a));
    return scale_for(largest);
}

static void create_model(const clp_library *clp, void *context)
{
    const exchange *const e = context;
    lp_solver *const lp = e->lp;
    lp->model = clp->newModel();
    clp->setLogLevel(lp->model, 0);
    clp->loadProblem(lp->model, lp->program.columns, 0, e->starts, NULL, NULL, lp->lower, lp->upper,
                     lp->point, NULL, NULL);
}

bool lp_open(lp_solver **lp, int32_t columns, const int64_t *profits, error *err)
{
    *lp = memory_new(1, sizeof **lp, err);
    lp_solver *const s = *lp;
    if (s == NULL || !NEW(s->program.objective, columns, err) ||
        !NEW(s->program.lower, columns, err) || !NEW(s->program.upper, columns, err) ||
        !NEW(s->lower, columns, err) || !NEW(s->upper, columns, err) ||
        !NEW(s->point, columns, err) || !NEW(s->dual.reduced_costs, columns, err))
        return false;
    s->program.columns = columns;
    double largest = 0;
    for (int32_t j = 0; j < columns; j++)
        largest = fmax(largest, fabs((double)profits[j]));
    s->objective_scale = scale_for(largest);
    for (int32_t j = 0; j < columns; j++) {
        s->program.objective[j] = profits[j];
        s->point[j] = -s->objective_scale * (double)profits[j];
        lp_set_range(s, j, 0, 1);
    }
    exchange e = {.lp = s};
    const bool ok = NEW(e.starts, columns + 1, err) && call(create_model, &e, err);
    free(e.starts);
    return ok;
}

static void delete_model(const clp_library *clp, void *model)
{
    clp->deleteModel(model);
}

void lp_close(lp_solver *lp)
{
    if (lp == NULL)
        return;
    error ignored;
    if (lp->model != NULL)
        clp_call(delete_model, lp->model, &ignored);
    for (int32_t r = 0; r < lp->program.row_count; r++)
        free(lp->program.rows[r].entries);
    free(lp->program.rows);
    free(lp->program.objective);
    free(lp->program.lower);
    free(lp->program.upper);
    free(lp->lower);
    free(lp->upper);
    free(lp->point);
    free(lp->row_values);
    free(lp->y.values);
    free(lp->dual.reduced_costs);
    free(lp);
}

const linear_program *lp_program(const lp_solver *lp)
{
    return &lp->program;
}

void lp_set_range(lp_solver *lp, int32_t column, int64_t lower, int64_t upper)
{
    assert(column >= 0 && column < lp->program.columns && lower <= upper);
    lp->program.lower[column] = lower;
    lp->program.upper[column] = upper;
    lp->lower[column] = (double)lower;
    lp->upper[column] = (double)upper;
}

static void add_rows(const clp_library *clp, void *context)
{
    const exchange *const e = context;
    clp->addRows(e->lp->model, e->count, e->low, e->high, e->starts, e->indices, e->values);
}

/* Appends the row to the solver's copy, and to those that Clp is about to get. */
static bool take_row(exchange *e, const whole_row *row, error *err)
{
    linear_program *const program = &e->lp->program;
    whole_row copy = *row;
    if (!NEW(copy.entries, row->count, err))
        return false;
    program->rows[program->row_count++] = copy;
    const double scale = row_scale(row);
    e->lp->has_wide_row |= row->exact && scale < 1;
    int at = e->starts[e->count];
    for (int32_t k = 0; k < row->count; k++) {
        assert(row->entries[k].index >= 0 && row->entries[k].index < program->columns);
        copy.entries[k] = row->entries[k];
        e->indices[at] = row->entries[k].index;
        e->values[at++] = scale * (double)row->entries[k].a;
    }
    e->low[e->count] = scale * (double)row->low;
    e->high[e->count] = scale * (double)row->high;
    e->starts[++e->count] = at;
    return true;
}

bool lp_add_rows(lp_solver *lp, const whole_row *rows, int32_t count, error *err)
{
    size_t entries = 0;
    for (int32_t r = 0; r < count; r++)
        entries += (size_t)rows[r].count;
    const size_t total = (size_t)lp->program.row_count + (size_t)count;
    lp->entry_count += entries;
    if (lp->entry_count + total > INT32_MAX / 2)
        return FAIL(err, "a linear program has too many terms for Clp");
    exchange e = {.lp = lp};
    bool ok = RESERVE(lp->program.rows, lp->row_capacity, total, err) &&
              NEW(e.starts, count + 1, err) && NEW(e.indices, entries, err) &&
              NEW(e.values, entries, err) && NEW(e.low, count, err) && NEW(e.high, count, err);
    for (int32_t r = 0; ok && r < count; r++)
        ok = take_row(&e, &rows[r], err);
    ok = ok && (count == 0 || call(add_rows, &e, err));
    free(e.starts);
    free(e.indices);
    free(e.values);
    free(e.low);
    free(e.high);
    return ok;
}

static void delete_rows(const clp_library *clp, void *context)
{
    const exchange *const e = context;
    clp->deleteRows(e->lp->model, e->count, e->indices);
}

bool lp_delete_rows(lp_solver *lp, const bool *deleted, error *err)
{
    linear_program *const program = &lp->program;
    exchange e = {.lp = lp};
    if (!NEW(e.indices, program->row_count, err))
        return false;
    for (int32_t r = 0; r < program->row_count; r++) {
        if (deleted[r]) {
            e.indices[e.count++] = r;
            lp->entry_count -= (size_t)program->rows[r].count;
            free(program->rows[r].entries);
        } else {
            program->rows[r - e.count] = program->rows[r];
        }
    }
    program->row_count -= e.count;
    const bool ok = e.count == 0 || call(delete_rows, &e, err);
    free(e.indices);
    return ok;
}

static void exchange_basis(const clp_library *clp, void *context)
{
    const exchange *const e = context;
    const linear_program *const program = &e->lp->program;
    if (e->basis_in != NULL) {
        clp->copyinStatus(e->lp->model, e->basis_in);
        return;
    }
    const uint8_t *const status = clp->statusArray(e->lp->model);
    for (int32_t k = 0; k < program->columns + program->row_count; k++)
        e->basis_out[k] = status[k] & CLP_STATUS_MASK;
}

bool lp_get_basis(lp_solver *lp, uint8_t *basis, error *err)
{
    return call(exchange_basis, &(exchange){.lp = lp, .basis_out = basis}, err);
}

bool lp_set_basis(lp_solver *lp, const uint8_t *basis, error *err)
{
    return call(exchange_basis, &(exchange){.lp = lp, .basis_in = basis}, err);
}

/* Runs `count` iterations at most, and leaves their number there. */
static void run_slice(const clp_library *clp, void *context)
{
    exchange *const e = context;
    lp_solver *const lp = e->lp;
    clp->chgColumnLower(lp->model, lp->lower);
    clp->chgColumnUpper(lp->model, lp->upper);
    /* Under Clp's own scaling, such a row could be broken by a unit within the tolerance. */
    if (lp->has_wide_row)
        clp->scaling(lp->model, 0);
    clp->setPerturbation(lp->model, ALWAYS_PERTURB);
    clp->setMaximumIterations(lp->model, e->count);
    clp->setDualObjectiveLimit(lp->model, e->limit);
    clp->dual(lp->model, 0);
    e->status = clp->status(lp->model);
    e->count = clp->numberIterations(lp->model);
    const double *const point = clp->getColSolution(lp->model);
    const double *const prices = clp->getRowPrice(lp->model);
    for (int32_t j = 0; j < lp->program.columns; j++)
        lp->point[j] = point[j];
    for (int32_t r = 0; r < lp->program.row_count; r++)
        lp->row_values[r] = -prices[r] / lp->objective_scale;
}

static void fetch_ray(const clp_library *clp, void *context)
{
    const exchange *const e = context;
    double *const ray = clp->infeasibilityRay(e->lp->model);
    double largest = DBL_MIN;
    for (int32_t r = 0; ray != NULL && r < e->lp->program.row_count; r++)
        largest = fmax(largest, fabs(ray[r]));
    for (int32_t r = 0; r < e->lp->program.row_count; r++)
        e->lp->row_values[r] = ray != NULL ? ray[r] / largest : 0;
    if (ray != NULL)
        clp->freeRay(e->lp->model, ray);
}

static void unscale_row_values(lp_solver *lp)
{
    for (int32_t r = 0; r < lp->program.row_count; r++)
        if (lp->row_values[r] != 0)
            lp->row_values[r] *= row_scale(&lp->program.rows[r]);
}

static int64_t bound_by(lp_solver *lp, const linear_program *program, const double *y)
{
    multipliers_round(program, y, &lp->y);
    dual_bound_compute(program, &lp->y, &lp->dual);
    return dual_bound_value(&lp->dual);
}

/* Clp's ray has either sign, and it gives none for a row that cannot hold by itself. */
static bool is_refuted(lp_solver *lp)
{
    linear_program rows_only = lp->program;
    rows_only.objective = NULL;
    double *const y = lp->row_values;
    for (int32_t attempt = 0; attempt < 2; attempt++) {
        if (bound_by(lp, &rows_only, y) < 0)
            return true;
        for (int32_t r = 0; r < rows_only.row_count; r++)
            y[r] = -y[r];
    }
    for (int32_t r = 0; r < rows_only.row_count; r++) {
        const whole_row *const row = &rows_only.rows[r];
        double least = 0, most = 0;
        for (const row_entry *e = row->entries; e < row->entries + row->count; e++) {
            least += (double)e->a * (e->a > 0 ? lp->lower : lp->upper)[e->index];
            most += (double)e->a * (e->a > 0 ? lp->upper : lp->lower)[e->index];
        }
        y[r] = least > (double)row->high ? 1 : most < (double)row->low ? -1 : 0;
    }
    return bound_by(lp, &rows_only, y) < 0;
}

/* Sets the bound, and the status unless the method should go on. */
static bool judge_slice(exchange *e, int64_t cutoff, lp_outcome *outcome, error *err)
{
    lp_solver *const lp = e->lp;
    unscale_row_values(lp);
    outcome->bound = bound_by(lp, &lp->program, lp->row_values);
    outcome->status = outcome->bound <= cutoff   ? LP_CUT_OFF
                      : e->status == CLP_OPTIMAL ? LP_OPTIMAL
                                                 : LP_UNFINISHED;
    if (outcome->status != LP_UNFINISHED || e->status != CLP_INFEASIBLE)
        return true;
    double *const prices = lp->row_values;
    lp->row_values += lp->program.row_count;
    const bool ok = call(fetch_ray, e, err);
    unscale_row_values(lp);
    const bool refuted = ok && is_refuted(lp);
    lp->row_values = prices;
    outcome->status = refuted ? LP_INFEASIBLE : LP_UNFINISHED;
    outcome->bound = refuted ? INT64_MIN : bound_by(lp, &lp->program, prices);
    return ok;
}

static void take_nothing(void)
{
}

bool lp_solve(lp_solver *lp, const lp_limits *limits, lp_outcome *outcome, error *err)
{
    const size_t rows = (size_t)lp->program.row_count;
    *outcome = (lp_outcome){.point = lp->point, .y = &lp->y, .dual = &lp->dual};
    /* The second half of the values is for a ray. */
    if (!RESERVE(lp->row_values, lp->value_capacity, 2 * rows, err) ||
        !RESERVE(lp->y.values, lp->multiplier_capacity, rows, err))
        return false;
    if (isfinite(memory_cap()) && !memory_hand_over(BLAS_BUFFER_BYTES, take_nothing, err))
        return false;
    const int64_t size = (int64_t)(lp->entry_count + rows) + lp->program.columns + 1;
    const int64_t slice = clamp64(SLICE_WORK / size, LEAST_SLICE, LONGEST_SLICE);
    exchange e = {.lp = lp, .limit = DBL_MAX};
    /* The bound is rounded down, so it need only fall below the next whole number. */
    if (limits->cutoff > INT64_MIN)
        e.limit = -lp->objective_scale * ((double)limits->cutoff + 0.5);
    for (;;) {
        e.count = (int)clamp64(limits->iterations - outcome->iterations, 0, slice);
        if (!call(run_slice, &e, err) || !judge_slice(&e, limits->cutoff, outcome, err))
            return false;
        outcome->iterations += e.count;
        /* Clp also says "infeasible" at its limit, which it tests on perturbed costs. */
        const bool false_alarm = e.status == CLP_INFEASIBLE && e.limit < DBL_MAX;
        const bool can_go_on = false_alarm || (e.status == CLP_STOPPED && e.count > 0);
        if (outcome->status != LP_UNFINISHED || !can_go_on ||
            outcome->iterations >= limits->iterations || monitor_expired(limits->watch))
            return true;
        e.limit = false_alarm ? DBL_MAX : e.limit;
    }
}
