/* Bound propagation: what a row's limit leaves for one term, when all others are at their least. */
#include "convert/import/program_steps.h"

#include "convert/import/meaning.h"
#include "core/base/arithmetic.h"
#include "core/base/memory.h"

#include <float.h>
#include <math.h>

/* Rows such as x < y and y < x would draw bounds in by 1 for ever. A wider bound costs only bits,
 * so the work ends after so many passes over the rows, or so many terms if that is more. */
enum { MOST_PASSES = 30, LEAST_WORK = 3000000 };

/* Bounds this narrow stay as the user gave them: there are few bits to save. */
enum { NARROW_RANGE = 255 };

typedef struct {
    program *p;
    form places;    /* sorted; i is a general integer, and j a row in which it stands */
    size_t *first;  /* for each variable, its first entry there */
    int32_t *queue; /* a ring of the rows to look at */
    bool *queued;
    size_t head, waiting;
} propagation;

/* With 0 * inf = 0, since the variable's value is finite. */
static double times(double a, double b)
{
    return a == 0 || b == 0 ? 0 : a * b;
}

interval term_range(const column *columns, term t, bool square)
{
    const column *const u = &columns[t.i], *const v = &columns[t.j];
    interval range = {u->lower, u->upper};
    if (square || t.i != t.j) {
        const double a = times(u->lower, v->lower), b = times(u->lower, v->upper);
        const double c = times(u->upper, v->lower), d = times(u->upper, v->upper);
        range = (interval){fmin(fmin(a, b), fmin(c, d)), fmax(fmax(a, b), fmax(c, d))};
    }
    if (square)
        range.least =
            u->lower <= 0 && u->upper >= 0 ? 0 : fmin(u->lower * u->lower, u->upper * u->upper);
    const double one = times(t.value, range.least), other = times(t.value, range.most);
    return (interval){fmin(one, other), fmax(one, other)};
}

static bool is_general(const column *c)
{
    return c->kind == COLUMN_INTEGER && c->lower < c->upper && !(c->lower == 0 && c->upper == 1);
}

static void enqueue(propagation *s, int32_t row)
{
    if (!s->queued[row])
        s->queue[(s->head + s->waiting++) % s->p->model.row_count] = row;
    s->queued[row] = true;
}

static void restrict_to(propagation *s, int32_t i, double lower, double upper)
{
    column *const c = &s->p->columns[i];
    lower = fmin(fmax(ceil(lower), c->lower), c->upper) + 0.0;
    upper = fmax(fmin(floor(upper), c->upper), lower) + 0.0;
    if ((lower == c->lower && upper == c->upper) || lower == INFINITY || upper == -INFINITY)
        return;
    c->lower = lower;
    c->upper = upper;
    for (size_t k = s->first[i]; k < s->first[i + 1]; k++)
        enqueue(s, s->places.terms[k].j);
}

/* The row's terms, squares last, times the sign. */
static term term_at(const imported_row *row, size_t k, double sign)
{
    const term t = k < row->sum.count ? row->sum.terms[k] : row->squares.terms[k - row->sum.count];
    return (term){t.i, t.j, sign * t.value};
}

/* The term is at most `room`. */
static void restrict_term(propagation *s, term t, bool square, double room)
{
    const double bound = room / t.value;
    if (square && t.value > 0)
        restrict_to(s, t.i, -sqrt(fmax(bound, 0)), sqrt(fmax(bound, 0)));
    else if (!square)
        restrict_to(s, t.i, t.value > 0 ? -INFINITY : bound, t.value > 0 ? bound : INFINITY);
}

/* For sign * (the row's sum) <= limit. A bound that changes on the way only leaves more room. */
static void propagate(propagation *s, const imported_row *row, double sign, double limit,
                      double *least)
{
    const size_t count = row->sum.count + row->squares.count;
    exact_sum room = {limit, 0};
    sum_add(&room, -sign * row->sum.offset);
    double size = fabs(limit) + fabs(row->sum.offset);
    size_t unbounded = 0;
    for (size_t k = 0; k < count; k++) {
        least[k] = term_range(s->p->columns, term_at(row, k, sign), k >= row->sum.count).least;
        unbounded += isinf(least[k]) != 0;
        sum_add(&room, isinf(least[k]) ? 0 : -least[k]);
        size += isinf(least[k]) ? 0 : fabs(least[k]);
    }
    /* More than constraint_holds() forgives, so that no point is lost to rounding. */
    const double noise = 4 * ((double)count + 4) * DBL_EPSILON * size;
    for (size_t k = 0; unbounded <= 1 && isfinite(size) && k < count; k++) {
        const term t = term_at(row, k, sign);
        if (t.i != t.j || t.value == 0 || s->first[t.i] == s->first[t.i + 1] ||
            (unbounded == 1 && !isinf(least[k])))
            continue;
        restrict_term(s, t, k >= row->sum.count,
                      sum_total(room) + (isinf(least[k]) ? 0 : least[k]) + noise);
    }
}

static bool list_places(propagation *s, size_t *longest, double *terms, error *err)
{
    const imported_model *const m = &s->p->model;
    for (int32_t r = 0; r < (int32_t)m->row_count; r++) {
        const size_t count = m->rows[r].sum.count + m->rows[r].squares.count;
        for (size_t k = 0; k < 2 * count; k++) {
            const term t = term_at(&m->rows[r], k / 2, 1);
            const int32_t i = k % 2 == 0 ? t.i : t.j;
            if ((k % 2 == 1 && t.i == t.j) || !is_general(&s->p->columns[i]))
                continue;
            if (!matrix_add(&s->places, i, r, 0, err))
                return false;
            s->first[i + 1]++;
            enqueue(s, r);
        }
        *longest = count > *longest ? count : *longest;
        *terms += (double)count;
    }
    for (int32_t i = 0; i < m->n; i++)
        s->first[i + 1] += s->first[i];
    return form_sort(&s->places, err);
}

static bool run(propagation *s, error *err)
{
    const imported_model *const m = &s->p->model;
    size_t longest = 0;
    double terms = 0, *least = NULL;
    if (!list_places(s, &longest, &terms, err) || !NEW(least, longest, err))
        return false;
    int64_t work = (int64_t)fmax(MOST_PASSES * terms, LEAST_WORK);
    while (s->waiting > 0 && work > 0) {
        const int32_t r = s->queue[s->head];
        s->head = (s->head + 1) % m->row_count;
        s->waiting--;
        s->queued[r] = false;
        const imported_row *const row = &m->rows[r];
        if (isfinite(row->upper))
            propagate(s, row, 1, row->upper, least);
        if (isfinite(row->lower))
            propagate(s, row, -1, -row->lower, least);
        work -= (int64_t)(row->sum.count + row->squares.count);
    }
    free(least);
    return true;
}

bool tighten_bounds(program *p, error *err)
{
    const imported_model *const m = &p->model;
    propagation s = {.p = p};
    bool ok = NEW(s.first, m->n + 1, err) && NEW(s.queue, m->row_count, err) &&
              NEW(s.queued, m->row_count, err);
    interval *stated = NULL;
    ok = ok && NEW(stated, m->n, err);
    for (int32_t i = 0; ok && i < m->n; i++)
        stated[i] = (interval){p->columns[i].lower, p->columns[i].upper};
    ok = ok && run(&s, err);
    for (int32_t i = 0; ok && i < m->n; i++) {
        column *const c = &p->columns[i];
        c->stated_upper = stated[i].most;
        if (stated[i].most - stated[i].least <= NARROW_RANGE) {
            c->lower = stated[i].least;
            c->upper = stated[i].most;
        } else if (c->lower == c->upper) {
            /* It stays a variable, so that the user still sees it in every solution. */
            c->upper = fmin(c->upper + 1, stated[i].most);
            c->lower = c->upper - 1;
        }
    }
    free(stated);
    form_free(&s.places);
    free(s.first);
    free(s.queue);
    free(s.queued);
    return ok;
}
