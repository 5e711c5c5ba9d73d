#include "core/model/constrained.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/model/encoding.h"
#include "core/model/evaluate.h"
#include "core/model/solution.h"

/* What a row costs beside its terms, in the units of base/cancel.h. */
enum { ROW_WORK = 8 };

/* `place` has one more than the working index of each of the user's variables, or 0. */
static bool restrict_to(const working_model *w, const int32_t *place, const constraint *user,
                        constraint *c, error *err)
{
    exact_sum fixed = {0, 0};
    for (size_t k = 0; k < user->row.count; k++) {
        const term t = user->row.terms[k];
        if (place[t.i] == 0)
            sum_add(&fixed, t.value * bits_get(w->fixed_on, t.i));
        else if (!form_add(&c->row, place[t.i] - 1, place[t.i] - 1, t.value, err))
            return false;
    }
    const double part = sum_total(fixed),
                 forgiven = part != 0 ? form_sum_error(&user->row, w->fixed_on) : 0;
    c->lower = user->lower - part - forgiven;
    c->upper = user->upper - part + forgiven;
    return true;
}

static void drop_idle_rows(constrained_model *m)
{
    size_t kept = 0;
    m->exact = true;
    for (size_t k = 0; k < m->rows.count; k++) {
        const whole_row row = m->rows.items[k];
        /* Only the rounding of the whole row may hide that a point breaks the constraint. */
        if (row.exact && !row_has_lower(&row) && !row_has_upper(&row)) {
            form_free(&m->constraints[k].row);
            continue;
        }
        m->exact &= row.exact;
        m->constraints[kept] = m->constraints[k];
        m->rows.items[kept++] = row;
    }
    m->rows.count = kept;
}

static bool list_rows(const problem *p, constrained_model *m, error *err)
{
    int32_t *place = NULL;
    bool ok = NEW(place, p->n, err) && NEW(m->constraints, p->constraint_count, err);
    for (int32_t i = 0; ok && i < m->base.n; i++)
        place[working_origin(&m->base, i)] = i + 1;
    for (size_t k = 0; ok && k < p->constraint_count; k++)
        ok = cancel_point(ROW_WORK + p->constraints[k].row.count, err) &&
             restrict_to(&m->base, place, &p->constraints[k], &m->constraints[k], err);
    free(place);
    if (ok && rows_build(m->constraints, p->constraint_count, &m->rows, err))
        return true;
    for (size_t k = 0; m->constraints != NULL && k < p->constraint_count; k++)
        form_free(&m->constraints[k].row);
    return false;
}

static bool list_columns(constrained_model *m, error *err)
{
    if (!NEW(m->start, m->base.n + 2, err))
        return false;
    size_t *const next = m->start + 1; /* filling column i moves next[i] on to start[i + 1] */
    for (size_t r = 0; r < m->rows.count; r++) {
        if (!cancel_point((size_t)m->rows.items[r].count, err))
            return false;
        for (int32_t k = 0; k < m->rows.items[r].count; k++)
            next[m->rows.items[r].entries[k].index + 1]++;
    }
    for (int32_t i = 0; i < m->base.n; i++)
        next[i + 1] += next[i];
    if (!NEW(m->columns, next[m->base.n], err))
        return false;
    for (size_t r = 0; r < m->rows.count; r++) {
        if (!cancel_point((size_t)m->rows.items[r].count, err))
            return false;
        for (int32_t k = 0; k < m->rows.items[r].count; k++) {
            const row_entry e = m->rows.items[r].entries[k];
            m->columns[next[e.index]++] = (row_entry){(int32_t)r, e.a};
        }
    }
    return true;
}

bool constrained_keep_integers(constrained_model *m, const integer_bits *integers, int32_t count,
                               error *err)
{
    const working_model *const w = &m->base;
    if (count == 0)
        return true;
    if (!NEW(m->integers, count, err))
        return false;
    int32_t i = 0;
    for (const integer_bits *v = integers; v < integers + count; v++) {
        assert(v == integers || v[-1].first < v->first);
        while (i < w->n && working_origin(w, i) < v->first)
            i++;
        int32_t width = 0;
        while (width < v->width && i + width < w->n &&
               working_origin(w, i + width) == v->first + width)
            width++;
        bool is_plain =
            width > 1 && (i + width == w->n || working_origin(w, i + width) >= v->first + v->width);
        for (int32_t k = width; is_plain && k < v->width; k++)
            is_plain = !bits_get(w->fixed_on, v->first + k);
        if (is_plain)
            m->integers[m->integer_count++] =
                (integer_bits){i, width, min64(v->most, (INT64_C(1) << width) - 1)};
    }
    return true;
}

static bool list_integers(const problem *p, constrained_model *m, error *err)
{
    if (records_last(&p->records, "integer") == NULL)
        return true;
    bit_encoding e;
    integer_bits *all = NULL;
    bool ok = encoding_read(p, &e, err) && NEW(all, e.integer_count, err);
    for (int32_t k = 0; ok && k < e.integer_count; k++) {
        const encoded_integer *const v = &e.integers[k];
        all[k] = (integer_bits){v->first, v->width, v->upper - v->base};
    }
    ok = ok && constrained_keep_integers(m, all, e.integer_count, err);
    free(all);
    encoding_free(&e);
    return ok;
}

bool constrained_build(const problem *p, size_t which, size_t fixings, constrained_model *m,
                       error *err)
{
    *m = (constrained_model){0};
    if (!cancel_point(ROW_WORK * p->constraint_count, err))
        return false;
    if (!working_objective(p, which, fixings, &m->base, err) || !list_rows(p, m, err))
        return false;
    const size_t impossible = rows_first_impossible(&m->rows);
    m->impossible = impossible < m->rows.count ? &p->constraints[impossible] : NULL;
    drop_idle_rows(m);
    return list_columns(m, err) && list_integers(p, m, err);
}

bool constrained_adopt_rows(constrained_model *m, constraint *constraints, size_t count, error *err)
{
    m->constraints = constraints;
    if (rows_build(constraints, count, &m->rows, err)) {
        drop_idle_rows(m);
        return list_columns(m, err);
    }
    for (size_t k = 0; k < count; k++)
        form_free(&constraints[k].row);
    return false;
}

void constrained_free(constrained_model *m)
{
    for (size_t k = 0; k < m->rows.count; k++)
        form_free(&m->constraints[k].row);
    free(m->constraints);
    rows_free(&m->rows);
    free(m->start);
    free(m->columns);
    free(m->integers);
    working_free(&m->base);
    *m = (constrained_model){0};
}

bool constrained_confirms(const constrained_model *m, const uint64_t *x)
{
    for (size_t k = 0; !m->exact && k < m->rows.count; k++)
        if (!m->rows.items[k].exact && !constraint_holds(&m->constraints[k], x))
            return false;
    return true;
}

bool constrained_allows(const constrained_model *m, const uint64_t *x)
{
    for (size_t k = 0; k < m->rows.count; k++)
        if (row_violation(&m->rows.items[k], row_activity(&m->rows.items[k], x)) > 0)
            return false;
    return constrained_confirms(m, x);
}
