#include "search/constrained/clause_learning.h"

#include "core/base/memory.h"

enum {
    /* Conflicts between restarts, times the Luby sequence. */
    RESTART_UNIT = 50,
    /* Literals in learned clauses at the first reduction, and the growth with each. */
    FIRST_REDUCTION = 100000,
    REDUCTION_GROWTH = 10000,
};

bool learner_init(clause_learner *l, const constrained_model *m, const uint64_t *guess, error *err)
{
    const int32_t n = m->base.n;
    *l = (clause_learner){.newest = n - 1, .next = n - 1, .clock = n, .reduce_at = FIRST_REDUCTION};
    if (!propagator_init(&l->p, m, err) || !NEW(l->phase, n, err) || !NEW(l->older, n, err) ||
        !NEW(l->newer, n, err) || !NEW(l->stamp, n, err) || !NEW(l->seen, n, err) ||
        !NEW(l->clause, n + 1, err) || !NEW(l->causes, n, err) || !NEW(l->analysed, n, err))
        return false;
    for (int32_t i = 0; i < n; i++) {
        l->phase[i] = bits_get(guess, i);
        l->older[i] = i - 1;
        l->newer[i] = i + 1 < n ? i + 1 : -1;
        l->stamp[i] = i;
    }
    return true;
}

void learner_free(clause_learner *l)
{
    void *const arrays[] = {l->phase, l->older,  l->newer,  l->stamp,
                            l->seen,  l->clause, l->causes, l->analysed};
    for (size_t k = 0; k < COUNT_OF(arrays); k++)
        free(arrays[k]);
    propagator_free(&l->p);
}

/* The variable is set, so `next` may stay where it is. */
static void move_to_front(clause_learner *l, int32_t i)
{
    l->stamp[i] = l->clock++;
    if (i == l->newest)
        return;
    l->older[l->newer[i]] = l->older[i];
    if (l->older[i] >= 0)
        l->newer[l->older[i]] = l->newer[i];
    l->older[i] = l->newest;
    l->newer[i] = -1;
    l->newer[l->newest] = i;
    l->newest = i;
}

static void backtrack(clause_learner *l, int32_t depth)
{
    propagator *const p = &l->p;
    while (p->trail_size > 0 && p->level[p->trail[p->trail_size - 1] / 2] > depth) {
        const int32_t literal = propagator_unassign(p), i = literal / 2;
        l->phase[i] = literal % 2 == 0;
        l->next = l->next < 0 || l->stamp[i] > l->stamp[l->next] ? i : l->next;
    }
    p->depth = depth;
}

/* Whether the literal's causes are all in the clause, or hold without any decision. */
static bool is_redundant(clause_learner *l, int32_t literal)
{
    propagator *const p = &l->p;
    if (p->reason[literal / 2] == NO_REASON)
        return false;
    const int32_t count = propagator_explain(p, p->reason[literal / 2], literal, l->causes);
    for (int32_t k = 0; k < count; k++)
        if (!l->seen[l->causes[k] / 2] && p->level[l->causes[k] / 2] > 0)
            return false;
    return true;
}

/* Resolves a conflict back to its first unique implication point, which comes first in the clause.
 * Marks and lists the variables on the way. Returns the clause's size. */
static int32_t resolve(clause_learner *l, int32_t conflict, int32_t *marked)
{
    propagator *const p = &l->p;
    int32_t size = 1, open = 0, literal = -1, at = p->trail_size;
    for (int32_t reason = conflict; literal < 0 || open > 0; reason = p->reason[literal / 2]) {
        const int32_t count = propagator_explain(p, reason, literal, l->causes);
        for (int32_t k = 0; k < count; k++) {
            const int32_t i = l->causes[k] / 2;
            if (l->seen[i] || p->level[i] == 0)
                continue;
            l->seen[i] = true;
            l->analysed[(*marked)++] = (scored_index){-l->stamp[i], i};
            if (p->level[i] == p->depth)
                open++;
            else
                l->clause[size++] = l->causes[k] ^ 1;
        }
        assert(open > 0);
        do
            literal = p->trail[--at];
        while (!l->seen[literal / 2]);
        open--;
    }
    l->clause[0] = literal ^ 1;
    return size;
}

/* The number of levels in the clause. Puts a literal of the second deepest in the second place. */
static int32_t order_clause(clause_learner *l, int32_t size)
{
    const int32_t *const level = l->p.level;
    uint64_t levels[4] = {0};
    int32_t glue = 0;
    for (int32_t k = 1; k < size; k++) {
        const int32_t literal = l->clause[k], bit = level[literal / 2] % 256;
        glue += !bits_get(levels, bit);
        bits_put(levels, bit, true);
        if (level[literal / 2] > level[l->clause[1] / 2]) {
            l->clause[k] = l->clause[1];
            l->clause[1] = literal;
        }
    }
    return glue;
}

static void learn(clause_learner *l, int32_t conflict)
{
    propagator *const p = &l->p;
    int32_t marked = 0, size = 1;
    const int32_t resolved = resolve(l, conflict, &marked);
    for (int32_t k = 1; k < resolved; k++)
        if (!is_redundant(l, l->clause[k] ^ 1))
            l->clause[size++] = l->clause[k];
    sort_by_score(l->analysed, (size_t)marked);
    for (int32_t k = 0; k < marked; k++) {
        l->seen[l->analysed[k].index] = false;
        move_to_front(l, l->analysed[k].index);
    }
    p->work += 16 * marked;
    const int32_t glue = order_clause(l, size);
    backtrack(l, size > 1 ? p->level[l->clause[1] / 2] : 0);
    propagator_assign(p, l->clause[0],
                      size > 1 ? propagator_add_clause(p, l->clause, size, glue) : NO_REASON);
    l->conflicts++;
}

/* 1, 1, 2, 1, 1, 2, 4, ... for k from 1. */
static int64_t luby(int64_t k)
{
    while ((k & (k + 1)) != 0)
        k -= (INT64_C(1) << (63 - __builtin_clzll((uint64_t)k))) - 1;
    return (k + 1) / 2;
}

static void restart(clause_learner *l)
{
    propagator *const p = &l->p;
    backtrack(l, 0);
    l->restart_at = l->conflicts + RESTART_UNIT * luby(++l->restarts);
    if (p->arena_used >= l->reduce_at) {
        propagator_reduce(p);
        l->reduce_at = (int32_t)min64(l->reduce_at + REDUCTION_GROWTH, p->arena_size / 2);
    }
}

static void take_step(clause_learner *l)
{
    propagator *const p = &l->p;
    const int32_t conflict = propagate(p);
    const bool is_full = p->arena_used > p->arena_size - p->n - CLAUSE_LITERALS;
    if (conflict != NO_REASON && p->depth == 0) {
        l->status = LEARNING_EXHAUSTED;
    } else if (is_full || (conflict == NO_REASON && l->conflicts >= l->restart_at)) {
        restart(l);
    } else if (conflict != NO_REASON) {
        learn(l, conflict);
    } else if (p->trail_size == p->n) {
        l->status = LEARNING_FOUND;
    } else {
        for (; p->truth[2 * l->next] != 0; p->work++)
            l->next = l->older[l->next];
        p->depth++;
        propagator_assign(p, 2 * l->next + !l->phase[l->next], NO_REASON);
    }
}

void learner_run(clause_learner *l, job_budget *job, int64_t move_work, uint64_t *x)
{
    job_pace(job, 8.0 * (double)move_work);
    while (l->status == LEARNING_PAUSED && job_spend_work(job, &l->p.work, move_work)) {
        l->p.work += 4;
        take_step(l);
    }
    for (int32_t i = 0; l->status == LEARNING_FOUND && i < l->p.n; i++)
        bits_put(x, i, l->p.truth[2 * i] > 0);
}
