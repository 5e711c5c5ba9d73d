/* Conjugate gradients on the normal equations. With a complete orthogonal design they end after one
 * step, which is a Walsh transform; each missing row costs at most two more. */
#include "study/surface/fit.h"

#include "core/base/arithmetic.h"
#include "core/base/memory.h"

#include <math.h>

/* A design that needs more is so near to singular that its fit would mean little. */
enum { MAX_STEPS = 2000 };

/* How far the gradient must shrink, and how well a known answer must then come back. */
#define CONVERGED 1e-14
#define RECOVERED 1e-7

typedef struct {
    const level_matrix *matrix;
    double *gradient, *direction, *curved; /* for each column */
    double *image;                         /* for each row */
} solver;

static double dot(const double *a, const double *b, size_t count)
{
    exact_sum sum = {0};
    for (size_t k = 0; k < count; k++)
        sum_add(&sum, a[k] * b[k]);
    return sum_total(sum);
}

static double mean_of(const double *v, size_t count)
{
    exact_sum sum = {0};
    for (size_t k = 0; k < count; k++)
        sum_add(&sum, v[k]);
    return sum_total(sum) / (double)count;
}

/* Centring the rows takes the constant out of the fit. */
static void multiply_centred(const solver *w, double *by_column)
{
    const size_t rows = w->matrix->rows;
    const double mean = mean_of(w->image, rows);
    for (size_t r = 0; r < rows; r++)
        w->image[r] -= mean;
    levels_multiply_transposed(w->matrix, w->image, by_column);
}

/* Fits what is in w->image, and is false if that does not converge. */
static bool solve(const solver *w, double *beta)
{
    const size_t d = w->matrix->columns;
    multiply_centred(w, w->gradient);
    memcpy(w->direction, w->gradient, d * sizeof *beta);
    memset(beta, 0, d * sizeof *beta);
    double norm = dot(w->gradient, w->gradient, d);
    const double enough = norm * CONVERGED * CONVERGED;
    for (int32_t step = 0; step < MAX_STEPS && norm > enough; step++) {
        levels_multiply(w->matrix, w->direction, w->image);
        multiply_centred(w, w->curved);
        const double length = norm / dot(w->direction, w->curved, d), before = norm;
        for (size_t j = 0; j < d; j++) {
            beta[j] += length * w->direction[j];
            w->gradient[j] -= length * w->curved[j];
        }
        norm = dot(w->gradient, w->gradient, d);
        for (size_t j = 0; j < d; j++)
            w->direction[j] = w->gradient[j] + norm / before * w->direction[j];
    }
    return norm <= enough;
}

/* The rows determine the coefficients if random ones can be found again from their values. */
static bool is_determined(const solver *w, double *beta)
{
    const size_t d = w->matrix->columns;
    rng random = rng_seeded(d), again = random;
    for (size_t j = 0; j < d; j++)
        beta[j] = rng_unit(&random) - 0.5;
    levels_multiply(w->matrix, beta, w->image);
    bool recovered = solve(w, beta);
    for (size_t j = 0; recovered && j < d; j++)
        recovered = fabs(beta[j] - (rng_unit(&again) - 0.5)) < RECOVERED;
    return recovered;
}

static void assess(const level_matrix *m, const double *optima, surface *s)
{
    levels_multiply(m, s->coefficients, s->fitted);
    const double mean = mean_of(optima, m->rows);
    s->constant = mean - mean_of(s->fitted, m->rows);
    double residual = 0, total = 0;
    for (size_t r = 0; r < m->rows; r++) {
        s->fitted[r] += s->constant;
        residual += (optima[r] - s->fitted[r]) * (optima[r] - s->fitted[r]);
        total += (optima[r] - mean) * (optima[r] - mean);
    }
    const size_t freedom = m->rows - m->columns - 1;
    s->standard_error = freedom > 0 ? sqrt(residual / (double)freedom) : 0;
    s->r_squared = total > 0 ? fmax(0, 1 - residual / total) : 1;
}

bool surface_fit(const level_matrix *m, const double *optima, surface *s, error *err)
{
    *s = (surface){0};
    /* The two ends of a single range are all its corners, so there is no error left to estimate. */
    const bool all_corners = m->columns <= 1 && m->rows == m->columns + 1 && m->order > 0;
    if (m->rows < m->columns + 2 && !all_corners)
        return true;
    solver w = {.matrix = m};
    const bool ok = NEW(s->coefficients, m->columns, err) && NEW(s->fitted, m->rows, err) &&
                    NEW(w.gradient, m->columns, err) && NEW(w.direction, m->columns, err) &&
                    NEW(w.curved, m->columns, err) && NEW(w.image, m->rows, err);
    if (ok && is_determined(&w, s->coefficients)) {
        memcpy(w.image, optima, m->rows * sizeof *optima);
        s->found = solve(&w, s->coefficients);
    }
    if (s->found)
        assess(m, optima, s);
    free(w.gradient);
    free(w.direction);
    free(w.curved);
    free(w.image);
    return ok;
}

void surface_free(surface *s)
{
    free(s->coefficients);
    free(s->fitted);
}
