#include "verify/fixings/row_reasons.h"

bool reason_propagation(const fixing_model *f, int32_t l, int32_t constraint_index)
{
    EACH_CELL_OF (c, &f->state.columns, l / 2)
        if (c->j / 2 == constraint_index && assignment_forces(&f->state, c, l))
            return true;
    return false;
}

static void set_forced(fixing_model *f, int32_t row)
{
    assignment *const a = &f->state;
    if (a->broken > 0 || a->rows[row].most >= 2 * f->widest[row])
        return;
    EACH_CELL_OF (c, &a->piece->rows, row) {
        f->work++;
        if (a->vertices[c->j].sign == 0 && a->rows[row].most < 2 * wide_abs(c->weight))
            assignment_set(a, 2 * c->j + (c->weight < 0));
    }
}

/* Sets a free literal, and all that the rows then force until one is broken. */
static void propagate(fixing_model *f, int32_t l)
{
    assignment *const a = &f->state;
    int32_t next = a->depth, waiting = 0;
    assignment_set(a, l);
    while (next < a->depth || waiting > 0) {
        if (next == a->depth) {
            f->queued[f->queue[--waiting]] = false;
            set_forced(f, f->queue[waiting]);
            continue;
        }
        const int32_t set = a->trail[next++];
        EACH_CELL_OF (c, &a->columns, set / 2) {
            f->work++;
            if (sign_of(set) * c->weight < 0 && !f->queued[c->j]) {
                f->queued[c->j] = true;
                f->queue[waiting++] = c->j;
            }
        }
    }
}

/* Sets the opposite of a literal, if propagation refutes it. */
static void try_refuting(fixing_model *f, int32_t l)
{
    assignment *const a = &f->state;
    const int32_t depth = a->depth;
    if (a->broken > 0 || assignment_value(a, l) != 0)
        return;
    propagate(f, l);
    const bool refuted = a->broken > 0;
    assignment_undo(a, depth);
    if (refuted)
        propagate(f, l ^ 1);
}

static bool is_broken_since(fixing_model *f, int32_t depth)
{
    const bool broken = f->state.broken > 0;
    assignment_undo(&f->state, depth);
    return broken;
}

bool reason_row_probing(fixing_model *f, int32_t l, int32_t probe)
{
    const int32_t depth = f->state.depth;
    propagate(f, l ^ 1);
    try_refuting(f, 2 * probe);
    return is_broken_since(f, depth);
}

bool reason_group(fixing_model *f, int32_t l, int32_t constraint_index)
{
    const assignment *const a = &f->state;
    const int32_t depth = a->depth;
    propagate(f, l ^ 1);
    for (int32_t row = 2 * constraint_index + 1; row >= 2 * constraint_index; row--)
        EACH_CELL_OF (c, &a->piece->rows, row)
            if (a->rows[row].least < 0)
                try_refuting(f, 2 * c->j + (c->weight < 0));
    return is_broken_since(f, depth);
}
