#include "search/constrained/move_choice.h"

move_name move_choose(const compound_move *m, int32_t i, int64_t jump, rng *r)
{
    const structure *const s = m->tables->shape;
    while (s->places[i].role == ROLE_PRODUCT) {
        const int32_t *const factors = s->products[s->places[i].owner].factors;
        const bool first = m->on[factors[0]], second = m->on[factors[1]];
        i = factors[first != second ? first : rng_below(r, 2)];
        jump = 0;
    }
    const variable_place place = s->places[i];
    if (place.role == ROLE_GROUP && m->on[i]) {
        const whole_row *const group = &s->model->rows.items[s->groups[place.owner]];
        return (move_name){group->entries[rng_below(r, group->count)].index, 0};
    }
    if (place.role == ROLE_PERMUTATION && m->on[i]) {
        const permutation *const p = &s->permutations[place.owner];
        return (move_name){p->cells[place.cell / p->size * p->size + rng_below(r, p->size)], 0};
    }
    if (place.role == ROLE_RELATION)
        return (move_name){i, rng_below(r, 2) ? 1 : -1};
    if (m->tables->integer_of[i] < 0)
        return (move_name){i, 0};
    const int32_t first = s->model->integers[m->tables->integer_of[i]].first;
    const int64_t step = INT64_C(1) << (i - first);
    return (move_name){first, jump != 0 ? jump : rng_below(r, 2) ? step : -step};
}

/* The member of i's group that is in the row, or else i. */
static int32_t member_in_row(const move_tables *t, int32_t i, int32_t row)
{
    const structure *const s = t->shape;
    const whole_row *const group = &s->model->rows.items[s->groups[s->places[i].owner]];
    for (int32_t k = 0; k < group->count; k++) {
        const int32_t member = group->entries[k].index;
        for (size_t e = t->row_start[member]; member != i && e < t->row_start[member + 1]; e++)
            if (t->rows[e].index == row)
                return member;
    }
    return i;
}

move_name move_choose_for_row(compound_move *m, int32_t r, int64_t wanted, int32_t towards,
                              rng *random)
{
    enum { MOST_DRAWS = 64 };
    const move_tables *const t = m->tables;
    const constrained_model *const model = t->shape->model;
    const whole_row *const row = &model->rows.items[r];
    for (int32_t k = 0; k < MOST_DRAWS && k < 4 * row->count; k++, m->work++) {
        const row_entry e = row->entries[rng_below(random, row->count)];
        const int32_t integer = t->integer_of[e.index];
        if (integer >= 0) {
            const int64_t unit = e.a / (INT64_C(1) << (e.index - model->integers[integer].first));
            const int64_t steps = unit == 0 ? 0 : (abs64(wanted) - 1) / abs64(unit) + 1;
            return move_choose(m, e.index, (wanted > 0) == (unit > 0) ? steps : -steps, random);
        }
        if (((e.a > 0) != m->on[e.index]) != (wanted > 0))
            continue;
        const bool leaves = m->on[e.index] && t->shape->places[e.index].role == ROLE_GROUP;
        return move_choose(m, leaves && towards >= 0 ? member_in_row(t, e.index, towards) : e.index,
                           0, random);
    }
    return (move_name){-1, 0};
}
