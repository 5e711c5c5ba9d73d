#include "search/constrained/compound_move.h"

#include "core/base/memory.h"
#include "search/constrained/pairs.h"

bool move_init(compound_move *m, const move_tables *t, row_walker *w, error *err)
{
    const constrained_model *const model = t->shape->model;
    const size_t n = (size_t)model->base.n, rows = model->rows.count;
    *m = (compound_move){.tables = t, .walker = w};
    /* A product may go off and come on again while a move is prepared. */
    return NEW(m->flips, 2 * n + 1, err) && NEW(m->on, n, err) && NEW(m->paired, n, err) &&
           NEW(m->touched, t->row_start[n] + 1, err) && NEW(m->change, rows, err);
}

void move_free(compound_move *m)
{
    free(m->flips);
    free(m->on);
    free(m->paired);
    free(m->touched);
    free(m->change);
}

void move_follow_walker(compound_move *m)
{
    const walker *const w = m->walker->walkers;
    for (int32_t i = 0; i < w->land->n; i++)
        m->on[i] = bits_get(w->x, i);
}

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
    if (m->tables->integer_of[i] < 0)
        return (move_name){i, 0};
    const int32_t first = s->model->integers[m->tables->integer_of[i]].first;
    const int64_t step = INT64_C(1) << (i - first);
    return (move_name){first, jump != 0 ? jump : rng_below(r, 2) ? step : -step};
}

static bool list_swap(compound_move *m, int32_t leader, variable_place at)
{
    const permutation *const p = &m->tables->shape->permutations[at.owner];
    const assignment *const a = &m->walker->assignment;
    const int32_t item = at.cell / p->size, place = at.cell % p->size;
    const int32_t left = a->place_of[a->first_item[at.owner] + item];
    const int32_t other = a->item_at[a->first_item[at.owner] + place];
    m->flips[0] = leader;
    m->flips[1] = p->cells[other * p->size + left];
    m->flips[2] = p->cells[item * p->size + left];
    m->flips[3] = p->cells[other * p->size + place];
    m->count = 4;
    return m->flips[1] >= 0;
}

/* A step past either end of the range stops there. */
static bool list_step(compound_move *m, integer_bits v, int64_t step)
{
    int64_t value = 0;
    for (int32_t k = 0; k < v.width; k++)
        value |= (int64_t)m->on[v.first + k] << k;
    const int64_t changed = value ^ clamp64(value + step, 0, v.most);
    for (int32_t k = 0; k < v.width; k++)
        if ((changed >> k) & 1)
            m->flips[m->count++] = v.first + k;
    return changed != 0;
}

static bool list_leaders(compound_move *m, move_name name)
{
    const structure *const s = m->tables->shape;
    const variable_place place = s->places[name.leader];
    m->count = 0;
    if (name.step != 0)
        return list_step(m, s->model->integers[m->tables->integer_of[name.leader]], name.step);
    if (place.role != ROLE_FREE && m->on[name.leader])
        return false;
    if (place.role == ROLE_PERMUTATION)
        return list_swap(m, name.leader, place);
    m->flips[m->count++] = name.leader;
    if (place.role == ROLE_GROUP)
        m->flips[m->count++] = m->walker->assignment.chosen[place.owner];
    return true;
}

/* Gives those leaders the value that they do not have at the walker's point, and passes it on. */
static void spread(compound_move *m, uint8_t value)
{
    const move_tables *const t = m->tables;
    const uint64_t *const x = m->walker->walkers->x;
    uint8_t *const on = m->on;
    int32_t *const flips = m->flips, count = m->count;
    for (int32_t k = 0; k < count; k = k + 1 == m->leader_flips ? m->count : k + 1) {
        const int32_t i = flips[k];
        if (k < m->leader_flips && bits_get(x, i) == value)
            continue;
        on[i] = value;
        const dependent_product *const end = t->products + t->product_start[i + 1];
        for (const dependent_product *z = t->products + t->product_start[i]; z < end; z++) {
            const uint8_t wanted = value & on[z->other_factor];
            flips[count] = z->bit;
            count += wanted != on[z->bit];
            on[z->bit] = wanted;
        }
        m->work += t->product_start[i + 1] - t->product_start[i];
    }
    m->count = count;
}

/* First all that goes off and then all that comes on, so that no product changes more than twice.
 */
static void add_products(compound_move *m)
{
    const uint64_t *const x = m->walker->walkers->x;
    spread(m, 0);
    spread(m, 1);
    int32_t kept = 0;
    for (int32_t k = 0; k < m->count; k++) {
        const int32_t i = m->flips[k];
        const uint8_t was = bits_get(x, i);
        m->flips[kept] = i;
        kept += m->on[i] != was;
        m->on[i] = was;
    }
    m->count = kept;
}

bool move_prepare(compound_move *m, move_name name)
{
    if (name.leader < 0 || !list_leaders(m, name))
        return false;
    m->leader_flips = m->count;
    if (m->tables->shape->product_count > 0)
        add_products(m);
    return true;
}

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
    return gain + sum_pairs(w->land, rising, rises, falling, falls) +
           sum_pairs(w->land, falling, falls, NULL, 0);
}

move_effect move_effect_on_rows(compound_move *m)
{
    const move_tables *const t = m->tables;
    const row_activities *const rows = &m->walker->rows;
    move_effect effect = {0, rows->broken_count};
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
    }
    m->work += 3 * count;
    return effect;
}

void move_apply(compound_move *m)
{
    const structure *const s = m->tables->shape;
    assignment *const a = &m->walker->assignment;
    for (int32_t k = 0; k < m->count; k++) {
        const int32_t i = m->flips[k];
        const variable_place at = s->places[i];
        row_walker_count_flip(m->walker, i);
        m->on[i] ^= 1;
        if (m->on[i] && at.role == ROLE_GROUP)
            a->chosen[at.owner] = i;
        if (m->on[i] && at.role == ROLE_PERMUTATION) {
            const int32_t size = s->permutations[at.owner].size, first = a->first_item[at.owner];
            a->place_of[first + at.cell / size] = at.cell % size;
            a->item_at[first + at.cell % size] = at.cell / size;
        }
    }
}
