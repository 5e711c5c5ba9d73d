#include "prove/sdp/cone.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/blas.h"
#include "prove/sdp/lapack.h"

#include <math.h>
#include <string.h>

/* Multiplications in a unit of work. */
enum { PRODUCTS_PER_UNIT = 16 };

/* What ssyevd asks for, and room for its blocked steps. */
static int work_size(int32_t dimension)
{
    return 1 + 70 * dimension + 2 * dimension * dimension;
}

static int whole_work_size(int32_t dimension)
{
    return 3 + 5 * dimension;
}

bool cone_init(cone *c, const face *f, error *err)
{
    *c = (cone){.m = f->m, .dimension = face_dimension(f)};
    const size_t d = (size_t)c->dimension, tall = (size_t)c->m * d;
    if (!NEW(c->block, 3 * tall + d * d + d + (size_t)work_size(c->dimension), err) ||
        !NEW(c->whole_work, whole_work_size(c->dimension), err))
        return false;
    c->basis = c->block;
    c->vectors = c->basis + tall;
    c->tall = c->vectors + tall;
    c->square = c->tall + tall;
    c->values = c->square + d * d;
    c->work = c->values + d;
    for (size_t k = 0; k < tall; k++)
        c->basis[k] = (float)face_vectors(f)[k];
    return true;
}

void cone_free(cone *c)
{
    free(c->block);
    free(c->whole_work);
    *c = (cone){0};
}

static bool enter(const cone *c, error *err)
{
    const size_t m = (size_t)c->m;
    return cancel_point(m * m * m / PRODUCTS_PER_UNIT, err) && lapack_enter(err);
}

/* Sets the eigenvalues and the eigenvectors. If that fails, none counts as positive. */
static void decompose(cone *c, const float *w)
{
    const int m = c->m, d = c->dimension, size = work_size(d), whole_size = whole_work_size(d);
    int info = 0;
    if (d == m) {
        memcpy(c->vectors, w, (size_t)m * (size_t)m * sizeof *w);
        ssyevd_("V", "L", &d, c->vectors, &d, c->values, c->work, &size, c->whole_work, &whole_size,
                &info, 1, 1);
    } else {
        cblas_ssymm(CblasColMajor, CblasLeft, CblasLower, m, d, 1, w, m, c->basis, m, 0, c->tall,
                    m);
        cblas_sgemm(CblasColMajor, CblasTrans, CblasNoTrans, d, d, m, 1, c->basis, m, c->tall, m, 0,
                    c->square, d);
        ssyevd_("V", "L", &d, c->square, &d, c->values, c->work, &size, c->whole_work, &whole_size,
                &info, 1, 1);
        cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, d, d, 1, c->basis, m, c->square,
                    d, 0, c->vectors, m);
    }
    c->positive = 0;
    while (info == 0 && c->positive < d && c->values[d - 1 - c->positive] > 0)
        c->positive++;
}

bool cone_project(cone *c, const float *w, float *x, error *err)
{
    if (!enter(c, err))
        return false;
    decompose(c, w);
    const size_t m = (size_t)c->m, first = (size_t)(c->dimension - c->positive);
    for (size_t j = 0; j < (size_t)c->positive; j++) {
        const float root = sqrtf(c->values[first + j]);
        for (size_t i = 0; i < m; i++)
            c->tall[j * m + i] = root * c->vectors[(first + j) * m + i];
    }
    cblas_ssyrk(CblasColMajor, CblasLower, CblasNoTrans, c->m, c->positive, 1, c->tall, c->m, 0, x,
                c->m);
    lapack_leave();
    return true;
}

/* In the basis of the eigenvectors, the derivative of the projection multiplies entry (i, j) by the
 * divided difference of max(0, .) between the two eigenvalues (Daleckii and Krein). */
bool cone_project_nearby(cone *c, const float *w, float *x, error *err)
{
    const int m = c->m, d = c->dimension, k = c->positive, first = d - k;
    const float *const kept = c->vectors + (size_t)first * (size_t)m;
    if (!enter(c, err))
        return false;
    cblas_ssymm(CblasColMajor, CblasLeft, CblasLower, m, k, 1, w, m, kept, m, 0, c->tall, m);
    cblas_sgemm(CblasColMajor, CblasTrans, CblasNoTrans, d, k, m, 1, c->vectors, m, c->tall, m, 0,
                c->square, d);
    for (int j = 0; j < k; j++) {
        float *const column = c->square + (size_t)j * (size_t)d;
        const float value = c->values[first + j];
        for (int i = 0; i < first; i++)
            column[i] *= value / (value - c->values[i]);
        /* The last product counts these twice. */
        for (int i = first; i < d; i++)
            column[i] /= 2;
    }
    cblas_sgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, m, k, d, 1, c->vectors, m, c->square, d,
                0, c->tall, m);
    cblas_ssyr2k(CblasColMajor, CblasLower, CblasNoTrans, m, k, 1, c->tall, m, kept, m, 0, x, m);
    lapack_leave();
    return true;
}
