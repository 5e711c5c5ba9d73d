#include "prove/sdp/lifted_dual.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/blas.h"
#include "prove/sdp/lapack.h"

#include <float.h>
#include <math.h>
#include <string.h>

enum { MOST_TRIALS = 40 };

/* The shift of the diagonal is sought in steps of this ratio. Both of the next are in the scale of
 * the objective: where the first search starts, and the least that is worth a try. */
#define SHIFT_STEP 1.6
#define FIRST_SHIFT 1e-2
#define LEAST_SHIFT 1e-9

static bool take_inequalities(const lifted *l, product_certificate *c, dense_lagrangian *sum,
                              error *err)
{
    const polytope *const p = &l->polytope;
    c->products.count = c->cuts.count = 0;
    if (!RESERVE(c->cuts.items, c->cuts.capacity, p->cuts.count, err))
        return false;
    for (const cut *k = p->cuts.items; k < p->cuts.items + p->cuts.count; k++) {
        if (k->multiplier > 0) {
            c->cuts.items[c->cuts.count++] = *k;
            lagrangian_add_cut(sum, k);
        }
    }
    for (size_t k = 0; k < p->products.count; k++) {
        if (p->products.items[k].multiplier == 0)
            continue;
        if (!products_add(&c->products, p->products.items[k], err))
            return false;
        lagrangian_add_product(sum, l->restriction, p->products.items[k]);
    }
    return true;
}

/* The product of a conflict gets whatever brings its entry to that of the dual matrix. */
static bool take_pairs(const lifted *l, product_certificate *c, dense_lagrangian *sum, error *err)
{
    const restriction *const r = l->restriction;
    const double unit = 2 * lifted_unit(l);
    for (int32_t j = 1; l->polytope.lifts != NULL && j < l->m; j++) {
        for (int32_t i = j + 1; i < l->m; i++) {
            const size_t at = (size_t)j * (size_t)l->m + (size_t)i;
            const double multiplier = in_conflict(r, j, i)
                                          ? -unit * l->dual[at] - sum->coefficients[at]
                                          : fmax(unit * l->polytope.lifts[at], 0);
            if (multiplier == 0)
                continue;
            sum->coefficients[at] += multiplier;
            const slack_product pair = {slack_of_coordinate(r, j), slack_of_coordinate(r, i),
                                        multiplier};
            if (!products_add(&c->products, pair, err))
                return false;
        }
    }
    return cancel_point((size_t)l->m * (size_t)l->m, err);
}

/* S on the face, as the diagonal is shifted. The face's last vector is the only one with a lead. */
typedef struct {
    int32_t dimension;
    double *matrix; /* at a shift of 0 */
    double *border; /* what a shift of 1 adds to the last line; elsewhere it adds the identity */
    double lead;
    double *trial;
} reduced_matrix;

static bool reduce(const face *f, const double *s, reduced_matrix *reduced, error *err)
{
    const int m = f->m, d = face_dimension(f);
    const double *const v = face_vectors(f);
    double *tall = NULL;
    *reduced = (reduced_matrix){.dimension = d, .lead = v[(size_t)(d - 1) * (size_t)m]};
    const bool ok = NEW(reduced->matrix, (size_t)d * (size_t)d, err) &&
                    NEW(reduced->border, d, err) &&
                    NEW(reduced->trial, (size_t)d * (size_t)d, err) &&
                    NEW(tall, (size_t)m * (size_t)d, err) && lapack_enter(err);
    if (ok) {
        cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, m, d, 1, s, m, v, m, 0, tall, m);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, d, d, m, 1, v, m, tall, m, 0,
                    reduced->matrix, d);
        lapack_leave();
    }
    for (size_t j = 0; ok && j < (size_t)d; j++) {
        double sum = 0;
        for (size_t i = 1; i < (size_t)m; i++)
            sum += v[j * (size_t)m + i];
        reduced->border[j] = j + 1 < (size_t)d ? -reduced->lead * sum / 2
                                               : 1 - reduced->lead * (reduced->lead + sum);
    }
    free(tall);
    return ok;
}

/* Sets the least y_0 that makes the matrix semidefinite at this shift, or INFINITY. */
static bool try_shift(reduced_matrix *reduced, double shift, double *top, error *err)
{
    const size_t d = (size_t)reduced->dimension, inner = d - 1;
    double *const border = reduced->trial + inner * inner;
    bool definite = true;
    for (size_t j = 0; j < inner; j++) {
        memcpy(reduced->trial + j * inner + j, reduced->matrix + j * d + j,
               (inner - j) * sizeof *border);
        reduced->trial[j * inner + j] += shift;
        border[j] = reduced->matrix[j * d + inner] + shift * reduced->border[j];
    }
    *top = INFINITY;
    if (inner > 0 && !cholesky_factor(&reduced->trial, (int32_t)inner, &definite, err))
        return false;
    if (!definite)
        return true;
    if (inner > 0 && !cholesky_solve(reduced->trial, (int32_t)inner, false, border, err))
        return false;
    double corner = reduced->matrix[d * d - 1] + shift * reduced->border[inner];
    for (size_t j = 0; j < inner; j++)
        corner -= border[j] * border[j];
    *top = isfinite(corner) ? -corner / (reduced->lead * reduced->lead) : INFINITY;
    return true;
}

/* The bound is convex in the shift, so the search goes downhill from the last one. */
static bool choose_shift(lifted *l, reduced_matrix *reduced, double *top, error *err)
{
    double step = 1 / SHIFT_STEP, next = INFINITY;
    l->shift = l->shift > 0 ? l->shift : FIRST_SHIFT * l->scale;
    if (!try_shift(reduced, l->shift, top, err))
        return false;
    step = isinf(*top) ? SHIFT_STEP : step;
    for (int32_t trial = 0; trial < MOST_TRIALS && l->shift * step > LEAST_SHIFT * l->scale;
         trial++) {
        if (!try_shift(reduced, l->shift * step, &next, err))
            return false;
        if (next < *top || isinf(*top)) {
            *top = next;
            l->shift *= step;
        } else if (trial == 0 && isfinite(next)) {
            step = SHIFT_STEP;
        } else {
            break;
        }
    }
    l->shift = isfinite(*top) ? l->shift : 0;
    return true;
}

static bool propose(lifted *l, product_certificate *c, double *promise, error *err)
{
    dense_lagrangian sum;
    reduced_matrix reduced = {0};
    *promise = INFINITY;
    bool ok = lagrangian_start(&sum, l->restriction, err) && (c->y != NULL || NEW(c->y, l->m, err));
    ok = ok && take_inequalities(l, c, &sum, err);
    ok = ok && take_pairs(l, c, &sum, err);
    if (ok) {
        c->y[0] = 0;
        for (size_t k = 1; k < (size_t)l->m; k++)
            c->y[k] = lifted_unit(l) * l->dual[k * (size_t)l->m + k];
        lagrangian_to_matrix(&sum, c->y);
    }
    ok = ok && reduce(&l->face, sum.coefficients, &reduced, err);
    ok = ok && choose_shift(l, &reduced, promise, err);
    for (int32_t k = 0; ok && k < l->m; k++)
        c->y[k] += k == 0 ? *promise : l->shift;
    free(sum.coefficients);
    free(reduced.matrix);
    free(reduced.border);
    free(reduced.trial);
    return ok;
}

bool lifted_propose(lifted *l, lifted_proposals *p, error *err)
{
    double promise = INFINITY;
    if (!propose(l, &p->latest, &promise, err))
        return false;
    if (promise < p->promise)
        *p = (lifted_proposals){p->latest, p->best, promise};
    return true;
}

void lifted_proposals_free(lifted_proposals *p)
{
    product_certificate_free(&p->best);
    product_certificate_free(&p->latest);
}

/* Sets W, of m x rank, so that S + W B + B'W' is S on the face and `weight` times the identity
 * across it. B has the face's equations. With Q a basis across the face and B' = Q R, that is
 * (Q (Q'S Q + weight) / 2 - S Q) inv(R'). */
static bool cancel_across(const face *f, const double *s, double weight, double *w, error *err)
{
    const int m = f->m, k = f->rank;
    double *square = NULL;
    const bool ok = NEW(square, (size_t)k * (size_t)k, err) && lapack_enter(err);
    if (ok) {
        cblas_dsymm(CblasColMajor, CblasLeft, CblasLower, m, k, 1, s, m, f->basis, m, 0, w, m);
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, k, k, m, 1, f->basis, m, w, m, 0,
                    square, k);
        for (size_t j = 0; j < (size_t)k; j++)
            square[j * (size_t)k + j] += weight;
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, k, k, 0.5, f->basis, m, square, k,
                    -1, w, m);
        cblas_dtrsm(CblasColMajor, CblasRight, CblasUpper, CblasTrans, CblasNonUnit, m, k, 1,
                    f->triangle, k, w, m);
        lapack_leave();
    }
    free(square);
    return ok;
}

static bool add_equations(const lifted *l, const double *s, product_certificate *c, error *err)
{
    const restriction *const r = l->restriction;
    const size_t m = (size_t)l->m;
    double *w = NULL;
    bool ok = NEW(w, m * (size_t)l->face.rank, err) &&
              cancel_across(&l->face, s, l->scale / l->m, w, err);
    for (int32_t e = 0; ok && e < l->face.rank; e++) {
        const slack_id equation = l->face.equations[e];
        const double *const column = w + (size_t)e * m;
        for (int32_t k = 0; ok && k < l->m; k++)
            ok = products_add(&c->products,
                              (slack_product){equation, slack_of_coordinate(r, k), -2 * column[k]},
                              err);
        /* The squares in those products have been written as linear terms. */
        EACH_TERM(t, r, equation)
        c->y[t->coordinate] += t->coordinate != 0 ? 2 * column[t->coordinate] * t->a : 0;
    }
    free(w);
    return ok;
}

bool lifted_complete(const lifted *l, product_certificate *c, error *err)
{
    const restriction *const r = l->restriction;
    dense_lagrangian sum;
    bool ok = lagrangian_start(&sum, r, err);
    for (size_t k = 0; ok && k < c->products.count; k++)
        lagrangian_add_product(&sum, r, c->products.items[k]);
    for (size_t k = 0; ok && k < c->cuts.count; k++)
        lagrangian_add_cut(&sum, &c->cuts.items[k]);
    if (ok) {
        /* S is singular so far. This much more lets any BLAS factorise it. */
        const double margin = 16 * (l->m + 4) * DBL_EPSILON * (sum.size + l->scale);
        c->y[0] += margin * l->m;
        for (int32_t k = 1; k < l->m; k++)
            c->y[k] += margin;
        lagrangian_to_matrix(&sum, c->y);
    }
    ok = ok && (l->face.rank == 0 || add_equations(l, sum.coefficients, c, err));
    free(sum.coefficients);
    return ok;
}
