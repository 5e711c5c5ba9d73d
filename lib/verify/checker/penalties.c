#include "verify/checker/penalties.h"

#include "core/base/arithmetic.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "verify/checker/assignment.h"
#include "verify/checker/leaves.h"
#include "verify/checker/root.h"

#include <math.h>

/* For all that the penalties add up, and for the objective that they leave. */
#define MOST_SIZE 0x1p100
#define MOST_LEFT ((wide)1 << 61)

/* 2 (square d^2 + tilt d), where d is a sum of a x less a target. */
typedef struct {
    wide square, tilt;
    wide width;   /* how much its slack bits can make up for */
    bool one_hot; /* d is a sum of x less 1, or the negative of that, and there is no tilt */
} penalty;

typedef struct {
    int32_t uses;     /* by penalties */
    int32_t lines[2]; /* the first of those, and the last */
    bool slack;
} member;

typedef struct {
    piece *out;
    wide *weights; /* that the penalties add, at i * m + j for i < j */
    member *members;
    penalty *items;
    size_t count, capacity;
    double size;
} unfolding;

/* With D = 2 d, written in spins, the penalty is square D^2 / 2 + tilt D. */
static bool add_penalty(unfolding *u, const penalty *y, const cell_list *twice, error *err)
{
    double reach = 1;
    EACH_CELL (c, twice)
        reach += (double)wide_abs(c->weight);
    u->size += (double)y->square * reach * reach;
    if (!(u->size < MOST_SIZE))
        return FAIL(err, "the penalties are too large");
    wide squares = 0;
    EACH_CELL (c, twice) {
        squares += c->weight * c->weight;
        *(c->j == 0 ? &u->out->constant : &u->weights[c->j]) += y->tilt * c->weight;
        EACH_CELL (d, twice)
            if (c->j < d->j)
                u->weights[c->j * u->out->m + d->j] += y->square * c->weight * d->weight;
    }
    u->out->constant += y->square * (squares / 2);
    return cancel_point(twice->count * twice->count, err);
}

/* Appends a term of d to 2 d, and to the row unless it is a slack bit. */
static bool read_term(unfolding *u, span *script, bool slack, cell_list *twice, form *row,
                      error *err)
{
    int32_t v = 0;
    wide a = 0;
    if (!script_index(script, ":", u->out->m, &v, err) || !script_number(script, ":", &a, err))
        return false;
    member *const own = &u->members[v];
    const int32_t number = (int32_t)u->count;
    if (v == 0 || (own->uses > 0 && own->lines[1] == number))
        return FAIL(err, "vertex %d is 0 or stands twice in a penalty", v);
    *own = (member){
        own->uses + 1, {own->uses > 0 ? own->lines[0] : number, number}, own->slack || slack};
    return cells_add(twice, 0, v, a, err) && (slack || form_add(row, v - 1, v - 1, (double)a, err));
}

static bool read_penalty(unfolding *u, span *script, cell_list *twice, form *row, error *err)
{
    penalty y = {0};
    wide target = 0, sum = 0, lowest = 0;
    int32_t slacks = 0;
    if (!script_number(script, ",", &y.square, err) || !script_number(script, ":", &y.tilt, err) ||
        !script_number(script, ":", &target, err) ||
        !script_index(script, ":", u->out->m, &slacks, err))
        return false;
    if (wide_abs(y.tilt) >= y.square)
        return FAIL(err, "penalty %zu is not above 0 wherever it is broken", u->count);
    y.one_hot = y.tilt == 0 && slacks == 0 && wide_abs(target) == 1;
    for (int32_t k = 0; script_is_at(script, ':'); k++) {
        if (!read_term(u, script, k < slacks, twice, row, err))
            return false;
        const wide a = twice->items[k].weight;
        if (k < slacks && wide_abs(a) > y.width + 1)
            return FAIL(err, "the slack bits of penalty %zu leave a gap", u->count);
        y.width += k < slacks ? wide_abs(a) : 0;
        lowest += k < slacks ? wide_min(a, 0) : 0;
        y.one_hot &= a == target;
        sum += a;
    }
    if (!cells_add(twice, 0, 0, sum - 2 * target, err) || !add_penalty(u, &y, twice, err) ||
        !RESERVE(u->items, u->capacity, u->count + 1, err))
        return false;
    u->items[u->count++] = y;
    return root_add_row(u->out, row, 1, (double)(target - lowest), 1, err) &&
           root_add_row(u->out, row, -1, (double)(y.width + lowest - target), 1, err);
}

static bool read_penalties(unfolding *u, const piece *p, span *script, error *err)
{
    do {
        cell_list twice = {0};
        form row = {0};
        const bool ok = read_penalty(u, script, &twice, &row, err);
        free(twice.items);
        form_free(&row);
        if (!ok)
            return false;
    } while (script_is_at(script, ','));
    EACH_CELL (c, &p->edges)
        u->weights[c->i * p->m + c->j] += c->weight;
    for (int32_t k = 0; k < p->m * p->m; k++)
        if (u->weights[k] != 0 && !piece_add(u->out, k / p->m, k % p->m, u->weights[k], err))
            return false;
    return piece_complete(u->out, err) &&
           (wide_abs(u->out->constant) < MOST_LEFT || FAIL(err, "the penalties are too large"));
}

/* Whether a point that breaks this side of the penalty gains by any flip that moves it back. The
 * flip must harm no other penalty, and must not carry this one past its other side. */
static bool is_mended_by_flips(const assignment *a, const penalty *y, int32_t row)
{
    const bool two_sided = a->rows[row ^ 1].least < 0;
    bool mended = a->rows[row].most >= 0;
    EACH_CELL_OF (c, &a->piece->rows, row) {
        const int32_t l = 2 * c->j + (c->weight < 0);
        mended &= c->j == 0 || (assignment_locks(a, l) <= two_sided &&
                                -assignment_margin(a, l) < y->square - wide_abs(y->tilt) &&
                                (!two_sided || wide_abs(c->weight) <= y->width + 1));
    }
    return mended || a->rows[row].least >= 0;
}

/* Whether the first n penalties and the last n are the lines of an n x n grid, with one weight. */
static bool is_permutation(const unfolding *u, int32_t n, bool *seen)
{
    bool is = u->count == 2 * (size_t)n;
    for (size_t k = 0; k < u->count; k++)
        is &= u->items[k].one_hot && u->items[k].square == u->items[0].square;
    for (const member *v = u->members + 1; is && v < u->members + u->out->m; v++) {
        const int32_t place = v->lines[0] * n + v->lines[1] - n;
        is = v->uses == 2 && v->lines[0] < n && v->lines[1] >= n && !seen[place];
        if (is)
            seen[place] = true;
    }
    return is;
}

/* Half of the most that the objective loses when v goes to 1, if its two lines are empty and no
 * other has two. */
static wide filling_loss(const unfolding *u, const assignment *a, int32_t v, int64_t *worst)
{
    const int32_t *const own = u->members[v].lines;
    wide loss = 0, sums[2] = {0};
    memset(worst, 0, u->count * sizeof *worst);
    EACH_END (e, a, v) {
        const int32_t *const lines = u->members[e->to].lines;
        loss += e->to == 0 ? -e->weight : e->weight;
        for (int32_t k = 0; k < 2 && e->to != 0 && lines[0] != own[0] && lines[1] != own[1]; k++)
            worst[lines[k]] = max64(worst[lines[k]], -2 * e->weight);
    }
    for (size_t k = 0; k < u->count; k++)
        sums[2 * k >= u->count] += worst[k];
    return loss + wide_min(sums[0], sums[1]);
}

/* Then turning off a cell of a line that has two never loses. That ends at a permutation with gaps,
 * and filling a gap never loses. */
static bool test_permutation(const unfolding *u, const assignment *a, bool *mended, error *err)
{
    const int32_t m = u->out->m, n = (int32_t)lround(sqrt(m - 1));
    bool *seen = NULL;
    int64_t *worst = NULL;
    const bool ok = NEW(seen, m, err) && NEW(worst, u->count, err);
    *mended = ok && n * n == m - 1 && is_permutation(u, n, seen);
    for (int32_t v = 1; *mended && v < m; v++)
        *mended = assignment_margin(a, 2 * v + 1) >= 0 &&
                  filling_loss(u, a, v, worst) <= 2 * u->items[0].square;
    free(seen);
    free(worst);
    return ok;
}

/* A best point may break a penalty that nothing mends, but then it pays at least one step. */
static bool bound_broken(const unfolding *u, const assignment *a, wide *dropped, error *err)
{
    for (int32_t v = 1; v < u->out->m; v++)
        if (u->members[v].slack && (u->members[v].uses > 1 || a->start[v + 1] > a->start[v]))
            return FAIL(err, "vertex %d is no slack bit, as it has other terms", v);
    span no_multipliers = span_of(",0");
    wide limit = 0;
    bool mended = false;
    if (!leaf_terms(u->out, &no_multipliers, &limit, err) || !test_permutation(u, a, &mended, err))
        return false;
    for (int32_t row = 0; !mended && row < u->out->row_count; row++) {
        const penalty *const y = &u->items[row / 2];
        if (!is_mended_by_flips(a, y, row))
            *dropped = wide_max(*dropped, limit - 2 * (y->square - wide_abs(y->tilt)));
    }
    return true;
}

bool step_penalties(const piece *p, span *script, piece *out, wide *dropped, error *err)
{
    *out = (piece){.m = p->m, .constant = p->constant};
    *dropped = NO_POINT_BOUND;
    if (p->m > MOST_MATRIX_ORDER)
        return FAIL(err, "%d vertices are too many for penalties", p->m);
    unfolding u = {.out = out};
    assignment a = {0};
    const bool ok = NEW(u.weights, p->m * p->m, err) && NEW(u.members, p->m, err) &&
                    read_penalties(&u, p, script, err) && assignment_open(&a, out, err) &&
                    bound_broken(&u, &a, dropped, err);
    assignment_close(&a);
    free(u.weights);
    free(u.members);
    free(u.items);
    return ok;
}
