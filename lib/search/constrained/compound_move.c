#include "search/constrained/compound_move.h"

#include "core/base/memory.h"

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

static bool list_swap(compound_move *m, int32_t leader, variable_place at)
{
    const permutation *const p = &m->tables->shape->permutations[at.owner];
    const assignment *const a = &m->walker->assignment;
    const int32_t item = at.cell / p->size, place = at.cell % p->size;
    const int32_t left = a->place_of[a->first_item[at.owner] + item];
    const int32_t other = a->item_at[a->first_item[at.owner] + place];
    m->flips[m->count++] = leader;
    m->flips[m->count++] = p->cells[item * p->size + left];
    m->flips[m->count++] = p->cells[other * p->size + place];
    m->flips[m->count++] = p->cells[other * p->size + left];
    return m->flips[m->count - 1] >= 0;
}

/* Item i goes just past item j in the order, joins j's part, or leaves it to be alone. */
static void list_relocation(compound_move *m, variable_place at, bool first_moves)
{
    const relation *const rel = &m->tables->shape->relations[at.owner];
    const int32_t cell = at.cell;
    const uint64_t *const x = m->walker->walkers->x;
    const int32_t i = first_moves ? cell / rel->size : cell % rel->size;
    const int32_t j = first_moves ? cell % rel->size : cell / rel->size;
    const bool made = !relation_holds(rel, x, i, j);
    m->flips[m->count++] = rel->literals[cell] / 2;
    for (int32_t k = 0; k < rel->size; k++) {
        if (k == i || k == j)
            continue;
        const bool own = relation_holds(rel, x, i, k), other = relation_holds(rel, x, j, k);
        const bool wanted = !rel->is_order ? made && other : made ? own || other : own && other;
        m->flips[m->count] = rel->literals[i * rel->size + k] / 2;
        m->count += wanted != own;
    }
    m->work += rel->size;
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
    if (place.role == ROLE_RELATION) {
        list_relocation(m, place, name.step > 0);
        return true;
    }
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

static bool add_move(compound_move *m, move_name name)
{
    if (name.leader < 0 || !list_leaders(m, name))
        return false;
    m->leader_flips = m->count;
    if (m->tables->shape->product_count > 0)
        add_products(m);
    return true;
}

bool move_prepare(compound_move *m, move_name name)
{
    m->count = 0;
    m->work += 4;
    return add_move(m, name);
}

/* Two moves in one permutation or relation could break it even if they flip different variables. */
static bool move_together(const move_tables *t, int32_t i, int32_t j)
{
    const variable_place a = t->shape->places[i], b = t->shape->places[j];
    if (a.role != ROLE_FREE)
        return a.role == b.role && a.owner == b.owner;
    return i == j || (t->integer_of[i] >= 0 && t->integer_of[i] == t->integer_of[j]);
}

bool move_extend(compound_move *m, move_name name)
{
    if (name.leader < 0 || move_together(m->tables, m->flips[0], name.leader))
        return false;
    m->count = m->leader_flips;
    return add_move(m, name);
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
