#include "search/constrained/move_tables.h"

#include "core/base/cancel.h"
#include "core/base/memory.h"

static bool list_rows(const structure *s, move_tables *t, error *err)
{
    const constrained_model *const m = s->model;
    if (!NEW(t->row_start, m->base.n + 1, err) || !NEW(t->rows, m->start[m->base.n], err))
        return false;
    size_t count = 0;
    for (int32_t i = 0; i < m->base.n; i++) {
        if (!cancel_point(1 + m->start[i + 1] - m->start[i], err))
            return false;
        EACH_ROW_OF (e, m, i) {
            if (!s->kept[e->index])
                t->rows[count++] = *e;
        }
        t->row_start[i + 1] = count;
    }
    return true;
}

static bool list_products(const structure *s, move_tables *t, error *err)
{
    const int32_t n = s->model->base.n;
    if (!NEW(t->product_start, n + 2, err) || !NEW(t->products, 2 * s->product_count, err))
        return false;
    int32_t *const next = t->product_start + 1; /* filling i moves next[i] on to its end */
    for (int32_t k = 0; k < s->product_count; k++)
        for (int32_t side = 0; side < 2; side++)
            next[s->products[k].factors[side] + 1]++;
    for (int32_t i = 0; i < n; i++)
        next[i + 1] += next[i];
    for (int32_t k = 0; k < s->product_count; k++) {
        const product_variable z = s->products[k];
        for (int32_t side = 0; side < 2; side++)
            t->products[next[z.factors[side]]++] = (dependent_product){z.bit, z.factors[!side]};
    }
    return true;
}

/* An integer with a bit in a group or a permutation moves as that does. */
static void list_integers(const structure *s, move_tables *t)
{
    memset(t->integer_of, -1, (size_t)s->model->base.n * sizeof *t->integer_of);
    for (int32_t k = 0; k < s->model->integer_count; k++) {
        const integer_bits v = s->model->integers[k];
        bool is_free = true;
        for (int32_t i = v.first; i < v.first + v.width; i++)
            is_free &= s->places[i].role == ROLE_FREE;
        for (int32_t i = v.first; is_free && i < v.first + v.width; i++)
            t->integer_of[i] = k;
    }
}

static void note_isolated_groups(const structure *s, bool *is_isolated)
{
    const constrained_model *const m = s->model;
    for (int32_t k = 0; k < s->group_count; k++) {
        const whole_row *const group = &m->rows.items[s->groups[k]];
        const row_entry *const end = group->entries + group->count;
        bool isolated = true;
        for (const row_entry *e = group->entries; e < end; e++)
            isolated &= m->start[e->index + 1] - m->start[e->index] == 1;
        for (const row_entry *e = group->entries; e < end; e++)
            is_isolated[e->index] = isolated;
    }
}

static bool note_pairs(const form *f, bool *has_pairs, error *err)
{
    for (size_t k = 0; k < f->count; k++) {
        if (!cancel_step(k, err))
            return false;
        if (f->terms[k].i != f->terms[k].j)
            has_pairs[f->terms[k].i] = has_pairs[f->terms[k].j] = true;
    }
    return true;
}

bool move_tables_build(const structure *s, const score_goal *goal, move_tables *t, error *err)
{
    const int32_t n = s->model->base.n;
    *t = (move_tables){.shape = s};
    if (!NEW(t->leaders, n, err) || !NEW(t->integer_of, n, err) || !NEW(t->has_pairs, n, err) ||
        !NEW(t->is_isolated, n, err))
        return false;
    for (int32_t i = 0; i < n; i++)
        if (s->places[i].role != ROLE_PRODUCT)
            t->leaders[t->leader_count++] = i;
    list_integers(s, t);
    note_isolated_groups(s, t->is_isolated);
    for (int32_t k = 0; k < (goal != NULL ? goal->count : 1); k++)
        if (!note_pairs(goal != NULL ? goal->criteria[k].function : &s->model->base.function,
                        t->has_pairs, err))
            return false;
    return list_rows(s, t, err) && list_products(s, t, err);
}

void move_tables_free(move_tables *t)
{
    free(t->leaders);
    free(t->row_start);
    free(t->rows);
    free(t->product_start);
    free(t->products);
    free(t->integer_of);
    free(t->has_pairs);
    free(t->is_isolated);
}
