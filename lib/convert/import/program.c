#include "convert/import/program.h"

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

void program_free(program *p)
{
    imported_free(&p->model);
    free(p->columns);
    form_free(&p->squares);
    free(p->monomials.items);
    free(p->monomials.factors);
}
