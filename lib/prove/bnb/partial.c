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

static void mark_risks(partial *p, size_t r)
{
    const whole_row *const row = &p->model->rows.items[r];
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        bool *const risky = p->variables[e.index].risky;
        risky[e.a > 0] |= row_has_upper(row) || !row->exact;
        risky[e.a <= 0] |= row_has_lower(row) || !row->exact;
    }
}

bool partial_init(partial *p, const spin_graph *g, const constrained_model *m, error *err)
{
    *p = (partial){.graph = g, .model = m};
    if (!NEW(p->variables, m->base.n, err) || !implications_init_for(&p->rows, m, err) ||
        !NEW(p->portions, graph_arcs(g), err))
        return false;
    load_objective(p);
    for (size_t r = 0; r < m->rows.count; r++)
        mark_risks(p, r);
    return true;
}

void partial_free(partial *p)
{
    free(p->variables);
    implications_free(&p->rows);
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
}

static void follow_trail(partial *p)
{
    while (p->depth < p->rows.trail_length) {
        const int32_t i = p->rows.trail[p->depth++];
        p->variables[i].state = (int8_t)(p->rows.values[i] > 0);
        book(p, i, p->variables[i].state, 1);
    }
}

void partial_set(partial *p, int32_t i, bool on)
{
    implications_assign(&p->rows, i, on ? 1 : -1, NOT_BY_ROW);
    follow_trail(p);
}

void partial_undo(partial *p, int32_t depth)
{
    while (p->depth > depth) {
        const int32_t i = p->rows.trail[--p->depth];
        book(p, i, p->variables[i].state, -1);
        p->variables[i].state = UNSET;
    }
    implications_undo(&p->rows, depth);
}

bool partial_propagate(partial *p)
{
    const bool holds = implications_propagate(&p->rows);
    follow_trail(p);
    return holds;
}
