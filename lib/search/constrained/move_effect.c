#include "search/constrained/move_effect.h"

#include "search/constrained/pairs.h"

static inline __attribute__((always_inline)) int64_t
sum_dense_pairs(const landscape *land, lane type, const int32_t *rising, int32_t rises,
                const int32_t *falling, int32_t falls)
{
    int64_t sum = 0;
    for (int32_t k = 0; k < rises; k++) {
        const size_t row = (size_t)rising[k] * (size_t)land->padded;
        for (int32_t j = 0; j < k; j++)
            sum += lane_get(land->rows, type, row + (size_t)rising[j]);
        for (int32_t j = 0; j < falls; j++)
            sum -= lane_get(land->rows, type, row + (size_t)falling[j]);
    }
    return sum;
}

/* The pairs within the first list, less those between the lists. */
static int64_t sum_pairs(const landscape *land, const int32_t *first, int32_t first_count,
                         const int32_t *second, int32_t second_count)
{
    if (land->layout == LAYOUT_DENSE && row_lane(land->widths) == LANE_8)
        return sum_dense_pairs(land, LANE_8, first, first_count, second, second_count);
    if (land->layout == LAYOUT_DENSE && row_lane(land->widths) == LANE_16)
        return sum_dense_pairs(land, LANE_16, first, first_count, second, second_count);
    int64_t sum = 0;
    for (int32_t k = 0; k < first_count; k++) {
        for (int32_t j = 0; j < k; j++)
            sum += landscape_pair(land, first[k], first[j]);
        for (int32_t j = 0; j < second_count; j++)
            sum -= landscape_pair(land, first[k], second[j]);
    }
    return sum;
}

int64_t move_gain(compound_move *m, const walker *w)
{
    /* Those that come on fill the list from its start, and those that go off from its end. */
    int32_t *const rising = m->paired, *const end = m->paired + m->count, *falling = end;
    int32_t rises = 0;
    int64_t gain = 0;
    for (int32_t k = 0; k < m->count; k++) {
        const int32_t i = m->flips[k];
        const int64_t field = lane_get(w->arrays.field, w->type, (size_t)i);
        gain += m->on[i] ? -field : field;
        if (m->tables->has_pairs[i] && m->on[i])
            *--falling = i;
        else if (m->tables->has_pairs[i])
            rising[rises++] = i;
    }
    const int32_t falls = (int32_t)(end - falling);
    m->work += m->count + (rises + falls) * (rises + falls) / 2;
    if (rises + falls < 2)
        return gain;
    if (rises + falls == 2 && m->count == 2)
        return gain + (rises == 1 ? -1 : 1) * landscape_pair(w->land, m->flips[0], m->flips[1]);
    return gain + sum_pairs(w->land, rising, rises, falling, falls) +
           sum_pairs(w->land, falling, falls, NULL, 0);
}

move_effect move_effect_on_rows(compound_move *m)
{
    const move_tables *const t = m->tables;
    const row_activities *const rows = &m->walker->rows;
    move_effect effect = {.broken = rows->broken_count, .harmed = -1, .eased = -1};
    int32_t count = 0;
    for (int32_t k = 0; k < m->count; k++) {
        const int32_t i = m->flips[k];
        const int64_t sign = m->on[i] ? -1 : 1;
        for (const row_entry *e = t->rows + t->row_start[i]; e < t->rows + t->row_start[i + 1];
             e++) {
            m->touched[count] = e->index;
            count += m->change[e->index] == 0;
            m->change[e->index] += sign * e->a;
        }
    }
    for (int32_t k = 0; k < count; k++) {
        const int32_t r = m->touched[k];
        const whole_row *const row = &t->shape->model->rows.items[r];
        const int64_t before = rows->activity[r], after = before + m->change[r];
        m->change[r] = 0;
        const int64_t over[2] = {max64(before - row->high, 0), max64(after - row->high, 0)};
        const int64_t under[2] = {max64(row->low - before, 0), max64(row->low - after, 0)};
        effect.penalty_delta += rows->weights[r].of[LIMIT_UPPER] * (float)(over[1] - over[0]) +
                                rows->weights[r].of[LIMIT_LOWER] * (float)(under[1] - under[0]);
        effect.broken += ((over[1] | under[1]) != 0) - ((over[0] | under[0]) != 0);
        if (over[1] + under[1] > over[0] + under[0]) {
            effect.harmed = r;
            effect.wanted = clamp64(after, row->low, row->high) - after;
        } else if (after < before) {
            effect.eased = r;
        }
    }
    m->work += 3 * count;
    return effect;
}
