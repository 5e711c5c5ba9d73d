#include "search/structure/recover_residual.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <float.h>
#include <math.h>

enum { FIRST_PATIENCE = 64, LONG_SQUARE = 8 };

/* The least ratio between the weights of two penalties. */
#define WEAKEST 0.02

/* A real remainder this much smaller than what was subtracted is a rounding error. */
#define NOISE 1e-13
#define GOLDEN_SECTION 0.618

static bool lay_out(const form *f, double factor, residual *r, error *err)
{
    if (!NEW(r->linear, r->n, err) || !NEW(r->start, r->n + 2, err))
        return false;
    size_t *const next = r->start + 1; /* filling row i moves next[i] on to start[i + 1] */
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        if (!cancel_step(k, err))
            return false;
        next[t.i + 1] += t.i != t.j && t.value != 0;
        next[t.j + 1] += t.i != t.j && t.value != 0;
    }
    for (int32_t i = 0; i < r->n; i++)
        next[i + 1] += next[i];
    if (!NEW(r->column, next[r->n], err) || !NEW(r->value, next[r->n], err))
        return false;
    for (size_t k = 0; k < f->count; k++) {
        const term t = f->terms[k];
        if (!cancel_step(k, err))
            return false;
        if (t.i == t.j) {
            r->linear[t.i] = factor * t.value;
        } else if (t.value != 0) {
            r->column[next[t.i]] = t.j;
            r->value[next[t.i]++] = factor * t.value;
            r->column[next[t.j]] = t.i;
            r->value[next[t.j]++] = factor * t.value;
        }
    }
    return true;
}

bool residual_build(const form *f, int32_t n, double sign, residual *r, error *err)
{
    const form_size size = form_measure(f);
    *r = (residual){
        .n = n, .offset = {-sign * f->offset, 0}, .whole = size.whole, .magnitude = size.magnitude};
    return NEW(r->heaviest, n, err) && lay_out(f, -sign, r, err);
}

static void free_layout(residual *r)
{
    free(r->linear);
    free(r->start);
    free(r->column);
    free(r->value);
    r->linear = r->value = NULL;
    r->start = NULL;
    r->column = NULL;
}

void residual_free(residual *r)
{
    free_layout(r);
    form_free(&r->fill);
    free(r->heaviest);
    free(r->found.items);
    free(r->found.entries);
    *r = (residual){0};
}

bool residual_terms(const residual *r, const int32_t *place, double factor, form *f, error *err)
{
    for (int32_t i = 0; i < r->n; i++) {
        const int32_t from = place != NULL ? place[i] : i;
        if (r->linear[i] != 0 && !form_add(f, from, from, factor * r->linear[i], err))
            return false;
        for (size_t k = residual_seek(r, i, r->start[i], i); k < r->start[i + 1]; k++) {
            const int32_t to = place != NULL ? place[r->column[k]] : r->column[k];
            if (r->value[k] != 0 && !form_add(f, from, to, factor * r->value[k], err))
                return false;
        }
    }
    return true;
}

bool residual_refresh(residual *r, error *err)
{
    if (r->fill.count == 0)
        return true;
    if (!residual_terms(r, NULL, 1, &r->fill, err) || !form_normalise(&r->fill, err))
        return false;
    free_layout(r);
    const bool ok = lay_out(&r->fill, 1, r, err);
    form_free(&r->fill);
    return ok;
}

double residual_rounding(const residual *r)
{
    /* Weights of a whole QUBO are multiples of a half, which costs one bit. */
    if (r->whole && r->magnitude < EXACT_LIMIT / 2)
        return 0;
    return r->dropped + (double)(r->subtractions + 4) * DBL_EPSILON * r->magnitude;
}

int32_t residual_degree(const residual *r, int32_t i)
{
    int32_t degree = 0;
    for (size_t k = r->start[i]; k < r->start[i + 1]; k++)
        degree += r->value[k] != 0;
    return degree;
}

static void subtract(residual *r, double *value, double amount)
{
    *value -= amount;
    if (!r->whole && fabs(*value) <= NOISE * fabs(amount)) {
        r->dropped += fabs(*value);
        *value = 0;
    }
}

/* Changes the pair in i's row alone, looking from `position` on, which moves to it. */
static bool subtract_half(residual *r, int32_t i, int32_t j, size_t *position, double amount,
                          error *err)
{
    *position = residual_seek(r, i, *position, j);
    if (*position == r->start[i + 1] || r->column[*position] != j)
        return i > j || form_add(&r->fill, i, j, -amount, err);
    subtract(r, &r->value[*position], amount);
    return true;
}

bool residual_subtract_pair(residual *r, int32_t i, int32_t j, double amount, error *err)
{
    assert(i != j);
    size_t in_i = r->start[i], in_j = r->start[j];
    r->magnitude += fabs(amount);
    return subtract_half(r, i, j, &in_i, amount, err) && subtract_half(r, j, i, &in_j, amount, err);
}

void residual_subtract_linear(residual *r, int32_t i, double amount)
{
    r->magnitude += fabs(amount);
    subtract(r, &r->linear[i], amount);
}

bool residual_subtract_square(residual *r, const row_entry *entries, int32_t count, int64_t target,
                              double weight, error *err)
{
    const double b = (double)target;
    double size = fabs(b);
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = entries[k].index;
        const double a = (double)entries[k].a;
        size_t position = r->start[i];
        assert(k == 0 || entries[k - 1].index < i);
        if (!cancel_point((size_t)count, err))
            return false;
        for (int32_t m = 0; m < count; m++)
            if (m != k && !subtract_half(r, i, entries[m].index, &position,
                                         2 * weight * (a * (double)entries[m].a), err))
                return false;
        subtract(r, &r->linear[i], weight * (a * (a - 2 * b)));
        size += fabs(a);
    }
    sum_add(&r->offset, -weight * (b * b));
    r->magnitude += fabs(weight) * size * size;
    r->subtractions++;
    return true;
}

static bool subtract_product(residual *r, const row_entry *entries, double weight, error *err)
{
    const int32_t x = entries[0].index, y = entries[1].index, z = entries[2].index;
    r->subtractions++;
    residual_subtract_linear(r, z, 3 * weight);
    return residual_subtract_pair(r, x, z, -2 * weight, err) &&
           residual_subtract_pair(r, y, z, -2 * weight, err) &&
           residual_subtract_pair(r, x, y, weight, err);
}

bool residual_outweighs(const residual *r, const row_entry *entries, int32_t count, double weight)
{
    double heaviest = count < LONG_SQUARE ? r->heaviest_of_all : 0;
    for (int32_t k = 0; k < count; k++) {
        const int32_t i = entries[k].index;
        heaviest = fmax(heaviest, r->heaviest[i]);
        for (size_t m = r->start[i]; count < LONG_SQUARE && m < r->start[i + 1]; m++)
            heaviest = fmax(heaviest, fabs(r->value[m]) / 2);
    }
    return weight < WEAKEST * heaviest;
}

bool residual_take(residual *r, recovered_penalty p, const row_entry *entries, error *err)
{
    penalty_list *const list = &r->found;
    assert(p.weight > 0 && p.tilt == 0 && p.slacks == 0);
    if (!RESERVE(list->items, list->capacity, list->count + 1, err) ||
        !RESERVE(list->entries, list->entry_capacity, list->entry_count + (size_t)p.count, err))
        return false;
    p.first = list->entry_count;
    memcpy(list->entries + p.first, entries, (size_t)p.count * sizeof *entries);
    list->entry_count += (size_t)p.count;
    list->items[list->count++] = p;
    r->heaviest_of_all = fmax(r->heaviest_of_all, p.weight);
    for (int32_t k = 0; k < p.count; k++)
        r->heaviest[entries[k].index] = fmax(r->heaviest[entries[k].index], p.weight);
    if (p.kind == RECOVERED_SQUARE)
        return residual_subtract_square(r, entries, p.count, p.target, p.weight, err);
    if (p.kind == RECOVERED_PRODUCT)
        return subtract_product(r, entries, p.weight, err);
    return residual_subtract_pair(r, entries[0].index, entries[1].index, p.weight, err);
}

pivot_scan pivots_start(int32_t n)
{
    int32_t stride = 1 + (int32_t)(GOLDEN_SECTION * n);
    while (n > 1 && gcd64(stride, n) != 1)
        stride++;
    return (pivot_scan){.n = n, .stride = stride, .patience = FIRST_PATIENCE};
}

bool pivots_next(pivot_scan *scan)
{
    if (scan->visited == scan->n || scan->patience <= 0)
        return false;
    scan->pivot = (int32_t)((int64_t)scan->visited++ * scan->stride % scan->n);
    return true;
}
