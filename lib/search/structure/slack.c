#include "search/structure/slack.h"

#include "core/base/bits.h"
#include "core/base/cancel.h"
#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

/* One bit is as well left to the search, and no number needs more than the second. */
enum { FEWEST_BITS = 2, MOST_BITS = 62 };

enum { NO_ROW = -1, NOT_SLACK = -2 };

/* The variable's one other row, NO_ROW, or NOT_SLACK. `cost` is NaN for one with quadratic terms.
 */
static int32_t other_row(const constrained_model *m, const double *cost, int32_t i, int32_t r)
{
    const row_entry *const column = m->columns + m->start[i];
    const size_t count = m->start[i + 1] - m->start[i];
    if (isnan(cost[i]) || count > 2)
        return NOT_SLACK;
    return count == 1 ? NO_ROW : column[column[0].index == r].index;
}

static int by_size(const void *left, const void *right)
{
    const row_entry *const a = left, *const b = right;
    return a->a != b->a ? ORDER(abs64(a->a), abs64(b->a)) : ORDER(a->index, b->index);
}

/* Narrows the range to that of a row which holds the same bits, in the same proportion. */
static bool apply_bound(const constrained_model *m, explicit_slack *s)
{
    const whole_row *const bound = &m->rows.items[s->bound_row];
    if (!bound->exact || bound->count != s->count)
        return false;
    const int64_t unit = s->bits[0].a;
    int64_t bound_unit = 0;
    for (int32_t k = 0; k < s->count; k++) {
        const row_entry *const column = m->columns + m->start[s->bits[k].index];
        const int64_t a = column[column[0].index == s->row].a;
        bound_unit = k == 0 ? a : bound_unit;
        if (bound_unit == 0 || a % bound_unit != 0 || a / bound_unit != s->bits[k].a / unit)
            return false;
    }
    assert(bound_unit != 0);
    const int64_t first = bound->low / bound_unit * unit, second = bound->high / bound_unit * unit;
    s->least = min64(first, second);
    s->most = max64(first, second);
    return true;
}

/* Gathers the bits that are of one kind with `lowest`, whose coefficient is the row's divisor. */
static bool gather(const constrained_model *m, const double *cost, row_entry lowest,
                   explicit_slack *s)
{
    const whole_row *const row = &m->rows.items[s->row];
    s->bound_row = other_row(m, cost, lowest.index, s->row);
    s->cost = cost[lowest.index] / (double)lowest.a;
    s->count = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        if (e.a / lowest.a > 0 && other_row(m, cost, e.index, s->row) == s->bound_row &&
            cost[e.index] == s->cost * (double)e.a)
            s->bits[s->count++] = e;
    }
    if (s->count < FEWEST_BITS || s->count > MOST_BITS || s->count == row->count)
        return false;
    qsort(s->bits, (size_t)s->count, sizeof *s->bits, by_size);
    int64_t sum = 0;
    for (int32_t k = 0; k < s->count; k++) {
        if (abs64(s->bits[k].a) > abs64(sum) + row->divisor)
            return false;
        sum += s->bits[k].a;
    }
    s->least = min64(sum, 0);
    s->most = max64(sum, 0);
    /* Equal bits are choices, as in a group, and not a number. */
    return s->bits[s->count - 1].a != lowest.a && (s->bound_row == NO_ROW || apply_bound(m, s));
}

static bool find_in_row(const constrained_model *m, const double *cost, explicit_slack *s)
{
    enum { MOST_TRIED = 64 };
    const whole_row *const row = &m->rows.items[s->row];
    if (!row->exact || row->low != row->high)
        return false;
    for (int32_t k = 0, tried = 0; k < row->count && tried < MOST_TRIED; k++) {
        const row_entry e = row->entries[k];
        if (abs64(e.a) != row->divisor || other_row(m, cost, e.index, s->row) == NOT_SLACK)
            continue;
        if (gather(m, cost, e, s))
            return true;
        tried++;
    }
    return false;
}

bool slacks_find(const constrained_model *m, slack_list *list, error *err)
{
    const form *const f = &m->base.function;
    double *cost = NULL;
    *list = (slack_list){0};
    bool ok = cancel_point(f->count, err) && NEW(cost, m->base.n, err) &&
              NEW(list->items, m->rows.count, err) && NEW(list->bits, m->start[m->base.n], err);
    for (size_t k = 0; ok && k < f->count; k++) {
        const term t = f->terms[k];
        if (t.i == t.j)
            cost[t.i] += t.value;
        else
            cost[t.i] = cost[t.j] = NAN;
    }
    row_entry *room = list->bits;
    for (size_t r = 0; ok && r < m->rows.count; r++) {
        explicit_slack s = {.row = (int32_t)r, .bits = room};
        ok = cancel_point((size_t)m->rows.items[r].count, err);
        if (!ok || !find_in_row(m, cost, &s))
            continue;
        list->items[list->count++] = s;
        room += s.count;
    }
    free(cost);
    return ok;
}

void slacks_free(slack_list *list)
{
    free(list->items);
    free(list->bits);
}

void slack_fill(const constrained_model *m, const explicit_slack *slack, uint64_t *x)
{
    const whole_row *const row = &m->rows.items[slack->row];
    int64_t left = abs64(clamp64(row->low - row_activity(row, x), slack->least, slack->most));
    for (int32_t k = slack->count; k-- > 0;) {
        const int64_t size = abs64(slack->bits[k].a);
        bits_put(x, slack->bits[k].index, left >= size);
        left -= left >= size ? size : 0;
    }
}
