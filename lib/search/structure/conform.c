#include "search/structure/conform.h"

#include "core/base/bits.h"
#include "core/base/memory.h"

bool assignment_init(assignment *a, const structure *s, error *err)
{
    *a = (assignment){.shape = s};
    if (!NEW(a->chosen, s->group_count, err) || !NEW(a->first_item, s->permutation_count, err))
        return false;
    int32_t items = 0;
    for (int32_t k = 0; k < s->permutation_count; k++) {
        a->first_item[k] = items;
        items += s->permutations[k].size;
    }
    size_t related = 0;
    for (int32_t k = 0; k < s->relation_count; k++)
        related += (size_t)s->relations[k].size;
    return NEW(a->place_of, items, err) && NEW(a->item_at, items, err) &&
           NEW(a->scratch, 4 * (size_t)items + 2 * related, err);
}

void assignment_free(assignment *a)
{
    free(a->chosen);
    free(a->first_item);
    free(a->place_of);
    free(a->item_at);
    free(a->scratch);
}

static void random_order(int32_t *order, int32_t count, rng *r)
{
    for (int32_t k = 0; k < count; k++) {
        const int32_t other = rng_below(r, k + 1);
        order[k] = order[other];
        order[other] = k;
    }
}

typedef struct {
    const permutation *p;
    int32_t *place_of, *item_at; /* -1 while unmatched */
    int32_t *places;             /* in a random order */
    int32_t *reached_from, *queue;
} matching;

/* Gives the item a place, along a shortest augmenting path. */
static bool augment(const matching *m, int32_t item)
{
    const int32_t size = m->p->size;
    memset(m->reached_from, -1, (size_t)size * sizeof *m->reached_from);
    m->queue[0] = item;
    for (int32_t head = 0, tail = 1; head < tail; head++) {
        for (int32_t k = 0; k < size; k++) {
            int32_t place = m->places[k];
            if (m->p->cells[m->queue[head] * size + place] < 0 || m->reached_from[place] >= 0)
                continue;
            m->reached_from[place] = m->queue[head];
            if (m->item_at[place] >= 0) {
                m->queue[tail++] = m->item_at[place];
                continue;
            }
            while (place >= 0) {
                const int32_t mover = m->reached_from[place], left = m->place_of[mover];
                m->place_of[mover] = place;
                m->item_at[place] = mover;
                place = left;
            }
            return true;
        }
    }
    return false;
}

static bool match(assignment *a, int32_t which, const uint64_t *x, rng *r)
{
    const permutation *const p = &a->shape->permutations[which];
    const int32_t size = p->size, first = a->first_item[which];
    int32_t *const items = a->scratch + 3 * size;
    const matching m = {p,          a->place_of + first, a->item_at + first,
                        a->scratch, a->scratch + size,   a->scratch + 2 * size};
    memset(m.place_of, -1, (size_t)size * sizeof *m.place_of);
    memset(m.item_at, -1, (size_t)size * sizeof *m.item_at);
    random_order(items, size, r);
    random_order(m.places, size, r);
    for (int32_t k = 0; k < size; k++) {
        const int32_t item = items[k];
        for (int32_t j = 0; j < size && m.place_of[item] < 0; j++) {
            const int32_t place = m.places[j], variable = p->cells[item * size + place];
            if (variable >= 0 && m.item_at[place] < 0 && bits_get(x, variable)) {
                m.place_of[item] = place;
                m.item_at[place] = item;
            }
        }
    }
    for (int32_t k = 0; k < size; k++)
        if (m.place_of[items[k]] < 0 && !augment(&m, items[k]))
            return false;
    return true;
}

/* A member that is on, each with the same chance, or else any. */
static int32_t choose_member(const whole_row *group, const uint64_t *x, rng *r)
{
    int32_t chosen = -1, on = 0;
    for (int32_t k = 0; k < group->count; k++)
        if (bits_get(x, group->entries[k].index) && rng_below(r, ++on) == 0)
            chosen = k;
    return group->entries[chosen >= 0 ? chosen : rng_below(r, group->count)].index;
}

/* Each item gets a label, which is its rank or its part. An order goes by how many items each comes
 * before. A part is the first item that has none yet, with those that x puts beside it. */
static void conform_relation(const relation *rel, uint64_t *x, int32_t *scratch, rng *r)
{
    int32_t *const label = scratch, *const items = scratch + rel->size;
    random_order(items, rel->size, r);
    for (int32_t k = 0; k < rel->size; k++) {
        const int32_t i = items[k];
        label[i] = k;
        for (int32_t j = 0; rel->is_order && j < rel->size; j++)
            label[i] += j != i && relation_holds(rel, x, j, i) ? rel->size : 0;
        for (int32_t j = 0; !rel->is_order && j < k && label[i] == k; j++)
            label[i] = label[items[j]] == j && relation_holds(rel, x, items[j], i) ? j : k;
    }
    for (int32_t i = 0; i < rel->size; i++) {
        for (int32_t j = 0; j < i; j++) {
            const int32_t literal = rel->literals[i * rel->size + j];
            const bool holds = rel->is_order ? label[i] < label[j] : label[i] == label[j];
            bits_put(x, literal / 2, holds != (literal & 1));
        }
    }
}

bool assignment_conform(assignment *a, uint64_t *x, rng *r)
{
    const structure *const s = a->shape;
    for (int32_t k = 0; k < s->permutation_count; k++)
        if (!match(a, k, x, r))
            return false;
    for (int32_t k = 0; k < s->permutation_count; k++) {
        const permutation *const p = &s->permutations[k];
        const int32_t *const place_of = a->place_of + a->first_item[k];
        for (int32_t item = 0; item < p->size; item++)
            for (int32_t place = 0; place < p->size; place++)
                if (p->cells[item * p->size + place] >= 0)
                    bits_put(x, p->cells[item * p->size + place], place_of[item] == place);
    }
    for (int32_t k = 0; k < s->group_count; k++) {
        const whole_row *const group = &s->model->rows.items[s->groups[k]];
        a->chosen[k] = choose_member(group, x, r);
        for (int32_t e = 0; e < group->count; e++)
            bits_put(x, group->entries[e].index, group->entries[e].index == a->chosen[k]);
    }
    for (int32_t k = 0; k < s->relation_count; k++)
        conform_relation(&s->relations[k], x, a->scratch, r);
    for (int32_t k = 0; k < s->product_count; k++) {
        const product_variable z = s->products[k];
        bits_put(x, z.bit, bits_get(x, z.factors[0]) && bits_get(x, z.factors[1]));
    }
    return true;
}
