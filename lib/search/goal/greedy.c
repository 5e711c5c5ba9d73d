#include "search/goal/greedy.h"

#include "core/base/memory.h"
#include "core/base/order.h"

#include <math.h>

typedef struct {
    double ratio; /* what the flip costs for each unit that it brings the sum nearer */
    int64_t relief;
    int32_t index;
} knapsack_item;

static int by_ratio(const void *left, const void *right)
{
    const knapsack_item *const a = left, *const b = right;
    return a->ratio != b->ratio ? ORDER(a->ratio, b->ratio) : ORDER(a->index, b->index);
}

bool is_linear_knapsack(const constrained_model *m)
{
    const form *const f = &m->base.function;
    return m->rows.count == 1 && f->count <= (size_t)m->base.n && form_count_linear(f) == f->count;
}

/* From the best point without the row, takes the cheapest flips towards it, and then takes back
 * those that have become needless. */
static void flip_until_feasible(const whole_row *row, const double *profits, knapsack_item *items,
                                uint64_t *x)
{
    const int64_t activity = row_activity(row, x), direction = activity > row->high ? -1 : 1;
    int64_t excess = row_violation(row, activity);
    size_t count = 0, used = 0;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        const int64_t relief = direction * (bits_get(x, e.index) ? -e.a : e.a);
        if (relief > 0)
            items[count++] =
                (knapsack_item){fabs(profits[e.index]) / (double)relief, relief, e.index};
    }
    qsort(items, count, sizeof *items, by_ratio);
    for (; used < count && excess > 0; used++) {
        bits_flip(x, items[used].index);
        excess -= items[used].relief;
    }
    while (used-- > 0) {
        if (excess + items[used].relief <= 0) {
            bits_flip(x, items[used].index);
            excess += items[used].relief;
        }
    }
}

bool add_greedy_point(const constrained_model *m, point_list *points, error *err)
{
    assert(m->rows.count == 1);
    const form *const f = &m->base.function;
    double *profits = NULL;
    knapsack_item *items = NULL;
    const bool ok = NEW(profits, m->base.n, err) && NEW(items, m->rows.items->count, err) &&
                    points_add(points, NULL, err);
    if (ok) {
        uint64_t *const x = points_at(points, points->count - 1);
        for (size_t k = 0; k < f->count; k++) {
            profits[f->terms[k].i] = (double)m->base.sign * f->terms[k].value;
            bits_put(x, f->terms[k].i, profits[f->terms[k].i] > 0);
        }
        flip_until_feasible(m->rows.items, profits, items, x);
    }
    free(profits);
    free(items);
    return ok;
}
