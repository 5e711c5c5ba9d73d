#include "search/constrained/propagator.h"

#include "core/base/memory.h"
#include "core/base/order.h"

#include <string.h>

/* Room for the learned clauses, in literals: so many, and so many for each variable. */
enum { LEAST_ARENA = 1 << 21, ARENA_PER_VARIABLE = 16 };

static int by_falling_size(const void *left, const void *right)
{
    const row_entry *const a = left, *const b = right;
    return a->a != b->a ? ORDER(b->a, a->a) : ORDER(a->index, b->index);
}

static knapsack_side list_side(const whole_row *row, bool upper, size_t first, row_entry *terms)
{
    const int64_t capacity = upper ? row->high - row->least : row->most - row->low;
    for (int32_t k = 0; k < row->count; k++) {
        const row_entry e = row->entries[k];
        terms[first + (size_t)k] = (row_entry){2 * e.index + ((e.a < 0) == upper), abs64(e.a)};
    }
    qsort(terms + first, (size_t)row->count, sizeof *terms, by_falling_size);
    return (knapsack_side){first, row->count, capacity, capacity};
}

static void list_sides(propagator *p, const constrained_model *m)
{
    int32_t count = 0;
    size_t terms = 0;
    for (size_t k = 0; k < 2 * m->rows.count; k++) {
        const whole_row *const row = &m->rows.items[k / 2];
        if (row->count > 0 && (k % 2 == 0 ? row_has_upper(row) : row_has_lower(row))) {
            p->sides[count++] = list_side(row, k % 2 == 0, terms, p->terms);
            terms += (size_t)row->count;
        }
    }
    size_t *const next = p->start + 1; /* filling literal l moves next[l] on to its end */
    for (size_t k = 0; k < terms; k++)
        next[p->terms[k].index + 1]++;
    for (int32_t l = 0; l < 2 * p->n; l++)
        next[l + 1] += next[l];
    for (int32_t s = 0; s < count; s++) {
        const row_entry *const first = p->terms + p->sides[s].first;
        for (const row_entry *t = first; t < first + p->sides[s].count; t++)
            p->occurrences[next[t->index]++] = (row_entry){s, t->a};
    }
}

bool propagator_init(propagator *p, const constrained_model *m, error *err)
{
    const int32_t n = m->base.n;
    const size_t entries = 2 * m->start[n];
    *p = (propagator){.n = n, .arena_size = LEAST_ARENA + ARENA_PER_VARIABLE * n};
    if (!NEW(p->sides, 2 * m->rows.count, err) || !NEW(p->terms, entries, err) ||
        !NEW(p->start, 2 * n + 2, err) || !NEW(p->occurrences, entries, err) ||
        !NEW(p->arena, p->arena_size, err) || !NEW(p->watcher, 2 * n, err) ||
        !NEW(p->truth, 2 * n, err) || !NEW(p->level, n, err) || !NEW(p->position, n, err) ||
        !NEW(p->reason, n, err) || !NEW(p->trail, n, err))
        return false;
    memset(p->watcher, -1, 2 * (size_t)n * sizeof *p->watcher);
    list_sides(p, m);
    return true;
}

void propagator_free(propagator *p)
{
    void *const arrays[] = {p->sides, p->terms, p->start,    p->occurrences, p->arena, p->watcher,
                            p->truth, p->level, p->position, p->reason,      p->trail};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
}

void propagator_assign(propagator *p, int32_t literal, int32_t reason)
{
    assert(p->truth[literal] == 0);
    p->truth[literal] = 1;
    p->truth[literal ^ 1] = -1;
    p->level[literal / 2] = p->depth;
    p->reason[literal / 2] = reason;
    p->position[literal / 2] = p->trail_size;
    p->trail[p->trail_size++] = literal;
}

int32_t propagator_unassign(propagator *p)
{
    const int32_t literal = p->trail[--p->trail_size];
    p->truth[literal] = p->truth[literal ^ 1] = 0;
    if (p->propagated > p->trail_size) {
        p->propagated = p->trail_size;
        for (size_t k = p->start[literal]; k < p->start[literal + 1]; k++)
            p->sides[p->occurrences[k].index].slack += p->occurrences[k].a;
    }
    return literal;
}

/* Every slack is lowered even after a conflict, so that all can be restored alike. */
static int32_t propagate_sides(propagator *p, int32_t literal)
{
    int32_t conflict = NO_REASON;
    for (size_t k = p->start[literal]; k < p->start[literal + 1]; k++) {
        const row_entry e = p->occurrences[k];
        knapsack_side *const side = &p->sides[e.index];
        side->slack -= e.a;
        if (side->slack < 0 && conflict == NO_REASON)
            conflict = -2 - e.index;
        const row_entry *t = p->terms + side->first;
        for (const row_entry *const end = t + side->count;
             conflict == NO_REASON && t < end && t->a > side->slack; t++, p->work++)
            if (p->truth[t->index] == 0)
                propagator_assign(p, t->index ^ 1, -2 - e.index);
    }
    p->work += 2 * (int64_t)(p->start[literal + 1] - p->start[literal]);
    return conflict;
}

static void watch(propagator *p, int32_t clause, int32_t which)
{
    int32_t *const first = &p->watcher[p->arena[clause + CLAUSE_LITERALS + which]];
    p->arena[clause + CLAUSE_NEXT + which] = *first;
    *first = clause;
}

static int32_t propagate_clauses(propagator *p, int32_t false_literal)
{
    for (int32_t *link = &p->watcher[false_literal]; *link >= 0; p->work += 4) {
        const int32_t clause = *link, size = p->arena[clause + CLAUSE_SIZE];
        int32_t *const literals = p->arena + clause + CLAUSE_LITERALS;
        const int32_t which = literals[1] == false_literal, other = literals[!which];
        int32_t k = p->truth[other] > 0 ? size : 2;
        while (k < size && p->truth[literals[k]] < 0)
            k++;
        if (k < size) {
            *link = p->arena[clause + CLAUSE_NEXT + which];
            literals[which] = literals[k];
            literals[k] = false_literal;
            watch(p, clause, which);
            p->work += k;
            continue;
        }
        if (p->truth[other] < 0)
            return clause;
        if (p->truth[other] == 0)
            propagator_assign(p, other, clause);
        link = &p->arena[clause + CLAUSE_NEXT + which];
    }
    return NO_REASON;
}

int32_t propagate(propagator *p)
{
    int32_t conflict = NO_REASON;
    while (conflict == NO_REASON && p->propagated < p->trail_size) {
        const int32_t literal = p->trail[p->propagated++];
        conflict = propagate_sides(p, literal);
        if (conflict == NO_REASON)
            conflict = propagate_clauses(p, literal ^ 1);
    }
    return conflict;
}

int32_t propagator_explain(propagator *p, int32_t reason, int32_t literal, int32_t *causes)
{
    int32_t count = 0;
    if (reason >= 0) {
        const int32_t *const literals = p->arena + reason + CLAUSE_LITERALS;
        for (int32_t k = 0; k < p->arena[reason + CLAUSE_SIZE]; k++)
            if (literals[k] != literal)
                causes[count++] = literals[k] ^ 1;
        p->work += count;
        return count;
    }
    const knapsack_side *const side = &p->sides[-2 - reason];
    const int32_t before = literal < 0 ? p->propagated : p->position[literal / 2];
    int64_t room = side->capacity;
    for (size_t k = literal < 0 ? 0 : p->start[literal ^ 1];
         literal >= 0 && k < p->start[(literal ^ 1) + 1]; k++)
        room -= p->occurrences[k].index == -2 - reason ? p->occurrences[k].a : 0;
    for (const row_entry *t = p->terms + side->first; room >= 0; t++, p->work++) {
        assert(t < p->terms + side->first + side->count);
        if (p->truth[t->index] > 0 && p->position[t->index / 2] < before) {
            causes[count++] = t->index;
            room -= t->a;
        }
    }
    return count;
}

int32_t propagator_add_clause(propagator *p, const int32_t *literals, int32_t size, int32_t glue)
{
    const int32_t clause = p->arena_used;
    assert(size >= 2 && clause + CLAUSE_LITERALS + size <= p->arena_size);
    memmove(p->arena + clause + CLAUSE_LITERALS, literals, (size_t)size * sizeof *literals);
    p->arena[clause + CLAUSE_SIZE] = size;
    p->arena[clause + CLAUSE_GLUE] = glue;
    p->arena_used += CLAUSE_LITERALS + size;
    watch(p, clause, 0);
    watch(p, clause, 1);
    return clause;
}

void propagator_reduce(propagator *p)
{
    enum { GLUES = 64 };
    const int32_t used = p->arena_used;
    int32_t room[GLUES + 1] = {0}, limit = 0;
    assert(p->depth == 0);
    for (int32_t at = 0; at < used; at += CLAUSE_LITERALS + p->arena[at + CLAUSE_SIZE])
        room[min64(p->arena[at + CLAUSE_GLUE], GLUES)] +=
            CLAUSE_LITERALS + p->arena[at + CLAUSE_SIZE];
    int32_t surplus = room[0] - used / 2;
    while (surplus <= 0 && limit < GLUES)
        surplus += room[++limit];
    memset(p->watcher, -1, 2 * (size_t)p->n * sizeof *p->watcher);
    p->arena_used = 0;
    for (int32_t at = 0; at < used;) {
        const int32_t size = p->arena[at + CLAUSE_SIZE], glue = p->arena[at + CLAUSE_GLUE];
        const int32_t rank = (int32_t)min64(glue, GLUES);
        if (rank < limit || (rank == limit && surplus <= 0))
            propagator_add_clause(p, p->arena + at + CLAUSE_LITERALS, size, glue);
        surplus -= rank == limit ? CLAUSE_LITERALS + size : 0;
        at += CLAUSE_LITERALS + size;
    }
    p->work += used;
}
