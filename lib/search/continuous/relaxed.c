#include "search/continuous/relaxed.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

#include <math.h>

enum {
    /* The dense product is this much faster for each entry. */
    DENSE_ADVANTAGE = 3,
    POWER_STEPS = 8,
    /* Of a sparse product, between two cancellation points. */
    BLOCK_ROWS = 1024,
};

/* So few steps fall short of an extreme eigenvalue by about this factor. */
#define POWER_MARGIN 1.15
/* Half the width of the spectrum of a random matrix whose rows have the norm 1. */
#define BULK 2.0F
/* A larger scaled gradient pins its variable all the same, and must not overflow a float. */
#define GRADIENT_LIMIT 1e12

static double measure_scales(const constrained_model *m, double *scale)
{
    const form *const f = &m->base.function;
    const int32_t n = m->base.n;
    /* The squares of the smallest coefficients that we read would underflow. */
    const double size = form_measure(&(form){.terms = f->terms, .count = f->count}).magnitude;
    const double unit = size > 0 ? size : 1;
    double linear = 0, mean = 0;
    for (size_t k = 0; k < f->count && !cancel_requested(1); k++) {
        const term t = f->terms[k];
        const double q = t.value / unit;
        linear += t.i == t.j ? fabs(q) / n : 0;
        scale[t.i] += t.i != t.j ? q * q : 0;
        scale[t.j] += t.i != t.j ? q * q : 0;
    }
    /* Rows couple the variables too, at the scale of the linear terms. */
    for (int32_t i = 0; i < n; i++) {
        scale[i] = sqrt(scale[i]) + (m->rows.count > 0 || scale[i] == 0 ? linear : 0);
        mean += scale[i] / n;
    }
    mean = mean > 0 ? mean : 1;
    for (int32_t i = 0; i < n; i++)
        scale[i] = unit * (scale[i] > 0 ? scale[i] : mean);
    return unit * mean;
}

static bool lay_out(const form *f, float_matrix *m, error *err)
{
    const size_t n = (size_t)m->n, arcs = 2 * (f->count - form_count_linear(f));
    if (arcs * DENSE_ADVANTAGE >= n * n)
        return NEW(m->entries, (n + PANEL) * n, err);
    if (!NEW(m->start, n + 2, err) || !NEW(m->column, arcs, err) || !NEW(m->entries, arcs, err))
        return false;
    for (size_t k = 0; k < f->count; k++) {
        if (!cancel_step(k, err))
            return false;
        m->start[f->terms[k].i + 2] += f->terms[k].i != f->terms[k].j;
        m->start[f->terms[k].j + 2] += f->terms[k].i != f->terms[k].j;
    }
    for (size_t i = 0; i < n; i++)
        m->start[i + 2] += m->start[i + 1];
    return true;
}

/* Filling a sparse row i moves start[i + 1] on from its beginning to its end. */
static inline void put(float_matrix *m, size_t i, int32_t j, double value)
{
    if (m->column == NULL) {
        m->entries[(i / PANEL * (size_t)m->n + (size_t)j) * PANEL + i % PANEL] = (float)value;
        return;
    }
    m->column[m->start[i + 1]] = j;
    m->entries[m->start[i + 1]++] = (float)value;
}

static void fill(relaxed_model *r, const double *scale)
{
    const working_model *const w = &r->model->base;
    for (size_t k = 0; k < w->function.count && !cancel_requested(1); k++) {
        const term t = w->function.terms[k];
        const double cost = -(double)w->sign * t.value;
        if (t.i == t.j) {
            r->linear[t.i] = (float)fmin(fmax(cost / scale[t.i], -GRADIENT_LIMIT), GRADIENT_LIMIT);
        } else {
            put(&r->pairs, (size_t)t.i, t.j, cost / scale[t.i]);
            put(&r->pairs, (size_t)t.j, t.i, cost / scale[t.j]);
        }
    }
}

void relaxed_multiply(const relaxed_model *r, const batch *x, batch *y)
{
    const float_matrix *const m = &r->pairs;
    if (m->column == NULL) {
        batch_product_for(simd_active)(m, x, y);
        return;
    }
    for (int32_t first = 0; first < m->n; first += BLOCK_ROWS) {
        const float_matrix block = {(int32_t)min64(BLOCK_ROWS, m->n - first), m->start + first,
                                    m->column, m->entries};
        if (cancel_requested(block.start[block.n] - block.start[0] + (size_t)block.n))
            return;
        batch_product_for(simd_active)(&block, x, y + first);
    }
}

/* One power step, in which even lanes seek the top of the spectrum and odd ones the bottom. Sets
 * the Rayleigh quotients of x, in the inner product for which the scaled matrix is symmetric. */
static void power_step(const relaxed_model *r, batch *x, batch *y, double quotients[STARTS])
{
    double products[STARTS] = {0}, squares[STARTS] = {0};
    float shrink[STARTS];
    relaxed_multiply(r, x, y);
    for (int32_t i = 0; i < r->pairs.n && !cancel_requested(1); i++) {
        for (int32_t s = 0; s < STARTS; s++) {
            const double weighted = (double)x[i].of[s] / r->reach[i];
            products[s] += weighted * y[i].of[s];
            squares[s] += weighted * x[i].of[s];
        }
    }
    for (int32_t s = 0; s < STARTS; s++) {
        quotients[s] = squares[s] > 0 ? products[s] / squares[s] : 0;
        shrink[s] = squares[s] > 0 ? (float)(1 / sqrt(squares[s])) : 0;
    }
    for (int32_t i = 0; i < r->pairs.n && !cancel_requested(1); i++)
        for (int32_t s = 0; s < STARTS; s++)
            x[i].of[s] = shrink[s] * (y[i].of[s] + (s % 2 == 0 ? BULK : -BULK) / 2 * x[i].of[s]);
}

/* Only the step length and the schedule rest on these, so estimates do. */
static bool estimate_spectrum(relaxed_model *r, const monitor *watch, error *err)
{
    batch *const x = relaxed_batches(r, err), *const y = relaxed_batches(r, err);
    const bool ok = x != NULL && y != NULL;
    double quotients[STARTS] = {0}, low = -1, high = 1;
    rng random = rng_seeded(1);
    for (int32_t i = 0; ok && i < r->pairs.n && !cancel_requested(STARTS); i++)
        for (int32_t s = 0; s < STARTS; s++)
            x[i].of[s] = (float)(rng_unit(&random) - 0.5);
    for (int32_t step = 0; ok && step < POWER_STEPS && !monitor_expired(watch); step++) {
        power_step(r, x, y, quotients);
        for (int32_t s = 0; s < STARTS; s++) {
            low = fmin(low, quotients[s]);
            high = fmax(high, quotients[s]);
        }
    }
    r->shift = (float)(-POWER_MARGIN * low);
    r->curvature = (float)(POWER_MARGIN * (high - low));
    free(x);
    free(y);
    return ok;
}

static void set_stiffness(relaxed_model *r)
{
    const constrained_model *const m = r->model;
    for (size_t k = 0; k < m->rows.count; k++) {
        const whole_row *const row = &m->rows.items[k];
        double give = 0;
        for (int32_t e = 0; e < row->count; e++) {
            const row_entry entry = row->entries[e];
            const double rows = (double)(m->start[entry.index + 1] - m->start[entry.index]);
            give += (double)entry.a * (double)entry.a * r->reach[entry.index] * rows;
        }
        r->stiffness[k] = give > 0 ? (float)(r->curvature / give) : 0;
    }
}

bool relaxed_build(const constrained_model *m, const monitor *watch, relaxed_model *r, error *err)
{
    const int32_t n = m->base.n;
    double *scale = NULL;
    *r = (relaxed_model){.model = m, .pairs.n = n};
    bool ok = NEW(scale, n, err) && NEW(r->linear, n, err) && NEW(r->reach, n, err) &&
              NEW(r->stiffness, m->rows.count, err) && lay_out(&m->base.function, &r->pairs, err);
    if (ok) {
        const double mean = measure_scales(m, scale);
        for (int32_t i = 0; i < n; i++)
            r->reach[i] = (float)fmin(mean / scale[i], GRADIENT_LIMIT);
        fill(r, scale);
    }
    free(scale);
    ok = ok && cancel_point(0, err) && estimate_spectrum(r, watch, err) && cancel_point(0, err);
    if (ok)
        set_stiffness(r);
    return ok;
}

void relaxed_free(relaxed_model *r)
{
    free(r->pairs.start);
    free(r->pairs.column);
    free(r->pairs.entries);
    free(r->linear);
    free(r->reach);
    free(r->stiffness);
}

batch *relaxed_batches(const relaxed_model *r, error *err)
{
    return memory_new((size_t)r->pairs.n + PANEL, sizeof(batch), err);
}
