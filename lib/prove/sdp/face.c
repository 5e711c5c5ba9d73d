#include "prove/sdp/face.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "prove/sdp/blas.h"
#include "prove/sdp/lapack.h"

#include <math.h>

enum {
    /* Further equations are left out, which only weakens the bound. */
    EQUATIONS_PER_COORDINATE = 2,
    WORK_PER_COLUMN = 64,
};

/* An equation of length 1 that lies this near to the span of others depends on them. */
#define DEPENDENT 1e-7

typedef struct {
    slack_id *slacks;
    double *lengths, *reflectors, *work;
    int *pivots;
    int count;
} equation_list;

static void list_equations(face *f, const restriction *r, double centre, equation_list *e)
{
    for (size_t k = 0; k < r->model->rows.count && e->count < EQUATIONS_PER_COORDINATE * f->m;
         k++) {
        const slack_id s = slack_of_row(r->model, k, SIDE_HIGH);
        if (!slack_is_equation(r->model, s) || slack_length(r, s) == 0)
            continue;
        double *const column = f->basis + (size_t)e->count * (size_t)f->m, squares = 0;
        EACH_TERM(t, r, s)
        {
            column[t->coordinate] = t->a;
            column[0] += t->coordinate != 0 ? centre * t->a : 0;
        }
        EACH_TERM(t, r, s)
        squares += column[t->coordinate] * column[t->coordinate];
        EACH_TERM(t, r, s)
        column[t->coordinate] /= sqrt(squares);
        e->lengths[e->count] = sqrt(squares);
        e->slacks[e->count++] = s;
    }
}

static void factorise(face *f, const equation_list *e, int work_size)
{
    const size_t m = (size_t)f->m;
    int info = 0;
    if (e->count > 0)
        dgeqp3_(&f->m, &e->count, f->basis, &f->m, e->pivots, e->reflectors, e->work, &work_size,
                &info);
    while (f->rank < min64(f->m, e->count) && fabs(f->basis[(size_t)f->rank * (m + 1)]) > DEPENDENT)
        f->rank++;
    for (size_t j = 0; j < (size_t)f->rank; j++) {
        f->equations[j] = e->slacks[e->pivots[j] - 1];
        for (size_t i = 0; i <= j; i++)
            f->triangle[j * (size_t)f->rank + i] =
                f->basis[j * m + i] * e->lengths[e->pivots[j] - 1];
    }
    dorgqr_(&f->m, &f->m, &f->rank, f->basis, &f->m, e->reflectors, e->work, &work_size, &info);
}

/* Rotates the face's columns in pairs, so that coordinate 0 moves into the last. */
static void gather_lead(face *f)
{
    const size_t m = (size_t)f->m;
    double *const last = f->basis + (m - 1) * m;
    for (size_t j = (size_t)f->rank; j + 1 < m; j++) {
        double *const column = f->basis + j * m;
        const double length = hypot(last[0], column[0]);
        if (column[0] != 0)
            cblas_drot(f->m, last, 1, column, 1, last[0] / length, column[0] / length);
        column[0] = 0;
    }
    f->empty = f->rank == f->m || !(fabs(last[0]) > DEPENDENT);
}

bool face_build(face *f, const restriction *r, double centre, error *err)
{
    const size_t m = (size_t)r->m, most = (size_t)min64((int64_t)r->model->rows.count,
                                                        EQUATIONS_PER_COORDINATE * (int64_t)m);
    const size_t columns = m > most ? m : most, work_size = WORK_PER_COLUMN * (columns + 1);
    equation_list e = {0};
    *f = (face){.m = r->m};
    bool ok = NEW(f->basis, m * columns, err) && NEW(f->equations, most, err) &&
              NEW(f->triangle, most * most, err);
    ok = ok && NEW(e.slacks, most, err) && NEW(e.lengths, most, err) &&
         NEW(e.reflectors, columns, err);
    ok = ok && NEW(e.pivots, most, err) && NEW(e.work, work_size, err);
    ok = ok && cancel_point(m * columns, err) && lapack_enter(err);
    if (ok) {
        list_equations(f, r, centre, &e);
        factorise(f, &e, (int)work_size);
        gather_lead(f);
        lapack_leave();
    }
    free(e.slacks);
    free(e.lengths);
    free(e.reflectors);
    free(e.pivots);
    free(e.work);
    return ok;
}

void face_free(face *f)
{
    free(f->basis);
    free(f->equations);
    free(f->triangle);
    *f = (face){0};
}
