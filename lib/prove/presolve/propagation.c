#include "prove/presolve/propagation.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

static void enqueue(implications *p, int32_t r)
{
    if (!p->states[r].queued) {
        p->states[r].queued = true;
        p->queue[p->queue_length++] = r;
    }
}

static bool init_states(implications *p, int32_t n, error *err)
{
    const row_list *const rows = p->rows;
    if (!NEW(p->states, rows->count, err) || !NEW(p->values, n, err) || !NEW(p->reasons, n, err) ||
        !NEW(p->trail, n, err) || !NEW(p->queue, rows->count, err))
        return false;
    for (int32_t r = (int32_t)rows->count - 1; r >= 0; r--) {
        const whole_row *const row = &rows->items[r];
        row_state *const state = &p->states[r];
        for (const row_entry *e = row->entries; e < row->entries + row->count; e++) {
            *(e->a < 0 ? &state->least : &state->most) += e->a;
            state->widest = max64(state->widest, abs64(e->a));
        }
        enqueue(p, r);
        if (!cancel_point((size_t)row->count, err))
            return false;
    }
    return true;
}

bool implications_init(implications *p, const row_list *rows, int32_t n, error *err)
{
    *p = (implications){.rows = rows, .owns_columns = true};
    size_t entries = 0;
    for (size_t r = 0; r < rows->count; r++)
        entries += (size_t)rows->items[r].count;
    if (!NEW(p->start, n + 2, err) || !NEW(p->columns, entries, err))
        return false;
    for (size_t r = 0; r < rows->count; r++)
        for (int32_t k = 0; k < rows->items[r].count; k++)
            p->start[rows->items[r].entries[k].index + 2]++;
    for (int32_t i = 0; i < n; i++)
        p->start[i + 2] += p->start[i + 1];
    for (int32_t r = (int32_t)rows->count - 1; r >= 0; r--) {
        const whole_row *const row = &rows->items[r];
        for (const row_entry *e = row->entries; e < row->entries + row->count; e++)
            p->columns[p->start[e->index + 1]++] = (row_entry){r, e->a};
        if (!cancel_point((size_t)row->count, err))
            return false;
    }
    return init_states(p, n, err);
}

bool implications_init_for(implications *p, const constrained_model *m, error *err)
{
    *p = (implications){.rows = &m->rows, .start = m->start, .columns = m->columns};
    return init_states(p, m->base.n, err);
}

void implications_free(implications *p)
{
    free(p->states);
    if (p->owns_columns) {
        free(p->start);
        free(p->columns);
    }
    free(p->values);
    free(p->reasons);
    free(p->trail);
    free(p->queue);
    *p = (implications){0};
}

/* Narrows the sums of the variable's rows by its value for a direction of 1, and widens them again
 * for -1. */
static void move_sums(implications *p, int32_t variable, int64_t direction)
{
    const int64_t on = p->values[variable] > 0;
    for (size_t k = p->start[variable], end = p->start[variable + 1]; k < end; k++) {
        const row_entry e = p->columns[k];
        row_state *const state = &p->states[e.index];
        state->fixed += direction * on * e.a;
        state->least += direction * (on * e.a - min64(e.a, 0));
        state->most += direction * (on * e.a - max64(e.a, 0));
        if (direction > 0)
            enqueue(p, e.index);
    }
    p->work += (int64_t)(p->start[variable + 1] - p->start[variable]) + 1;
}

void implications_assign(implications *p, int32_t variable, spin value, int32_t reason)
{
    assert(p->values[variable] == 0 && value != 0);
    p->values[variable] = value;
    p->reasons[variable] = reason;
    p->trail[p->trail_length++] = variable;
    move_sums(p, variable, 1);
}

static bool propagate_row(implications *p, int32_t r)
{
    const whole_row *const row = &p->rows->items[r];
    const row_state *const state = &p->states[r];
    const int64_t room_above = row->high - state->least, room_below = state->most - row->low;
    if (room_above < 0 || room_below < 0)
        return false;
    if (min64(room_above, room_below) >= state->widest)
        return true;
    p->work += row->count;
    /* Each assignment queues the row again, so the rooms need not be kept up to date. */
    for (const row_entry *e = row->entries; e < row->entries + row->count; e++) {
        const spin raising = e->a > 0 ? 1 : -1;
        if (p->values[e->index] == 0 && abs64(e->a) > min64(room_above, room_below))
            implications_assign(p, e->index, abs64(e->a) > room_above ? (spin)-raising : raising,
                                r);
    }
    return true;
}

bool implications_propagate(implications *p)
{
    bool holds = true, cancelled = false;
    while (p->queue_length > 0) {
        const int32_t r = p->queue[--p->queue_length];
        const int64_t before = p->work;
        p->states[r].queued = false;
        if (holds && !cancelled) {
            holds = propagate_row(p, r);
            cancelled = cancel_requested((size_t)(p->work - before) + 1);
        }
    }
    return holds;
}

void implications_undo(implications *p, int32_t length)
{
    assert(p->queue_length == 0);
    while (p->trail_length > length) {
        const int32_t variable = p->trail[--p->trail_length];
        move_sums(p, variable, -1);
        p->values[variable] = 0;
    }
}

bool implications_is_locked(const implications *p, int32_t variable, spin value)
{
    for (size_t k = p->start[variable]; k < p->start[variable + 1]; k++) {
        const row_entry e = p->columns[k];
        const whole_row *const row = &p->rows->items[e.index];
        const row_state *const state = &p->states[e.index];
        if ((e.a > 0) == (value > 0) ? state->most > row->high : state->least < row->low)
            return true;
    }
    return false;
}
