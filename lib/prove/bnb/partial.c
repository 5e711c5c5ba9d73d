#include "prove/bnb/partial.h"

#include "core/base/memory.h"

/* With s = 2x - 1, an edge w s t is 4w x y - 2w x - 2w y + w, and an edge to vertex 0 is 2w x - w.
 */
static void load_objective(partial *p)
{
    const spin_graph *const g = p->graph;
    p->value = g->constant;
    for (int32_t i = 1; i < g->m; i++) {
        partial_variable *const v = &p->variables[i - 1];
        v->state = UNSET;
        EACH_EDGE (k, g, i) {
            const int32_t j = g->column[k];
            const int64_t w = g->weight[k];
            v->field += j == 0 ? 2 * w : -2 * w;
            p->value += j == 0 ? -w : j > i ? w : 0;
            v->sums[w > 0] += j == 0 ? 0 : 4 * w;
            p->portions[k] = j == 0 ? 0 : max64(2 * w, 0);
            v->slope += p->portions[k];
        }
    }
}

static void load_row(partial *p, size_t r)
{
    const whole_row *const row = &p->model->rows.items[r];
    p->rows[r] = (partial_row){.least = row->least, .most = row->most};
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        bool *const risky = p->variables[e.index].risky;
        p->rows[r].longest = max64(p->rows[r].longest, abs64(e.a));
        risky[e.a > 0] |= row_has_upper(row) || !row->exact;
        risky[e.a <= 0] |= row_has_lower(row) || !row->exact;
    }
}

bool partial_init(partial *p, const spin_graph *g, const constrained_model *m, error *err)
{
    *p = (partial){.graph = g, .model = m};
    if (!NEW(p->variables, m->base.n, err) || !NEW(p->rows, m->rows.count, err) ||
        !NEW(p->trail, m->base.n, err) || !NEW(p->portions, graph_arcs(g), err))
        return false;
    load_objective(p);
    for (size_t r = 0; r < m->rows.count; r++)
        load_row(p, r);
    return true;
}

void partial_free(partial *p)
{
    free(p->variables);
    free(p->rows);
    free(p->trail);
    free(p->portions);
}

/* `sign` is 1 to set the variable, and -1 to unset it. */
static void book(partial *p, int32_t i, int64_t on, int64_t sign)
{
    const spin_graph *const g = p->graph;
    p->value += sign * on * p->variables[i].field;
    const int32_t *const column = g->column;
    const int64_t *const weight = g->weight, *const portions = p->portions;
    partial_variable *const variables = p->variables;
    for (size_t k = g->start[i + 1], end = g->start[i + 2]; k < end; k++) {
        if (column[k] == 0)
            continue;
        partial_variable *const other = &variables[column[k] - 1];
        const int64_t pair = sign * 4 * weight[k], positive = -(int64_t)(weight[k] > 0);
        other->field += pair & -on;
        other->sums[0] -= pair & ~positive;
        other->sums[1] -= pair & positive;
        other->slope -= (pair & positive) - sign * portions[k];
    }
    EACH_ROW_OF (e, p->model, i) {
        partial_row *const row = &p->rows[e->index];
        row->fixed += sign * on * e->a;
        *(e->a > 0 ? &row->most : &row->least) -= sign * e->a;
    }
}

void partial_set(partial *p, int32_t i, bool on)
{
    assert(p->variables[i].state == UNSET);
    p->variables[i].state = (int8_t)on;
    p->trail[p->depth++] = i;
    book(p, i, on, 1);
}

void partial_undo(partial *p, int32_t depth)
{
    while (p->depth > depth) {
        const int32_t i = p->trail[--p->depth];
        book(p, i, p->variables[i].state, -1);
        p->variables[i].state = UNSET;
    }
    p->propagated = (int32_t)min64(p->propagated, depth);
}

static bool propagate_row(partial *p, size_t r)
{
    const whole_row *const row = &p->model->rows.items[r];
    const partial_row *const now = &p->rows[r];
    for (int32_t k = 0;; k++) {
        const int64_t up = row->high - now->fixed - now->least,
                      down = now->fixed + now->most - row->low;
        if (up < 0 || down < 0)
            return false;
        if (k == row->count || now->longest <= min64(up, down))
            return true;
        const row_entry e = row->entries[k];
        if (p->variables[e.index].state == UNSET && abs64(e.a) > min64(up, down))
            partial_set(p, e.index, (abs64(e.a) > up) == (e.a < 0));
    }
}

bool partial_propagate(partial *p)
{
    while (p->propagated < p->depth) {
        const int32_t i = p->trail[p->propagated++];
        EACH_ROW_OF (e, p->model, i)
            if (!propagate_row(p, (size_t)e->index))
                return false;
    }
    return true;
}

bool partial_propagate_all(partial *p)
{
    for (size_t r = 0; r < p->model->rows.count; r++)
        if (!propagate_row(p, r))
            return false;
    return partial_propagate(p);
}
